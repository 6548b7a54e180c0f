"""Signal phase and timing."""

from headway.wire.j2735.layout.common import (
    BYTE,
    MINUTE_OF_YEAR,
    NAME,
    REFERENCE,
    REGIONAL,
    REVISION,
    WORD,
    one_of,
)
from headway.wire.j2735.uper import Enumerated, Flags, Integer, ListOf, Record

_TIME = WORD  # 0..36001 in the 2016 edition; the 2024 one uses more of the same 16 bits
_METRES = Integer(0, 10000)
_TIMING = Record(
    {
        "startTime?": _TIME,
        "minEndTime": _TIME,
        "maxEndTime?": _TIME,
        "likelyTime?": _TIME,
        "confidence?": one_of(16),
        "nextTime?": _TIME,
    }
)
_ADVICE = Record(
    {
        "type": Enumerated(4),
        "speed?": Integer(0, 500),
        "confidence?": one_of(8),
        "distance?": _METRES,
        "class?": BYTE,
        "regional?": REGIONAL,
    },
    extensible=True,
)
_ASSIST = Record(
    {
        "connectionID": BYTE,
        "queueLength?": _METRES,
        "availableStorageLength?": _METRES,
        "waitOnStop?": one_of(2),
        "pedBicycleDetect?": one_of(2),
        "regional?": REGIONAL,
    },
    extensible=True,
)
_EVENT = Record(
    {"eventState": one_of(10), "timing?": _TIMING, "speeds?": ListOf(1, 16, _ADVICE), "regional?": REGIONAL},
    extensible=True,
)
_MOVEMENT = Record(
    {
        "movementName?": NAME,
        "signalGroup": BYTE,
        "state-time-speed": ListOf(1, 16, _EVENT),
        "maneuverAssistList?": ListOf(1, 16, _ASSIST),
        "regional?": REGIONAL,
    },
    extensible=True,
)
_INTERSECTION = Record(
    {
        "name?": NAME,
        "id": REFERENCE,
        "revision": REVISION,
        "status": Flags(16),
        "moy?": MINUTE_OF_YEAR,
        "timeStamp?": WORD,
        "enabledLanes?": ListOf(1, 16, BYTE),
        "states": ListOf(1, 255, _MOVEMENT),
        "maneuverAssistList?": ListOf(1, 16, _ASSIST),
        "regional?": REGIONAL,
    },
    extensible=True,
)
SPAT = Record(
    {
        "timeStamp?": MINUTE_OF_YEAR,
        "name?": NAME,
        "intersections": ListOf(1, 32, _INTERSECTION),
        "regional?": REGIONAL,
    },
    extensible=True,
)
