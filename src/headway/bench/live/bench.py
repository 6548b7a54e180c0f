"""Runs ego's stack on real ROS 2, with the world in real time at the far end of its ports."""

import gc
from collections.abc import Callable
from contextlib import ExitStack
from itertools import count
from pathlib import Path
from typing import Self

from headway.bench.emulators.station import Unit
from headway.bench.live.real_time import RealTime
from headway.bench.live.wires import loopback_wires
from headway.bench.lockstep import Progress
from headway.bench.scenario.scenario import EGO
from headway.bench.world.body import STEP
from headway.bench.world.world import World
from headway.errors import InputError
from headway.nodes.arguments import RosArguments
from headway.nodes.orders import Hollow, Orders
from headway.nodes.preflight import claim_namespace, claim_or_refuse
from headway.nodes.supervisor import Supervisor
from headway.parameters.devices import Devices


class LiveBench(RealTime):
    """A context manager."""

    def __init__(
        self,
        world: World,
        seed: int,
        tell: Callable[[str], None],
        bag: Path | None = None,
        unit: Unit | None = None,
    ) -> None:
        super().__init__(world, seed, {}, unit=unit)
        self._tell, self._bag = tell, bag
        self.hollow: dict[str, Hollow] = {}

    def __enter__(self) -> Self:
        if self.world.config_of(EGO).ros.use_sim_time:
            raise InputError(
                "use_sim_time is refused: this bench runs on the computer's clock, as a car does"
            )
        with ExitStack() as opened:
            self.wires = wires = opened.enter_context(loopback_wires(self.world.scenario.cars[EGO].sensors))
            # Never the car's own namespace: a simulation on the vehicle's computer must not reach its pedals.
            names = (f"bench{number if number > 1 else ''}" for number in count(1))
            if given := RosArguments.given().namespace:
                self.namespace, claim = given, claim_or_refuse(given)
            else:
                self.namespace, claim = next((name, own) for name in names if (own := claim_namespace(name)))
            devices = Devices(**{name: wire.settings for name, wire in wires.items()})
            chosen = {"devices": devices, "namespace": self.namespace, "discovery": "localhost"}
            orders = Orders(
                config=self.world.config_of(EGO).model_copy(update=chosen), bag=self._bag, hollow=self.hollow
            )
            self.supervisor = opened.enter_context(Supervisor(orders, self._tell_once_driving, claim))
            gc.freeze()
            opened.callback(gc.unfreeze)
            self._opened = opened.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._opened.close()

    def _tell_once_driving(self, news: str) -> None:
        """In the run-up every input is missing at first, which is no news."""
        if self.world.time >= 0 or news.startswith("recorder: recording"):
            self._tell(news)

    def step(self) -> None:
        super().step()
        self.supervisor.check()


def drive(bench: RealTime, progress: Progress) -> dict[str, float]:
    """To the end of the scenario; gives the timing."""
    while not bench.world.finished:
        bench.step()
        if bench.world.tick % round(0.5 / STEP) == 0:
            progress(bench.world.time)
    return bench.timing()


def run_live(
    world: World, seed: int, bag: Path, tell: Callable[[str], None], progress: Progress
) -> dict[str, float]:
    with LiveBench(world, seed, tell, bag) as bench:
        if bench.supervisor.console_url:
            tell(f"The console is at {bench.supervisor.console_url}")
        tell(f"Its topics are under /{bench.namespace}.")
        return drive(bench, progress)
