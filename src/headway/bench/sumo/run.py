"""One traffic run."""

import gc
import math
import tempfile
import time
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass
from pathlib import Path

from headway.bench.own_process import in_own_process
from headway.bench.sumo.arrivals import entrances
from headway.bench.sumo.engine import running
from headway.bench.sumo.fleet import Fleet, config_for
from headway.bench.sumo.network import Network
from headway.bench.sumo.scenario import STEP, TrafficScenario
from headway.bench.sumo.tally import Contour, Tally
from headway.bench.sumo.variants import Variant
from headway.bench.sumo.waves import WaveMakers

_STEPS_PER_SECOND = round(1 / STEP)
MISHAPS = (
    "collisions",
    "collisions_of_sumos_driver",
    "teleports",
    "red_crossings",
    "other_collisions",
    "other_teleports",
)


@dataclass(frozen=True, slots=True)
class Trial:
    scenario: TrafficScenario
    seed: int = 0
    variant: Variant = Variant.AS_GIVEN
    trace: Path | None = None

    @property
    def has_our_cars(self) -> bool:
        return self.scenario.share > 0 and self.scenario.driver == "headway"


@dataclass(frozen=True, slots=True, eq=False)
class TrafficRun:
    trial: Trial
    measures: dict[str, float]
    contour: Contour


def run_traffic(trial: Trial, progress: Callable[[float], None] | None = None) -> TrafficRun:
    """Runs one trial in this process. `progress` is told the simulated time once a second."""
    scenario = trial.scenario
    seed = trial.seed
    network = Network(scenario.traffic) if scenario.traffic else None
    end = scenario.warm_up + scenario.duration
    with (
        tempfile.TemporaryDirectory(prefix="headway-") as folder,
        trial.trace.open("w", newline="", encoding="utf-8") if trial.trace else nullcontext() as trace,
    ):
        files = network.write(Path(folder), config_for(scenario)) if network else _arguments(scenario)
        trips = Path(folder) / "trips.xml"
        with running([*files, f"--seed={seed}", f"--tripinfo-output={trips}", "--output-prefix="]) as sumo:
            fleet = Fleet(sumo, scenario, network, seed)
            zero = sumo.simulation.getTime()  # a user's network may begin at any time
            tally = Tally(sumo, fleet, network, (scenario.warm_up, end), trace)
            sources = entrances(sumo, scenario, network, seed, fleet.wanted_gap) if network else []
            waves = scenario.traffic and scenario.traffic.waves and WaveMakers(sumo, scenario.traffic.waves)
            steps = 0  # of the equipped vehicles
            busy = 0.0  # s of processor time that they took
            now = 0.0
            gc.freeze()
            for tick in range(1, round(end / STEP) + 1):
                if not (network or sumo.simulation.getMinExpectedNumber()):
                    break
                tally.waited.update(filter(None, [source.admit(now) for source in sources]))
                now = tick * STEP
                began = time.process_time()
                sumo.simulationStep()
                tally.note_step(zero + now)
                fleet.take_stock(zero + now)
                fleet.drive(zero + now)
                steps += len(fleet.equipped)
                busy += time.process_time() - began
                if waves:
                    waves.step(now)
                tally.write_rows(now)
                if tick % _STEPS_PER_SECOND == 0:
                    tally.sample(now)
                    if progress:
                        progress(now)
            gc.unfreeze()
            waiting = sum(source.waiting(now) for source in sources) + len(
                sumo.simulation.getPendingVehicles()
            )
        tally.mishaps["red_crossings"] = fleet.senses.lights.red_crossings
        measures = tally.trips(trips, zero + scenario.warm_up, max(now - scenario.warm_up, STEP))
    measures |= {name: tally.mishaps[name] for name in MISHAPS}
    speed = {"vehicle_steps": steps, "vehicle_steps_per_second": steps / busy if steps else math.nan}
    return TrafficRun(trial, measures | {"waiting": waiting} | speed, tally.contour())


def run_apart(trial: Trial) -> TrafficRun:
    """Runs it in a new process, for a worker with several threads: a process can run only one SUMO."""
    return in_own_process(run_traffic, trial)


def _arguments(scenario: TrafficScenario) -> list[str]:
    own = scenario.sumo
    assert own is not None
    files = {
        "configuration-file": own.config,
        "net-file": own.net,
        "route-files": ",".join(own.routes),
        "additional-files": ",".join(own.additional),
        "device.glosa.probability": scenario.driver == "glosa" and scenario.share,
    }
    return [f"--{option}={names}" for option, names in files.items() if names]
