"""`pass-by`."""

from collections.abc import Mapping
from random import Random
from typing import ClassVar

from headway.bench.emulators.ranging import CAMERA_RANGE
from headway.bench.scenario.cars import Car
from headway.bench.scenario.scenario import EGO
from headway.bench.stress.conditions import Conditions, Document
from headway.bench.stress.families.family import (
    SIDES,
    Failure,
    Family,
    Values,
    between,
    curvature_of,
    draw_bend,
)
from headway.bench.world.body import CAR_WIDTH, LANE_WIDTH

_SLOW = (1.0, 0.5)  # a slow car has from this many m/s to this share of our speed
_ONCOMING = (5.0, 28.0)  # m/s, from a town street's to a main road's
_MOST_CARS = 4
_PARKED_GAP = 4.0  # m between cars in a row at rest
_TIME_GAP = 1.5  # s more between moving ones
_FURTHEST = 10.0  # s before we reach the first, if the camera's reach is further than that
_AFTERWARDS = 2.0  # s after the last, in which braking that has begun would show


class PassBy(Family):
    name = "pass-by"
    description = "We pass parked, slow or oncoming cars that are clear of our side."
    units: ClassVar[Mapping[str, str]] = {
        "speed": "m/s",
        "others": "",
        "their_speed": "m/s",
        "clearance": "m",
        "cars": "",
        "side": "",
        "bend": "m/s²",
    }
    expects: ClassVar[Mapping[Failure, tuple[Document, ...]]] = {
        Failure.FALSE_BRAKING: (
            {"measure": "guard_share", "of": "emergency", "at_most": 0},
            {"measure": "alert_share", "of": "collision", "at_most": 0},
            {"measure": "speed_loss", "at_most": 1},
        )
    }

    def draw(self, random: Random) -> Values:
        speed = between(random, 8, 33)
        speeds = {
            "parked": 0.0,
            "slow": between(random, _SLOW[0], _SLOW[1] * speed),
            "oncoming": -between(random, *_ONCOMING),
        }
        others = random.choice(list(speeds))
        return {
            "speed": speed,
            "others": others,
            "their_speed": speeds[others],
            "clearance": between(random, 0.5, 2),
            "cars": random.randint(1, _MOST_CARS),
            "side": random.choice(list(SIDES)),
            "bend": draw_bend(random, speed),
        }

    def scenario(self, values: Values, conditions: Conditions) -> Document:
        speed, theirs, side = values["speed"], values["their_speed"], SIDES[values["side"]]
        closing, between_them = speed - theirs, round(_PARKED_GAP + _TIME_GAP * abs(theirs), 2)
        ego = conditions.car(speed, speed)
        touching = (CAR_WIDTH + conditions.told(ego).vehicle.width) / 2
        row = {
            "speed": theirs,
            "count": values["cars"],
            "gap": between_them,
            "lane": side,
            "offset": round(side * (touching + values["clearance"] - LANE_WIDTH), 2),
        }
        gap = round(min(CAMERA_RANGE, _FURTHEST * closing), 2)
        row_length = values["cars"] * (Car().length + between_them) - between_them
        return {
            "duration": (gap + row_length) / closing + _AFTERWARDS,
            "road": {"curvature": curvature_of(values, conditions)},
            "cars": {values["others"]: row, EGO: {"gap": gap, **ego}},
        }
