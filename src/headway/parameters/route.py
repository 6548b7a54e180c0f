"""A route file: waypoints along the middle of our lane."""

import re
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field

from headway.errors import InputError
from headway.files.table import read_columns
from headway.files.text import read_text
from headway.files.yaml_file import MAX_BYTES
from headway.parameters.schema import Document, load, setting, validate

MAX_WAYPOINTS = 100_000

Latitude = Annotated[float, Field(ge=-89, le=89)]
Longitude = Annotated[float, Field(ge=-180, le=180)]


class RouteFile(Document):
    closed: bool = setting(False, "Whether the last waypoint leads back to the first")
    waypoints: tuple[tuple[Latitude, Longitude], ...] = setting(
        ..., "[latitude, longitude] in degrees, in driving order", min_length=2, max_length=MAX_WAYPOINTS
    )


def read_route(path: Path) -> RouteFile:
    """From YAML, from GPX, or from a table with latitude and longitude columns."""
    if path.suffix.lower() == ".gpx":
        return validate(RouteFile, {"waypoints": _gpx_points(path)}, str(path))
    if path.suffix.lower() in (".yaml", ".yml"):
        return load(RouteFile, path)
    headers = {"latitude": ("latitude", "lat"), "longitude": ("longitude", "lon", "long", "lng")}
    columns = read_columns(path, headers, max_bytes=4 * MAX_BYTES)
    waypoints = list(zip(columns["latitude"].tolist(), columns["longitude"].tolist(), strict=True))
    return validate(RouteFile, {"waypoints": waypoints}, str(path))


def _gpx_points(path: Path) -> list[tuple[float, float]]:
    """Those of its one track; failing that of its one route; failing that its waypoints."""
    import gpxpy  # only this file format needs it

    # The text is already decoded, whatever its first line says.
    text = re.sub(r"^\s*<\?xml[^>]*>", "", read_text(path, max_bytes=4 * MAX_BYTES))
    try:
        gpx = gpxpy.parse(text)
    except (gpxpy.gpx.GPXException, ValueError) as error:
        raise InputError(f"{path}: is not GPX: {error!s:.120}") from None
    tracks: list[list[Any]] = [
        [point for segment in track.segments for point in segment.points] for track in gpx.tracks
    ]
    lines: list[list[Any]] = (
        [*filter(None, tracks)] or [route.points for route in gpx.routes if route.points] or [gpx.waypoints]
    )
    if len(lines) > 1:
        raise InputError(f"{path}: holds {len(lines)} tracks or routes; keep only the one to drive")
    return [(point.latitude, point.longitude) for point in lines[0]]
