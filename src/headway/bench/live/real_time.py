"""The world in real time, at the far end of the wires of ego's computer."""

import time
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np

from headway.bench.emulators.rig import Rig
from headway.bench.emulators.station import Unit
from headway.bench.live.wires import Wire
from headway.bench.lockstep import WiredStack
from headway.bench.scenario.scenario import EGO
from headway.bench.world.world import World
from headway.wire.pedals import PEDAL_COMMAND

_READ_BACK = ("pedals", "radio")
_DRAIN_STEPS = 50


class RealTime:
    """Any other Headway cars run in lockstep with the world."""

    slowness = 1.0  # seconds that pass for each of the world's

    def __init__(
        self,
        world: World,
        seed: int,
        wires: Mapping[str, Wire],
        more: Mapping[str, Mapping[str, Wire]] | None = None,
        unit: Unit | None = None,
    ) -> None:
        """`more` has the wires of any other cars whose stacks are live; `unit` is a live roadside unit."""
        self.world, self.wires, self._more = world, wires, more or {}
        self.rig = Rig(world, seed, unit)
        self._others = [
            WiredStack(world, self.rig, car, seed) for car in world.cabins if car not in (EGO, *self._more)
        ]
        self._zero: float | None = None  # the monotonic time of the world's time 0
        self._lags: list[float] = []
        self._commands: list[float] = []

    def step(self) -> None:
        """Waits until the world's next step is due."""
        world = self.world
        if self._zero is None:
            self._zero = time.monotonic() - world.time
        self._wait_until(due := self._zero + world.time * self.slowness)
        self._lags.append(time.monotonic() - due)
        for car, wires in {EGO: self.wires, **self._more}.items():
            self._exchange(car, wires)
        for other in self._others:
            other.step()
        self.rig.step()

    def _wait_until(self, due: float) -> None:
        time.sleep(max(due - time.monotonic(), 0.0))

    def _exchange(self, car: str, wires: Mapping[str, Wire]) -> None:
        world, outgoing = self.world, self._outgoing(car)
        for device, wire in wires.items():
            if device in outgoing:
                wire.send(outgoing[device])
        for device, wire in wires.items():
            for payload in wire.receive() if device in _READ_BACK or world.tick % _DRAIN_STEPS == 0 else ():
                self.rig.take(car, device, payload)
                if (car, device) == (EGO, "pedals") and payload.id == PEDAL_COMMAND and world.time >= 0:
                    self._commands.append(world.time)

    def _outgoing(self, car: str) -> dict[str, list[Any]]:
        outgoing: dict[str, list[Any]] = defaultdict(list)
        for device, payload in self.rig.poll(car):
            outgoing[device].append(payload)
        return outgoing

    def timing(self) -> dict[str, float]:
        """In seconds: how late our own steps began, and the stack's longest silence on the pedal bus."""
        median, rare, worst = np.percentile(self._lags, (50, 99, 100)).tolist()
        silence = float(np.diff([0.0, *self._commands, self.world.time]).max())
        return {"lag_median": median, "lag_p99": rare, "lag_worst": worst, "longest_pedal_silence": silence}
