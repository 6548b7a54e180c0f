"""Scenario files: who drives how, what goes wrong, and what is expected."""
