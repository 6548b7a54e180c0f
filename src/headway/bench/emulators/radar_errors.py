"""What the radar makes of the things in front of it, under either fidelity."""

import cmath
import math
import random
from collections import deque

PERIOD = 0.05  # s
LATENCY = 0.12  # s, measured beside a Mobileye
_BEAMS = ((170.0, math.radians(9)), (70.0, math.radians(45)))  # m of reach, within rad either side
_RANGE_NOISE = 0.25  # m
_RATE_NOISE = 0.12  # m/s
_BEARING_NOISE = math.radians(0.3)
_DOUBLE_SPELL = 1.0  # s for which a car stays doubled, or single, on average
_CLUTTER_SPACING = 500.0  # m between bridges and drain covers, on average
_CLUTTER_APPEARS = 100.0  # m ahead
_CLUTTER_VANISHES = 15.0  # m ahead, where it leaves the beam above or below


def in_beam(place: complex) -> bool:
    distance, bearing = cmath.polar(place)
    return any(distance <= reach and abs(bearing) <= half for reach, half in _BEAMS)


class RadarErrors:
    def __init__(self, noise: random.Random) -> None:
        self._noise = noise
        self._doubled: dict[str, bool] = {}

    def measure(self, place: complex, rate: float) -> tuple[float, float, float]:
        """Returns the x, y and range rate reported of a thing at `place` from the radar's origin."""
        gauss = self._noise.gauss
        distance, bearing = cmath.polar(place)
        seen = cmath.rect(gauss(distance, _RANGE_NOISE), gauss(bearing, _BEARING_NOISE))
        return seen.real, seen.imag, gauss(rate, _RATE_NOISE)

    def reports(self, target: str) -> int:
        """Draws how often this scan lists a car: twice half of the time, in spells."""
        chance = PERIOD / _DOUBLE_SPELL if target in self._doubled else 0.5
        doubled = self._doubled[target] = self._doubled.get(target, False) ^ (self._noise.random() < chance)
        return 2 if doubled else 1


class Clutter:
    """Standing things in our path that are not in the way, at random places from `start` on."""

    def __init__(self, stream: str, start: float) -> None:
        self._random = random.Random(f"{stream}/clutter")
        self._next = start + _CLUTTER_VANISHES + self._random.expovariate(1 / _CLUTTER_SPACING)
        self._count = 0
        self._near: deque[tuple[int, float, float]] = deque()

    def ahead_of(self, x: float, y: float) -> list[tuple[int, float, float]]:
        """The number and the place on the road of each that shows to a car whose bumper is at (x, y)."""
        while self._next <= x + _CLUTTER_APPEARS:
            self._near.append((self._count, self._next, y))
            self._count += 1
            self._next += self._random.expovariate(1 / _CLUTTER_SPACING)
        while self._near and self._near[0][1] < x + _CLUTTER_VANISHES:
            self._near.popleft()
        return list(self._near)
