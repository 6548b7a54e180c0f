"""Bytes to values and back, one module a format. Values are in SI units and REP 103 axes."""


class DecodeError(Exception):
    """The bytes are not a valid message. Decoders raise nothing else."""
