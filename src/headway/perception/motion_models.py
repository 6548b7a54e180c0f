"""One object's motion along our path: three Kalman filters, mixed by how well each explains it."""

import math

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

# A single filter is either noisy in calm traffic, late in an emergency, or restless behind a stopped car.
_STILL, _CALM, _ABRUPT = range(3)
_JERK_DENSITY = np.array([0.0, 0.5, 30.0])  # m²/s⁵
_ACCELERATION_MEMORY = 4.0  # s
_SWITCH_RATES = np.array([[0.0, 0.1, 0.005], [0.0, 0.0, 0.04], [0.0, 0.6, 0.0]])  # 1/s, from row to column
_STOPPING_RATE = 2.0  # 1/s, once the speed is near zero
_STOPPING_SPEED = 0.5  # m/s


class MotionModels:
    """An interacting multiple-model filter over gap, speed and acceleration."""

    def __init__(self, gap: float, gap_sigma: float, speed: float, speed_sigma: float) -> None:
        self._states = np.tile((gap, speed, 0.0), (3, 1))
        self._covariances = np.tile(np.diag((gap_sigma**2, speed_sigma**2, 0.7**2)), (3, 1, 1))
        still = 0.5 * math.exp(-0.5 * (speed / speed_sigma) ** 2) if speed_sigma < 2 else 0.0
        self._weights = np.array([still, 0.95 * (1 - still), 0.05 * (1 - still)])
        self._stop(_STILL)
        self._combine()

    def predict(self, step: float, own_travel: float) -> None:
        self._mix(step)
        transition = np.array(
            [[1, step, step**2 / 2], [0, 1, step], [0, 0, math.exp(-step / _ACCELERATION_MEMORY)]]
        )
        jerk_effect = np.array(
            [
                [step**5 / 20, step**4 / 8, step**3 / 6],
                [step**4 / 8, step**3 / 3, step**2 / 2],
                [step**3 / 6, step**2 / 2, step],
            ]
        )
        self._stop(_STILL)
        self._states = self._states @ transition.T
        self._states[:, 0] -= own_travel
        self._covariances = transition @ self._covariances @ transition.T
        self._covariances += _JERK_DENSITY[:, None, None] * jerk_effect
        self._covariances[:, 0, 0] += 0.002 * step + 0.002 * own_travel  # wheel speed is not exact
        self._combine()

    def update(self, gap: float, gap_sigma: float, speed: float | None, speed_sigma: float) -> None:
        surprise = self._measure(0, gap, gap_sigma)
        if speed is not None:
            surprise += self._measure(1, speed, speed_sigma)
        self._weights = self._weights * np.exp((surprise.min() - surprise) / 2) + 1e-12
        self._weights /= self._weights.sum()
        self._combine()

    def _measure(self, index: int, value: float, sigma: float) -> Array:
        """Corrects every model; gives each one's -2 log likelihood."""
        error = value - self._states[:, index]
        column = self._covariances[:, :, index]
        variance = column[:, index] + sigma**2
        gain = column / variance[:, None]
        self._states = self._states + gain * error[:, None]
        self._covariances = self._covariances - gain[:, :, None] * column[:, None, :]
        return np.asarray(error**2 / variance + np.log(variance))

    def _mix(self, step: float) -> None:
        switches = _SWITCH_RATES * step
        nearly_stopped = math.exp(-0.5 * (max(self.speed, 0.0) / _STOPPING_SPEED) ** 2)
        switches[_CALM:, _STILL] = _STOPPING_RATE * min(step, 0.2) * nearly_stopped * (self.speed > -2)
        switches += np.diag(1 - switches.sum(axis=1))
        flows = switches.T * self._weights + 1e-15
        self._weights = flows.sum(axis=1)
        shares = flows / self._weights[:, None]
        states = shares @ self._states
        spread = self._states[None] - states[:, None]
        scatter = self._covariances + spread[..., :, None] * spread[..., None, :]
        self._states, self._covariances = states, (shares[..., None, None] * scatter).sum(axis=1)

    def _stop(self, model: int) -> None:
        self._states[model, 1:] = 0
        self._covariances[model, 1:, :] = self._covariances[model, :, 1:] = 0

    def _combine(self) -> None:
        self.gap: float
        self.speed: float
        self.acceleration: float
        self.gap, self.speed, self.acceleration = (self._weights @ self._states).tolist()
        self.gap_variance = float(self._weights @ self._covariances[:, 0, 0])
        self.speed_variance = float(self._weights @ self._covariances[:, 1, 1])
