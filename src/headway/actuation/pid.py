"""The cascaded PID: a speed loop that asks for acceleration, around a pedal loop that delivers it."""

import math
from collections import deque

from headway.kinematics import clamp
from headway.messages import Chassis
from headway.parameters.vehicle import Vehicle

_MAX_INTEGRAL = 1.5  # m/s²
_ROLLING = 0.5  # m/s, below which the wheels say too little to learn from
_BRAKE_THRESHOLD = 0.05  # m/s²; less is left to drag, so that the pedals do not alternate
_HOLD = 1.5  # m/s² beyond the slope


class CascadedPid:
    """The speed loop's proportional part is `demand`, which the guard and the limits have already seen."""

    def __init__(self, vehicle: Vehicle) -> None:
        self._car, self._gains = vehicle.powertrain, vehicle.pid
        self.reset(0.0)

    def reset(self, acceleration: float) -> None:
        self._integral = 0.0
        self._expected = self._arriving = acceleration
        self._underway: deque[tuple[float, float]] = deque()
        self._braking = False

    def pedals(
        self, now: float, step: float, demand: float, own: Chassis, may_pull: bool
    ) -> tuple[float, float]:
        """Throttle and brake, from 0 to 1; never both."""
        car, gains = self._car, self._gains
        asked = demand + gains.speed_d * (demand - own.acceleration)
        # The pedal loop compares with what a sound car would do by now, or it would fight the dead time.
        error = self._expected_now(now, step) - own.acceleration if own.speed > _ROLLING else 0.0
        load = car.resistance(own.speed) + own.slope_acceleration
        force = asked + load + gains.pedal_p * error + self._integral
        pull = car.pull(own.speed)
        possible = clamp(force, -car.max_braking, pull if may_pull else 0.0)
        self._underway.append((now + car.dead_time, asked + possible - force))
        if (force - possible) * error <= 0:
            self._integral = clamp(
                self._integral + gains.pedal_i * error * step, -_MAX_INTEGRAL, _MAX_INTEGRAL
            )
        self._braking = possible < (0.0 if self._braking else -_BRAKE_THRESHOLD)
        return (0.0, -possible / car.max_braking) if self._braking else (max(possible, 0.0) / pull, 0.0)

    def hold(self, own: Chassis) -> float:
        """The brake that keeps the car still."""
        self.reset(0.0)
        return self.blind_brake(_HOLD + abs(own.slope_acceleration))

    def blind_brake(self, deceleration: float) -> float:
        """Without feedback."""
        return clamp(deceleration / self._car.max_braking, 0.0, 1.0)

    def _expected_now(self, now: float, step: float) -> float:
        while self._underway and self._underway[0][0] <= now:
            self._arriving = self._underway.popleft()[1]
        lag = self._car.brake_lag if self._braking else self._car.engine_lag
        self._expected += (self._arriving - self._expected) * -math.expm1(-step / lag)
        return self._expected
