"""The front car of a two-car test."""

from headway.front_car import ProfileRun
from headway.messages import Mode
from headway.parameters.stack import StackConfig
from headway.planning.proposal import Proposal, Surroundings
from headway.spacing import SpacingPolicy


class DrivingProfile:
    """Only caps the speed, so the front car still keeps its gap to anything real, and its set speed."""

    def __init__(self, config: StackConfig, run: ProfileRun) -> None:
        self._run, self._response = run, config.vehicle.response
        self._policy = SpacingPolicy(config.gap.time_gap, config.gap.standstill)

    def propose(self, surroundings: Surroundings) -> Proposal:
        now, response = surroundings.scene.stamp, self._response
        limit = surroundings.scene.own_speed
        if self._run.running:
            # The car answers late and slowly, so ask for the speed that makes it do what the profile does.
            lead = response.time_constant * self._run.own(now + response.delay).acceleration
            limit = self._run.own(now).speed + lead
        return Proposal(Mode.CRUISE, self._run.phase(now), self._policy, speed_limit=limit)
