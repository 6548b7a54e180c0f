"""Chooses the mode, the target, the partner on the radio, and the gap."""
