"""Lean ROS nodes.

Each service or event handler would be polled at every wake-up, and none may retune a car.
"""

from collections.abc import Callable, Iterator
from typing import Any

import rclpy
from rclpy.event_handler import PublisherEventCallbacks, SubscriptionEventCallbacks
from rclpy.parameter import Parameter
from rclpy.qos import QoSProfile, ReliabilityPolicy
from rclpy.signals import SignalHandlerOptions


def start_ros() -> None:
    # ROS would otherwise need room on the disk, for a log that stays empty.
    rclpy.init(
        args=["--ros-args", "--disable-external-lib-logs"], signal_handler_options=SignalHandlerOptions.NO
    )


def best_effort(depth: int) -> Any:
    """So that a frozen subscriber can never hold up a publisher."""
    return QoSProfile(depth=depth, reliability=ReliabilityPolicy.BEST_EFFORT)


def create_node(name: str, namespace: str) -> Any:
    return rclpy.create_node(
        name,
        namespace=namespace,
        enable_rosout=False,
        start_parameter_services=False,
        parameter_overrides=[Parameter("start_type_description_service", value=False)],
    )


def publisher(node: Any, kind: Any, topic: str, qos: Any) -> Any:
    return node.create_publisher(
        kind, topic, qos, event_callbacks=PublisherEventCallbacks(use_default_callbacks=False)
    )


def subscription(node: Any, kind: Any, topic: str, callback: Callable[[Any], None], qos: Any) -> Any:
    events = SubscriptionEventCallbacks(use_default_callbacks=False)
    return node.create_subscription(kind, topic, callback, qos, event_callbacks=events)


def take_serialized(source: Any) -> Iterator[bytes]:
    """All that a subscription holds, at the cost of no executor's wake-up."""
    with source.handle:
        while taken := source.handle.take_message(source.msg_type, True):
            yield taken[0]
