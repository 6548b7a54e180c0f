"""Signal phase and timing in SI units. None stands for "unavailable"."""

from dataclasses import dataclass
from enum import IntEnum
from typing import Any

from headway.wire.j2735 import layout, uper
from headway.wire.j2735.flags import names_set

_STATUS = (
    "manual",
    "timing_stopped",
    "failure_flash",
    "preemption",
    "",
    "fixed_time",
    "actuated",
    "standby",
    "failure",
    "off",
    "",
    "",
    "no_valid_map",
    "no_valid_spat",
)
_HOUR, _YEAR, _MINUTE = (
    36_000,
    527_040,
    61_000,
)  # in the counts of their members; a minute may have a leap second


class Light(IntEnum):
    UNAVAILABLE = 0
    DARK = 1
    STOP_THEN_GO = 2
    RED = 3
    RED_AMBER = 4
    GREEN_PERMISSIVE = 5
    GREEN_PROTECTED = 6
    AMBER_PERMISSIVE = 7
    AMBER_PROTECTED = 8
    CAUTION = 9


@dataclass(frozen=True, slots=True)
class Phase:
    """Times are seconds since the start of the UTC hour, and wrap; they are not countdowns."""

    light: Light
    start: float | None = None
    earliest_end: float | None = None
    latest_end: float | None = None
    likely_end: float | None = None
    next_start: float | None = None


@dataclass(frozen=True, slots=True)
class SignalGroup:
    id: int
    phases: tuple[Phase, ...]  # the present one first


@dataclass(frozen=True, slots=True)
class Signals:
    """Those of one intersection."""

    id: int
    region: int | None
    revision: int
    status: tuple[str, ...]
    minute: int | None  # of the UTC year
    second: float | None  # of that minute
    groups: tuple[SignalGroup, ...]


def read_spat(body: bytes) -> tuple[Signals, ...]:
    message = uper.decode(layout.SPAT, body)
    return tuple(_signals(state, message.get("timeStamp", _YEAR)) for state in message["intersections"])


def _signals(state: dict[str, Any], message_minute: int) -> Signals:
    minutes = (minute for minute in (state.get("moy", _YEAR), message_minute) if minute < _YEAR)
    millisecond = state.get("timeStamp", _MINUTE)
    return Signals(
        id=state["id"]["id"],
        region=state["id"].get("region"),
        revision=state["revision"],
        status=names_set(state["status"], _STATUS),
        minute=next(minutes, None),
        second=millisecond / 1000 if millisecond < _MINUTE else None,
        groups=tuple(
            SignalGroup(movement["signalGroup"], tuple(map(_phase, movement["state-time-speed"])))
            for movement in state["states"]
        ),
    )


def _phase(event: dict[str, Any]) -> Phase:
    timing = event.get("timing", {})
    tenths = (
        timing.get(name, _HOUR)
        for name in ("startTime", "minEndTime", "maxEndTime", "likelyTime", "nextTime")
    )
    return Phase(Light(event["eventState"]), *(time / 10 if time < _HOUR else None for time in tenths))
