"""Matches our pose onto a route."""

import numpy as np

from headway.errors import InputError
from headway.geometry.earth import MapFrame, rotated
from headway.geometry.line import Line, Place
from headway.geometry.path import STATIONS
from headway.messages import Polyline
from headway.parameters.route import RouteFile

MAX_LENGTH = 500_000.0  # m
MAX_OFFSET = 8.0  # m: two lanes
_SAME_POINT = 0.5  # m; a route recorded at rest is a cloud of noise
_SEARCH = 15.0  # m either way of where we were


class Route:
    def __init__(self, file: RouteFile) -> None:
        self.frame = MapFrame(*file.waypoints[0])
        self.closed = file.closed
        east, north = self.frame.to_map(*np.array(file.waypoints).T)
        points = [0j]
        for point in (east + 1j * north).tolist():
            if abs(point - points[-1]) >= _SAME_POINT:
                points.append(point)
        if len(points) < 2:
            raise InputError(f"the route's waypoints are all within {_SAME_POINT} m of each other")
        if file.closed:
            points = [*points[: -1 if abs(points[-1]) < _SAME_POINT else None], 0j]
        self.line = Line(np.real(points), np.imag(points))
        if self.line.length > MAX_LENGTH:
            raise InputError(f"the route is over {MAX_LENGTH / 1000:.0f} km long; is a waypoint mistyped?")

    def path(self, place: Place, x: float, y: float, heading: float) -> Polyline:
        """The route around a car at `place`, as that car sees it if it keeps its offset."""
        along = place.along + STATIONS
        east, north = self.line.at(along % self.line.length if self.closed else along, place.offset)
        ahead, left = rotated(east - x, north - y, -heading)
        return Polyline(tuple(ahead.tolist()), tuple(left.tolist()))


class RouteMatcher:
    """Looks only near the last match, which keeps it on its branch where the route meets itself."""

    def __init__(self, route: Route) -> None:
        self._route = route
        self._along: float | None = None

    def match(self, x: float, y: float, heading: float | None, travel: float) -> Place | None:
        place = None
        if self._along is not None:
            place = self._near(self._along + travel, x, y, heading)
        place = place or self._accepted(self._route.line.locate(x, y, heading=heading))
        self._along = place.along if place else None
        return place

    def _near(self, along: float, x: float, y: float, heading: float | None) -> Place | None:
        line = self._route.line
        along = along % line.length if self._route.closed else along
        return self._accepted(line.locate(x, y, (along - _SEARCH, along + _SEARCH), heading))

    def _accepted(self, place: Place | None) -> Place | None:
        length = self._route.line.length
        if place is None or abs(place.offset) > MAX_OFFSET or not -_SEARCH < place.along < length + _SEARCH:
            return None
        return place._replace(along=place.along % length) if self._route.closed else place
