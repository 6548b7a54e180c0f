"""The scenario's road in Gazebo's axes, where it begins along x."""

import cmath
import math
from typing import NamedTuple

from headway.bench.scenario.scenario import Road

_STRAIGHT = 1e-7  # 1/m of curvature, below which the arc's formula loses its digits


class Pose(NamedTuple):
    x: float
    y: float
    z: float
    roll: float = 0.0
    pitch: float = 0.0
    yaw: float = 0.0


class Course:
    """`along` is measured on the slope, as a wheel measures it. Gazebo's origin lies at `origin`."""

    def __init__(self, road: Road, origin: float) -> None:
        self.curvature = road.curvature if abs(road.curvature) > _STRAIGHT else 0.0
        self.incline = math.atan(road.grade)
        self._origin = origin
        self._level = math.cos(self.incline)  # metres on the map for each on the road

    @property
    def lap(self) -> float:
        return math.tau / abs(self.curvature) if self.curvature else math.inf

    def heading(self, along: float) -> float:
        return self.curvature * (along - self._origin)

    def pose(self, along: float, left: float, turned: float = 0.0) -> Pose:
        """Of a thing that stands on the road, `turned` to the left of its direction."""
        point, rise = self._point(along, left), (along - self._origin) * math.sin(self.incline)
        # The inside of a bend climbs as high on a shorter way.
        pitch = -math.atan2(math.sin(self.incline), self._level - self.curvature * left)
        return Pose(point.real, point.imag, rise, pitch=pitch, yaw=self.heading(along) + turned)

    def locate(self, x: float, y: float, near: float) -> tuple[float, float]:
        """A point's `along` and `left`. Of the laps of a circle, it takes the one of `near`."""
        offset = (complex(x, y) - self._point(near, 0.0)) * cmath.rect(1, -self.heading(near))
        if not self.curvature:
            return near + offset.real / self._level, offset.imag
        radius = self._level / self.curvature
        spoke = (offset - 1j * radius) / (-1j * radius)
        return near + cmath.phase(spoke) / self.curvature, radius * (1 - abs(spoke))

    def _point(self, along: float, left: float) -> complex:
        if not self.curvature:
            return complex((along - self._origin) * self._level, left)
        direction = cmath.rect(1, self.heading(along))
        return self._level * (direction - 1) / (1j * self.curvature) + 1j * left * direction
