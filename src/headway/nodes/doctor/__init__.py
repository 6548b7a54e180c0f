"""Says what is wrong with a car's devices. It only listens, and judges by the stack's own stages."""

from concurrent.futures import ThreadPoolExecutor

from headway.graph import Node, check_stages, nodes_for
from headway.nodes.doctor.controls import judge_controls
from headway.nodes.doctor.finding import Finding
from headway.nodes.doctor.findings import judge
from headway.nodes.doctor.listening import listen
from headway.nodes.doctor.topics import examine_topics
from headway.nodes.preflight import claim_or_refuse
from headway.parameters.stack import StackConfig


def examine(config: StackConfig, seconds: float) -> list[Finding]:
    check_stages(config)
    nodes = [node for node in nodes_for(config) if node.device]
    on_topics = [node for node in nodes if _is_on_topics(node, config)]
    on_ports = [node for node in nodes if node not in on_topics]
    # A second reader of a serial port would take bytes from a running stack.
    with claim_or_refuse(config.namespace), ThreadPoolExecutor(len(nodes)) as pool:
        listening = pool.map(lambda node: listen(node, config, seconds), on_ports)
        of_topics = examine_topics(on_topics, config, seconds) if on_topics else []
        heard = list(listening)
    of_ports = [
        finding for each in heard for finding in (*judge(each, config), *judge_controls(each, config))
    ]
    return of_ports + of_topics


def _is_on_topics(node: Node, config: StackConfig) -> bool:
    return bool(node.device and config.devices and config.devices.topics_of(node.device.name))
