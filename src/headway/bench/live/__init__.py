"""The bench in real time, at the far end of a live stack's ports."""
