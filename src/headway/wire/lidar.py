"""A lidar's object list, as hardware/lidar.dbc lays it out."""

from collections.abc import Sequence
from dataclasses import dataclass

from headway.messages import CanFrame, Detection
from headway.wire.dbc import Signals, layouts

MAX_OBJECTS = 63
_SCAN, _OBJECT = FRAME_IDS = (0x500, 0x501)


@dataclass(frozen=True, slots=True)
class Scan:
    objects: tuple[Detection, ...]  # from the lidar's own origin, to each object's rear
    counter: int


class ScanDecoder:
    def __init__(self) -> None:
        self._layouts = layouts("lidar")
        self._header: Signals | None = None
        self._objects: list[Detection] = []

    def feed(self, frame: CanFrame) -> Scan | None:
        """A scan with its last frame; one that lost a frame is never given."""
        if frame.id == _SCAN:
            self._header, self._objects = None, []
            self._header = self._layouts["SCAN"].decode(frame.data)
        elif frame.id == _OBJECT and self._header:
            found = self._layouts["OBJECT"].decode(frame.data)
            if found["Counter"] == self._header["Counter"]:
                rear = found["X"] - found["Length"] / 2
                self._objects.append(Detection(int(found["Id"]), rear, found["Y"], length=found["Length"]))
        if self._header is None or len(self._objects) < self._header["Count"]:
            return None
        scan = Scan(tuple(self._objects), int(self._header["Counter"]))
        self._header = None
        return scan


def encode_scan(objects: Sequence[Detection], counter: int) -> list[CanFrame]:
    layout = layouts("lidar")
    frames = [layout["SCAN"].encode({"Count": len(objects), "Counter": counter % 256})]
    for found in objects:
        length = found.length or 0.0
        place = {"X": found.x + length / 2, "Y": found.y, "Length": length, "Width": 1.8}
        frames.append(layout["OBJECT"].encode({"Id": found.id, "Counter": counter % 256, **place}))
    return frames
