"""`lead-brakes`."""

from collections.abc import Mapping
from random import Random
from typing import ClassVar

from headway.bench.scenario.scenario import EGO, Scenario
from headway.bench.stress.careful_driver import Danger
from headway.bench.stress.conditions import Conditions, Document
from headway.bench.stress.families.family import (
    SETTLING,
    SPEED_IN_HAND,
    Family,
    Values,
    between,
    draw_gap,
    gap_of,
)
from headway.bench.trace import Trace

_LONGEST_GAP = 5.0  # s: all that a configuration allows
_CLOSING_UP = 4.0  # s for ego's reaction and its last metres


def stopping_time(speed: float, braking: float, gap: float) -> float:
    """Returns the seconds from a lead's braking until a follower that uses all of its gap stands too."""
    return speed / braking + 2 * gap / speed + _CLOSING_UP


class LeadBrakes(Family):
    name = "lead-brakes"
    description = "The lead brakes to rest."
    units: ClassVar[Mapping[str, str]] = {
        "speed": "m/s",
        "braking": "m/s²",
        "lead": "",
        "time_gap": "s",
        "standstill": "m",
        "cacc_time_gap": "s",
        "cacc_standstill": "m",
    }

    def draw(self, random: Random) -> Values:
        values = {
            "speed": between(random, 3, 36),
            "braking": between(random, 2, 9.8),
            "lead": random.choice(("connected", "unconnected")),
            **draw_gap(random, _LONGEST_GAP),
        }
        return values | (draw_gap(random, _LONGEST_GAP, "cacc_") if values["lead"] == "connected" else {})

    def scenario(self, values: Values, conditions: Conditions) -> Document:
        speed, connected = values["speed"], values["lead"] == "connected"
        gaps = {"gap": gap_of(values)} | ({"cacc_gap": gap_of(values, "cacc_")} if connected else {})
        ego = conditions.follower(speed, speed + SPEED_IN_HAND, connected=connected, **gaps)
        stop = {"at": SETTLING, "speed": 0, "rate": values["braking"]}
        return {
            "duration": SETTLING + stopping_time(speed, values["braking"], ego["gap"]),
            "cars": {"lead": {"speed": speed, "connected": connected, "moves": [stop]}, EGO: ego},
        }

    def danger(self, scenario: Scenario, trace: Trace) -> Danger:
        return Danger(scenario.cars["lead"].moves[0].at)
