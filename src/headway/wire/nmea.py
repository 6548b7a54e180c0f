"""NMEA 0183 from a GNSS receiver, in a stream that may hold other protocols and noise too."""

import math
import re
from dataclasses import dataclass
from typing import Any

from pynmeagps import NMEAMessageError, NMEAParseError, NMEAReader, NMEATypeError, calc_checksum

from headway.messages import FixQuality
from headway.wire import DecodeError

DAY = 86_400  # s
_KNOT = 1852 / 3600
_LONGEST = 200  # real receivers pass the standard's 82 characters
_SENTENCE = re.compile(rb"\$[A-Z]{2}(?:GGA|RMC|VTG|GST|HDT),[A-Za-z0-9,.+-]{0,%d}\*[0-9A-Fa-f]{2}" % _LONGEST)


@dataclass(frozen=True, slots=True)
class Position:
    utc: float  # s of the day
    latitude: float
    longitude: float
    height: float  # m above the ellipsoid
    quality: FixQuality
    dilution: float = 1.0


@dataclass(frozen=True, slots=True)
class Course:
    """The direction of travel, which is noise at a crawl."""

    heading: float  # rad anticlockwise from east
    speed: float


@dataclass(frozen=True, slots=True)
class Heading:
    """Where the car points, from two antennas."""

    heading: float


@dataclass(frozen=True, slots=True)
class Accuracy:
    sigma: float  # m, the worse of north and east


Reading = Position | Course | Heading | Accuracy


class SentenceSplitter:
    """Finds the sentences that we use, however the stream is cut into pieces."""

    def __init__(self) -> None:
        self._rest = b""

    def feed(self, data: bytes) -> list[bytes]:
        stream = self._rest + data
        found = list(_SENTENCE.finditer(stream))
        self._rest = stream[found[-1].end() if found else 0 :][-_LONGEST - 10 :]
        return [sentence[0] for sentence in found]


def decode_sentence(sentence: bytes) -> Reading | None:
    """None while the receiver leaves the fields empty."""
    try:
        fields = NMEAReader.parse(sentence)
        reading = _reading(fields) if fields else None
    except (NMEAMessageError, NMEAParseError, NMEATypeError, AttributeError, ValueError, TypeError) as error:
        raise DecodeError(f"bad NMEA sentence: {error}") from None
    if reading and not all(math.isfinite(getattr(reading, name)) for name in reading.__slots__):
        raise DecodeError("an NMEA field is not a finite number")
    return reading


def _reading(fields: Any) -> Reading | None:
    match fields.msgID:
        case "GGA" if "" not in (fields.time, fields.lat, fields.lon) and fields.quality:
            # Some receivers go on reporting their last fix with no satellite in use.
            return _position(fields) if fields.numSV != 0 else None
        case "RMC" if fields.status == "A" and "" not in (fields.cog, fields.spd):
            return Course(_heading(fields.cog), fields.spd * _KNOT)
        case "VTG" if "" not in (fields.cogt, fields.sogn) and getattr(fields, "posMode", "") != "N":
            return Course(_heading(fields.cogt), fields.sogn * _KNOT)
        case "HDT" if fields.headingT != "":
            return Heading(_heading(fields.headingT))
        case "GST" if "" not in (fields.stdLat, fields.stdLong):
            return Accuracy(max(fields.stdLat, fields.stdLong))
    return None


def _position(fields: Any) -> Position:
    if abs(fields.lat) > 90 or abs(fields.lon) > 180:
        raise ValueError("the position is not on the Earth")
    time = fields.time
    # Codes that FixQuality lacks: 3 is a military single fix, 9 is SBAS, and 7 and 8 are not measured.
    code = {3: 1, 9: 2}.get(fields.quality, fields.quality)
    return Position(
        utc=3600 * time.hour + 60 * time.minute + time.second + time.microsecond / 1e6,
        latitude=fields.lat,
        longitude=fields.lon,
        height=(fields.alt or 0.0) + (fields.sep or 0.0),
        quality=FixQuality(code),
        dilution=fields.HDOP or 1.0,
    )


def _heading(bearing: float) -> float:
    return math.remainder(math.radians(90 - bearing), math.tau)


def encode_epoch(position: Position, course: Course, sigma: float) -> bytes:
    """GST, RMC and GGA for one instant."""
    minutes, centiseconds = divmod(round(position.utc * 100) % (100 * DAY), 6000)
    time = f"{minutes // 60:02}{minutes % 60:02}{centiseconds / 100:05.2f}"
    place = f"{_angle(position.latitude, 2, 'NS')},{_angle(position.longitude, 3, 'EW')}"
    bearing = f"{(90 - math.degrees(course.heading)) % 360:.2f}" if course.speed > 0.1 else ""
    bodies = (
        f"GNGST,{time},{sigma:.3f},{sigma:.3f},{sigma:.3f},0.0,{sigma:.3f},{sigma:.3f},{2 * sigma:.3f}",
        f"GNRMC,{time},A,{place},{course.speed / _KNOT:.3f},{bearing},010125,,,R",
        f"GNGGA,{time},{place},{position.quality:d},12,{position.dilution:.1f},{position.height:.3f},M,0.0,M,,",
    )
    return "".join(f"${body}*{calc_checksum(body)}\r\n" for body in bodies).encode()


def _angle(degrees: float, width: int, hemispheres: str) -> str:
    whole, minutes = divmod(round(abs(degrees) * 60e7), 600_000_000)
    return f"{whole:0{width}}{minutes / 1e7:010.7f},{hemispheres[degrees < 0]}"
