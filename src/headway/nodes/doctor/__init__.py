"""Says what is wrong with a car's devices. It only listens, and judges by the stack's own stages."""

from concurrent.futures import ThreadPoolExecutor

from headway.graph import check_stages, nodes_for
from headway.nodes.doctor.controls import judge_controls
from headway.nodes.doctor.finding import Finding
from headway.nodes.doctor.findings import judge
from headway.nodes.doctor.listening import listen
from headway.nodes.preflight import claim_or_refuse
from headway.parameters.stack import StackConfig


def examine(config: StackConfig, seconds: float) -> list[Finding]:
    check_stages(config)
    nodes = [node for node in nodes_for(config) if node.device]
    # A second reader of a serial port would take bytes from a running stack.
    with claim_or_refuse(config.namespace), ThreadPoolExecutor(len(nodes)) as pool:
        heard = list(pool.map(lambda node: listen(node, config, seconds), nodes))
    return [finding for each in heard for finding in (*judge(each, config), *judge_controls(each, config))]
