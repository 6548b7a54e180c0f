"""Runs a world in real time, with ego's stack live and seeing only its ports."""

import gc
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable
from contextlib import ExitStack
from itertools import count
from pathlib import Path
from typing import Any, Self

from headway.bench.emulators.rig import Rig
from headway.bench.live.wires import CanWire, RadioWire, SerialWire
from headway.bench.lockstep import Progress, WiredStack
from headway.bench.scenario.scenario import EGO
from headway.bench.trace import Trace
from headway.bench.world.body import STEP
from headway.bench.world.world import World
from headway.nodes.supervisor import Supervisor, claim_namespace
from headway.parameters.devices import Devices

_READ_BACK = ("pedals", "radio")
_DRAIN_STEPS = 50


class LiveBench:
    """A context manager. Any other Headway cars run in lockstep with the world."""

    def __init__(self, world: World, seed: int, tell: Callable[[str], None]) -> None:
        self.world, self._tell = world, tell
        self.rig = Rig(world, seed)
        self.worst_lag = 0.0  # s by which the bench itself fell behind real time
        self._others = [WiredStack(world, self.rig, car, seed) for car in world.cabins if car != EGO]
        self._zero: float | None = None  # the monotonic time of the world's time 0

    def __enter__(self) -> Self:
        with ExitStack() as opened:
            folder = Path(opened.enter_context(tempfile.TemporaryDirectory(prefix="headway-")))
            serial = {name: CanWire(folder / name) for name in ("chassis", "camera", "lidar", "pedals")} | {
                "gnss": SerialWire(folder / "gnss")
            }
            radio = RadioWire()
            opened.callback(radio.close)
            for wire in serial.values():
                opened.callback(wire.unplug)
            self.wires: dict[str, SerialWire | RadioWire] = {**serial, "radio": radio}
            # Never the car's own namespace: a simulation on the vehicle's computer must not reach its pedals.
            names = (f"bench{number if number > 1 else ''}" for number in count(1))
            self.namespace, claim = next((name, claim) for name in names if (claim := claim_namespace(name)))
            devices = Devices(**{name: wire.settings for name, wire in self.wires.items()})
            chosen = {"devices": devices, "namespace": self.namespace, "discovery": "localhost"}
            config = self.world.config_of(EGO).model_copy(update=chosen)
            self.supervisor = opened.enter_context(Supervisor(config, self._tell_once_driving, claim))
            gc.freeze()
            opened.callback(gc.unfreeze)
            self._opened = opened.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._opened.close()

    def _tell_once_driving(self, news: str) -> None:
        """In the run-up every input is missing at first, which is no news."""
        if self.world.time >= 0:
            self._tell(news)

    def step(self) -> None:
        """Waits until the world's next step is due."""
        world = self.world
        if self._zero is None:
            self._zero = time.monotonic() - world.time
        early = self._zero + world.time - time.monotonic()
        self.worst_lag = max(self.worst_lag, -early)
        time.sleep(max(early, 0.0))
        outgoing: dict[str, list[Any]] = defaultdict(list)
        for device, payload in self.rig.poll(EGO):
            outgoing[device].append(payload)
        for device, payloads in outgoing.items():
            self.wires[device].send(payloads)
        for device in self.wires if world.tick % _DRAIN_STEPS == 0 else _READ_BACK:
            for payload in self.wires[device].receive():
                self.rig.take(EGO, device, payload)
        for other in self._others:
            other.step()
        world.step()
        self.supervisor.check()


def run_live(world: World, seed: int, tell: Callable[[str], None], progress: Progress) -> Trace:
    with LiveBench(world, seed, tell) as bench:
        tell(f"Its topics are under /{bench.namespace}.")
        while not world.finished:
            bench.step()
            if world.tick % round(0.5 / STEP) == 0:
                progress(world.time)
    if bench.worst_lag > 0.1:
        tell(f"this computer fell {bench.worst_lag:.2f} s behind real time; the result may show it")
    return world.recorder.trace()
