"""Eco-approach and departure at signals, alone and in strings and clusters."""
