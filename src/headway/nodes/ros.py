"""Lean ROS nodes.

Each service or event handler would be polled at every wake-up, so the console's process serves for all.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import rclpy
from rclpy.event_handler import PublisherEventCallbacks, SubscriptionEventCallbacks
from rclpy.parameter import Parameter
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from rclpy.signals import SignalHandlerOptions


def start_ros(arguments: Sequence[str] = (), context: Any = None) -> None:
    """Logs go to /rosout alone: a file would need room on the disk, and the supervisor tells the terminal."""
    quiet = ["--disable-external-lib-logs", "--disable-stdout-logs"]
    rclpy.init(
        args=["--ros-args", *quiet, *arguments],
        context=context,
        signal_handler_options=SignalHandlerOptions.NO,
    )


def latched(depth: int = 1) -> Any:
    """So that a subscriber which comes later still gets it."""
    return QoSProfile(depth=depth, durability=DurabilityPolicy.TRANSIENT_LOCAL)


def best_effort(depth: int) -> Any:
    """So that a frozen subscriber can never hold up a publisher."""
    return QoSProfile(depth=depth, reliability=ReliabilityPolicy.BEST_EFFORT)


def create_node(name: str, namespace: str, logs: bool = False, context: Any = None) -> Any:
    return rclpy.create_node(
        name,
        namespace=namespace,
        context=context,
        enable_rosout=logs,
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
