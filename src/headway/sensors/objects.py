"""The camera and lidar stages: whole object lists, in base_link."""

import math
from dataclasses import replace

from headway.messages import CanFrame, Detection, Detections
from headway.parameters.radar import own_radar_list
from headway.parameters.stack import StackConfig
from headway.sensors.lidars import Scanner
from headway.stage import NOTHING, Outputs, Stage
from headway.wire import DecodeError, mobileye
from headway.wire.object_list import ScanDecoder

_SILENT = 0.5  # s


class _ObjectSensor(Stage):
    def __init__(self, origin: float) -> None:
        super().__init__()
        self._origin = origin  # m ahead of the car's centre
        self._last_report: object = None
        self._published = -math.inf

    def problem(self, now: float) -> str:
        return "no whole, new object list" if now - self._published > _SILENT else ""

    def _publish(
        self, now: float, report: object, objects: tuple[Detection, ...], lane_curvature: float | None = None
    ) -> Outputs:
        # A report holds the sensor's own clock, so an equal one means that the sensor has hung.
        if report == self._last_report:
            self.counts["repeated lists"] += 1
            return NOTHING
        self._last_report, self._published = report, now
        moved = tuple(replace(found, x=found.x + self._origin) for found in objects)
        return (Detections(now, moved, lane_curvature),)


class CameraReader(_ObjectSensor):
    def __init__(self, config: StackConfig) -> None:
        super().__init__(config.vehicle.length / 2 - config.mounts.camera)
        self._decoder = mobileye.ImageDecoder()
        self._complaint = ""

    def on_frame(self, now: float, frame: CanFrame) -> Outputs:
        try:
            image = self._decoder.feed(frame)
        except DecodeError:
            self.counts["bad frames"] += 1
            return NOTHING
        if image is None:
            return NOTHING
        self._complaint = "low sun or a blurred image" if image.impaired else ""
        self._complaint = "the camera asks for maintenance" if image.faulty else self._complaint
        return self._publish(now, image, image.obstacles, image.lane_curvature)

    def problem(self, now: float) -> str:
        return super().problem(now) or self._complaint


class LidarReader(_ObjectSensor):
    def __init__(self, config: StackConfig) -> None:
        super().__init__(config.vehicle.length / 2 - config.mounts.lidar)
        self._decoder = Scanner(config, self.counts)

    def on_frame(self, now: float, frame: CanFrame | bytes) -> Outputs:
        try:
            scan = self._decoder.feed(frame)
        except DecodeError:
            self.counts["bad frames"] += 1
            return NOTHING
        return self._publish(now, scan, scan.objects) if scan else NOTHING


class RadarReader(_ObjectSensor):
    def __init__(self, config: StackConfig) -> None:
        super().__init__(config.vehicle.length / 2 - config.mounts.radar)
        self._decoder = ScanDecoder(config.radar.objects or own_radar_list())

    def on_frame(self, now: float, frame: CanFrame) -> Outputs:
        try:
            scan = self._decoder.feed(frame)
        except DecodeError:
            self.counts["bad frames"] += 1
            return NOTHING
        return self._publish(now, scan, scan.objects) if scan else NOTHING
