"""Finds an accelerometer that repeats one reading, whatever the car does."""

_WINDOW = 0.4  # s over which the wheels give an acceleration to about 0.15 m/s²
_CHANGE = 0.6  # m/s² by which theirs must change; no working sensor then keeps its last digit


class StuckCheck:
    """A stuck one would say that the pedals do nothing, and take every change of speed for a hill."""

    def __init__(self) -> None:
        self.is_stuck = False
        self.unchanged_for = 0.0  # s
        self._reading: float | None = None
        self._window = (0.0, 0.0)  # when the present one began, in `unchanged_for`, and the speed then
        self._first: float | None = None  # the wheels' acceleration in the first window

    def update(self, step: float, reading: float | None, wheel_speed: float) -> None:
        if reading is None or reading != self._reading:
            self._start(reading, wheel_speed)
            return
        self.unchanged_for += step
        began, speed = self._window
        if (span := self.unchanged_for - began) >= _WINDOW:
            acceleration = (wheel_speed - speed) / span
            self._first = acceleration if self._first is None else self._first
            self.is_stuck |= abs(acceleration - self._first) > _CHANGE
            self._window = self.unchanged_for, wheel_speed

    def _start(self, reading: float | None, wheel_speed: float) -> None:
        self.is_stuck, self.unchanged_for = False, 0.0
        self._reading, self._window, self._first = reading, (0.0, wheel_speed), None
