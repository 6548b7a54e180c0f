"""One object: where each sensor should find it, and what each has said of it.

The filter works in coordinates of the track's own. One point of the road, the anchor, is known both in them
and in odometry's fixed frame. Finding the anchor on the present path turns them into gap and offset, so a
path that swings moves the object's offset but not its filter.
"""

import cmath
import math
from bisect import bisect
from collections import Counter
from typing import NamedTuple

from headway.geometry.arcs import ArcPath
from headway.kinematics import advance
from headway.messages import Detection
from headway.perception.kalman import Belief, Observation, first_belief
from headway.perception.motion_models import (
    ACCELERATION,
    ACROSS,
    ALONG,
    FALSE_RATE,
    LATERAL_SPEED,
    RANGE_DRIFT,
    RATE_DRIFT,
    SCALE,
    SPEED,
    STATES,
)
from headway.perception.noise_meter import Sigmas
from headway.perception.odometry import OwnMotion
from headway.perception.sensor import Kind, Sensor

CONFIRMING_HITS = 4  # a camera's ghosts last up to three images
_GHOST = 0.28  # s, the same for a quicker camera
_UNCOVERED_HITS = 2  # what a swerving lead uncovers is no ghost, and every image counts
_YOUNG = 1.0  # s; until then, an object that the camera drops may still have been a ghost
_DROPPED = 2  # images in a row without it
COASTING = 0.6  # s that a confirmed track outlives its last detection; a healthy camera skips 0.29 s
_TENTATIVE_COASTING = 0.35  # s, the same before it is confirmed
_REORDERING = 0.4  # s by which one sensor's list may be older than another's that came before it
_MOVING = 2.0  # m/s; a radar shows a drain cover slower than this, even with a poor wheel speed
_ODOMETRY_WANDER = 0.002  # m² for each second and each metre; our wheel speed is not exact
_HEADING_WANDER = 1e-5  # s: our direction of travel is known to 0.2° for a second at a time
_STEERING = 0.1  # m²/s³, the density of a car's sideways acceleration; finds a cut-in within 0.7 s
_STEERING_SPEED = 3.0  # m/s, below which a car can move sideways only in proportion
_ZEROS = (0.0,) * STATES


class Sight(NamedTuple):
    """The circumstances of one list."""

    sensor: Sensor
    own: OwnMotion  # when the list was true
    rate_own: OwnMotion  # when its range rates were, on average
    path: ArcPath
    gyro_sigma: float  # rad/s
    camera_yaw_sigma: float  # rad


class Expected(NamedTuple):
    """Where an object should be at the time of a list."""

    coordinates: complex  # the track's own
    place: complex  # on the path
    point: complex  # from the sensor's origin
    direction: complex  # of the path there
    stretch: float  # metres that it covers for each metre of the path, as on the outside of a bend
    speed: float


class Report(NamedTuple):
    stamp: float
    detection: Detection


class TrackedObject:
    def __init__(self, number: int, sight: Sight, found: Detection, scale_spread: float) -> None:
        self.id, self.length = number, found.length
        self.hits: Counter[Kind] = Counter()
        self.reports: dict[Kind, Report] = {}  # each sensor's last
        self.born = self.seen = sight.own.stamp
        self.images_missed = 0  # since any sensor last saw it
        self.uncovered = False  # by a lead that swerves
        self.along_misses: Counter[Kind] = Counter()  # readings in a row that were far from the estimate
        self.across_misses: Counter[Kind] = Counter()
        self._moving_hits, self._scale_spread = 0, scale_spread
        self.restart(sight, found)

    @property
    def belief(self) -> Belief:
        return self._beliefs[-1]

    @property
    def established(self) -> bool:
        """Whether any sensor keeps reporting it."""
        return self._keeps_reporting(max(self.hits.values()))

    @property
    def confirmed(self) -> bool:
        """Whether it is a real obstacle. A radar alone cannot tell a standing car from a bridge."""
        hits, camera = self.hits, self.reports.get(Kind.CAMERA)
        if self.images_missed >= _DROPPED and self.seen - self.born < _YOUNG and len(hits) == 1 and camera:
            return False
        if self._keeps_reporting(max(hits[Kind.CAMERA], hits[Kind.LIDAR], self._moving_hits)):
            return True
        return hits[Kind.RADAR] >= CONFIRMING_HITS and bool(camera and self.seen - camera.stamp <= COASTING)

    def _keeps_reporting(self, hits: int) -> bool:
        if self.uncovered:
            return hits >= _UNCOVERED_HITS
        return hits >= CONFIRMING_HITS and (self.seen - self.born >= _GHOST or Kind.RADAR in self.hits)

    def has_expired(self, stamp: float) -> bool:
        return stamp - self.seen > (COASTING if self.established else _TENTATIVE_COASTING)

    def restart(self, sight: Sight, found: Detection) -> None:
        """Forgets its motion, and starts again from this detection."""
        point, own = complex(found.x, found.y), sight.own
        self._anchor, self._anchor_coordinates = own.fixed(point), 0j
        self._anchor_place, self._anchor_travel = sight.path.locate(point, found.x), own.travel
        self._beliefs = [first_belief(own.stamp, own.speed + (found.vx or 0.0), self._scale_spread)]
        self._observations: list[Observation] = []  # each lies between two beliefs
        self._last_sight = sight
        self.along_misses.clear()
        self.expect(sight)

    def expect(self, sight: Sight) -> None:
        """Sets `expected` for this list, and moves the anchor there."""
        own, path = sight.own, sight.path
        guess = self._anchor_place.real - (own.travel - self._anchor_travel)
        shift = path.locate(own.seen(self._anchor), guess) - self._anchor_coordinates
        coordinates, speed = self._coordinates_at(own.stamp)
        place = coordinates + shift
        _, centre, direction, curvature = path.at(place.real)
        point = centre + 1j * place.imag * direction
        self._anchor, self._anchor_coordinates = own.fixed(point), coordinates
        self._anchor_place, self._anchor_travel = place, own.travel
        stretch = 1 - curvature * place.imag
        self.expected = Expected(coordinates, place, point - sight.sensor.origin, direction, stretch, speed)

    def turn_with_camera(self, sight: Sight, angle: float) -> None:
        """Follows a new estimate of the camera's yaw, which turns all its readings by `angle` from now on."""
        if report := self.reports.get(Kind.CAMERA):
            origin, own = sight.sensor.origin, sight.own
            self.reports[Kind.CAMERA] = Report(report.stamp, turned(report.detection, origin, angle))
            if len(self.reports) == 1:
                self._anchor = own.fixed((own.seen(self._anchor) - origin) * cmath.rect(1, angle) + origin)

    def place_at(self, own: OwnMotion) -> tuple[complex, float]:
        """Its place on the path of the last list, and its speed, when we are at `own`."""
        coordinates, speed = self._coordinates_at(own.stamp)
        moved = coordinates - self._anchor_coordinates - (own.travel - self._anchor_travel)
        return self._anchor_place + moved, speed

    def expected_rate(self, sight: Sight) -> float:
        """The range rate that a faultless sensor would give."""
        expected, own = self.expected, sight.rate_own
        speed = expected.speed - (sight.own.stamp - own.stamp) * self.belief.mean[ACCELERATION]
        return speed * expected.stretch * expected.direction.real + _own_rate(own, expected)

    def observe(self, sight: Sight, found: Detection, noise: Sigmas, jump: float) -> list[Observation]:
        """Notes a detection, and gives what the filter must now work through, in the order of time.

        A late one undoes those that were true after it, which are then applied again.
        `jump` is how far the object may have moved sideways all at once.
        """
        kind, stamp = sight.sensor.kind, sight.own.stamp
        self.hits[kind] += 1
        self.images_missed = 0
        self.reports[kind] = Report(stamp, found)
        self.seen, self.length = max(self.seen, stamp), found.length or self.length
        if kind is Kind.RADAR:
            unrated = found.vx is None and self.hits[kind] < CONFIRMING_HITS
            speed = (
                self.expected.speed if found.vx is None else found.vx - _own_rate(sight.own, self.expected)
            )
            self._moving_hits += not unrated and abs(speed) > _MOVING + 3 * noise[2]
        while len(self._beliefs) > 1 and self._beliefs[1].stamp < stamp - _REORDERING:
            del self._beliefs[0], self._observations[0]
        kept = bisect(self._observations, stamp, key=lambda each: each.stamp)
        later = self._observations[kept:]
        del self._observations[kept:], self._beliefs[kept + 1 :]
        return [self._observation(sight, found, noise, jump), *later]

    def believe(self, observation: Observation, belief: Belief) -> None:
        self._observations.append(observation)
        self._beliefs.append(belief)

    def _coordinates_at(self, stamp: float) -> tuple[complex, float]:
        mean, age = self.belief.mean, stamp - self.belief.stamp
        travel, speed = advance(mean[SPEED], mean[ACCELERATION] if age > 0 and mean[SPEED] >= 0 else 0.0, age)
        return complex(mean[ALONG] + travel, mean[ACROSS] + age * mean[LATERAL_SPEED]), speed

    def _observation(self, sight: Sight, found: Detection, noise: Sigmas, jump: float) -> Observation:
        """The sensor's model, linear about `expected`. The camera's is, with k its scale and T its lag:

        x = k true x (1 + range drift)
        y = true y
        rate = k (true rate, T earlier, + rate drift + false rate)
        """
        sensor, expected = sight.sensor, self.expected
        along, across = expected.direction * expected.stretch, expected.direction * 1j
        zero = expected.point - along * expected.coordinates.real - across * expected.coordinates.imag
        x_row, y_row, rate_row, x_scaling, rate_scaling = ([*_ZEROS] for _ in range(5))
        x_row[ALONG], x_row[ACROSS] = along.real, across.real
        y_row[ALONG], y_row[ACROSS] = along.imag, across.imag
        own_rate = 0.0
        if found.vx is not None:
            rate_row[SPEED] = along.real
            rate_row[ACCELERATION] = along.real * (sight.rate_own.stamp - sight.own.stamp)
            own_rate = _own_rate(sight.rate_own, expected)
        if camera := sensor.camera:
            x_scaling[SCALE], x_scaling[RANGE_DRIFT] = 1.0, camera.range_drift
            if found.vx is not None:
                rate_scaling[SCALE] = rate_row[FALSE_RATE] = 1.0
                rate_row[RATE_DRIFT] = sensor.rate_drift(abs(expected.point))
        # Beside another sensor, a camera that may be askew has less to say of the offset.
        shared = len(self.reports) > 1
        askew = sight.camera_yaw_sigma * expected.point.real if camera and shared else 0.0
        return Observation(
            stamp=max(sight.own.stamp, self.belief.stamp),
            readings=(found.x - sensor.origin.real, found.y - sensor.origin.imag, found.vx or 0.0),
            variances=(noise[0] ** 2, noise[1] ** 2 + askew**2, noise[2] ** 2),
            linear=(x_row, y_row, rate_row),
            constant=(zero.real, zero.imag, own_rate),
            scaling=(x_scaling, _ZEROS, rate_scaling),
            wander=self._wander(sight, jump),
            own_surge=(0.0, 0.0) if shared else self._own_surge(sight),
        )

    def _own_surge(self, sight: Sight) -> tuple[float, float]:
        last, self._last_sight = self._last_sight, sight
        steady = last.rate_own.speed * (sight.own.stamp - last.own.stamp)
        return sight.own.travel - last.own.travel - steady, sight.rate_own.speed - last.rate_own.speed

    def _wander(self, sight: Sight, jump: float) -> tuple[float, float, float]:
        step, speed = max(sight.own.stamp - self.belief.stamp, 0.0), abs(sight.own.speed)
        closing = abs(sight.own.speed - self.expected.speed)
        turning = (sight.gyro_sigma * abs(self.expected.point)) ** 2 if speed else 0.0
        askew = sight.camera_yaw_sigma**2 if sight.sensor.camera else 0.0  # makes what we pass seem to slide
        return (
            _ODOMETRY_WANDER * step * (1 + speed),
            ((_HEADING_WANDER + askew) * closing**2 + turning) * step + jump**2,
            _STEERING * step * min(math.fabs(self.expected.speed) / _STEERING_SPEED, 1.0),
        )


def turned(found: Detection, origin: complex, angle: float) -> Detection:
    point = (complex(found.x, found.y) - origin) * cmath.rect(1, angle) + origin
    return Detection(found.id, point.real, point.imag, found.vx, found.length)


def _own_rate(own: OwnMotion, expected: Expected) -> float:
    """The part of the range rate that is ours. The sensor turns with us."""
    return own.yaw_rate * expected.point.imag - own.speed
