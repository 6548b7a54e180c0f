"""Loses time before a red light without stopping.

A glide aims to be, as the light turns green, just where we would have had to brake for a red.
"""

import math

from headway.core.kinematics import clamp, travel_time
from headway.core.parameters.stack import StackConfig
from headway.planning.signals.energy import IDLING_POWER, RUN_UP_SPEED, glide_work, stop_work
from headway.planning.signals.speed_profile import SpeedProfile
from headway.planning.signals.trigonometric import Trigonometric
from headway.planning.stopping import StopPlanner

NOMINAL_ACCELERATION = 1.2  # m/s² on which arrivals are reckoned; less than a plan allows on a free road
SPEED_TIME_CONSTANT = 2.0  # s with which a car comes to the speed that it wants before a red light
_MIN_GLIDE_SPEED = 3.5  # m/s; below it a car in gear creeps on its brake
_NEW_GLIDE_MARGIN = 1.25  # times that for a new glide, so that a small error does not end it in a stop
_SLOW_GLIDE_SHARE = 0.9  # of its speed, with which a car that is slower already may go on
_LEAST_GLIDE_SPEED = 1.0  # m/s, even then
_MIN_SHARE_AMONG_DRIVERS = 0.85  # of the top speed; drivers overtake a slower glide, or queue far back
_REPLAN_PERIOD = 4.0  # s between plans; a chosen value, which trades the solver's time against drift
_REPLAN_SHIFT = 0.4  # s by which the green must move for a plan sooner than that
_COMMIT_TIME = 2 * _REPLAN_PERIOD  # s to the green, below which any glide that is possible beats a stop
_SPAT_DELAY = 0.3  # s from the change of the light until we learn of it
_STOPPING_TIME_GUESS = 3.0  # s that our stopping distance is worth, for a first guess of the final speed
_AIMING_ROUNDS = 2  # the place to aim for depends on the speed there, so it is found by iteration
_SPEED_WORTH_ALONE = 0.9  # of the kinetic energy at the green; above 1, the engine would buy it
_SPEED_WORTH_FOLLOWED = 1.5  # the same with a car behind, which gains by our speed too


class GlidePlanner:
    """Plans a glide every few seconds, and follows the plan in between."""

    def __init__(self, config: StackConfig, stop_planner: StopPlanner) -> None:
        assert config.signals is not None
        self._mpc = None
        if config.signals.profile == "mpc":
            from headway.planning.signals.mpc import GlideMpc  # or every process would hold the solver

            self._mpc = GlideMpc()
        self._stop_planner = stop_planner
        self._car = config.vehicle.powertrain
        self._profile: SpeedProfile | None = None
        self._planned_at = -math.inf
        self._planned_end = -math.inf

    def reset(self) -> None:
        self._profile = None
        self._planned_at = -math.inf
        self._planned_end = -math.inf

    def max_acceleration(
        self,
        now: float,
        *,
        distance: float,
        time: float,
        speed: float,
        top_speed: float,
        followed: bool,
        among_drivers: bool = False,
    ) -> float | None:
        """Returns the acceleration for a line that far ahead, whose light turns green in that time.

        It is infinite if we cannot be early, and None if a stop is better. With `among_drivers`, drivers who
        take no part share our lane.
        """
        time += _SPAT_DELAY
        if not self._can_be_early(NOMINAL_ACCELERATION, distance, time, speed=speed, top_speed=top_speed):
            self.reset()
            if self._can_be_early(2 * NOMINAL_ACCELERATION, distance, time, speed=speed, top_speed=top_speed):
                return NOMINAL_ACCELERATION
            return math.inf
        green_has_moved = abs(now + time - self._planned_end) > _REPLAN_SHIFT
        if green_has_moved or (now - self._planned_at > _REPLAN_PERIOD and time > _REPLAN_PERIOD):
            # The solver starts from its last solution, so to skip this call would change later glides.
            self._profile = self._plan(distance, time, speed=speed, top_speed=top_speed, followed=followed)
            is_slow = time > _COMMIT_TIME and distance < _MIN_SHARE_AMONG_DRIVERS * top_speed * time
            if among_drivers and is_slow:
                self._profile = None
            self._planned_at = now
            self._planned_end = now + time
        if self._profile is None:
            return None
        age = now - self._planned_at
        planned_speed, _ = self._profile.at(age)
        _, feedforward = self._profile.at(age + self._stop_planner.lag)
        return feedforward + (planned_speed - speed) / SPEED_TIME_CONSTANT

    def _can_be_early(
        self, acceleration: float, distance: float, time: float, *, speed: float, top_speed: float
    ) -> bool:
        """Returns whether that acceleration would take us to where we must brake before the green."""
        final_speed = min(speed + acceleration * time, top_speed)
        span = distance - self._stop_planner.stopping_distance(final_speed)
        return travel_time(span, speed, acceleration, top_speed) < time

    def _plan(
        self, distance: float, time: float, *, speed: float, top_speed: float, followed: bool
    ) -> SpeedProfile | None:
        """Returns a glide, or None if none is possible or a stop takes less energy."""
        worth = _SPEED_WORTH_FOLLOWED if followed else _SPEED_WORTH_ALONE
        # A choice once made is not weighed again.
        is_new_choice = self._profile is None and time > _COMMIT_TIME
        if is_new_choice:
            least_speed = _NEW_GLIDE_MARGIN * _MIN_GLIDE_SPEED
        else:
            least_speed = min(_MIN_GLIDE_SPEED, max(_SLOW_GLIDE_SHARE * speed, _LEAST_GLIDE_SPEED))
        final_speed = min(speed, distance / (time + _STOPPING_TIME_GUESS))
        profile: SpeedProfile | None = None
        for _ in range(_AIMING_ROUNDS):
            span = distance - self._stop_planner.stopping_distance(final_speed)
            if span < least_speed * time:
                return None
            profile = self._covering(span, time, speed=speed, top_speed=top_speed, worth=worth)
            if profile is None:
                return None
            final_speed = clamp(profile.at(time)[0], 0.0, top_speed)
        if profile is None or not is_new_choice:
            return profile
        extra_work = glide_work(profile, time, self._car) - stop_work(distance, speed, self._car)
        time_lost_by_stop = self._time_lost(min(RUN_UP_SPEED, top_speed), top_speed)
        extra_work += IDLING_POWER * (self._time_lost(final_speed, top_speed) - time_lost_by_stop)
        return profile if extra_work < worth * final_speed**2 / 2 else None

    def _covering(
        self, distance: float, time: float, *, speed: float, top_speed: float, worth: float
    ) -> SpeedProfile | None:
        if self._mpc is None:
            return Trigonometric.covering(distance, time, speed)
        return self._mpc.covering(
            distance,
            time,
            speed,
            slowest=_MIN_GLIDE_SPEED,
            fastest=top_speed,
            resistance=self._car.resistance(distance / time),
            worth=worth,
        )

    def _time_lost(self, speed: float, top_speed: float) -> float:
        """Returns the seconds that a car with that speed at the green loses to one crossing at top speed."""
        lost_in_gaining = (top_speed - speed) ** 2 / (2 * NOMINAL_ACCELERATION)
        return (lost_in_gaining + self._stop_planner.stopping_distance(speed)) / top_speed
