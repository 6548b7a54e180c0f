"""The geometry of intersections and roads."""

from headway.wire.j2735.layout.common import (
    BYTE,
    ELEVATION,
    HEADING,
    LATITUDE,
    LONGITUDE,
    MINUTE_OF_YEAR,
    NAME,
    REFERENCE,
    REGION,
    REGIONAL,
    REVISION,
    SPEED,
    one_of,
)
from headway.wire.j2735.uper import Choice, Enumerated, Flags, Integer, ListOf, Record, Text, Type


def _signed(bits: int) -> Integer:
    return Integer(-(1 << bits - 1), (1 << bits - 1) - 1)


_OFFSET_BITS = (10, 11, 12, 13, 14, 16)
_OFFSETS = {
    f"node-XY{size}": Record({"x": _signed(bits), "y": _signed(bits)})
    for size, bits in enumerate(_OFFSET_BITS, 1)
}
_DELTA = Choice({**_OFFSETS, "node-LatLon": Record({"lon": LONGITUDE, "lat": LATITUDE}), "regional": REGION})
_LIMITS = ListOf(1, 9, Record({"type": Enumerated(13), "speed": SPEED}))
_LANE_DATA = Choice(
    {
        "pathEndPointAngle": Integer(-150, 150),
        "laneCrownPointCenter": _signed(8),
        "laneCrownPointLeft": _signed(8),
        "laneCrownPointRight": _signed(8),
        "laneAngle": Integer(-180, 180),
        "speedLimits": _LIMITS,
        "regional": REGIONAL,
    },
    extensible=True,
)
_NODE_ATTRIBUTES = Record(
    {
        "localNode?": ListOf(1, 8, Enumerated(12)),
        "disabled?": ListOf(1, 8, Enumerated(38)),
        "enabled?": ListOf(1, 8, Enumerated(38)),
        "data?": ListOf(1, 8, _LANE_DATA),
        "dWidth?": _signed(10),
        "dElevation?": _signed(10),
        "regional?": REGIONAL,
    },
    extensible=True,
)
_NODE = Record({"delta": _DELTA, "attributes?": _NODE_ATTRIBUTES}, extensible=True)
_SHIFT = Choice({"small": Integer(-2047, 2047), "large": Integer(-32767, 32767)})
_COMPUTED = Record(
    {
        "referenceLaneId": BYTE,
        "offsetXaxis": _SHIFT,
        "offsetYaxis": _SHIFT,
        "rotateXY?": HEADING,
        "scaleXaxis?": _signed(12),
        "scaleYaxis?": _signed(12),
        "regional?": REGIONAL,
    },
    extensible=True,
)
_OTHER_LANES = ("crosswalk", "bikeLane", "sidewalk", "median", "striping", "trackedVehicle", "parking")
_LANE_TYPE = Choice(
    {"vehicle": Flags(8, extensible=True), **dict.fromkeys(_OTHER_LANES, Flags(16))}, extensible=True
)
_LANE_ATTRIBUTES = Record(
    {"directionalUse": Flags(2), "sharedWith": Flags(10), "laneType": _LANE_TYPE, "regional?": REGION}
)
_CONNECTION = Record(
    {
        "connectingLane": Record({"lane": BYTE, "maneuver?": Flags(12)}),
        "remoteIntersection?": REFERENCE,
        "signalGroup?": BYTE,
        "userClass?": BYTE,
        "connectionID?": BYTE,
    }
)
_LANE = Record(
    {
        "laneID": BYTE,
        "name?": NAME,
        "ingressApproach?": one_of(16),
        "egressApproach?": one_of(16),
        "laneAttributes": _LANE_ATTRIBUTES,
        "maneuvers?": Flags(12),
        "nodeList": Choice({"nodes": ListOf(2, 63, _NODE), "computed": _COMPUTED}, extensible=True),
        "connectsTo?": ListOf(1, 16, _CONNECTION),
        "overlays?": ListOf(1, 5, BYTE),
        "regional?": REGIONAL,
    },
    extensible=True,
)
_POINT = Record(
    {"lat": LATITUDE, "long": LONGITUDE, "elevation?": ELEVATION, "regional?": REGIONAL}, extensible=True
)
_PLACE: dict[str, Type] = {
    "name?": NAME,
    "id": REFERENCE,
    "revision": REVISION,
    "refPoint": _POINT,
    "laneWidth?": one_of(32768),
    "speedLimits?": _LIMITS,
}
_ZONES = ListOf(1, 32, Record({"zone": REGION}, extensible=True))
_INTERSECTION = Record(
    {**_PLACE, "laneSet": ListOf(1, 255, _LANE), "preemptPriorityData?": _ZONES, "regional?": REGIONAL},
    extensible=True,
)
_ROAD = Record({**_PLACE, "roadLaneSet": ListOf(1, 255, _LANE), "regional?": REGIONAL}, extensible=True)
_PROVENANCE = Record(
    dict.fromkeys(("processMethod?", "processAgency?", "lastCheckedDate?", "geoidUsed?"), Text(255)),
    extensible=True,
)
_USER = Choice({"basicType": Enumerated(14), "regional": REGIONAL}, extensible=True)
MAP = Record(
    {
        "timeStamp?": MINUTE_OF_YEAR,
        "msgIssueRevision": REVISION,
        "layerType?": Enumerated(8),
        "layerID?": Integer(0, 100),
        "intersections?": ListOf(1, 32, _INTERSECTION),
        "roadSegments?": ListOf(1, 32, _ROAD),
        "dataParameters?": _PROVENANCE,
        "restrictionList?": ListOf(1, 254, Record({"id": BYTE, "users": ListOf(1, 16, _USER)})),
        "regional?": REGIONAL,
    },
    extensible=True,
)
