"""Latitude and longitude as metres on a plane."""

import math
from dataclasses import dataclass
from typing import Any

import pymap3d
import pymap3d.rcurve

_MEAN_RADIUS = 6_371_000.0  # m


@dataclass(frozen=True, slots=True)
class MapFrame:
    """The plane that touches the ellipsoid at an origin. Takes numbers or arrays."""

    latitude: float
    longitude: float

    def to_map(self, latitude: Any, longitude: Any) -> tuple[Any, Any]:
        east, north, _ = pymap3d.geodetic2enu(latitude, longitude, 0, self.latitude, self.longitude, 0)
        return east, north

    def to_earth(self, east: Any, north: Any) -> tuple[Any, Any]:
        ground = -(east**2 + north**2) / (2 * _MEAN_RADIUS)  # the Earth falls away under the plane
        latitude, longitude, _ = pymap3d.enu2geodetic(east, north, ground, self.latitude, self.longitude, 0)
        return latitude, longitude


class Vicinity:
    """A flat map around one point: within 2 cm of MapFrame at 300 m, and far cheaper per point."""

    def __init__(self, latitude: float, longitude: float) -> None:
        self._latitude, self._longitude = latitude, longitude
        self._north_scale = math.radians(float(pymap3d.rcurve.meridian(latitude)))
        self._east_scale = math.radians(float(pymap3d.rcurve.parallel(latitude)))

    def to_map(self, latitude: float, longitude: float) -> tuple[float, float]:
        east = math.remainder(longitude - self._longitude, 360) * self._east_scale
        return east, (latitude - self._latitude) * self._north_scale

    def to_earth(self, east: float, north: float) -> tuple[float, float]:
        longitude = math.remainder(self._longitude + east / self._east_scale, 360)
        return self._latitude + north / self._north_scale, longitude


def rotated(x: Any, y: Any, angle: float) -> tuple[Any, Any]:
    cos, sin = math.cos(angle), math.sin(angle)
    return x * cos - y * sin, x * sin + y * cos


def wrapped(angle: float) -> float:
    return math.remainder(angle, math.tau)
