"""Joins Headway to a drive-by-wire kit that has a ROS driver of its own.

The kit here is imaginary. It takes `dbw/enable`, `dbw/throttle` and `dbw/brake`, and reports on `dbw/report`,
whose buttons are: brake foot, accelerator foot, fault, in drive, SET, RESUME and CANCEL. Put your kit's in
their place, and keep the time-outs.

    python kit_adapter.py --ros-args -r __ns:=/headway
"""

import math
import time
from contextlib import suppress

import rclpy
from rclpy.clock import Clock, ClockType
from rclpy.executors import ExternalShutdownException
from rclpy.node import Node
from rclpy.time import Time
from sensor_msgs.msg import Joy
from std_msgs.msg import Bool, Float64

from headway_msgs.msg import Chassis, KitStatus, VehicleCommand

PERIOD = 0.01  # s between two looks at the command's age


class KitAdapter(Node):
    def __init__(self, **options: object) -> None:
        super().__init__("kit_adapter", **options)
        self._enable = self.create_publisher(Bool, "dbw/enable", 1)
        self._throttle = self.create_publisher(Float64, "dbw/throttle", 1)
        self._brake = self.create_publisher(Float64, "dbw/brake", 1)
        self._status = self.create_publisher(KitStatus, "kit/status", 1)
        self.create_subscription(VehicleCommand, "kit/command", self._on_command, 1)
        self.create_subscription(Joy, "dbw/report", self._on_report, 1)
        # On the steady clock, which nobody can pause or set.
        self.create_timer(PERIOD, self._drive, clock=Clock(clock_type=ClockType.STEADY_TIME))
        self._command, self._expires = VehicleCommand(), -math.inf
        self._driver_brakes = False

    def _on_command(self, command: VehicleCommand) -> None:
        age = (self.get_clock().now() - Time.from_msg(command.header.stamp)).nanoseconds / 1e9
        if abs(age) < command.LIFETIME:
            self._command, self._expires = command, time.monotonic() + command.LIFETIME - max(age, 0.0)
            self._drive()

    def _drive(self) -> None:
        obeys = self._command.active and time.monotonic() < self._expires and not self._driver_brakes
        self._enable.publish(Bool(data=obeys))
        self._throttle.publish(Float64(data=self._command.throttle if obeys else 0.0))
        self._brake.publish(Float64(data=self._command.brake if obeys else 0.0))

    def _on_report(self, report: Joy) -> None:
        """Headway hears us only while we hear the kit, so a kit that falls silent is a fault."""
        brake, accelerator, fault, in_drive, set_speed, resume, cancel = map(bool, report.buttons)
        self._driver_brakes = brake
        buttons = {
            Chassis.BUTTON_CANCEL: cancel,
            Chassis.BUTTON_SET: set_speed,
            Chassis.BUTTON_RESUME: resume,
        }
        status = KitStatus(
            echo=self._command.counter,
            fault=fault,
            driver_brake=brake,
            driver_accelerator=accelerator,
            gear=Chassis.GEAR_DRIVE if in_drive else Chassis.GEAR_UNKNOWN,
            button=next((button for button, down in buttons.items() if down), Chassis.BUTTON_NONE),
        )
        status.header.stamp = self.get_clock().now().to_msg()
        self._status.publish(status)


if __name__ == "__main__":
    rclpy.init()
    with suppress(KeyboardInterrupt, ExternalShutdownException):
        rclpy.spin(KitAdapter())
