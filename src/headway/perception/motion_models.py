"""One object's motion along our path: three Kalman filters, mixed by how well each explains it."""

import math

from headway.perception.kalman import Estimate, blend

# A single filter is either noisy in calm traffic, late in an emergency, or restless behind a stopped car.
_STILL, _CALM, _ABRUPT = range(3)
_CALM_JERK, _ABRUPT_JERK = 0.4, 2.0  # m²/s⁵
_ACCELERATION_MEMORY = 4.0  # s
_STARTING, _JOLTING, _CALMING, _STOPPING = 0.1, 0.08, 1.0, 2.0  # switches a second
_JOLT, _JOLT_SIGMA = -1.5, 3.0  # m/s²: how acceleration steps as motion turns abrupt
_STOPPING_SPEED = 0.5  # m/s
_FIRST_ACCELERATION_SIGMA = 0.7  # m/s²
_ODOMETRY = 0.002  # m² for each second and each metre; our wheel speed is not exact


class MotionModels:
    """An interacting multiple-model filter over gap, speed and acceleration."""

    def __init__(self, gap: float, gap_sigma: float, speed: float, speed_sigma: float) -> None:
        first = Estimate(
            gap, speed, 0.0, gap_sigma**2, 0.0, 0.0, speed_sigma**2, 0.0, _FIRST_ACCELERATION_SIGMA**2
        )
        self._models = [first.at_rest(), first, first.jolted(_JOLT, _JOLT_SIGMA)]
        still = 0.5 * math.exp(-0.5 * (speed / speed_sigma) ** 2) if speed_sigma < 2 else 0.0
        self._weights = [still, 0.99 * (1 - still), 0.01 * (1 - still)]
        self._combine()

    def predict(self, step: float, own_travel: float) -> None:
        drift, fade = _ODOMETRY * (step + own_travel), math.exp(-step / _ACCELERATION_MEMORY)
        self._models = [
            model.advanced(step, own_travel, jerk, fade, drift)
            for model, jerk in zip(self._mixed(min(step, 0.3)), (0.0, _CALM_JERK, _ABRUPT_JERK), strict=True)
        ]
        self._combine()

    def update(self, gap: float, gap_sigma: float, speed: float | None, speed_sigma: float) -> None:
        surprises = []
        for index, model in enumerate(self._models):
            model, surprise = model.with_gap(gap, gap_sigma)
            if speed is not None:
                model, further = model.with_speed(speed, speed_sigma)
                surprise += further
            self._models[index] = model
            surprises.append(surprise)
        least = min(surprises)
        weights = [
            weight * math.exp((least - surprise) / 2) + 1e-12
            for weight, surprise in zip(self._weights, surprises, strict=True)
        ]
        total = sum(weights)
        self._weights = [weight / total for weight in weights]
        self._combine()

    def _mixed(self, step: float) -> tuple[Estimate, Estimate, Estimate]:
        """Lets some of each model's weight flow into the others."""
        still, calm, abrupt = self._models
        at_rest, steady, sudden = (weight + 1e-12 for weight in self._weights)
        nearly_stopped = math.exp(-0.5 * (max(self.speed, 0.0) / _STOPPING_SPEED) ** 2) * (self.speed > -2)
        stops = _STOPPING * step * nearly_stopped
        starts, jolts, calms = _STARTING * step, _JOLTING * step, _CALMING * step
        flows = (
            [(at_rest * (1 - starts), still), (steady * stops, calm), (sudden * stops, abrupt)],
            [
                (steady * (1 - stops - jolts), calm),
                (sudden * calms, abrupt),
                (at_rest * starts, still.jolted(0.5, 1)),
            ],
            [(sudden * (1 - stops - calms), abrupt), (steady * jolts, calm.jolted(_JOLT, _JOLT_SIGMA))],
        )
        self._weights = [sum(weight for weight, _ in flow) for flow in flows]
        return blend(flows[_STILL]).at_rest(), blend(flows[_CALM]), blend(flows[_ABRUPT])

    def _combine(self) -> None:
        (still, calm, abrupt), (at_rest, steady, sudden) = self._models, self._weights
        self.gap = at_rest * still.gap + steady * calm.gap + sudden * abrupt.gap
        self.speed: float = steady * calm.speed + sudden * abrupt.speed
        self.acceleration = steady * calm.acceleration + sudden * abrupt.acceleration
        self.gap_variance = at_rest * still.gg + steady * calm.gg + sudden * abrupt.gg
        self.speed_variance = steady * calm.ss + sudden * abrupt.ss
