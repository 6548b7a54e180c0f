"""The layers that radios put around a J2735 frame."""

from headway.wire import DecodeError

MAX_DATAGRAM = 2304  # bytes: the largest 802.11 payload

_SIGNED, _UNSIGNED, _WSMP = b"\x03\x81\x00\x40", b"\x03\x80", b"\x03\x00"


def unwrap(datagram: bytes) -> bytes:
    """The frame inside WSMP and IEEE 1609.2, with whatever trails it. A signature is not verified."""
    if len(datagram) > MAX_DATAGRAM:
        raise DecodeError(f"the datagram is over {MAX_DATAGRAM} bytes")
    try:
        if datagram.startswith(_WSMP):
            service_id_bytes = 1 + sum(datagram[2] >= limit for limit in (0x80, 0xC0, 0xE0))
            datagram = datagram[2 + service_id_bytes :]
            datagram = datagram[2 if datagram[0] & 0x80 else 1 :]
        datagram = datagram.removeprefix(_SIGNED)
        if datagram.startswith(_UNSIGNED):
            datagram = datagram[3 + max(datagram[2] - 0x80, 0) :]
    except IndexError:
        raise DecodeError("the wrapper is cut off") from None
    return datagram
