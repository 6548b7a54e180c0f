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
