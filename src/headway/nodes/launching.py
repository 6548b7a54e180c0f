"""The graph as launch_ros actions, for launch/. Only an installed ROS 2 has what this imports."""

import os
import sys
from typing import Any

from launch.actions import EmitEvent, ExecuteProcess
from launch.events import Shutdown
from launch_ros.actions import Node

from headway.nodes import preflight
from headway.nodes.orders import Orders

_claims: list[object] = []  # held for as long as the launch lives


def stack(orders: Orders) -> list[Any]:
    """launch restarts a process that dies, but unlike `headway up` not one that hangs."""
    _claims.append(preflight.claim_or_refuse(orders.config.namespace))
    orders = preflight.checked(orders)
    if orders.config.console:
        print(f"The console is at {orders.config.console.url}", flush=True)
    written = f"/proc/{os.getpid()}/fd/{orders.in_memory()}"
    return [
        Node(
            executable=sys.executable,
            exec_name=process,
            arguments=["-P", "-m", "headway.nodes.process", process, written],
            additional_env=orders.environment,
            output="screen",
            respawn=True,
            respawn_delay=0.5,
        )
        for process in orders.processes
    ]


def leading(name: str, module: str, *arguments: str) -> Any:
    """A program whose end is the end of the launch."""
    command = [sys.executable, "-P", "-m", module, *arguments]
    return ExecuteProcess(
        cmd=command, name=name, output="screen", on_exit=EmitEvent(event=Shutdown(reason=f"{name} ended"))
    )
