"""The Velodyne VLP-16's data packets, collected into turns."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from headway.wire import DecodeError

PACKET_BYTES, POSITION_PACKET_BYTES = 1206, 512
Points = NDArray[np.float32]
"""A row of x, y and z for each echo, in the sensor's own REP 103 axes."""

_TURN = 36_000  # in the packets' counts
_MAX_BLIND = 1_500  # a wider hole in a turn could hide a car
_MAX_PACKETS = 400  # more than the slowest turn with dual returns, so the motor has stopped
_RETURN_MODES, _VLP16 = (0x37, 0x38, 0x39), 0x22
FIRINGS_A_PACKET = 24  # of all 16 lasers; a block holds two
_RANGE_UNIT = 0.002  # m
_FIRING_ORDER = [
    0,
    8,
    1,
    9,
    2,
    10,
    3,
    11,
    4,
    12,
    5,
    13,
    6,
    14,
    7,
    15,
]  # of the beams, counted from the lowest
_PACKET_TIME = 1327  # µs
_HOUR = 3600.0  # s, at which a packet's time wraps
_REFLECTIVITY = 50  # %, of every echo that is encoded
_BLOCK = np.dtype([("flag", "<u2"), ("azimuth", "<u2"), ("echoes", [("range", "<u2"), ("shine", "u1")], 32)])


def azimuth(packet: bytes) -> int:
    """Of its first block, in 0.01 deg clockwise."""
    if len(packet) != PACKET_BYTES or packet[0:1200:100] + packet[1:1200:100] != b"\xff" * 12 + b"\xee" * 12:
        raise DecodeError("not a whole VLP-16 data packet")
    if packet[1204] not in _RETURN_MODES or packet[1205] != _VLP16:
        raise DecodeError("a packet of another Velodyne model")
    if max(int.from_bytes(packet[block + 2 : block + 4], "little") for block in range(0, 1200, 100)) >= _TURN:
        raise DecodeError("an azimuth is beyond 360 degrees")
    return int.from_bytes(packet[2:4], "little")


class Turns:
    """Ends each turn at `cut`, in degrees clockwise. A turn that lacks a sector is counted, and not given."""

    def __init__(self, cut: float) -> None:
        self.incomplete = 0
        self._cut = round(100 * cut)
        self._packets: list[bytes] = []
        self._angles: list[int] = []

    def feed(self, packet: bytes) -> list[bytes] | None:
        angle = (azimuth(packet) - self._cut) % _TURN
        turn = None
        # A packet that was overtaken on the network steps back only a little.
        if self._angles and (angle < self._angles[-1] - _MAX_BLIND or len(self._angles) > _MAX_PACKETS):
            if np.diff([0, *sorted(self._angles), _TURN]).max() <= _MAX_BLIND:
                turn = self._packets
            self.incomplete += turn is None
            self._packets, self._angles = [], []
        self._packets.append(packet)
        self._angles.append(angle)
        return turn


def encode(ranges: NDArray[np.floating], azimuths: NDArray[np.floating], time: float) -> list[bytes]:
    """Packets of strongest returns. Each firing has an azimuth in degrees clockwise, and a row of ranges.

    A row begins with the lowest beam. A range that is not finite is no echo.
    """
    counts = np.rint(np.nan_to_num(ranges[:, _FIRING_ORDER], posinf=0.0, neginf=0.0) / _RANGE_UNIT)
    blocks = np.zeros(len(azimuths) // 2, _BLOCK)
    blocks["flag"], blocks["azimuth"] = 0xEEFF, np.rint(100 * azimuths[::2]) % _TURN
    blocks["echoes"]["range"], blocks["echoes"]["shine"] = counts.reshape(-1, 32), _REFLECTIVITY
    first, model = round(time % _HOUR * 1e6), bytes([_RETURN_MODES[0], _VLP16])
    return [
        packet.tobytes() + (first + number * _PACKET_TIME).to_bytes(4, "little") + model
        for number, packet in enumerate(blocks.reshape(-1, FIRINGS_A_PACKET // 2))
    ]


def points(packets: Sequence[bytes]) -> Points:
    # Only a car with this lidar should pay for it.
    from velodyne_decoder import Config, Model, PacketVector, ScanDecoder, VelodynePacket

    try:
        cloud = ScanDecoder(Config(model=Model.VLP16)).decode(
            PacketVector([VelodynePacket(0.0, each) for each in packets])
        )[1]
    except RuntimeError as error:
        raise DecodeError(str(error)) from None
    return np.asarray(cloud[:, :3])
