"""The Mobileye camera and the lidar."""

import cmath
import math

from headway.bench.emulators.emulator import Emulator
from headway.bench.world.body import CAR_WIDTH, Body
from headway.bench.world.world import World
from headway.messages import Detection
from headway.wire import lidar, mobileye

CAMERA_RANGE, LIDAR_RANGE = 150.0, 30.0  # m
RANGE_SIGMA, RANGE_RATE_SIGMA, SIDEWAYS_SIGMA = 1.10, 0.96, 0.2  # m, m/s, m
_HALF_VIEW = math.radians(20)


def _others(world: World, observer: Body, time: float, ghosts: bool) -> list[tuple[Body, complex]]:
    """Each with the middle of its rear as seen from our front bumper, nearest first."""
    cars = world.scenario.cars
    present = [
        (body, world.road.seen_from(observer, body.rear, body.y))
        for name, body in world.bodies.items()
        if body is not observer and cars[name].appears <= time + 1e-6 < cars[name].vanishes
        if ghosts or not cars[name].ghost
    ]
    return sorted(present, key=lambda seen: abs(seen[1]))


def in_view(others: list[tuple[Body, complex]]) -> list[tuple[Body, complex]]:
    """Those with part of their rear in the picture, and its middle not behind a nearer car."""
    seen: list[tuple[Body, complex]] = []
    shadows: list[tuple[float, float]] = []
    for body, place in others:
        if not 0 < place.real <= CAMERA_RANGE:
            continue
        bearing, half_width = cmath.phase(place), math.atan2(CAR_WIDTH / 2, abs(place))
        hidden = any(abs(bearing - middle) < half for middle, half in shadows)
        if not hidden and abs(bearing) - half_width < _HALF_VIEW:
            seen.append((body, place))
        shadows.append((bearing, half_width))
    return seen


class CameraEmulator(Emulator):
    device, period = "camera", 10

    def detections(self, time: float) -> list[Detection]:
        """From the camera's own origin."""
        own, road, found = self.body, self.world.road, []
        for body, place in in_view(_others(self.world, own, time, ghosts=True))[: mobileye.MAX_OBSTACLES]:
            turn = road.curvature * (body.rear - own.x + own.length / 2)
            rate = body.v * math.cos(turn) - own.v + road.curvature * own.v * place.imag
            found.append(
                Detection(
                    id=round(self.faults.reading(time, "id", body.number, body.name)) % 64,
                    x=self.noisy(
                        time, "range", place.real + self.config.mounts.camera, RANGE_SIGMA, body.name
                    ),
                    y=self.noisy(time, "offset", place.imag, SIDEWAYS_SIGMA, body.name),
                    vx=self.faults.optional_reading(
                        time, "range_rate", self.random.gauss(rate, RANGE_RATE_SIGMA), body.name
                    ),
                )
            )
        return found

    def emit(self, time: float) -> None:
        road = self.world.road
        curvature = road.curvature if road.markings else None
        self.faults.send(time, mobileye.encode_image(self.detections(time), curvature, round(1000 * time)))


class LidarEmulator(Emulator):
    device, period, phase = "lidar", 10, 5

    def emit(self, time: float) -> None:
        found = [
            Detection(
                id=round(self.faults.reading(time, "id", body.number, body.name)) % 64,
                x=self.noisy(time, "range", place.real + self.config.mounts.lidar, RANGE_SIGMA, body.name),
                y=self.noisy(time, "offset", place.imag, SIDEWAYS_SIGMA, body.name),
                length=body.length,
            )
            for body, place in _others(self.world, self.body, time, ghosts=False)
            if abs(place) <= LIDAR_RANGE
        ]
        self.faults.send(time, lidar.encode_scan(found, self.world.tick // self.period))
