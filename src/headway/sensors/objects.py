"""The camera, lidar and radar stages: whole object lists in base_link, stamped when they were true."""

import math

from headway.messages import CanFrame, Detection, Detections
from headway.parameters.radar import own_radar_list
from headway.parameters.stack import StackConfig
from headway.sensors.lidars import Scanner
from headway.sensors.mount import Mount, Sensor
from headway.stage import NOTHING, Outputs, Stage
from headway.wire import DecodeError, mobileye
from headway.wire.object_list import Scan, ScanDecoder

NIGHT = "it is night: the camera sees standing cars late"

_SILENT = 0.5  # s without a list that is a fault; a healthy camera skips up to 0.29 s
_FROZEN = 1.0  # s; no measured object stays the same to the last bit for so long
_BLIND_IMAGES = 2  # in a row before the driver is told; a real camera flags single ones
_MAX_DISTANCE = 1000.0  # m; beyond any sensor's reach
_MAX_SPEED = 200.0  # m/s; more than two cars can have between them


class _ObjectSensor(Stage):
    def __init__(self, config: StackConfig, sensor: Sensor) -> None:
        super().__init__()
        self._mount = Mount(config, sensor)
        self._latency: float = getattr(config, sensor).latency
        self._last_report: object = None
        self._changed = -math.inf
        self._published = -math.inf

    def problem(self, now: float) -> str:
        return "no whole, new object list" if now - self._published > _SILENT else ""

    def _is_new(self, now: float, report: object, may_repeat_for: float = 0.0) -> bool:
        """Whether to publish the report. One that holds the sensor's clock repeats only if that has hung."""
        if report != self._last_report:
            self._last_report = report
            self._changed = now
        elif now - self._changed >= may_repeat_for:
            self.counts["repeated lists"] += 1
            return False
        self._published = now
        return True

    def _placed(self, objects: tuple[Detection, ...]) -> tuple[Detection, ...]:
        """The plausible objects, in base_link."""
        placed = tuple(self._mount.place(found) for found in objects if _is_plausible(found))
        if len(placed) < len(objects):
            self.counts["implausible objects"] += len(objects) - len(placed)
        return placed

    def _publish_scan(self, now: float, scan: Scan, lost: int) -> Outputs:
        if lost:
            self.counts["incomplete scans"] = lost
        # Without a counter, an empty road gives the same frames for as long as it lasts.
        uncounted = _FROZEN if scan.objects else math.inf
        if not self._is_new(now, scan, may_repeat_for=uncounted if scan.counter is None else 0.0):
            return NOTHING
        return (Detections(now - self._latency, self._placed(scan.objects)),)


def _is_plausible(found: Detection) -> bool:
    """Whether every number is within physical bounds, which none that is not finite is."""
    return (
        abs(found.x) < _MAX_DISTANCE
        and abs(found.y) < _MAX_DISTANCE
        and abs(found.vx or 0.0) < _MAX_SPEED
        and abs(found.length or 0.0) < _MAX_DISTANCE
    )


class CameraReader(_ObjectSensor):
    def __init__(self, config: StackConfig) -> None:
        super().__init__(config, "camera")
        self._decoder = mobileye.ImageDecoder()
        self._blind_images = 0
        self._blindness = ""
        self._night = False

    def on_frame(self, now: float, frame: CanFrame) -> Outputs:
        try:
            image = self._decoder.feed(frame)
        except DecodeError:
            self.counts["bad frames"] += 1
            return NOTHING
        if image is None or not self._is_new(now, image):
            return NOTHING
        self._blindness = _blindness(image)
        self._blind_images = self._blind_images + 1 if self._blindness else 0
        self._night = image.night
        heading = None
        if image.lane_heading is not None and image.lane_curvature is not None:
            heading = self._mount.lane_heading(image.lane_heading, image.lane_curvature)
        detections = Detections(
            stamp=now - self._latency,
            objects=self._placed(image.obstacles),
            lane_curvature=image.lane_curvature,
            lane_heading=heading,
            lane_reach=None if image.view_range is None else image.view_range + self._mount.x,
            blind=bool(self._blindness),
            close_car=image.close_car,
            night=image.night,
        )
        return (detections,)

    def problem(self, now: float) -> str:
        return super().problem(now) or (self._blindness if self._blind_images >= _BLIND_IMAGES else "")

    def activity(self) -> str:
        return NIGHT if self._night else ""


def _blindness(image: mobileye.Image) -> str:
    """Why the camera says that it cannot see; empty if it can."""
    if image.faulty:
        return "blind: the camera asks for maintenance"
    if image.impaired:
        return "blind: low sun or a blurred image"
    return "blind: the camera is in its fail-safe mode" if image.failsafe else ""


class LidarReader(_ObjectSensor):
    def __init__(self, config: StackConfig) -> None:
        super().__init__(config, "lidar")
        self._decoder = Scanner(config, self.counts)

    def on_frame(self, now: float, frame: CanFrame | bytes) -> Outputs:
        try:
            scan = self._decoder.feed(frame, now)
        except DecodeError:
            self.counts["bad frames"] += 1
            return NOTHING
        return self._publish_scan(now, scan, self._decoder.list.lost) if scan else NOTHING


class RadarReader(_ObjectSensor):
    def __init__(self, config: StackConfig) -> None:
        super().__init__(config, "radar")
        self._decoder = ScanDecoder(config.radar.objects or own_radar_list(), "radar")

    def on_frame(self, now: float, frame: CanFrame) -> Outputs:
        try:
            scan = self._decoder.feed(frame, now)
        except DecodeError:
            self.counts["bad frames"] += 1
            return NOTHING
        return self._publish_scan(now, scan, self._decoder.lost) if scan else NOTHING
