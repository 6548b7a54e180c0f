"""Any maker's CAN object list, through its DBC file and a mapping of signals."""

import math
from dataclasses import dataclass
from difflib import get_close_matches
from fnmatch import fnmatchcase
from typing import Any, cast

from cantools.database import Database, Message, load_string
from cantools.database.errors import DecodeError as CantoolsError
from cantools.database.errors import UnsupportedDatabaseFormatError

from headway.errors import InputError
from headway.messages import EXTENDED, CanFrame, Detection
from headway.parameters.lidar import ObjectList
from headway.units import FOOT, KMH, MPH
from headway.wire import DecodeError

MAX_OBJECTS = 255
_OBJECT_KEYS = ("id", "x", "y", "vx", "length", "valid")
_UNITS = {
    "cm": 0.01,
    "mm": 0.001,
    "dm": 0.1,
    "ft": FOOT,
    "km/h": KMH,
    "kph": KMH,
    "cm/s": 0.01,
    "mph": MPH,
}


@dataclass(frozen=True, slots=True)
class Scan:
    objects: tuple[Detection, ...]  # from the lidar's own origin, to each object's rear
    counter: float


class _Reader:
    """One message's mapped signals, in SI units."""

    def __init__(self, message: Message, patterns: dict[str, str | None]) -> None:
        self.message, self.frame_id = message, message.frame_id | EXTENDED * message.is_extended_frame
        self.signals = {
            key: (signal.name, _UNITS.get((signal.unit or "").strip().lower(), 1))
            for key, pattern in patterns.items()
            for signal in reversed(message.signals)
            if pattern and fnmatchcase(signal.name, pattern)
        }

    def read(self, data: bytes) -> dict[str, float]:
        try:
            decoded = cast(dict[str, Any], self.message.decode(data, decode_choices=False))
        except (CantoolsError, ValueError) as error:
            raise DecodeError(f"{self.message.name}: {error}") from None
        values = {key: decoded[name] * unit for key, (name, unit) in self.signals.items() if name in decoded}
        if not all(map(math.isfinite, values.values())):
            raise DecodeError(f"{self.message.name} holds a number that is not finite")
        return values


class ScanDecoder:
    """Gives a scan with its last frame; one that lost a frame is never given."""

    def __init__(self, mapping: ObjectList) -> None:
        self._mapping = mapping
        messages = _messages(mapping.dbc)
        patterns = {key: getattr(mapping, key) for key in (*_OBJECT_KEYS, "counter")}
        readers = [
            _Reader(each, patterns) for pattern in mapping.messages for each in _named(messages, pattern)
        ]
        self._readers = {
            reader.frame_id: reader
            for reader in sorted(readers, key=lambda each: each.frame_id)
            if reader.signals
        }
        self._header = None
        if mapping.header:
            self._header = _Reader(
                _named(messages, mapping.header)[0], {"count": mapping.count, "counter": mapping.counter}
            )
        self._wanted = {key for key in _OBJECT_KEYS if patterns[key]}
        self._check_mapping([each.message for each in readers])
        self._opening: dict[str, float] | None = None
        self._found: dict[float, dict[str, float]] = {}
        self._heard: set[int] = set()
        self._scans = 0

    def opens_scan(self, frame: CanFrame) -> bool:
        return frame.id == (self._header.frame_id if self._header else next(iter(self._readers)))

    def feed(self, frame: CanFrame) -> Scan | None:
        if self.opens_scan(frame):
            self._opening, self._found, self._heard = None, {}, set()
            self._opening = self._header.read(frame.data) if self._header else {}
        if self._opening is None:
            return None
        if reader := self._readers.get(frame.id):
            self._add(self._opening, frame.id, reader.read(frame.data))
        whole = [values for values in self._found.values() if self._wanted <= values.keys()]
        if not (
            len(whole) >= self._opening.get("count", math.inf)
            if self._header
            else len(self._heard) == len(self._readers)
        ):
            return None
        self._scans += 1
        counter, self._opening = self._opening.get("counter", self._scans), None
        return Scan(
            tuple(
                self._detection(each)
                for each in whole
                if each.get("valid") not in self._mapping.invalid_values
            ),
            counter,
        )

    def _add(self, opening: dict[str, float], frame_id: int, values: dict[str, float]) -> None:
        if "counter" in values and opening.setdefault("counter", values["counter"]) != values["counter"]:
            return
        self._heard.add(frame_id)
        number = values.setdefault(
            "id", list(self._readers).index(frame_id) if len(self._readers) > 1 else len(self._found)
        )
        # Empty slots all carry one number, and must not overwrite an object that has it.
        if values.get("valid") in self._mapping.invalid_values and self._wanted <= values.keys():
            number = -1 - len(self._found)
        if len(self._found) < MAX_OBJECTS:
            self._found.setdefault(number, {}).update(values)

    def _detection(self, values: dict[str, float]) -> Detection:
        x = values["x"] - (values["length"] / 2 if self._mapping.reference == "centre" else 0)
        y = values["y"] if self._mapping.y_positive == "left" else -values["y"]
        return Detection(int(values["id"]) % 2**16, x, y, values.get("vx"), values.get("length"))

    def _check_mapping(self, messages: list[Message]) -> None:
        readers = [*self._readers.values(), *filter(None, [self._header])]
        names = [
            signal.name
            for message in [*messages, *(each.message for each in readers)]
            for signal in message.signals
        ]
        for key in (*_OBJECT_KEYS, "count", "counter"):
            if (pattern := getattr(self._mapping, key)) and not any(key in each.signals for each in readers):
                raise InputError(
                    f"lidar.objects.{key}: those messages have no signal '{pattern}'{_hint(pattern, names)}"
                )
        for reader in self._readers.values():
            if not self._wanted <= reader.signals.keys() and "id" not in reader.signals:
                raise InputError(
                    f"lidar.objects: {reader.message.name} has part of an object, and no id to join by"
                )


def _messages(dbc: str) -> list[Message]:
    try:
        return cast(Database, load_string(dbc, "dbc", strict=False)).messages
    except UnsupportedDatabaseFormatError as error:
        raise InputError(
            f"lidar.objects.dbc: is not a DBC file: {str(error).removeprefix('DBC: '):.120}"
        ) from None


def _named(messages: list[Message], pattern: str) -> list[Message]:
    if found := [message for message in messages if fnmatchcase(message.name, pattern)]:
        return found
    hint = _hint(pattern, [message.name for message in messages])
    raise InputError(f"lidar.objects: the DBC file has no message '{pattern}'{hint}")


def _hint(name: str, known: list[str]) -> str:
    return "".join(
        f"; the nearest is '{nearest}'" for nearest in get_close_matches(name, known, n=1, cutoff=0)
    )
