"""The `actual` values of a Headway car in one run: fixed by the scenario, drawn, or nominal."""

import random
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from headway.bench.scenario.actual import Fidelity
from headway.bench.scenario.cars import Car
from headway.bench.scenario.scenario import Scenario


class Spread(NamedTuple):
    """A key's nominal value, and the range within which the field bench draws it evenly."""

    nominal: float
    low: float
    high: float


SPREADS = {
    "brake_gain": Spread(1.0, 0.85, 1.3),
    "throttle_gain": Spread(1.0, 0.8, 1.3),
    "dead_band": Spread(0.0, 0.0, 0.05),
    "brake_curve": Spread(1.0, 1.0, 1.3),
    "dead_time": Spread(0.3, 0.2, 0.35),
    "lag": Spread(1.0, 0.5, 1.2),
    "creep": Spread(0.0, 0.2, 0.5),
    "engine_braking": Spread(0.0, 0.2, 0.6),
    "shift_hole": Spread(0.0, 0.2, 0.4),
    "pitch": Spread(0.0, 1.0, 3.0),
    "camera_latency": Spread(0.0, 0.05, 0.15),
    "camera_rate_lag": Spread(0.0, 0.1, 0.1),
    "camera_yaw": Spread(0.0, -1.0, 1.0),
    "camera_first_sight": Spread(150.0, 150.0, 150.0),
    "gnss_latency": Spread(0.0, 0.03, 0.08),
}
SCALE_SIGMA = 0.07  # of the camera's scale among targets, as measured on a Mobileye
_SCALE_CUT = 3.0  # standard deviations


@dataclass(frozen=True, slots=True)
class Draws:
    values: Mapping[str, float]  # by key of `actual`, in that key's unit
    camera_scales: Mapping[str, float]  # by target

    def listed(self) -> dict[str, Any]:
        return {**self.values, "camera_scale": dict(self.camera_scales)}


def draw(car: Car, fidelity: Fidelity, stream: str, targets: Iterable[str]) -> Draws:
    """Returns the car's values. Each has a random stream of its own, so fixing one moves no other."""
    assert car.headway is not None
    values = {
        key: random.Random(f"{stream}/{key}").uniform(low, high) if fidelity == "field" else nominal
        for key, (nominal, low, high) in SPREADS.items()
    }
    values["camera_yaw"] += car.headway.mounts.camera_yaw
    values |= car.actual.model_dump(exclude_none=True, exclude={"camera_scale"})
    scales = {
        target: car.actual.camera_scale or (_scale(f"{stream}/{target}") if fidelity == "field" else 1.0)
        for target in targets
    }
    return Draws(values, scales)


def draws_of(scenario: Scenario, name: str, seed: int) -> Draws:
    others = [other for other in scenario.cars if other != name]
    return draw(scenario.cars[name], scenario.fidelity, f"{seed}/{name}/actual", others)


def _scale(stream: str) -> float:
    gauss = random.Random(f"{stream}/camera_scale").gauss
    while abs(deviation := gauss()) > _SCALE_CUT:
        pass
    return 1 + SCALE_SIGMA * deviation
