"""The recorder. It has a process of its own and only listens, so no disk can disturb control."""

import shutil
import struct
import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from diagnostic_msgs.msg import DiagnosticArray

from headway.graph import CONSOLE_TOPICS, TOPICS
from headway.nodes.bags.definitions import type_name
from headway.nodes.bags.writer import BagWriter
from headway.nodes.convert import ros_type
from headway.nodes.orders import RECORDER, Orders
from headway.nodes.raw import raw_topic
from headway.nodes.ros import best_effort, create_node, subscription, take_serialized
from headway.nodes.standard import STANDARD_TOPICS
from headway.parameters.stack import StackConfig
from headway_msgs.msg import RawInput

RESERVE = 100_000_000  # bytes left free, for the index and for the rest of the computer
_FLUSH_INTERVAL = 0.3  # s
_QUEUE = 1000  # messages a topic: ten seconds of a stalled disk
_STAMP = struct.Struct("<4xiI")  # every recorded type begins with its header


class Recording:
    """Ends, and says why, when the disk fails or fills."""

    def __init__(self, folder: Path, config: StackConfig) -> None:
        self.problem = ""
        self._folder, self._config = folder, config
        self._writer: BagWriter | None = None

    def add(self, messages: Iterable[tuple[int, str, str, bytes]], flush: bool) -> None:
        """Each is nanoseconds, topic, type and data."""
        if self.problem:
            return
        try:
            for nanoseconds, topic, kind, data in messages:
                if self._writer is None:
                    self._writer = BagWriter(self._folder)
                    self._writer.write_config(nanoseconds / 1e9, self._config)
                self._writer.write(topic, kind, nanoseconds, data)
            if flush and self._writer:
                self._writer.flush()
                if shutil.disk_usage(self._folder).free < RESERVE:
                    raise OSError(0, "the disk is nearly full")
        except OSError as error:
            self.problem = f"recording has stopped: {error.strerror}"
            self.close()

    def close(self) -> None:
        writer, self._writer = self._writer, None
        if writer:
            with suppress(OSError):
                writer.close()


class Recorder:
    def __init__(self, orders: Orders) -> None:
        assert orders.bag is not None
        self.recording = Recording(orders.bag, orders.config)
        self._ros = create_node(RECORDER, orders.config.namespace)
        kinds = {"/diagnostics": DiagnosticArray}
        for node in orders.nodes:
            for topic in node.publishes:
                shown = STANDARD_TOPICS.get(topic)
                kinds[topic] = shown.ros_type if shown and shown.name == topic else ros_type(TOPICS[topic])
            if node.device:
                kinds[raw_topic(node.device.name)] = RawInput
        self._sources = [
            subscription(self._ros, kind, topic, print, best_effort(_QUEUE)) for topic, kind in kinds.items()
        ]
        # A player starts only once the stack is up.
        self._awaited = [
            source for source in self._sources if not (orders.played and source.msg_type is RawInput)
        ]
        for topic in CONSOLE_TOPICS:
            self._sources.append(
                subscription(self._ros, ros_type(TOPICS[topic]), topic, print, best_effort(_QUEUE))
            )
        self._flushed = time.monotonic()

    @property
    def connected(self) -> bool:
        return all(source.get_publisher_count() for source in self._awaited)

    def poll(self) -> None:
        messages = [
            (_nanoseconds(data), source.topic_name, type_name(source.msg_type), data)
            for source in self._sources
            for data in take_serialized(source)
        ]
        if flush := time.monotonic() - self._flushed > _FLUSH_INTERVAL:
            self._flushed = time.monotonic()
        # A played stack reports before its clock has started.
        self.recording.add(sorted(message for message in messages if message[0] > 0), flush)

    def stop(self) -> None:
        self.poll()
        self.recording.close()
        self._ros.destroy_node()


def _nanoseconds(data: bytes) -> int:
    seconds, rest = _STAMP.unpack_from(data)
    return int(seconds * 1_000_000_000 + rest)
