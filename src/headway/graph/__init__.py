"""How the stages are wired. The live runner and the lockstep runner both work from this alone."""

from headway.graph.host import Host
from headway.graph.wiring import (
    CONSOLE_TOPICS,
    DEVICE,
    DEVICES,
    NODES,
    TICK,
    TOPICS,
    Node,
    as_configured,
    check_stages,
    nodes_for,
    processes,
)

__all__ = [
    "CONSOLE_TOPICS",
    "DEVICE",
    "DEVICES",
    "NODES",
    "TICK",
    "TOPICS",
    "Host",
    "Node",
    "as_configured",
    "check_stages",
    "nodes_for",
    "processes",
]
