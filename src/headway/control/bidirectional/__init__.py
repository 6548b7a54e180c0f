"""Bidirectional CACC: an MPC that minds the car behind too, and its adaptive form."""
