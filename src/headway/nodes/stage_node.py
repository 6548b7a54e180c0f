"""Any stage as an rclpy node, as the graph describes it."""

import secrets
import threading
from dataclasses import replace
from functools import partial
from typing import Any

import rclpy
from diagnostic_msgs.msg import DiagnosticArray
from rclpy.clock import Clock as RosClock
from rclpy.clock import ClockType
from rclpy.event_handler import PublisherEventCallbacks, SubscriptionEventCallbacks
from rclpy.parameter import Parameter
from rclpy.qos import QoSProfile, ReliabilityPolicy

from headway.graph import DEVICE, TICK, TOPICS, Host, Node
from headway.graph.host import Health
from headway.nodes.clock import Clock
from headway.nodes.convert import from_ros, ros_type, to_ros
from headway.nodes.link import Link
from headway.nodes.standard import STANDARD_TOPICS, diagnostics
from headway.parameters.stack import StackConfig

# Best effort, so that a frozen subscriber can never hold up a publisher.
LATEST = QoSProfile(depth=3, reliability=ReliabilityPolicy.BEST_EFFORT)


class StageNode:
    def __init__(self, node: Node, config: StackConfig, clock: Clock) -> None:
        self._host, self._clock = Host(node, config, secrets.randbits(32)), clock
        self._calling = threading.Lock()  # the device's thread and the executor's both call the stage
        # Each service or event handler would be polled at every wake-up, and none may change a running car.
        self.ros = rclpy.create_node(
            node.name,
            namespace=config.namespace,
            enable_rosout=False,
            start_parameter_services=False,
            parameter_overrides=[Parameter("start_type_description_service", value=False)],
        )
        standard = {topic: STANDARD_TOPICS[topic] for topic in node.publishes if topic in STANDARD_TOPICS}
        self._standard = {
            topic: (self._publisher(shown.ros_type, shown.name, 10), shown.convert)
            for topic, shown in standard.items()
        }
        self._publishers = {
            topic: self._publisher(ros_type(TOPICS[topic]), topic, LATEST)
            for topic in node.publishes
            if topic not in standard or standard[topic].name != topic
        }
        self._diagnostics = self._publisher(DiagnosticArray, "/diagnostics", 10)
        self._subscriptions = {
            topic: self.ros.create_subscription(
                ros_type(TOPICS[topic]),
                topic,
                partial(self._on_message, topic),
                LATEST,
                event_callbacks=SubscriptionEventCallbacks(use_default_callbacks=False),
            )
            for topic in node.subscribes
        }
        self._link = node.device and Link(
            getattr(config.devices, node.device.name), partial(self._call, DEVICE)
        )
        self._period = config.control_period

    def start(self) -> None:
        if self._link:
            self._link.start()
        if self._host.node.ticks:
            self.ros.create_timer(
                self._period, lambda: self._call(TICK), clock=RosClock(clock_type=ClockType.STEADY_TIME)
            )

    def stop(self) -> None:
        if self._link:
            self._link.stop()
        self.ros.destroy_node()

    def connected(self, live_topics: set[str]) -> bool:
        """Whether its port is open, and it has found a publisher for each topic that has one."""
        wanted = (subscription for topic, subscription in self._subscriptions.items() if topic in live_topics)
        return all(each.get_publisher_count() for each in wanted) and not (self._link and self._link.problem)

    def report(self) -> Health:
        with self._calling:
            now = self._clock.now()
            health = self._host.health(now)
        if self._link and self._link.problem:
            health = replace(health, problem=self._link.problem)
        self._diagnostics.publish(diagnostics(now, self.ros.get_fully_qualified_name(), health))
        return health

    def _publisher(self, kind: Any, topic: str, qos: Any) -> Any:
        events = PublisherEventCallbacks(use_default_callbacks=False)
        return self.ros.create_publisher(kind, topic, qos, event_callbacks=events)

    def _on_message(self, topic: str, message: Any) -> None:
        try:
            value = from_ros(TOPICS[topic], message)
        except ValueError:
            self._host.stage.counts[f"unreadable {topic}"] += 1
        else:
            self._call(topic, value)

    def _call(self, source: str, *payload: Any) -> None:
        with self._calling:
            for output in self._host.call(self._clock.now(), source, *payload):
                if topic := self._host.topic_of.get(type(output)):
                    self._publish(topic, output)
                elif self._link and self._host.node.device:
                    self._link.write(self._host.node.device.encode(output))

    def _publish(self, topic: str, output: object) -> None:
        if topic in self._publishers:
            self._publishers[topic].publish(to_ros(output))
        if topic in self._standard:
            publisher, convert = self._standard[topic]
            if publisher.get_subscription_count():
                publisher.publish(convert(output))
