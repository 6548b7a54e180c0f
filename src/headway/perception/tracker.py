"""Decides which detection belongs to which object, and when an object is real."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, count

from headway.messages import Track
from headway.perception.motion_models import MotionModels

CONFIRMING_HITS = 4  # a camera's ghosts last up to three images
COASTING = 0.6  # s that a confirmed track outlives its last detection
MAX_TRACKS = 64
_TENTATIVE_COASTING = 0.35  # s
_GATE = 4.5  # standard deviations
_SPEED_GATE = 5.0
_HALF_LANE = 1.8  # m
_SAME_CAR = (3.0, 1.2)  # m along and across: no two rear bumpers are this close
_UNKNOWN_SPEED_SIGMA = 10.0  # m/s


@dataclass(frozen=True, slots=True)
class Sensor:
    name: str
    range_sigma: float  # m, close by
    range_share: float  # of the range, added in quadrature
    speed_sigma: float  # m/s, close by

    def gap_noise(self, gap: float) -> float:
        return math.hypot(self.range_sigma, self.range_share * gap)

    def speed_noise(self, gap: float) -> float:
        return self.speed_sigma * math.hypot(1, gap / 150)


# A single camera judges range by apparent size, so its error grows with distance; a lidar's does not.
CAMERA = Sensor("camera", range_sigma=1.05, range_share=0.025, speed_sigma=0.96)
LIDAR = Sensor("lidar", range_sigma=1.1, range_share=0.0, speed_sigma=math.inf)


@dataclass(frozen=True, slots=True)
class Measurement:
    """A detection along and across our path."""

    id: int
    gap: float
    offset: float
    speed: float | None  # over the ground
    length: float | None = None


class _Object:
    def __init__(
        self, track_id: int, now: float, sensor: Sensor, first: Measurement, own_speed: float
    ) -> None:
        self.id = track_id
        self.offset, self.lateral_speed = first.offset, 0.0
        self.sensor_ids, self.length = {sensor.name: first.id}, first.length
        self.hits = Counter([sensor.name])
        self.seen = now
        self._speed_misses = 0
        self._restart(sensor, first, own_speed)

    @property
    def confirmed(self) -> bool:
        return max(self.hits.values()) >= CONFIRMING_HITS

    def cost(self, sensor: Sensor, measurement: Measurement) -> float:
        """How badly the measurement fits; infinite if it cannot be this object."""
        sigma = math.sqrt(self.motion.gap_variance + sensor.gap_noise(measurement.gap) ** 2)
        along = abs(measurement.gap - self.motion.gap) / sigma
        across = abs(measurement.offset - self.offset) / _HALF_LANE
        if along > _GATE or across > 1:
            return math.inf
        return along + 3 * across + (0 if self.sensor_ids.get(sensor.name) == measurement.id else 2)

    def update(self, now: float, sensor: Sensor, measurement: Measurement) -> None:
        speed, speed_sigma = measurement.speed, sensor.speed_noise(measurement.gap)
        if speed is not None:
            sigma = math.sqrt(self.motion.speed_variance + speed_sigma**2)
            self._speed_misses = (self._speed_misses + 1) * (
                abs(speed - self.motion.speed) > _SPEED_GATE * sigma
            )
        if self._speed_misses >= 2 and speed is not None:
            # No car changes speed like that: the sensor has changed its mind, so start afresh.
            self._restart(sensor, measurement, speed)
        else:
            usable_speed = None if self._speed_misses else speed
            self.motion.update(measurement.gap, sensor.gap_noise(measurement.gap), usable_speed, speed_sigma)
        self.hits[sensor.name] += 1
        self.length = measurement.length or self.length
        self.sensor_ids[sensor.name] = measurement.id
        error = measurement.offset - self.offset
        self.offset += max(0.3, 1 / self.hits.total()) * error
        self.lateral_speed += 0.35 * error
        self.seen = now

    def _restart(self, sensor: Sensor, measurement: Measurement, guess: float) -> None:
        gap, speed = measurement.gap, measurement.speed
        known = (guess, _UNKNOWN_SPEED_SIGMA) if speed is None else (speed, sensor.speed_noise(gap))
        self.motion = MotionModels(gap, sensor.gap_noise(gap), *known)
        self._speed_misses = 0


class Tracker:
    def __init__(self) -> None:
        self._objects: list[_Object] = []
        self._ids = count(1)

    def predict(self, now: float, step: float, own_travel: float) -> None:
        self._objects = [
            known
            for known in self._objects
            if now - known.seen <= (COASTING if known.confirmed else _TENTATIVE_COASTING)
        ]
        if step > 0:
            for known in self._objects:
                known.motion.predict(step, own_travel)
                known.offset += known.lateral_speed * step

    def update(
        self, now: float, sensor: Sensor, measurements: Sequence[Measurement], own_speed: float
    ) -> None:
        # Established tracks choose first, so that a stray sample cannot start a rival that starves them.
        pairs = sorted(
            (not known.confirmed, cost, track, index)
            for track, known in enumerate(self._objects)
            for index, measurement in enumerate(measurements)
            if (cost := known.cost(sensor, measurement)) < math.inf
        )
        unused, updated = dict(enumerate(measurements)), set()
        for _, _, track, index in pairs:
            if index in unused and track not in updated:
                updated.add(track)
                self._objects[track].update(now, sensor, unused.pop(index))
        self._objects += [_Object(next(self._ids), now, sensor, new, own_speed) for new in unused.values()]
        self._drop_surplus()

    def tracks(self) -> tuple[Track, ...]:
        return tuple(
            Track(
                known.id,
                known.motion.gap,
                known.offset,
                known.motion.speed,
                known.motion.acceleration,
                known.lateral_speed,
                known.length,
            )
            for known in self._objects
            if known.confirmed
        )

    def _drop_surplus(self) -> None:
        twins = {
            newer if older.confirmed or not newer.confirmed else older
            for older, newer in combinations(self._objects, 2)
            if abs(older.motion.gap - newer.motion.gap) < _SAME_CAR[0]
            and abs(older.offset - newer.offset) < _SAME_CAR[1]
        }
        self._objects = [known for known in self._objects if known not in twins]
        while len(self._objects) > MAX_TRACKS:
            self._objects.remove(max(self._objects, key=lambda known: abs(known.offset)))
