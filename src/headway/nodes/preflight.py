"""What must hold before a stack starts. A mistake gets one line now, not five tracebacks later."""

import os
import socket

from headway.errors import InputError
from headway.graph import check_stages
from headway.nodes.orders import Orders
from headway.nodes.ports import PORT_ERRORS, Settings, describe_failure, open_port


def claim_namespace(namespace: str) -> socket.socket | None:
    """Two stacks under one name would command each other's car. The claim ends when the socket closes."""
    claim = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
    try:
        claim.bind(f"\0headway/{os.environ.get('ROS_DOMAIN_ID') or 0}/{namespace}")
    except OSError:
        claim.close()
        return None
    return claim


def claim_or_refuse(namespace: str) -> socket.socket:
    if claim := claim_namespace(namespace):
        return claim
    raise InputError(f"a stack is already running in the namespace '{namespace}'")


def check(orders: Orders) -> None:
    config = orders.config
    if config.devices is None and not orders.played:
        raise InputError("the configuration names no devices; config/cars/example.yaml shows how")
    check_stages(config)
    for name in (node.device.name for node in orders.nodes if node.device and not orders.played):
        try_port(name, getattr(config.devices, name))


def try_port(device: str, settings: Settings) -> None:
    try:
        open_port(settings).close()
    except PORT_ERRORS as error:
        raise InputError(f"devices.{device}: cannot open {describe_failure(settings, error)}") from None
