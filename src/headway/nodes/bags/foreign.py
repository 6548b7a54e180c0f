"""Other software's messages as what our devices would have said, so that the same stages read them."""

import math
from collections.abc import Callable
from typing import Any

from headway.errors import InputError
from headway.geometry.earth import Vicinity
from headway.messages import EXTENDED, Button, CanFrame, FixQuality, Gear
from headway.nodes.raw import Payload
from headway.parameters.stack import StackConfig
from headway.wire.gnss import nmea
from headway.wire.gnss.readings import DAY, Course, Position
from headway.wire.hyundai import HyundaiCodec

_CAN = ("chassis", "camera", "lidar", "radar", "pedals")
_BYTES = ("gnss", "radio", "lidar")
_RTK_FIXED = 0.1  # m; NavSatFix has one status for float and fixed
_LEG = 0.5  # m at least between two fixes that give a course

Convert = Callable[[Any], list[Payload]]


class Foreign:
    def __init__(self, config: StackConfig) -> None:
        self._codec = HyundaiCodec(config.vehicle.chassis)
        self._counter = 0
        self._anchor: tuple[float, Vicinity] | None = None
        self.converters: dict[str, tuple[tuple[str, ...], Convert]] = {
            "can_msgs/msg/Frame": (_CAN, _frame),
            "sensor_msgs/msg/NavSatFix": (("gnss",), self._fix),
            "nmea_msgs/msg/Sentence": (("gnss",), lambda message: [message.sentence.encode() + b"\r\n"]),
            "udp_msgs/msg/UdpPacket": (_BYTES, lambda message: [bytes(message.data)]),
            "std_msgs/msg/UInt8MultiArray": (_BYTES, lambda message: [bytes(message.data)]),
            "velodyne_msgs/msg/VelodyneScan": (
                ("lidar",),
                lambda scan: [bytes(each.data) for each in scan.packets],
            ),
            "nav_msgs/msg/Odometry": (("chassis",), lambda message: self._speed(message.twist.twist)),
            "geometry_msgs/msg/TwistStamped": (("chassis",), lambda message: self._speed(message.twist)),
            "sensor_msgs/msg/Imu": (("chassis",), self._inertial),
        }

    def converter(self, topic: str, kind: str, device: str) -> Convert:
        devices, convert = self.converters.get(kind, ((), _frame))
        if device not in devices:
            usable = (
                name.replace("/msg/", "/")
                for name, (takers, _) in self.converters.items()
                if device in takers
            )
            raise InputError(
                f"--map {topic}={device}: that topic is a {kind}, and {device} takes {', '.join(usable)}"
            )
        return convert

    def _speed(self, twist: Any) -> list[Payload]:
        """Such a bag says nothing of the driver, who is taken to be in drive with both feet off."""
        speed = math.hypot(twist.linear.x, twist.linear.y)
        self._counter += 1
        controls = self._codec.encode_controls(False, False, Button.NONE, Gear.DRIVE).values()
        return [*controls, self._codec.encode_speed(speed, self._counter)] if math.isfinite(speed) else []

    def _inertial(self, imu: Any) -> list[Payload]:
        force, yaw_rate = imu.linear_acceleration.x, imu.angular_velocity.z
        self._counter += 1
        return (
            [self._codec.encode_inertial(force, yaw_rate, self._counter)]
            if math.isfinite(force + yaw_rate)
            else []
        )

    def _fix(self, fix: Any) -> list[Payload]:
        variance = (
            max(fix.position_covariance[0], fix.position_covariance[4])
            if fix.position_covariance_type
            else 0.0
        )
        if fix.status.status < 0 or not (
            abs(fix.latitude) <= 89 and abs(fix.longitude) <= 180 and 0 <= variance < 1e6
        ):
            return []
        sigma, stamp = math.sqrt(variance), fix.header.stamp.sec + fix.header.stamp.nanosec / 1e9
        rtk = FixQuality.RTK_FIXED if 0 < sigma < _RTK_FIXED else FixQuality.RTK_FLOAT
        quality = {1: FixQuality.DIFFERENTIAL, 2: rtk}.get(fix.status.status, FixQuality.SINGLE)
        height = fix.altitude if math.isfinite(fix.altitude) else 0.0
        position = Position(stamp % DAY, fix.latitude, fix.longitude, height, quality)
        return [nmea.encode_epoch(position, self._course(stamp, position, sigma), sigma)]

    def _course(self, stamp: float, position: Position, sigma: float) -> Course:
        here, course = Vicinity(position.latitude, position.longitude), Course(None, 0.0)
        if self._anchor and (elapsed := stamp - self._anchor[0]) > 0:
            east, north = self._anchor[1].to_map(position.latitude, position.longitude)
            if math.hypot(east, north) < max(_LEG, 10 * sigma):
                return course
            course = Course(math.atan2(north, east), math.hypot(east, north) / elapsed)
        self._anchor = stamp, here
        return course


def _frame(frame: Any) -> list[Payload]:
    if frame.is_rtr or frame.is_error:
        return []
    return [CanFrame(frame.id | EXTENDED * frame.is_extended, bytes(frame.data)[: frame.dlc])]
