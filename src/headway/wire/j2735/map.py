"""The lanes of intersections and roads, in metres. None stands for "unavailable"."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from pymap3d import geodetic2enu

from headway.wire.j2735 import layout, uper
from headway.wire.j2735.flags import names_set
from headway.wire.j2735.wrappers import framed

_MANOEUVRES = ("straight", "left", "right", "u_turn")
_VEHICLE_LIMIT = 5
_NO_LATITUDE, _NO_LONGITUDE, _NO_HEIGHT, _NO_SPEED = 900_000_001, 1_800_000_001, -4096, 8191


@dataclass(frozen=True, slots=True)
class Connection:
    lane: int
    signal_group: int | None
    manoeuvres: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Lane:
    id: int
    kind: str | None
    ingress: bool
    egress: bool
    manoeuvres: tuple[str, ...]
    # East and north of the reference point; an ingress lane starts at its stop line and runs upstream.
    # Empty if the message draws the lane in a way that we cannot follow.
    points: tuple[tuple[float, float], ...]
    connections: tuple[Connection, ...]


@dataclass(frozen=True, slots=True)
class Place:
    """An intersection, or a stretch of road."""

    id: int
    region: int | None
    name: str | None
    revision: int
    latitude: float | None  # deg
    longitude: float | None  # deg
    height: float | None  # m above the ellipsoid
    lane_width: float | None
    speed_limit: float | None
    lanes: tuple[Lane, ...]


@dataclass(frozen=True, slots=True)
class Map:
    intersections: tuple[Place, ...]
    roads: tuple[Place, ...]


def read_map(body: bytes) -> Map:
    message = uper.decode(layout.MAP, body)
    return Map(
        tuple(_place(each, each["laneSet"]) for each in message.get("intersections", ())),
        tuple(_place(each, each["roadLaneSet"]) for each in message.get("roadSegments", ())),
    )


def _place(place: dict[str, Any], lanes: list[dict[str, Any]]) -> Place:
    point = place["refPoint"]
    origin = _degrees(point["lat"], point["long"])
    height = point.get("elevation", _NO_HEIGHT)
    limits = (each["speed"] for each in place.get("speedLimits", ()) if each["type"] == _VEHICLE_LIMIT)
    drawn = {lane["laneID"]: _drawn(lane["nodeList"].get("nodes", []), origin) for lane in lanes}
    return Place(
        id=place["id"]["id"],
        region=place["id"].get("region"),
        name=place.get("name"),
        revision=place["revision"],
        latitude=origin[0] if origin else None,
        longitude=origin[1] if origin else None,
        height=None if height == _NO_HEIGHT else height / 10,
        lane_width=place["laneWidth"] / 100 if "laneWidth" in place else None,
        speed_limit=next((speed * 0.02 for speed in limits if speed != _NO_SPEED), None),
        lanes=tuple(_lane(lane, drawn) for lane in lanes),
    )


def _degrees(latitude: int, longitude: int) -> tuple[float, float] | None:
    return (
        None if latitude == _NO_LATITUDE or longitude == _NO_LONGITUDE else (latitude / 1e7, longitude / 1e7)
    )


def _lane(lane: dict[str, Any], drawn: dict[int, list[complex]]) -> Lane:
    attributes, copy = lane["laneAttributes"], lane["nodeList"].get("computed")
    points = _copied(copy, drawn.get(copy["referenceLaneId"], [])) if copy else drawn[lane["laneID"]]
    return Lane(
        id=lane["laneID"],
        kind=next(iter(attributes["laneType"]), None),
        ingress=attributes["directionalUse"][0] == "1",
        egress=attributes["directionalUse"][1] == "1",
        manoeuvres=names_set(lane.get("maneuvers", ""), _MANOEUVRES),
        points=tuple((point.real, point.imag) for point in points),
        connections=tuple(
            Connection(
                link["connectingLane"]["lane"],
                link.get("signalGroup"),
                names_set(link["connectingLane"].get("maneuver", ""), _MANOEUVRES),
            )
            for link in lane.get("connectsTo", ())
        ),
    )


def _drawn(nodes: list[dict[str, Any]], origin: tuple[float, float] | None) -> list[complex]:
    points = [0j]
    for node in nodes:
        (delta,) = node["delta"].values()
        if "x" in delta:
            points.append(points[-1] + complex(delta["x"], delta["y"]) / 100)
        elif "lat" in delta and origin and (position := _degrees(delta["lat"], delta["lon"])):
            points.append(complex(*geodetic2enu(*position, 0, *origin, 0)[:2]))
        else:
            return []
    return points[1:]


def _copied(copy: dict[str, Any], original: list[complex]) -> list[complex]:
    """Only a plain shift: we have no real message against which to check a turned or stretched copy."""
    if copy.get("rotateXY", 0) % 28800 or copy.get("scaleXaxis") or copy.get("scaleYaxis"):
        return []
    shift = complex(*copy["offsetXaxis"].values(), *copy["offsetYaxis"].values()) / 100
    return [point + shift for point in original]


def encode_map(place: Place) -> bytes:
    """Of an intersection's vehicle lanes, whose points are within 327 m of each other and of its middle."""
    assert place.latitude is not None and place.longitude is not None
    fields: dict[str, Any] = {
        "id": {"id": place.id},
        "revision": place.revision,
        "refPoint": {"lat": round(place.latitude * 1e7), "long": round(place.longitude * 1e7)},
        "laneSet": list(map(_lane_fields, place.lanes)),
    }
    if place.lane_width:
        fields["laneWidth"] = round(100 * place.lane_width)
    if place.speed_limit:
        fields["speedLimits"] = [{"type": _VEHICLE_LIMIT, "speed": round(place.speed_limit / 0.02)}]
    return framed(layout.MAP_ID, {"msgIssueRevision": place.revision, "intersections": [fields]})


def _lane_fields(lane: Lane) -> dict[str, Any]:
    points = [(0, 0), *((round(100 * east), round(100 * north)) for east, north in lane.points)]
    nodes = [{"delta": {"node-XY6": {"x": to[0] - at[0], "y": to[1] - at[1]}}} for at, to in pairwise(points)]
    use = f"{lane.ingress:d}{lane.egress:d}"
    fields = {
        "laneID": lane.id,
        "laneAttributes": {"directionalUse": use, "sharedWith": "0" * 10, "laneType": {"vehicle": "0" * 8}},
        "nodeList": {"nodes": nodes},
    }
    links = [
        {
            "connectingLane": {
                "lane": link.lane,
                "maneuver": "".join(str(int(name in link.manoeuvres)) for name in _MANOEUVRES).ljust(12, "0"),
            },
            "signalGroup": link.signal_group,
        }
        for link in lane.connections
    ]
    return fields | {"connectsTo": links} if links else fields
