"""One law behind one chain, by the protocol of docs/benchmarks.md."""

import random
import time
from dataclasses import dataclass
from typing import Literal

import numpy as np

from headway.bench.emulators.ranging import RANGE_RATE_SIGMA, RANGE_SIGMA
from headway.bench.following.drivers import Driver, Product, Sample, Textbook
from headway.bench.following.sensing import heard, states
from headway.bench.measures.catalogue import BENCHMARK_MEASURES, measure
from headway.bench.measures.view import View
from headway.bench.ngsim import Chain, Trajectory
from headway.bench.scenario.cars import Car, PlantName
from headway.bench.scenario.scenario import EGO, Scenario
from headway.bench.smoothing import Samples
from headway.bench.trace import SAMPLE_PERIOD, Motion, Trace, drive_of, drive_row
from headway.bench.world.body import RUN_UP, STEP, Body
from headway.bench.world.data_sheet import NOMINAL, told
from headway.bench.world.plants import Controls, build_plant, told_of_plant
from headway.control.registry import build_law
from headway.messages import Partner
from headway.parameters.stack import StackConfig

MEASURES = (*BENCHMARK_MEASURES, "overshoots")
Connected = Literal["second", "lead", "nobody"]
_STEPS_PER_SAMPLE = round(SAMPLE_PERIOD / STEP)


@dataclass(frozen=True, slots=True)
class Trial:
    chain: Chain
    config: StackConfig
    connected: Connected
    seed: int = 0
    plant: PlantName = "identified"
    textbook: bool = False


@dataclass(frozen=True, slots=True)
class Outcome:
    trace: Trace
    measures: dict[str, float]
    fallbacks: int
    seconds: float  # of one core, for the driving alone
    cycle_seconds: Samples
    solve_seconds: list[float]


def natural_sender(config: StackConfig) -> Connected:
    """For a law that can hear only the lead, the lead is the connected car."""
    reach = build_law(config).reach
    return "nobody" if reach == 0 else "lead" if reach == 1 else "second"


def run_trial(trial: Trial) -> Outcome:
    config = told(told_of_plant(trial.config, trial.plant), NOMINAL)
    driver = Textbook(config) if trial.textbook else Product(config)
    began = time.thread_time()
    ego = _drive(trial, driver)
    seconds = time.thread_time() - began
    trace = _trace(trial.chain, ego)
    law, cycles = driver.law, np.array(driver.cycle_seconds)
    solves = list(getattr(law, "solve_seconds", ()))
    return Outcome(
        trace, _measures(trace, config), law.counts["plans that fell back"], seconds, cycles, solves
    )


def recorded_human(chain: Chain) -> dict[str, float]:
    """It kept a gap of its own, so it has no spacing error."""
    return _measures(_trace(chain, _motion(chain.follower)), StackConfig()) | {"spacing_error_rms": np.nan}


def _drive(trial: Trial, driver: Driver) -> Motion:
    chain, config, run_up = trial.chain, trial.config, round(RUN_UP / SAMPLE_PERIOD)
    sender = chain.lead if trial.connected == "lead" else chain.second
    leads, messages = states(chain.lead, run_up), heard(sender, run_up)
    x, speed, _ = leads[0]
    gap = config.gap.standstill + config.gap.time_gap * speed
    ego = Body(EGO, 3, config.vehicle.length, x - chain.lead.length - gap, 0.0, speed)
    plant = build_plant(trial.plant, 0.0, config.vehicle.response)
    plant.shadow(ego)
    # Every law meets the same noise, which makes their differences far surer than their means.
    gauss = random.Random(f"{trial.seed}/{chain.id}").gauss
    cycle, controls, motions, drives = round(config.control_period / STEP), Controls(), [], []
    for index, (lead, message) in enumerate(zip(leads, messages, strict=True), -run_up):
        partner = Partner(1, int(sender is not chain.lead), message[0] - sender.length - ego.x, *message[1:])
        sample = Sample(
            gauss(lead[0] - chain.lead.length - ego.x, RANGE_SIGMA),
            gauss(lead[1] - ego.v, RANGE_RATE_SIGMA),
            None if trial.connected == "nobody" else partner,
        )
        for part in range(_STEPS_PER_SAMPLE):
            if part % cycle == 0:
                driver.step(index * _STEPS_PER_SAMPLE + part, ego, None if part else sample)
                controls.throttle, controls.brake = driver.command.throttle, driver.command.brake
                controls.request = driver.request
            if index < 0:
                ego.x += ego.v * STEP
                continue
            if part == 0:
                motions.append((ego.x, ego.y, ego.v, ego.a))
                drives.append(drive_row(driver.command, driver.request, driver.request.state.drives_pedals))
            plant.step(ego, controls)
    position, left, speeds, accelerations = np.array(motions).T
    return Motion(ego.length, position, left, speeds, accelerations, drive_of(drives))


def _motion(car: Trajectory) -> Motion:
    return Motion(car.length, car.x, np.zeros_like(car.x), car.v, car.a)


def _trace(chain: Chain, ego: Motion) -> Trace:
    times = np.round(np.arange(len(ego.x)) * SAMPLE_PERIOD, 1)
    return Trace(times, {"second": _motion(chain.second), "lead": _motion(chain.lead), EGO: ego})


def view_of(trace: Trace, config: StackConfig) -> View:
    return View(trace, Scenario(duration=1, cars={EGO: Car(headway=config)}), EGO)


def _measures(trace: Trace, config: StackConfig) -> dict[str, float]:
    view = view_of(trace, config)
    return {name: measure(name, view) for name in MEASURES}
