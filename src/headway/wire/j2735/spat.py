"""Signal phase and timing in SI units. None stands for "unavailable"."""

import math
from dataclasses import dataclass
from enum import IntEnum
from typing import Any

from headway.wire.j2735 import layout, uper
from headway.wire.j2735.flags import names_set
from headway.wire.j2735.wrappers import framed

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
# In the counts of their members; a minute may have a leap second.
_HOUR, _YEAR, _MINUTE = 36_000, 527_040, 61_000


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
    queue: float | None = None  # m, the longest of its lanes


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
        groups=tuple(map(_group, state["states"])),
    )


def _group(movement: dict[str, Any]) -> SignalGroup:
    queues = (each["queueLength"] for each in movement.get("maneuverAssistList", ()) if "queueLength" in each)
    phases = tuple(map(_phase, movement["state-time-speed"]))
    return SignalGroup(movement["signalGroup"], phases, max(queues, default=None))


def _phase(event: dict[str, Any]) -> Phase:
    timing = event.get("timing", {})
    tenths = (
        timing.get(name, _HOUR)
        for name in ("startTime", "minEndTime", "maxEndTime", "likelyTime", "nextTime")
    )
    return Phase(Light(event["eventState"]), *(time / 10 if time < _HOUR else None for time in tenths))


def encode_spat(signals: Signals) -> bytes:
    state: dict[str, Any] = {
        "id": {"id": signals.id},
        "revision": signals.revision,
        "status": "".join(str(int(name in signals.status)) for name in _STATUS).ljust(16, "0"),
        "states": list(map(_movement, signals.groups)),
    }
    if signals.minute is not None:
        state["moy"] = signals.minute
    if signals.second is not None:
        state["timeStamp"] = int(1000 * signals.second)
    return framed(layout.SPAT_ID, {"intersections": [state]})


def _movement(group: SignalGroup) -> dict[str, Any]:
    movement = {"signalGroup": group.id, "state-time-speed": list(map(_event, group.phases))}
    if group.queue is None:
        return movement
    return movement | {"maneuverAssistList": [{"connectionID": 0, "queueLength": round(group.queue)}]}


def _event(phase: Phase) -> dict[str, Any]:
    """Each end is rounded to its safe side."""
    if phase.earliest_end is None:
        return {"eventState": int(phase.light)}
    timing = {"minEndTime": math.floor(10 * phase.earliest_end + 1e-3) % _HOUR}
    if phase.latest_end is not None:
        timing["maxEndTime"] = math.ceil(10 * phase.latest_end - 1e-3) % _HOUR
    return {"eventState": int(phase.light), "timing": timing}
