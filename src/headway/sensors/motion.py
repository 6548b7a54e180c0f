"""Speed, acceleration and slope from the wheels and the accelerometer."""

from headway.sensors.stuck import StuckCheck

_SPEED_GAIN = 4.0  # 1/s
_SLOPE_GAIN = 1.0  # 1/s²; low, so that wheel slip under braking is not taken for a hill
_WHEELS_ALONE_GAINS = (8.0, 16.0)
_WHEELS_ALONE_LAG = _WHEELS_ALONE_GAINS[0] / _WHEELS_ALONE_GAINS[1]  # s by which that filter trails
_SMOOTHING = 0.04  # s
_JUMP = 2.0  # m/s: more than any car gains between two frames
_MAX_SLOPE = 3.5  # m/s²
_SLOPE_AT_REST = 0.5  # s
_BLIND_SPEED = 0.3  # m/s: below it the wheels may read zero while we still roll


class MotionFilter:
    """The accelerometer answers at once but feels the slope too; the wheels tell the two apart."""

    def __init__(self, starts_steady: bool = True) -> None:
        """With `starts_steady` the first reading is all slope; without, only that of a car at rest is."""
        self._starts_steady = starts_steady
        self.speed = 0.0
        self.acceleration = 0.0
        self.slope_acceleration = 0.0
        self._stamp: float | None = None
        self._at_rest_for = 0.0
        self.acceleration_lag = 0.0  # s
        self.accelerometer = StuckCheck()
        self._trusted_slope = 0.0

    def update(self, now: float, wheel_speed: float, specific_force: float | None, sign: int = 1) -> None:
        """`sign` is -1 while the car moves backwards. The acceleration is the rate of the unsigned speed."""
        if self._stamp is None or abs(wheel_speed - self.speed) > _JUMP:
            steady = self._starts_steady or wheel_speed == 0
            if self._stamp is None and specific_force is not None and steady:
                self.slope_acceleration = _bounded(specific_force)
            self.speed, self._stamp = wheel_speed, now
            return
        step, self._stamp = min(now - self._stamp, 0.1), now
        self.accelerometer.update(step, specific_force, wheel_speed)
        if self.accelerometer.is_stuck:
            specific_force, self.slope_acceleration = None, self._trusted_slope
        elif not self.accelerometer.unchanged_for:
            self._trusted_slope = self.slope_acceleration
        self.acceleration_lag = _WHEELS_ALONE_LAG if specific_force is None else _SMOOTHING
        self._at_rest_for = self._at_rest_for + step if wheel_speed == 0 else 0.0
        if wheel_speed == 0 and self.speed < _BLIND_SPEED:
            self.speed = self.acceleration = 0.0
            if specific_force is not None and self._at_rest_for > _SLOPE_AT_REST:
                change = specific_force - self.slope_acceleration
                self.slope_acceleration = _bounded(self.slope_acceleration + change * step / _SLOPE_AT_REST)
        elif specific_force is None:
            error = self._advance(step, self.acceleration, wheel_speed, _WHEELS_ALONE_GAINS[0])
            self.acceleration += _WHEELS_ALONE_GAINS[1] * step * error
        else:
            measured = sign * (specific_force - self.slope_acceleration)
            error = self._advance(step, measured, wheel_speed, _SPEED_GAIN)
            self.slope_acceleration = _bounded(self.slope_acceleration - sign * _SLOPE_GAIN * step * error)
            self.acceleration += (measured - self.acceleration) * step / (_SMOOTHING + step)

    def _advance(self, step: float, acceleration: float, wheel_speed: float, gain: float) -> float:
        predicted = self.speed + acceleration * step if self.speed else wheel_speed
        error = wheel_speed - predicted
        self.speed = max(0.0, predicted + gain * step * error)
        return error


def _bounded(slope_acceleration: float) -> float:
    return min(max(slope_acceleration, -_MAX_SLOPE), _MAX_SLOPE)
