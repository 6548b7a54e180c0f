"""Fits the forecaster by ridge regression, on what the real tracker makes of a noisy camera."""

import json
import random
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from headway.bench.emulators.ranging import RANGE_RATE_SIGMA, RANGE_SIGMA
from headway.bench.following.sensing import heard, states
from headway.bench.ngsim import Chain, Trajectory
from headway.bench.smoothing import Samples
from headway.bench.trace import SAMPLE_PERIOD
from headway.bench.world.data_sheet import NOMINAL, told
from headway.control.predictive.features import Memory
from headway.control.predictive.forecast import TIMES
from headway.errors import InputError
from headway.messages import Chassis, Detection, Detections, Partner, Scene, Target, Track
from headway.parameters.forecaster import Forecaster, Hearing
from headway.parameters.stack import StackConfig
from headway.perception.stage import Perception

MIN_CHAINS = 5
_RIDGE = 1000.0
_TYPICAL_GAP = 20.0  # m
_SETTLING = 20  # samples at its first speed, in which the track is confirmed and settles

Sums = dict[Hearing, Samples]
"""Features x (features, outcomes), summed over samples: all that the regression needs."""


def sums_of(chain: Chain) -> Sums:
    """Both followers of the chain serve as the lead, with each car ahead of them as the partner."""
    cars = chain.second, chain.lead, chain.follower
    sums: Sums = {}
    for place, car in enumerate(cars[1:], 1):
        tracked = _tracked(car, random.Random(f"fit/{chain.id}/{place}"))
        for between in (None, *range(place + 1)):
            hearing, products = _products(
                car, tracked, None if between is None else cars[place - between], between or 0
            )
            sums[hearing] = sums.get(hearing, 0.0) + products
    return sums


def fit(sums: Sequence[Sums], fitted_on: str) -> Forecaster:
    if len(sums) < MIN_CHAINS:
        raise InputError(
            f"fitting needs at least {MIN_CHAINS} chains, not {len(sums)}; try a lower --min-duration"
        )
    weights = {}
    for hearing in sums[0]:
        total = np.sum([each[hearing] for each in sums], axis=0)
        count = len(total)
        solution = np.linalg.solve(total[:, :count] + _RIDGE * np.eye(count), total[:, count:])
        weights[hearing] = (solution.round(4) + 0.0).tolist()
    return Forecaster(fitted_on=fitted_on, weights=weights)


def write_forecaster(forecaster: Forecaster, path: Path) -> None:
    text = json.dumps(forecaster.model_dump(), separators=(",", ":"))
    path.write_text(text.replace("],", "],\n").replace(":[[", ":[\n[") + "\n", encoding="utf-8")


def _tracked(car: Trajectory, noise: random.Random) -> list[Target]:
    """Its rear, from the start of its recording, as perception makes it out from a car that keeps pace."""
    config, targets = told(StackConfig(), NOMINAL), []
    perception, centre = Perception(config), _TYPICAL_GAP + config.vehicle.length / 2
    for index, (front, speed, acceleration) in enumerate(states(car, _SETTLING), -_SETTLING):
        now = index * SAMPLE_PERIOD
        perception.on_chassis(now, Chassis(now, speed, acceleration))
        found = Detection(1, noise.gauss(centre, RANGE_SIGMA), 0.0, noise.gauss(0.0, RANGE_RATE_SIGMA))
        (scene,) = perception.on_camera(now, Detections(now, (found,), lane_curvature=0.0))
        assert isinstance(scene, Scene)
        if index >= 0:
            lead = scene.lead or Track(1, found.x - centre + _TYPICAL_GAP, 0.0, speed + (found.vx or 0.0))
            targets.append(
                Target(1, front - car.length + lead.gap - _TYPICAL_GAP, lead.speed, lead.acceleration)
            )
    return targets


def _products(
    car: Trajectory, tracked: list[Target], sender: Trajectory | None, between: int
) -> tuple[Hearing, Samples]:
    usable = len(tracked) - round(TIMES[-1] / SAMPLE_PERIOD)
    partners: Iterable[Partner | None] = [None] * usable
    if sender:
        partners = [Partner(1, between, x - sender.length, v, a) for x, v, a in heard(sender)[:usable]]
    memory = Memory(tracked[0])
    seen = [memory.observe(SAMPLE_PERIOD, *pair) for pair in zip(tracked, partners, strict=False)]
    later = np.arange(usable)[:, None] + np.round(TIMES / SAMPLE_PERIOD).astype(int)
    steady = np.array([lead.gap + each.lead_speed * TIMES for lead, each in zip(tracked, seen, strict=False)])
    features = np.array([each.values for each in seen])
    return seen[0].hearing, features.T @ np.hstack((features, car.x[later] - car.length - steady))
