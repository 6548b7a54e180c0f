"""The planner stage."""

import math
from collections.abc import Sequence

from headway.front_car import ProfileRun
from headway.messages import ActuatorStatus, Neighbours, Plan, Scene
from headway.parameters.stack import StackConfig
from headway.planning.following import Following
from headway.planning.matching import place_senders
from headway.planning.profile import DrivingProfile
from headway.planning.proposal import Application, Surroundings, most_cautious
from headway.stage import NOTHING, Outputs, Stage

_NEIGHBOURS_FRESH = 0.35  # s
_SCENE_FRESH = 0.5  # s


class Planner(Stage):
    """Publishes a plan for each scene. `reach` is the law's: how many cars ahead a partner may be."""

    def __init__(self, config: StackConfig, reach: int, applications: Sequence[Application] = ()) -> None:
        super().__init__()
        self._length = config.vehicle.length
        self._run, self._speed = ProfileRun.of(config), 0.0
        # Of proposals without a target the first gives the reason.
        profile = [DrivingProfile(config, self._run)] if self._run else []
        self._applications: Sequence[Application] = (
            *profile,
            Following(config, reach, self.counts),
            *applications,
        )
        self._neighbours = Neighbours(-math.inf, ())
        self._engaged = False
        self._planned, self._activity = -math.inf, ""

    def on_neighbours(self, now: float, neighbours: Neighbours) -> Outputs:
        self._neighbours = neighbours
        return NOTHING

    def on_status(self, now: float, status: ActuatorStatus) -> Outputs:
        self._engaged = status.state.drives_pedals
        if self._run:
            self._run.follow(status, self._speed)
        return NOTHING

    def on_scene(self, now: float, scene: Scene) -> Outputs:
        self._planned, self._speed = now, scene.own_speed
        fresh = abs(scene.stamp - self._neighbours.stamp) <= _NEIGHBOURS_FRESH
        senders = place_senders(scene, self._neighbours, self._length) if fresh else []
        surroundings = Surroundings(scene, senders, self._engaged)
        proposals = [proposal for each in self._applications if (proposal := each.propose(surroundings))]
        chosen = most_cautious(proposals, scene.own_speed)
        self._activity = f"{chosen.mode}: {chosen.reason}"
        plan = Plan(
            stamp=scene.stamp,
            mode=chosen.mode,
            reason=chosen.reason,
            speed_limit=chosen.speed_limit,
            time_gap=chosen.policy.time_gap,
            standstill=chosen.policy.standstill,
            widening=chosen.widening,
            target=chosen.target,
            partner=chosen.partner,
        )
        return (plan,)

    def activity(self) -> str:
        return self._activity

    def problem(self, now: float) -> str:
        return "no scene" if now - self._planned > _SCENE_FRESH else ""
