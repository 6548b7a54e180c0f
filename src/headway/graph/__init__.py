"""How the stages are wired. The live runner and the lockstep runner both work from this alone."""

from headway.graph.host import Host
from headway.graph.wiring import DEVICE, NODES, TICK, TOPICS, Node, nodes_for, processes

__all__ = ["DEVICE", "NODES", "TICK", "TOPICS", "Host", "Node", "nodes_for", "processes"]
