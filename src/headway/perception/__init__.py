"""Tracks the objects around us, and picks the lead."""
