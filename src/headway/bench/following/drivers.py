"""The two ways in which the benchmark drives ego, each fed values in place of bytes."""

import time
from typing import Any, NamedTuple, Protocol

from headway.bench.lockstep import Stack
from headway.bench.trace import SAMPLE_PERIOD
from headway.bench.world.body import STEP, Body
from headway.control import Law, Situation
from headway.control.registry import build_law
from headway.graph import NODES, Node
from headway.messages import (
    Button,
    Chassis,
    Detection,
    Detections,
    GateState,
    Gear,
    Mode,
    Neighbour,
    Neighbours,
    Partner,
    Target,
)
from headway.parameters.stack import StackConfig
from headway.parameters.vehicle import HARD_BRAKING
from headway.spacing import SpacingPolicy
from headway.wire.pedals import PedalCommand, SpeedRequest, UnitStatus

_NODES = [node for node in NODES if node.name in ("perception", "planner", "controller", "actuator")]


class Sample(NamedTuple):
    """What the camera and the radio give every 0.1 s."""

    range: float
    range_rate: float
    sender: Partner | None


class Driver(Protocol):
    law: Law
    command: PedalCommand
    request: SpeedRequest
    cycle_seconds: list[float]  # of computing, for each control cycle

    def step(self, tick: int, ego: Body, sample: Sample | None) -> None: ...


class Product:
    """Perception, planner, controller and actuator, as the graph wires them."""

    def __init__(self, config: StackConfig) -> None:
        self.command, self.request = PedalCommand(), SpeedRequest()
        self.cycle_seconds: list[float] = []
        self.stack = Stack(config, 0, self._take, _NODES)
        self._actuator: Any = self.stack.hosts["actuator"].stage
        controller: Any = self.stack.hosts["controller"].stage
        self.law: Law = controller.law
        self._length = config.vehicle.length

    def step(self, tick: int, ego: Body, sample: Sample | None) -> None:
        now, stack, began = tick * STEP, self.stack, time.thread_time()
        button = Button.SET if -2 * SAMPLE_PERIOD <= now < 0 else Button.NONE
        stack.publish(now, "chassis", Chassis(now, max(ego.v, 0.0), ego.a, 0.0, 0.0, Gear.DRIVE, button))
        self._actuator.on_unit_status(now, UnitStatus(counter=tick))
        if sample:
            if car := sample.sender:
                # Only the rear matters, so the sender is given our own length.
                braking = car.acceleration < HARD_BRAKING
                near = Neighbour(
                    car.id,
                    car.gap + self._length,
                    0,
                    0,
                    0,
                    car.speed,
                    car.acceleration,
                    self._length,
                    0,
                    0,
                    braking,
                )
                stack.publish(now, "neighbours", Neighbours(now, (near,)))
            lead = Detection(1, sample.range + self._length / 2, 0.0, sample.range_rate)
            stack.publish(now, "camera/objects", Detections(now, (lead,), 0.0))
        stack.tick(now, tick)
        self.cycle_seconds.append(time.thread_time() - began)

    def _take(self, node: Node, output: PedalCommand | SpeedRequest) -> None:
        if isinstance(output, SpeedRequest):
            self.request = output
        else:
            self.command = output


class Textbook:
    """A published law as printed: raw measurements, and no tracker, limits or guard."""

    def __init__(self, config: StackConfig) -> None:
        self.command, self.request = PedalCommand(), SpeedRequest()
        self.cycle_seconds: list[float] = []
        self.law, self._policy = build_law(config), SpacingPolicy(config.gap.time_gap, config.gap.standstill)

    def step(self, tick: int, ego: Body, sample: Sample | None) -> None:
        if sample is None:
            return
        began = time.thread_time()
        partner = sample.sender if sample.sender and sample.sender.cars_between < self.law.reach else None
        lead = Target(1, sample.range, ego.v + sample.range_rate)
        speed = max(
            self.law.command(Situation(SAMPLE_PERIOD, ego.v, ego.a, self._policy, lead, partner)), 0.0
        )
        mode = Mode.ACC if partner is None else Mode.CACCU if partner.cars_between else Mode.CACC
        self.request = SpeedRequest(speed, 0.0, mode, GateState.ENGAGED)
        self.cycle_seconds.append(time.thread_time() - began)
