"""Fits pedal maps and delays to a log of the pedals that were sent and of the motion that followed."""
