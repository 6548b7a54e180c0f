"""The perception stage."""

import math
from collections.abc import Sequence

from headway.geometry.path import OwnPath
from headway.kinematics import clamp
from headway.messages import Chassis, Detection, Detections, Pose, Scene, Track
from headway.parameters.stack import StackConfig
from headway.parameters.vehicle import GRAVITY
from headway.perception.path_ahead import PathAhead
from headway.perception.tracker import CAMERA, LIDAR, Measurement, Sensor, Tracker
from headway.stage import NOTHING, Outputs, Stage

_SILENT = 0.45  # s; a healthy camera skips up to 0.29 s
# Two cars touch within 1.8 m of each other's centre line; the difference stops a lead from flickering.
_ENTERS_PATH, _LEAVES_PATH = 1.9, 2.3  # m
# A car that has left the middle of its own lane counts from where it will soon be.
_OVER_THE_LINE, _FORESIGHT = 3.0, (1.0, 2.0)  # m, and s at least and at most


def choose_lead(tracks: Sequence[Track], current: Track | None, own_speed: float) -> Track | None:
    def in_path(track: Track) -> bool:
        offset = abs(track.offset)
        if offset < _OVER_THE_LINE:
            inward = -track.lateral_speed * math.copysign(1, track.offset)
            reached_in = track.gap / max(own_speed - track.speed, 0.1)
            offset -= max(inward, 0.0) * clamp(reached_in, *_FORESIGHT)
        if current and track.id == current.id:
            return offset < _LEAVES_PATH and track.gap > -3
        return offset < _ENTERS_PATH and track.gap > -1

    return min(filter(in_path, tracks), key=lambda track: track.gap, default=None)


class Perception(Stage):
    """Publishes a scene for each image and each scan."""

    def __init__(self, config: StackConfig) -> None:
        super().__init__()
        self._half_length = config.vehicle.length / 2
        self._tracker = Tracker()
        self._path_ahead = PathAhead()
        self._chassis: Chassis | None = None
        self._lead: Track | None = None
        self._camera_stamp = -math.inf
        self._stamp, self._speed = -math.inf, 0.0  # of the last scene

    def on_chassis(self, now: float, chassis: Chassis) -> Outputs:
        self._chassis = chassis
        self._path_ahead.on_chassis(chassis)
        return NOTHING

    def on_pose(self, now: float, pose: Pose) -> Outputs:
        self._path_ahead.on_pose(pose)
        return NOTHING

    def on_camera(self, now: float, image: Detections) -> Outputs:
        self._camera_stamp = image.stamp
        if image.lane_curvature is not None:
            self._path_ahead.on_lane(image.stamp, image.lane_curvature)
        return self._observe(CAMERA, image)

    def on_lidar(self, now: float, scan: Detections) -> Outputs:
        return self._observe(LIDAR, scan)

    def on_radar(self, now: float, scan: Detections) -> Outputs:
        return NOTHING

    def on_status(self, now: float, status: object) -> Outputs:
        return NOTHING

    def problem(self, now: float) -> str:
        if self._chassis is None or now - self._chassis.stamp > _SILENT:
            return "no own speed"
        return "no camera" if now - self._camera_stamp > _SILENT else ""

    def _observe(self, sensor: Sensor, detections: Detections) -> Outputs:
        chassis, stamp = self._chassis, max(detections.stamp, self._stamp)
        if chassis is None or stamp - chassis.stamp > _SILENT:
            return NOTHING
        speed = max(0.0, chassis.speed + chassis.acceleration * (stamp - chassis.stamp))
        step = min(stamp - self._stamp, 1.0)
        self._tracker.predict(stamp, step, own_travel=step * (speed + self._speed) / 2)
        self._stamp, self._speed = stamp, speed

        path = self._path_ahead.path(stamp)
        measurements = [self._along(path, found, chassis.yaw_rate) for found in detections.objects]
        self._tracker.update(stamp, sensor, measurements, speed)
        tracks = self._tracker.tracks()
        self._lead = choose_lead(tracks, self._lead, speed)
        grade, camera_alive = chassis.slope_acceleration / GRAVITY, stamp - self._camera_stamp <= _SILENT
        return (Scene(stamp, tracks, self._lead, path.points, speed, grade, camera_alive),)

    def _along(self, path: OwnPath, found: Detection, yaw_rate: float) -> Measurement:
        place = path.locate(found.x, found.y)
        speed = None
        if found.vx is not None:
            # The sensor turns with us, and sees only the part of the object's speed along our axis.
            speed = (found.vx + self._speed - yaw_rate * found.y) / max(math.cos(place.heading), 0.5)
        return Measurement(found.id, place.along - self._half_length, place.offset, speed, found.length)
