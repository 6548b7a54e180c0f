"""An error that hardly changes, such as a bias or a misalignment: a Kalman filter of one state."""

import math

_GATE = 3.5  # standard deviations beyond which a sample is taken for something else, such as a lane change


class SlowError:
    def __init__(self, sigma: float, wander: float) -> None:
        """`sigma` is how large it may be at first, and `wander` how far it may move in one second."""
        self.value = 0.0
        self._variance = self._first_variance = sigma**2
        self._wander, self._stamp = wander, math.inf

    @property
    def sigma(self) -> float:
        return math.sqrt(self._variance)

    def observe(self, now: float, sample: float, sigma: float) -> None:
        grown = self._variance + self._wander**2 * max(now - self._stamp, 0.0)
        self._variance, self._stamp = min(grown, self._first_variance), now
        innovation = sample - self.value
        # A sample beyond the gate still pulls a little, so that a wrong estimate cannot lock itself in.
        spread = max(self._variance + sigma**2, (innovation / _GATE) ** 2)
        gain = self._variance / spread
        self.value += gain * innovation
        self._variance *= 1 - gain
