"""The CAN databases of hardware/."""

from collections.abc import Mapping
from functools import cache
from typing import cast

from cantools.database import Database, Message, load_file

from headway.messages import CanFrame
from headway.resources import root
from headway.wire import DecodeError

Signals = dict[str, float]


class Layout:
    """One message of a DBC file."""

    def __init__(self, message: Message) -> None:
        self.id: int = message.frame_id
        self.name: str = message.name
        self._message = message
        self._zeros = dict.fromkeys((signal.name for signal in message.signals), 0.0)
        self._ranges = {signal.name: (signal.minimum or 0, signal.maximum or 0) for signal in message.signals}

    def decode(self, data: bytes) -> Signals:
        if len(data) < self._message.length:
            raise DecodeError(f"{self.name} has {len(data)} bytes, not {self._message.length}")
        return cast(Signals, self._message.decode_simple(data, decode_choices=False))

    def encode(self, signals: Mapping[str, float], frame_id: int | None = None) -> CanFrame:
        """Signals left out are zero, and those out of range saturate, as on a real device."""
        values = self._zeros.copy()
        for name, value in signals.items():
            low, high = self._ranges[name]
            values[name] = low if value < low else high if value > high else value
        return CanFrame(frame_id or self.id, self._message.encode(values, strict=False))


@cache
def layouts(name: str) -> dict[str, Layout]:
    database = cast(Database, load_file(root() / "hardware" / f"{name}.dbc"))
    return {message.name: Layout(message) for message in database.messages}
