"""The lockstep runner: every stage of every car in one process, the same result for the same seed."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from headway.bench.emulators.rig import Rig
from headway.bench.exact import run_exact
from headway.bench.replay.journal import Journal
from headway.bench.scenario.scenario import EGO
from headway.bench.trace import SAMPLE_PERIOD, Trace
from headway.bench.world.body import STEP
from headway.bench.world.world import World
from headway.graph import DEVICE, NODES, TICK, Host, Node, as_configured
from headway.parameters.stack import StackConfig
from headway.pedal_map import file_notice
from headway.stage import Outputs

_STEPS_PER_SAMPLE = round(SAMPLE_PERIOD / STEP)

Progress = Callable[[float], None]
"""Is told the simulated time now and then."""


class Stack:
    """One car's stages. A message reaches its subscribers before the call that caused it returns."""

    def __init__(
        self,
        config: StackConfig,
        seed: int,
        write: Callable[[Node, Any], None],
        nodes: Sequence[Node] = NODES,
        listen: Callable[[str, Any], None] | None = None,
    ) -> None:
        self.hosts = {node.name: Host(as_configured(node, config), config, seed) for node in nodes}
        self._write, self._listen = write, listen
        self._latest: dict[str, Any] = {}  # by topic
        self._steps_per_tick = round(config.control_period / STEP)
        self._ticking = [host for host in self.hosts.values() if host.node.ticks]
        self._readers = {host.node.device.name: host for host in self.hosts.values() if host.node.device}
        self._subscribers: dict[str, list[Host]] = defaultdict(list)
        for host in self.hosts.values():
            for topic in host.node.subscribes:
                self._subscribers[topic].append(host)

    def read(self, now: float, device: str, payload: Any) -> None:
        host = self._readers.get(device)  # in shadow mode nobody reads the pedals
        if host and (outputs := host.call(now, DEVICE, payload)):
            self._route(now, host, outputs)

    def publish(self, now: float, topic: str, message: Any) -> None:
        self._latest[topic] = message
        if self._listen:
            self._listen(topic, message)
        for host in self._subscribers[topic]:
            if outputs := host.call(now, topic, message):
                self._route(now, host, outputs)

    def tick(self, now: float, step_number: int) -> None:
        if step_number % self._steps_per_tick == 0:
            for host in self._ticking:
                self._route(now, host, host.call(now, TICK))

    def distrusts(self) -> int:
        """How often the planner has refused a sender that our sensors contradict."""
        counts = self.hosts["planner"].stage.counts
        return sum(count for cause, count in counts.items() if cause.startswith("senders "))

    def file_notice(self) -> str:
        """What the actuator has found wrong with the vehicle file."""
        status = self._latest.get("actuator/status")
        return file_notice(status.throttle_gain, status.brake_gain, status.brake_share) if status else ""

    def _route(self, now: float, host: Host, outputs: Outputs) -> None:
        for output in outputs:
            if topic := host.topic_of.get(type(output)):
                self.publish(now, topic, output)
            else:
                self._write(host.node, output)


class WiredStack:
    """A stack on the rig's bytes. `listen` hears each topic, and what is sent to each device."""

    def __init__(
        self, world: World, rig: Rig, car: str, seed: int, listen: Callable[[str, Any], None] | None = None
    ) -> None:
        self._world, self._rig, self._car, self._listen = world, rig, car, listen
        self.stack = Stack(
            world.config_of(car), 1000 * seed + world.bodies[car].number, self._write, listen=listen
        )

    def step(self) -> None:
        now = self._world.time
        for device, payload in self._rig.poll(self._car):
            self.stack.read(now, device, payload)
        self.stack.tick(now, self._world.tick)

    def _write(self, node: Node, output: Any) -> None:
        assert node.device is not None
        if self._listen:
            self._listen(node.device.name, output)
        self._rig.take(self._car, node.device.name, node.device.encode(output))


def run_lockstep(
    world: World,
    seed: int,
    progress: Progress | None = None,
    listen: Callable[[str, Any], None] | None = None,
) -> Trace:
    """`listen` hears ego's stack."""
    if world.scenario.bypass:
        return run_exact(world)
    rig = Rig(world, seed)
    journal = Journal() if EGO in world.cabins and world.config_of(EGO).shadow else None
    listen = listen if journal is None else _keeping(journal, world, listen)
    stacks = {car: WiredStack(world, rig, car, seed, listen if car == EGO else None) for car in world.cabins}
    distrusts: dict[str, list[float]] = {car: [] for car in stacks}
    while not world.finished:
        for stack in stacks.values():
            stack.step()
        if world.tick % _STEPS_PER_SAMPLE == 0:
            for car, times in distrusts.items():
                times += [round(world.time, 1)] * (stacks[car].stack.distrusts() - len(times))
        rig.step()
        if progress and world.tick % 100 == 0:
            progress(world.time)
    notices = {car: notice for car, wired in stacks.items() if (notice := wired.stack.file_notice())}
    return replace(world.recorder.trace(), distrusts=distrusts, file_notices=notices, shadow=journal)


def _keeping(
    journal: Journal, world: World, listen: Callable[[str, Any], None] | None
) -> Callable[[str, Any], None]:
    """A listener that also fills `journal`, since the trace has only what reaches the pedals."""

    def keep(topic: str, message: Any) -> None:
        if world.time >= 0:
            journal.add(world.time, topic, message)
        if listen:
            listen(topic, message)

    return keep
