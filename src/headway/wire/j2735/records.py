"""The layout of the Basic Safety Message, in raw counts and under the standard's member names."""

from headway.wire.j2735.uper import Flags, Integer, ListOf, Octets, Record


def _one_of(count: int) -> Integer:
    return Integer(0, count - 1)


_LATITUDE = Integer(-900_000_000, 900_000_001)
_LONGITUDE = Integer(-1_799_999_999, 1_800_000_001)
_ELEVATION = Integer(-4096, 61439)
_SPEED = Integer(0, 8191)
_HEADING = Integer(0, 28800)
_ACCELERATION = Integer(-2000, 2001)
_OFFSET = Integer(-131072, 131071)
_BYTE, _WORD = _one_of(256), _one_of(65536)
_ACCURACY = Record({"semiMajor": _BYTE, "semiMinor": _BYTE, "orientation": _WORD})
_REGIONAL = ListOf(1, 4, Record({"regionId": _BYTE, "regExtValue": Octets()}))

_ACCELERATIONS = Record(
    {"long": _ACCELERATION, "lat": _ACCELERATION, "vert": Integer(-127, 127), "yaw": Integer(-32767, 32767)}
)
_BRAKES = Record(
    {
        "wheelBrakes": Flags(5),
        "traction": _one_of(4),
        "abs": _one_of(4),
        "scs": _one_of(4),
        "brakeBoost": _one_of(3),
        "auxBrakes": _one_of(4),
    }
)
_CORE = Record(
    {
        "msgCnt": _one_of(128),
        "id": Octets(4),
        "secMark": _WORD,
        "lat": _LATITUDE,
        "long": _LONGITUDE,
        "elev": _ELEVATION,
        "accuracy": _ACCURACY,
        "transmission": _one_of(8),
        "speed": _SPEED,
        "heading": _HEADING,
        "angle": Integer(-126, 127),
        "accelSet": _ACCELERATIONS,
        "brakes": _BRAKES,
        "size": Record({"width": _one_of(1024), "length": _one_of(4096)}),
    }
)
_PART_II = ListOf(1, 8, Record({"partII-Id": _one_of(64), "partII-Value": Octets()}))
BSM = Record({"coreData": _CORE, "partII?": _PART_II, "regional?": _REGIONAL}, extensible=True)

_DATE = Record(
    {
        "year?": _one_of(4096),
        "month?": Integer(0, 12),
        "day?": Integer(0, 31),
        "hour?": Integer(0, 31),
        "minute?": Integer(0, 60),
        "second?": _WORD,
        "offset?": Integer(-840, 840),
    }
)
_FULL_POSITION = Record(
    {
        "utcTime?": _DATE,
        "long": _LONGITUDE,
        "lat": _LATITUDE,
        "elevation?": _ELEVATION,
        "heading?": _HEADING,
        "speed?": Record({"transmisson": _one_of(8), "speed": _SPEED}),  # the standard's spelling
        "posAccuracy?": _ACCURACY,
        "timeConfidence?": _one_of(40),
        "posConfidence?": Record({"pos": _one_of(16), "elevation": _one_of(16)}),
        "speedConfidence?": Record({"heading": _one_of(8), "speed": _one_of(8), "throttle": _one_of(4)}),
    },
    extensible=True,
)
_CRUMB = Record(
    {
        "latOffset": _OFFSET,
        "lonOffset": _OFFSET,
        "elevationOffset": Integer(-2048, 2047),
        "timeOffset": Integer(1, 65535),
        "speed?": _SPEED,
        "posAccuracy?": _ACCURACY,
        "heading?": Integer(0, 240),
    },
    extensible=True,
)
_HISTORY = Record(
    {"initialPosition?": _FULL_POSITION, "currGNSSstatus?": Flags(8), "crumbData": ListOf(1, 23, _CRUMB)},
    extensible=True,
)
_PREDICTION = Record(
    {"radiusOfCurve": Integer(-32767, 32767), "confidence": Integer(0, 200)}, extensible=True
)

SAFETY_ID = 0
SAFETY = Record(
    {
        "events?": Flags(13, extensible=True),
        "pathHistory?": _HISTORY,
        "pathPrediction?": _PREDICTION,
        "lights?": Flags(9, extensible=True),
    },
    extensible=True,
)

FRAME = Record({"messageId": _one_of(32768), "value": Octets()}, extensible=True)
