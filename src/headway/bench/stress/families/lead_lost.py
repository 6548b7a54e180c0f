"""`lead-lost`."""

from collections.abc import Mapping
from random import Random
from typing import ClassVar

from headway.bench.scenario.scenario import EGO
from headway.bench.stress.careful_driver import JUDGING, REACHING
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
from headway.bench.stress.families.lead_brakes import stopping_time

SHOWN = JUDGING + REACHING  # s for which the lead has had its motion, at least, when it is lost
_LONGEST_GAP = 3.0  # s, which keeps the lead well within the camera's reach
_BRAKING = (1.5, 6.0)  # m/s²; harder stops are those of `lead-brakes`
_SHORTEST_STOP = 1.5  # s, which leaves moments after SHOWN in which to lose it
_LATEST = 3.0  # s into steady following, or after its stop, at which it is lost; we stand by then
_FOUND_AGAIN = 4.0  # s that the run goes on after the loss


class LeadLost(Family):
    name = "lead-lost"
    description = "Every sensor loses a lead that keeps its motion."
    units: ClassVar[Mapping[str, str]] = {
        "speed": "m/s",
        "motion": "",
        "braking": "m/s²",
        "lost_after": "s",
        "lost_for": "s",
        "time_gap": "s",
        "standstill": "m",
    }

    def draw(self, random: Random) -> Values:
        speed, motion = between(random, 3, 33), random.choice(("steady", "braking", "stopped"))
        braking = between(random, _BRAKING[0], min(_BRAKING[1], speed / _SHORTEST_STOP))
        return {
            "speed": speed,
            "motion": motion,
            **({} if motion == "steady" else {"braking": braking}),
            "lost_after": between(random, SHOWN, speed / braking if motion == "braking" else _LATEST),
            "lost_for": between(random, 1, 10),
            **draw_gap(random, _LONGEST_GAP),
        }

    def scenario(self, values: Values, conditions: Conditions) -> Document:
        speed, motion = values["speed"], values["motion"]
        ego = conditions.follower(speed, speed + SPEED_IN_HAND, gap=gap_of(values))
        lead: Document = {"speed": speed}
        motion_begins = both_stand = 0.0
        if motion != "steady":
            lead["moves"] = [{"at": SETTLING, "speed": 0, "rate": values["braking"]}]
            motion_begins = SETTLING + (speed / values["braking"] if motion == "stopped" else 0.0)
            both_stand = SETTLING + stopping_time(speed, values["braking"], ego["gap"])
        start = round(motion_begins + values["lost_after"], 3)
        end = round(start + values["lost_for"], 3)
        return {
            "duration": max(end + _FOUND_AGAIN, both_stand),
            "cars": {"lead": lead, EGO: ego},
            "faults": [
                {"device": sensor, "kind": "miss", "source": "lead", "start": start, "end": end}
                for sensor in conditions.sensors
            ],
        }
