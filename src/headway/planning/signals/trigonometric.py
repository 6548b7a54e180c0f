"""Wang's profile: two quarter waves of speed, then a steady one."""

import math
from typing import NamedTuple

_ACCELERATION, _JERK = 2.5, 10.0  # m/s² and m/s³
_LEAST_TURN = math.pi / 2 + 2 * math.sqrt(math.pi / 2 - 1)  # of the first frequency times the time


class Trigonometric(NamedTuple):
    mean: float  # m/s
    change: float  # from the first speed to the mean
    first: float  # rad/s
    second: float

    @classmethod
    def covering(cls, distance: float, time: float, speed: float) -> "Trigonometric | None":
        """The one that changes speed soonest within the limits; None if none does."""
        mean = distance / time
        change = abs(mean - speed) + 1e-6
        first = min(_ACCELERATION / change, math.sqrt(_JERK / change))
        while first * time >= _LEAST_TURN:
            # The second wave makes up the distance by which the first missed the mean speed.
            linear, square = first * time - math.pi / 2, math.pi / 2 - 1
            ratio = (linear - math.sqrt(max(linear * linear - 4 * square, 0.0))) / (2 * square)
            if change * first * first / ratio <= _JERK:
                return cls(mean, mean - speed, first, first / ratio)
            first *= 0.95
        return None

    def at(self, time: float) -> tuple[float, float]:
        """Speed and acceleration."""
        mean, change, first, second = self
        if (later := time - math.pi / (2 * first)) < 0:
            return mean - change * math.cos(first * time), change * first * math.sin(first * time)
        turn = min(second * later, math.pi / 2)
        return mean + change * first / second * math.sin(turn), change * first * math.cos(turn)
