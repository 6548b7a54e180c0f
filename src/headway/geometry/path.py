"""The path that our car is on, as seen from the car."""

import math

import numpy as np

from headway.geometry.line import Line, Place
from headway.messages import Polyline

BEHIND = 40.0  # m
STATIONS = np.concatenate((np.arange(-BEHIND, 100, 5.0), np.arange(100, 301, 10.0)))
"""Where a path has its points, in metres from the centre of our car."""

STRAIGHT = Polyline((-BEHIND, float(STATIONS[-1])), (0.0, 0.0))


def arc(curvature: float) -> Polyline:
    """A steady turn, which runs on straight after a quarter circle so that it never meets itself."""
    if abs(curvature) < 1e-6:
        return STRAIGHT
    turn = np.clip(STATIONS * curvature, -math.pi / 2, math.pi / 2)
    straight = STATIONS - turn / curvature
    x = np.sin(turn) / curvature + straight * np.cos(turn)
    y = (1 - np.cos(turn)) / curvature + straight * np.sin(turn)
    return Polyline(tuple(x.tolist()), tuple(y.tolist()))


class OwnPath:
    """Measures points of base_link along the path, from the centre of our car."""

    def __init__(self, points: Polyline) -> None:
        self.points = points
        self._straight = points == STRAIGHT
        if not self._straight:
            self._line = Line(points.x, points.y)
            self._own_place = self._nearest(0.0, 0.0, 2 * BEHIND).along

    def locate(self, x: float, y: float) -> Place:
        if self._straight:
            return Place(x, y, 0.0)
        place = self._nearest(x, y, math.inf)
        return place._replace(along=place.along - self._own_place)

    def _nearest(self, x: float, y: float, within: float) -> Place:
        place = self._line.locate(x, y, between=(0.0, within))
        assert place is not None  # only a heading can rule out every segment
        return place
