"""`platoon`."""

from collections.abc import Mapping
from random import Random
from typing import ClassVar

from headway.bench.scenario.scenario import EGO
from headway.bench.stress.conditions import Conditions, Document
from headway.bench.stress.families.family import SETTLING, SPEED_IN_HAND, Failure, Family, Values, between

_FROM_REST = 0.25  # of the cases
_PULL = 1.5  # m/s² with which the leader gains speed; a laden car can follow that
_DIP = (0.1, 0.7)  # of its speed that the leader loses
_DIP_HOLD = 1.0  # s at the bottom
_AFTERWARDS = {"dips": 4.0, "stops": 7.0}  # s from its lowest speed until no gap shrinks any more
_PER_CAR = 1.0  # s in which a change passes from one car to the next


class Platoon(Family):
    name = "platoon"
    description = "The leader of a platoon dips or stops."
    units: ClassVar[Mapping[str, str]] = {
        "speed": "m/s",
        "cars": "",
        "starts": "",
        "leader": "",
        "braking": "m/s²",
        "dip": "m/s",
    }
    expects: ClassVar[Mapping[Failure, tuple[Document, ...]]] = {
        Failure.DISTRUST: ({"measure": "distrusts", "car": "ego*", "at_most": 0},)
    }

    def draw(self, random: Random) -> Values:
        speed, leader = between(random, 3, 33), random.choice(("dips", "stops"))
        return {
            "speed": speed,
            "cars": random.randint(3, 6),
            "starts": "at rest" if random.random() < _FROM_REST else "at speed",
            "leader": leader,
            "braking": between(random, 1, 6),
            **({"dip": between(random, _DIP[0] * speed, _DIP[1] * speed)} if leader == "dips" else {}),
        }

    def scenario(self, values: Values, conditions: Conditions) -> Document:
        speed, lost = values["speed"], values.get("dip", values["speed"])
        first_speed, brakes_at, moves = speed, SETTLING, []
        if values["starts"] == "at rest":
            first_speed = 0.0
            moves.append({"at": 1, "speed": speed, "rate": _PULL})
            brakes_at = round(SETTLING + speed / _PULL, 2)
        moves.append({"at": brakes_at, "speed": round(speed - lost, 2), "rate": values["braking"]})
        slowest_at = brakes_at + lost / values["braking"]
        if values["leader"] == "dips":
            moves.append({"at": round(slowest_at + _DIP_HOLD, 2), "speed": speed, "rate": _PULL})
        member = conditions.follower(first_speed, speed + SPEED_IN_HAND, connected=True, platoon={})
        return {
            "duration": slowest_at + _AFTERWARDS[values["leader"]] + _PER_CAR * values["cars"],
            "cars": {
                "leader": {"speed": first_speed, "connected": True, "moves": moves},
                EGO: {"count": values["cars"] - 1, **member},
            },
        }
