"""The glide that needs the least work from the engine, as a quadratic programme."""

from typing import NamedTuple

import numpy as np
import osqp
from scipy import sparse

_STEPS = 12
_BRAKING, _PULL = 1.5, 1.0  # m/s² at most
_SMOOTHNESS = 0.3  # s²/m: cost of acceleration², against that of the engine's push


class Glide(NamedTuple):
    step: float  # s
    speeds: list[float]

    def at(self, time: float) -> tuple[float, float]:
        """Speed and acceleration."""
        index = min(int(time / self.step), _STEPS - 1)
        rate = (self.speeds[index + 1] - self.speeds[index]) / self.step
        return self.speeds[index] + rate * (min(time, _STEPS * self.step) - index * self.step), rate


class GlideMpc:
    """Its variables are each step's change of speed and the engine's part in it, so any time fits."""

    def __init__(self) -> None:
        same, none = np.eye(_STEPS), np.zeros((_STEPS, _STEPS))
        mean_speed = np.append((np.arange(_STEPS, 0, -1) - 0.5) / _STEPS, np.zeros(_STEPS))
        rows = np.vstack(
            (np.block([[same, none], [np.tri(_STEPS), none], [-same, same], [none, same]]), mean_speed)
        )
        self._solver = osqp.OSQP()
        cost = sparse.diags([2 * _SMOOTHNESS] * _STEPS + [1e-3] * _STEPS, format="csc")
        free = np.full(len(rows), np.inf)
        self._solver.setup(
            cost, np.zeros(2 * _STEPS), sparse.csc_matrix(rows), -free, free, verbose=False, max_iter=600,
            adaptive_rho_interval=25, check_dualgap=False, eps_abs=5e-3, eps_rel=1e-3,
        )  # fmt: skip

    def covering(
        self,
        distance: float,
        time: float,
        speed: float,
        speeds: tuple[float, float],
        resistance: float,
        worth: float,
    ) -> Glide | None:
        """Within `speeds`. `worth` is that of speed at the end, against the work that buys it."""
        step, (slowest, fastest) = time / _STEPS, speeds
        mean_change = distance / time - speed
        lower = np.repeat([-_BRAKING * step, min(slowest - speed, 0.0), resistance * step, 0.0], _STEPS)
        upper = np.repeat([_PULL * step, max(fastest - speed, 0.0), np.inf, np.inf], _STEPS)
        self._solver.update(
            q=np.repeat([-worth * step, step], _STEPS),
            l=np.append(lower, mean_change),
            u=np.append(upper, mean_change),
        )
        result = self._solver.solve(raise_error=False)
        if result.info.status_val not in (
            osqp.SolverStatus.OSQP_SOLVED,
            osqp.SolverStatus.OSQP_SOLVED_INACCURATE,
        ):
            self._solver.warm_start(x=np.zeros(2 * _STEPS), y=np.zeros(4 * _STEPS + 1))
            return None
        return Glide(step, (speed + np.cumsum(np.append(0.0, result.x[:_STEPS]))).tolist())
