"""What the emulators share."""

import random
from abc import ABC, abstractmethod

from headway.bench.emulators.faults import Faults, Payload
from headway.bench.scenario.scenario import EVERYONE
from headway.bench.world.draws import draws_of
from headway.bench.world.world import World


class Emulator(ABC):
    device: str
    period: int  # in steps of the world
    phase: int = 0

    def __init__(self, world: World, car: str, seed: int) -> None:
        self.world, self.body, self.cabin = world, world.bodies[car], world.cabins[car]
        self.config = world.config_of(car)
        self.draws = draws_of(world.scenario, car, seed)
        stream = f"{seed}/{car}/{self.device}"
        self.random = random.Random(stream)
        own = [
            fault
            for fault in world.scenario.faults
            if fault.car in (car, EVERYONE) and fault.device == self.device
        ]
        self.faults = Faults(own, stream, gateway=self.device == "chassis")

    def poll(self) -> list[Payload]:
        """What reaches the computer at this step."""
        if self.world.tick % self.period == self.phase:
            self.emit(self.world.time)
        return self.faults.arrived(self.world.time)

    @abstractmethod
    def emit(self, time: float) -> None:
        """Hands its next burst to `self.faults`."""

    def noisy(self, time: float, signal: str, true: float, sigma: float, source: str | None = None) -> float:
        return self.faults.reading(time, signal, self.random.gauss(true, sigma), source)
