"""How the camera misjudges a target. With true range r and range rate u:

    range = k r + range_drift r a + white
    rate  = k lag_T[u] + (rate_drift + rate_drift_share r) b + white
    y     = true y + r tan(yaw) + white

`a` and `b` are Gauss-Markov processes of unit variance. The latency is the caller's: it gives the truth as
it was when the image was taken.
"""

import math
import random
from dataclasses import dataclass

from headway.bench.scenario.actual import Fidelity
from headway.bench.world.draws import Draws

RANGE_SIGMA = 1.10  # m, of the nominal camera, from the CACCu paper
RANGE_RATE_SIGMA = 0.96  # m/s, from the same
SIDEWAYS_SIGMA = 0.2  # m, assumed
_RANGE_MEMORY = 1.5  # s, the time constant of a, as measured
_RATE_MEMORY = 0.9  # s, that of b
_STANDING_RANGE = 10.0  # m within which the camera knows that neither car moves
_SILENCE = 0.29  # s from the image that begins a silence to the next, as measured


@dataclass(frozen=True, slots=True, kw_only=True)
class CameraModel:
    """Every noise is a standard deviation."""

    period: float  # s
    range_noise: float  # m
    rate_noise: float  # m/s
    lateral_noise: float  # m
    range_noise_share: float = 0.0  # of the range
    range_drift: float = 0.0  # of the range
    rate_drift: float = 0.0  # m/s
    rate_drift_share: float = 0.0  # 1/s
    silence_chance: float = 0.0  # for each image


CAMERAS: dict[Fidelity, CameraModel] = {
    "nominal": CameraModel(
        period=0.1, range_noise=RANGE_SIGMA, rate_noise=RANGE_RATE_SIGMA, lateral_noise=SIDEWAYS_SIGMA
    ),
    "field": CameraModel(
        period=0.08,
        range_noise=0.03,
        range_noise_share=0.002,
        rate_noise=0.08,
        lateral_noise=0.03,
        range_drift=0.02,
        rate_drift=0.1,
        rate_drift_share=0.008,
        silence_chance=1 / 1700,
    ),
}


@dataclass(slots=True)
class _Memory:
    """What carries over from one image of a target to the next."""

    time: float
    rate: float  # u
    lagged_rate: float  # lag_T[u]
    range_error: float = 0.0  # a
    rate_error: float = 0.0  # b


class CameraErrors:
    def __init__(self, model: CameraModel, draws: Draws, noise: random.Random) -> None:
        self._model = model
        self._noise = noise
        self._scales = draws.camera_scales
        self._rate_lag = draws.values["camera_rate_lag"]
        self._skew = math.tan(math.radians(draws.values["camera_yaw"]))
        self._drifts = model.range_drift > 0
        self._memories: dict[str, _Memory] = {}

    def interval(self) -> float:
        """Draws the time from this image to the next."""
        chance = self._model.silence_chance
        return _SILENCE if chance and self._noise.random() < chance else self._model.period

    def measure(
        self, time: float, target: str, place: complex, rate: float, *, both_stand: bool = False
    ) -> tuple[float, float, float]:
        """Returns the range, y and range rate reported of a target at `place` from the camera's origin."""
        model, gauss, distance = self._model, self._noise.gauss, place.real
        held = self._drifts and both_stand and distance <= _STANDING_RANGE
        memory = self._advanced(time, target, rate, held)
        scale = self._scales[target]
        slow_range = (scale + model.range_drift * memory.range_error) * distance
        rate_drift = model.rate_drift + model.rate_drift_share * distance
        slow_rate = scale * memory.lagged_rate + rate_drift * memory.rate_error
        y = place.imag + distance * self._skew
        return (
            gauss(slow_range, model.range_noise + model.range_noise_share * distance),
            gauss(y, model.lateral_noise) if model.lateral_noise else y,
            0.0 if held else gauss(slow_rate, model.rate_noise),
        )

    def _advanced(self, time: float, target: str, rate: float, held: bool) -> _Memory:
        memory = self._memories.get(target)
        if memory is None:
            memory = self._memories[target] = _Memory(-math.inf, rate, rate)
        step = time - memory.time
        if self._drifts:
            if not held or math.isinf(step):
                memory.range_error = self._wandered(memory.range_error, step / _RANGE_MEMORY)
            memory.rate_error = self._wandered(memory.rate_error, step / _RATE_MEMORY)
        if self._rate_lag:
            # The lag's exact answer to a rate that changes evenly between two images.
            trail = self._rate_lag * (rate - memory.rate) / step
            transient = memory.lagged_rate - memory.rate + trail
            memory.lagged_rate = rate - trail + transient * math.exp(-step / self._rate_lag)
        else:
            memory.lagged_rate = rate
        memory.time = time
        memory.rate = rate
        return memory

    def _wandered(self, value: float, time_constants: float) -> float:
        kept = math.exp(-time_constants)
        return self._noise.gauss(kept * value, math.sqrt(1 - kept**2))
