"""Turns the plan into a speed command. A law of your own subclasses `Law`."""

from headway.control.law import Law, Situation

__all__ = ["Law", "Situation"]
