"""A Kalman filter over gap, speed and acceleration. At this size plain floats are faster than arrays."""

import math
from collections.abc import Sequence
from typing import NamedTuple

_NEGLIGIBLE = 1e-6


class Estimate(NamedTuple):
    gap: float
    speed: float
    acceleration: float
    # The covariance, by the initials of the above.
    gg: float
    gs: float
    ga: float
    ss: float
    sa: float
    aa: float

    def advanced(self, step: float, own_travel: float, jerk: float, fade: float, drift: float) -> "Estimate":
        """`jerk` is the density of white jerk, `fade` the share of acceleration that lasts the step."""
        gap, speed, acceleration, gg, gs, ga, ss, sa, aa = self
        half = step * step / 2
        # The first two rows of transition x covariance.
        g_g, g_s, g_a = gg + step * gs + half * ga, gs + step * ss + half * sa, ga + step * sa + half * aa
        s_s, s_a = ss + step * sa, sa + step * aa
        noise = jerk * step
        return Estimate(
            gap + step * speed + half * acceleration - own_travel,
            speed + step * acceleration,
            fade * acceleration,
            g_g + step * g_s + half * g_a + noise * half * half / 5 + drift,
            g_s + step * g_a + noise * half * step / 4,
            fade * g_a + noise * half / 3,
            s_s + step * s_a + noise * half * 2 / 3,
            fade * s_a + noise * step / 2,
            fade * fade * aa + noise,
        )

    def with_gap(self, gap: float, sigma: float) -> tuple["Estimate", float]:
        """The corrected estimate, and -2 log likelihood of the measurement."""
        return self._corrected(gap - self.gap, self.gg + sigma * sigma, self.gg, self.gs, self.ga)

    def with_speed(self, speed: float, sigma: float) -> tuple["Estimate", float]:
        return self._corrected(speed - self.speed, self.ss + sigma * sigma, self.gs, self.ss, self.sa)

    def at_rest(self) -> "Estimate":
        return Estimate(self.gap, 0.0, 0.0, self.gg, 0.0, 0.0, 0.0, 0.0, 0.0)

    def jolted(self, change: float, sigma: float) -> "Estimate":
        gap, speed, acceleration, gg, gs, ga, ss, sa, aa = self
        return Estimate(gap, speed, acceleration + change, gg, gs, ga, ss, sa, aa + sigma * sigma)

    def _corrected(
        self, error: float, variance: float, g: float, s: float, a: float
    ) -> tuple["Estimate", float]:
        """`g`, `s` and `a` are the measured quantity's column of the covariance."""
        gap, speed, acceleration, gg, gs, ga, ss, sa, aa = self
        g_gain, s_gain, a_gain = g / variance, s / variance, a / variance
        corrected = Estimate(
            gap + g_gain * error,
            speed + s_gain * error,
            acceleration + a_gain * error,
            gg - g_gain * g,
            gs - g_gain * s,
            ga - g_gain * a,
            ss - s_gain * s,
            sa - s_gain * a,
            aa - a_gain * a,
        )
        return corrected, error * error / variance + math.log(variance)


def blend(parts: Sequence[tuple[float, Estimate]]) -> Estimate:
    """The one Gaussian with the mean and covariance of a weighted mixture."""
    total, result = parts[0]
    for weight, other in parts[1:]:
        total += weight
        if weight < _NEGLIGIBLE * total:
            continue
        new = weight / total
        old, spread = 1 - new, new * (1 - new)
        g, s, a = other.gap - result.gap, other.speed - result.speed, other.acceleration - result.acceleration
        result = Estimate(
            result.gap + new * g,
            result.speed + new * s,
            result.acceleration + new * a,
            old * result.gg + new * other.gg + spread * g * g,
            old * result.gs + new * other.gs + spread * g * s,
            old * result.ga + new * other.ga + spread * g * a,
            old * result.ss + new * other.ss + spread * s * s,
            old * result.sa + new * other.sa + spread * s * a,
            old * result.aa + new * other.aa + spread * a * a,
        )
    return result
