"""The `predictive` law."""

import math

import numpy as np

from headway import iso15622
from headway.control.law import Law, Situation
from headway.control.predictive.delay import CommandsUnderWay
from headway.control.predictive.features import Memory
from headway.control.predictive.forecast import Array, Forecast
from headway.control.predictive.mpc import ENDS, STEPS, Bounds, Mpc
from headway.kinematics import clamp
from headway.parameters.forecaster import shipped_forecaster
from headway.parameters.stack import StackConfig

_TIME_GAP_STEP = 0.1  # s; a programme is built for each, and the rest goes into the reference
_ISO_SHARE = 0.85
_SMALL_ERROR, _PATIENCE = 4.0, 4.0  # m; error beyond it is only asked to fade, in this many seconds
_BRAKING_LASTS = 3.0  # s that the floor takes the lead's present braking to go on
_FLOOR = 0.7  # of the gap at rest
_WIDENING_LASTS = 4.0  # s


class Predictive(Law):
    """Plans once for each new view of the road, and holds its command in between."""

    reach = 8

    def __init__(self, config: StackConfig) -> None:
        super().__init__(config)
        self._response, settings = config.vehicle.response, config.predictive
        self._times = self._response.delay + ENDS
        self._forecast = Forecast(settings.forecaster or shipped_forecaster(), self._times)
        self._fading, self._widening = (
            np.exp(-self._times / _PATIENCE),
            np.minimum(self._times, _WIDENING_LASTS),
        )
        self._programmes: dict[int, Mpc] = {}
        # Building one takes a cycle's time, so all that the gap can pass through are built now.
        gaps = sorted(
            round(gap.time_gap / _TIME_GAP_STEP) for gap in (config.gap, config.cacc_gap or config.gap)
        )
        for steps in range(gaps[0], gaps[1] + 1):
            self._programme(steps)
        self.reset()

    def reset(self) -> None:
        self._memory: Memory | None = None

    def command(self, situation: Situation) -> float:
        lead, partner = situation.target, situation.partner
        heard = partner.gap + partner.speed + partner.acceleration if partner else 0.0
        own = situation.speed + situation.acceleration + situation.applied
        if not math.isfinite(lead.gap + lead.speed + lead.acceleration + heard + own):
            return math.nan
        if self._memory is None:
            self._memory, self._under_way = Memory(lead), CommandsUnderWay(self._response, situation.applied)
            self._since_plan, self._command = 0.0, math.nan
        self._under_way.add(situation.step, situation.applied)
        self._since_plan += situation.step
        if situation.fresh or math.isnan(self._command):
            self._command, self._since_plan = self._plan(situation, self._memory), 0.0
        return self._command

    def _plan(self, situation: Situation, memory: Memory) -> float:
        lead, policy = situation.target, situation.policy
        features = memory.observe(self._since_plan, lead, situation.partner)
        forecast = self._forecast.travel(features)
        travel, speed, acceleration = self._under_way.outcome(situation.speed, situation.acceleration)

        steps = round(policy.time_gap / _TIME_GAP_STEP)
        error = situation.spacing_error
        excess = error - clamp(error, -_SMALL_ERROR, _SMALL_ERROR)
        kept = policy.standstill + (policy.time_gap - steps * _TIME_GAP_STEP) * speed
        reference = forecast + (lead.gap - kept) - excess * self._fading - situation.widening * self._widening
        least = np.minimum(forecast, self._travel_if_braking_lasts(situation, features.lead_speed))
        floor = least + (lead.gap - _FLOOR * policy.standstill)

        state = np.array([travel, speed, acceleration])
        jerk, solved = self._programme(steps).first_jerk(state, reference, floor, self._bounds(situation))
        if not solved:
            self.counts["plans that fell back"] += 1
        # The command that gives this jerk, half way through the time that it will stand.
        half, response = STEPS[0] / 2, self._response
        return float(
            speed
            + acceleration * half
            + response.damping * (acceleration + jerk * half)
            + response.inertia * jerk
        )

    def _travel_if_braking_lasts(self, situation: Situation, speed: float) -> Array:
        """The forecast is what usually happens; this is what must not take us by surprise."""
        partner = situation.partner
        acceleration = (partner if partner and partner.cars_between == 0 else situation.target).acceleration
        speed, braking = max(speed, 0.0), max(-acceleration, 1e-3)
        braked = np.minimum(self._times, min(_BRAKING_LASTS, speed / braking))
        return np.asarray(speed * self._times - braking * braked * (self._times - braked / 2))

    def _bounds(self, situation: Situation) -> Bounds:
        bounds, partner = Bounds(*iso15622.limits(situation.speed, _ISO_SHARE)), situation.partner
        if partner and partner.cars_between == 0 and partner.hard_braking:
            most = self.config.vehicle.powertrain.max_braking
            return bounds._replace(deceleration=most, braking_jerk=2 * most)
        return bounds

    def _programme(self, steps: int) -> Mpc:
        if steps not in self._programmes:
            weights = self.config.predictive
            self._programmes[steps] = Mpc(steps * _TIME_GAP_STEP, weights.acceleration, weights.jerk)
        return self._programmes[steps]
