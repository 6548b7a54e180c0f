"""A route file: waypoints along the middle of our lane."""

from pathlib import Path
from typing import Annotated

from pydantic import Field

from headway.files.table import read_columns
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
    """From YAML, or from a table with latitude and longitude columns."""
    if path.suffix.lower() in (".yaml", ".yml"):
        return load(RouteFile, path)
    headers = {"latitude": ("latitude", "lat"), "longitude": ("longitude", "lon", "long", "lng")}
    columns = read_columns(path, headers, max_bytes=4 * MAX_BYTES)
    waypoints = list(zip(columns["latitude"].tolist(), columns["longitude"].tolist(), strict=True))
    return validate(RouteFile, {"waypoints": waypoints}, str(path))
