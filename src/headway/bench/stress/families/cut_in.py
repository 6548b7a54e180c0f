"""`cut-in`."""

from collections.abc import Mapping
from random import Random
from typing import ClassVar

from headway.bench.scenario.scenario import EGO, Scenario
from headway.bench.stress import dangers
from headway.bench.stress.careful_driver import Danger
from headway.bench.stress.conditions import Conditions, Document
from headway.bench.stress.families.family import SIDES, Family, Values, between, mostly_short
from headway.bench.trace import Trace
from headway.bench.world.body import CAR_WIDTH, LANE_WIDTH

_STEERS_AT = 1.0  # s; ego only cruises, so it has nothing to settle
_SLOWEST = 2.0  # m/s; a car cannot change lane without rolling
_TIME_TO_COLLISION = (0.5, 5.0)  # s as it first overlaps us: from beyond anyone to easy
_AFTERWARDS = 4.0  # s beyond the longest even braking that would avoid it


class CutIn(Family):
    name = "cut-in"
    description = "A slower car moves into our lane."
    units: ClassVar[Mapping[str, str]] = {
        "speed": "m/s",
        "slower": "m/s",
        "sideways": "m/s",
        "time_to_collision": "s",
        "side": "",
    }

    def draw(self, random: Random) -> Values:
        speed = between(random, 8, 36)
        return {
            "speed": speed,
            "slower": between(random, 2, min(22, speed - _SLOWEST)),
            "sideways": between(random, 0.4, 1.7),
            "time_to_collision": mostly_short(random, *_TIME_TO_COLLISION),
            "side": random.choice(list(SIDES)),
        }

    def scenario(self, values: Values, conditions: Conditions) -> Document:
        speed, closing, spare = values["speed"], values["slower"], values["time_to_collision"]
        overlaps = _STEERS_AT + (LANE_WIDTH - CAR_WIDTH) / values["sideways"]
        other = {
            "speed": round(speed - closing, 2),
            "lane": SIDES[values["side"]],
            "moves": [{"at": _STEERS_AT, "lane": 0, "sideways": values["sideways"]}],
        }
        ego = {"gap": round(closing * (overlaps + spare), 2), **conditions.car(speed, speed)}
        return {"duration": overlaps + 2 * spare + _AFTERWARDS, "cars": {"other": other, EGO: ego}}

    def danger(self, scenario: Scenario, trace: Trace) -> Danger | None:
        return dangers.cut_in(trace, "other")
