"""The planner stage."""

import math
from collections.abc import Sequence

from headway.front_car import ProfileRun
from headway.messages import ActuatorStatus, DriverRequest, Neighbours, Plan, PlatoonState, Prompt, Scene
from headway.parameters.stack import StackConfig
from headway.planning.behind import follower
from headway.planning.following import Following
from headway.planning.matching import place_senders
from headway.planning.platoon.application import Platooning
from headway.planning.platoon.slack import Slack
from headway.planning.profile import DrivingProfile
from headway.planning.proposal import Application, Surroundings, most_cautious
from headway.stage import NOTHING, Outputs, Stage

_NEIGHBOURS_FRESH = 0.35  # s
_SCENE_FRESH = 0.5  # s


class Planner(Stage):
    """Publishes a plan for each scene. `reach` is the law's: how many cars ahead a partner may be."""

    def __init__(
        self,
        config: StackConfig,
        reach: int,
        applications: Sequence[Application] = (),
        looks_behind: bool = False,
        seed: int = 0,
        closes_gaps: bool = False,
    ) -> None:
        super().__init__()
        self._length = config.vehicle.length
        self._run, self._speed = ProfileRun.of(config), 0.0
        # Of proposals without a target the first gives the reason.
        profile = [DrivingProfile(config, self._run)] if self._run else []
        following = Following(config, reach, self.counts)
        self._platooning = Platooning(config, seed, following) if config.platoon and reach else None
        platooning = [self._platooning] if self._platooning else []
        self._applications: Sequence[Application] = (*profile, *platooning, following, *applications)
        self._looks_behind = looks_behind
        self._slack = Slack() if self._platooning and not closes_gaps else None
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

    def on_request(self, now: float, request: DriverRequest) -> Outputs:
        if self._platooning and self._engaged:
            self._platooning.member.press(now, request.held)
        return NOTHING

    def on_scene(self, now: float, scene: Scene) -> Outputs:
        self._planned, self._speed = now, scene.own_speed
        fresh = abs(scene.stamp - self._neighbours.stamp) <= _NEIGHBOURS_FRESH
        all_round = self._looks_behind or self._platooning is not None
        around = place_senders(scene, self._neighbours, self._length, all_round) if fresh else []
        surroundings = Surroundings(scene, [each for each in around if each.car.x > 0], self._engaged, around)
        proposals = [proposal for each in self._applications if (proposal := each.propose(surroundings))]
        chosen = most_cautious(proposals, scene.own_speed)
        if self._slack:
            chosen = self._slack.hidden_from(chosen, scene.stamp, scene.own_speed, self._engaged)
        reason, partner, prompt, outputs = chosen.reason, chosen.partner, Prompt.NONE, []
        if self._platooning:
            member = self._platooning.member
            reason, prompt = "; ".join(filter(None, (reason, member.words(now)))), member.prompt(now)
            partner = partner and self._platooning.with_leader(partner, surroundings)
            outputs.append(PlatoonState(scene.stamp, member.beacon))
        self._activity = f"{chosen.mode}: {reason}"
        plan = Plan(
            stamp=scene.stamp,
            mode=chosen.mode,
            reason=reason,
            speed_limit=chosen.speed_limit,
            time_gap=chosen.policy.time_gap,
            standstill=chosen.policy.standstill,
            widening=chosen.widening,
            target=chosen.target,
            partner=partner,
            follower=follower(surroundings, self._length) if self._looks_behind else None,
            prompt=prompt,
        )
        return (plan, *outputs)

    def activity(self) -> str:
        return self._activity

    def problem(self, now: float) -> str:
        return "no scene" if now - self._planned > _SCENE_FRESH else ""
