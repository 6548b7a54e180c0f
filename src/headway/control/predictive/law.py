"""The `predictive` law: forecasts the lead, and plans our jerk with an MPC.

The plan starts where the commands inside the car's dead time will have taken it. The MPC is given

    reference = gap + lead's forecast travel - standstill - the part of a large error not yet asked for
    floor     = gap + lead's least travel - _FLOOR_STANDSTILL_SHARE x standstill

and the vehicle file's response turns its first jerk j into a speed command: v + damping x a + inertia x j.
"""

import math
from collections import deque

import numpy as np

from headway.control.delay import CommandsUnderWay
from headway.control.law import Law, Situation
from headway.control.predictive.features import Memory
from headway.control.predictive.forecast import Array, Forecast, SharedForecast
from headway.control.predictive.mpc import ENDS, STEPS, Mpc
from headway.core import iso15622
from headway.core.interpolation import interpolate
from headway.core.kinematics import clamp
from headway.core.messages import PLAN_TIMES
from headway.core.parameters.forecaster import shipped_forecaster
from headway.core.parameters.stack import StackConfig
from headway.core.reaction import shortest_time_gap

_TIME_GAP_STEP = 0.1  # s; a programme is built for each, and the rest goes into the reference
_ISO_SHARE = 0.85  # of each limit: just inside the limiter's share, so that a plan is not cut
_QUIET_CAMERA_NOISE = 0.5  # m/s of white noise: half way between the cameras of the two shipped forecasters

_LARGE_ERROR = 4.0  # m; error beyond it is only asked to fade, so that a cut-in or a far lead is met gently
_LARGE_ERROR_FADE_TIME = 4.0  # s, the time constant of that
_WIDENING_DURATION = 4.0  # s for which a change of policy is taken to go on

_FLOOR_STANDSTILL_SHARE = 0.7  # of the gap at rest, as the guard's comfortable margin
_NOISE_BRAKING = 1.5  # m/s² of the lead's braking that may be the tracker's noise
_CERTAIN_BRAKING = 3.0  # m/s² that are beyond doubt
_BRAKING_DURATION = 2.5  # s for which the floor takes the lead's present braking to go on

_MIN_PLATOON_ACCELERATION = 1.0  # m/s² that a member may always use, so that it can mend its gap
_PEAK_ACCELERATION_MEMORY = 10.0  # s in which the lead's strongest acceleration is forgotten
_FULL_BRAKING_RISE_TIME = 0.5  # s in which a plan may reach full braking, behind a lead that flags its own

_HALF_STEP = float(STEPS[0]) / 2  # s
_JUST_AFTER = 1e-6  # s, so that a car without dead time still has rising knots
_SOLVE_TIMES_KEPT = 4096


class Predictive(Law):
    """Plans once for each new view of the road, and holds its command in between."""

    reach = 8

    def __init__(self, config: StackConfig) -> None:
        super().__init__(config)
        self.solve_seconds: deque[float] = deque(maxlen=_SOLVE_TIMES_KEPT)  # the latest, as OSQP timed them
        self._response = config.vehicle.response
        self._max_braking = config.vehicle.powertrain.max_braking
        self._in_platoon = config.platoon is not None

        self._times: Array = self._response.delay + ENDS  # s from now, of the plan's steps
        self._plan_knots: list[float] = [0.0, self._response.delay + _JUST_AFTER, *self._times.tolist()]
        self._fading: Array = np.exp(-self._times / _LARGE_ERROR_FADE_TIME)
        self._widening_times: Array = np.minimum(self._times, _WIDENING_DURATION)

        quiet_camera = config.camera.rate_noise < _QUIET_CAMERA_NOISE
        self._forecast = Forecast(
            config.predictive.forecaster or shipped_forecaster(quiet_camera), self._times
        )
        self._shared_forecast = SharedForecast(self._response, self._times)
        self._programmes: dict[tuple[int, bool], Mpc] = {}

        self._memory: Memory | None = None
        self._under_way = CommandsUnderWay(self._response, 0.0)
        self._peak_acceleration = 0.0  # m/s²: the lead's, lately
        self._since_plan = 0.0  # s
        self._command = math.nan

    def prepare(self) -> None:
        """Builds a programme for each time gap that we can pass through."""
        config = self.config
        time_gaps = config.gap.time_gap, (config.cacc_gap or config.gap).time_gap
        longest = max(*time_gaps, shortest_time_gap(config, heard=False))
        for steps in range(round(min(time_gaps) / _TIME_GAP_STEP), round(longest / _TIME_GAP_STEP) + 1):
            self._programme(steps, alone=True)
            self._programme(steps, alone=False)

    def reset(self) -> None:
        self._memory = None
        self._peak_acceleration = 0.0

    def command(self, situation: Situation) -> float:
        if not _is_finite(situation):
            return math.nan
        if self._memory is None:
            self._memory = Memory(situation.target)
            self._under_way = CommandsUnderWay(self._response, situation.applied)
            self._since_plan = 0.0
            self._command = math.nan
        self._under_way.add(situation.step, situation.applied)
        self._since_plan += situation.step
        if situation.fresh or math.isnan(self._command):
            self._command = self._replan(situation, self._memory)
            self._since_plan = 0.0
        return self._command

    def _replan(self, situation: Situation, memory: Memory) -> float:
        """Makes a new plan, shares it, and returns its speed command."""
        lead = situation.target
        policy = situation.policy
        remembered = self._peak_acceleration * math.exp(-self._since_plan / _PEAK_ACCELERATION_MEMORY)
        self._peak_acceleration = max((situation.partner or lead).acceleration, remembered)

        features = memory.observe(self._since_plan, lead, situation.partner)
        forecast = self._shared_forecast.travel(situation.partner)
        if forecast is None:
            forecast = self._forecast.travel(features)
        least_travel = self._least_travel(situation, features.lead_speed, forecast)
        travel, speed, acceleration = self._under_way.outcome(situation.speed, situation.acceleration)

        steps = round(policy.time_gap / _TIME_GAP_STEP)
        fixed_gap = policy.standstill + (policy.time_gap - steps * _TIME_GAP_STEP) * speed
        solution = self._programme(steps, alone=situation.partner is None).solve(
            state=np.array([travel, speed, acceleration]),
            reference=self._reference(situation, forecast, fixed_gap),
            floor=least_travel + (lead.gap - _FLOOR_STANDSTILL_SHARE * policy.standstill),
            limits=self._limits(situation),
        )
        self.solve_seconds.append(solution.seconds)
        if not solution.solved:
            self.counts["plans that fell back"] += 1
        self.plan = self._plan_to_share(situation.speed, speed, solution.speeds)
        return self._speed_command(speed, acceleration, solution.first_jerk)

    def _reference(self, situation: Situation, forecast: Array, fixed_gap: float) -> Array:
        """Where our position + time gap x speed should be, at each of the plan's steps."""
        reference = forecast + (situation.target.gap - fixed_gap)
        error = situation.spacing_error
        if excess := error - clamp(error, -_LARGE_ERROR, _LARGE_ERROR):
            reference -= excess * self._fading
        if situation.widening:
            reference -= situation.widening * self._widening_times
        return reference

    def _least_travel(self, situation: Situation, lead_speed: float, forecast: Array) -> Array:
        """The lead's travel if its braking lasts.

        Real braking usually eases, and the forecast says so; we must be ready for when it does not.
        """
        partner = situation.partner
        lead = partner if partner and partner.cars_between == 0 else situation.target
        braking = -lead.acceleration
        if braking <= 0 or lead_speed <= 0:
            return forecast
        # The radio's figure is free of the tracker's noise, and a platoon's gap has no room to wait and see.
        exact = self._in_platoon and lead is partner
        certainty = 1.0 if exact else interpolate(braking, [_NOISE_BRAKING, _CERTAIN_BRAKING], [0.0, 1.0])
        if certainty == 0:
            return forecast
        braking_times = np.minimum(self._times, min(_BRAKING_DURATION, lead_speed / braking))
        lost_by_braking = braking * braking_times * (self._times - braking_times / 2)
        shortfall = np.maximum(forecast - lead_speed * self._times + lost_by_braking, 0)
        return np.asarray(forecast - certainty * shortfall)

    def _limits(self, situation: Situation) -> iso15622.Limits:
        iso = iso15622.limits(situation.speed, _ISO_SHARE)
        partner = situation.partner
        acceleration = iso.acceleration
        if self._in_platoon:
            # A member that starts late must not make up for it harder than the car ahead pulled away.
            demand = 0.0 if partner is None or partner.demand is None else partner.demand
            acceleration = min(acceleration, max(self._peak_acceleration, demand, _MIN_PLATOON_ACCELERATION))
        if partner and partner.cars_between == 0 and partner.hard_braking:
            return iso15622.Limits(
                acceleration, self._max_braking, self._max_braking / _FULL_BRAKING_RISE_TIME
            )
        return iso15622.Limits(acceleration, iso.deceleration, iso.braking_jerk)

    def _plan_to_share(self, speed: float, delayed_speed: float, speeds: list[float]) -> tuple[float, ...]:
        """The speed to be gained by each of PLAN_TIMES."""
        gains = [0.0, delayed_speed - speed]
        gains += [max(planned, 0.0) - speed for planned in speeds]
        return tuple([interpolate(time, self._plan_knots, gains) for time in PLAN_TIMES])

    def _speed_command(self, speed: float, acceleration: float, jerk: float) -> float:
        """The command that gives this jerk, half way through the time that it will stand."""
        return (
            speed
            + acceleration * _HALF_STEP
            + self._response.damping * (acceleration + jerk * _HALF_STEP)
            + self._response.inertia * jerk
        )

    def _programme(self, steps: int, alone: bool) -> Mpc:
        """The MPC for a time gap of so many steps. With nobody heard, it is tuned to be calmer."""
        if (steps, alone) not in self._programmes:
            weights = self.config.predictive
            factor = weights.calm_alone if alone else 1.0
            self._programmes[steps, alone] = Mpc(
                time_gap=steps * _TIME_GAP_STEP,
                acceleration_weight=factor * weights.acceleration,
                jerk_weight=factor * weights.jerk,
            )
        return self._programmes[steps, alone]


def _is_finite(situation: Situation) -> bool:
    """Whether every input is a finite number; one that is not would stay in the memory."""
    lead = situation.target
    total = situation.speed + situation.acceleration + situation.applied
    total += lead.gap + lead.speed + lead.acceleration
    if (partner := situation.partner) is not None:
        total += partner.gap + partner.speed + partner.acceleration
    return math.isfinite(total)
