"""One process of the live stack. The supervisor starts it, and sends its orders on standard input."""

import gc
import json
import os
import signal
import sys
import threading
from typing import Any

import rclpy
from rclpy.clock import Clock as RosClock
from rclpy.clock import ClockType
from rclpy.executors import SingleThreadedExecutor
from rclpy.signals import SignalHandlerOptions

from headway.graph import nodes_for
from headway.nodes.clock import Clock
from headway.nodes.stage_node import StageNode
from headway.parameters.stack import StackConfig

HEARTBEAT = 0.5  # s


def run(process: str, config: StackConfig, clock: Clock, heartbeat_fd: int) -> None:
    stopping = threading.Event()
    signal.signal(signal.SIGTERM, lambda *_: stopping.set())
    rclpy.init(args=[], signal_handler_options=SignalHandlerOptions.NO)
    graph = nodes_for(config)
    live_topics = {topic for node in graph for topic in node.publishes}
    nodes = {node.name: StageNode(node, config, clock) for node in graph if node.process == process}

    def beat() -> None:
        healths = {name: node.report() for name, node in nodes.items()}
        news = {
            "connected": all(node.connected(live_topics) for node in nodes.values()),
            "nodes": {name: health.problem or health.activity or "ok" for name, health in healths.items()},
        }
        try:
            os.write(heartbeat_fd, json.dumps(news).encode() + b"\n")
        except BrokenPipeError:  # the supervisor is gone
            stopping.set()

    executor = SingleThreadedExecutor()
    for node in nodes.values():
        executor.add_node(node.ros)
    next(iter(nodes.values())).ros.create_timer(
        HEARTBEAT, beat, clock=RosClock(clock_type=ClockType.STEADY_TIME)
    )
    # All that start-up made is here to stay, and scanning it would stall a cycle.
    gc.collect()
    gc.freeze()
    for node in nodes.values():
        node.start()
    try:
        while not stopping.is_set():
            executor.spin_once()
    finally:
        for node in nodes.values():
            node.stop()
        rclpy.shutdown()


def _die_with_thread(failure: Any) -> None:
    """A process without its device's thread would look alive; a dead one is restarted."""
    sys.excepthook(failure.exc_type, failure.exc_value, failure.exc_traceback)
    os._exit(1)


if __name__ == "__main__":
    threading.excepthook = _die_with_thread
    sys.setswitchinterval(0.001)
    orders = json.load(sys.stdin)
    run(
        sys.argv[1],
        StackConfig.model_validate(orders["config"]),
        Clock(orders["offset"]),
        orders["heartbeat"],
    )
