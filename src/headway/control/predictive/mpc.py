"""The quadratic programme: the jerks that best keep a reference, within limits."""

from typing import NamedTuple

import numpy as np
import osqp
from numpy.typing import NDArray
from scipy import sparse

Array = NDArray[np.float64]

STEPS = np.array([0.1, 0.2, 0.2, 0.3, 0.3, 0.4, 0.4, 0.5, 0.5, 0.6, 0.6, 0.8, 0.8, 1.0, 1.0])  # s
ENDS = np.cumsum(STEPS)
MAX_ITERATIONS = 250
"""The deadline. It is a count, not a time, so that a run can be repeated exactly."""

_SOFTNESS = 0.1  # m of the floor given up for the cost of one metre-second of spacing error
_FLOOR_SHARE = 0.4  # of the time gap, which the floor keeps too


class Bounds(NamedTuple):
    acceleration: float
    deceleration: float
    braking_jerk: float


class Solution(NamedTuple):
    first_jerk: float
    solved: bool
    seconds: float
    speeds: Array  # at ENDS


def _responses() -> Array:
    """Position, speed and acceleration at each step's end, per unit of the first state and of each jerk."""
    state, responses = np.eye(3, 3 + len(STEPS)), []
    for index, step in enumerate(STEPS):
        state = np.array([[1, step, step**2 / 2], [0, 1, step], [0, 0, 1]]) @ state
        state[:, 3 + index] += step**3 / 6, step**2 / 2, step
        responses.append(state)
    return np.array(responses).transpose(1, 0, 2)


class Mpc:
    """Minimises the integral of spacing error² + weights x (acceleration², jerk²)."""

    def __init__(self, time_gap: float, acceleration_weight: float, jerk_weight: float) -> None:
        position, speed, acceleration = _responses()
        count, reach = len(STEPS), position + time_gap * speed
        durations = (STEPS + np.append(STEPS[1:], STEPS[-1])) / 2
        pull = reach[:, 3:].T * durations
        cost = pull @ reach + acceleration_weight * (acceleration[:, 3:].T * durations) @ acceleration
        # In these variables the cost is a plain sum of squares, on which OSQP converges in few iterations.
        self._to_jerks = np.linalg.inv(np.linalg.cholesky(cost[:, 3:] + jerk_weight * np.diag(STEPS))).T
        self._from_reference, self._from_state = self._to_jerks.T @ pull, self._to_jerks.T @ cost[:, :3]

        jerk = np.eye(count, 3 + count, 3)
        limited = np.vstack((acceleration, speed, jerk, position + _FLOOR_SHARE * time_gap * speed))
        rows = np.column_stack((limited[:, 3:] @ self._to_jerks, np.repeat([0, 0, 0, -_SOFTNESS], count)))
        self._speeds = speed
        self._drift, self._scale = limited[:, :3], 1 / np.linalg.norm(rows, axis=1)
        self._lower, self._upper = np.full((4, count), -np.inf), np.full((4, count), np.inf)
        self._lower[1] = 0
        self._solver = osqp.OSQP()
        self._solver.setup(
            sparse.identity(count + 1, format="csc"),
            np.zeros(count + 1),
            sparse.csc_matrix(rows * self._scale[:, None]),
            self._lower.ravel(),
            self._upper.ravel(),
            verbose=False,
            warm_starting=True,
            scaling=0,
            max_iter=MAX_ITERATIONS,
            check_termination=5,
            check_dualgap=False,
            adaptive_rho_interval=25,
            eps_abs=2e-3,
            eps_rel=2e-3,
        )

    def solve(self, state: Array, reference: Array, floor: Array, bounds: Bounds) -> Solution:
        """`reference` is for position + time gap x speed, and `floor` the softened limit on getting close.

        If OSQP fails or runs out of iterations, this gives the unconstrained answer, clipped.
        """
        unconstrained = self._from_reference @ reference - self._from_state @ state
        # A car that is already past a bound is given time to come back.
        self._lower[0] = np.minimum(-bounds.deceleration, state[2] + bounds.braking_jerk * ENDS)
        self._upper[0] = np.maximum(bounds.acceleration, state[2] - bounds.braking_jerk / 2 * ENDS)
        self._lower[2], self._upper[3] = -bounds.braking_jerk, floor
        drift = self._drift @ state
        self._solver.update(
            q=np.append(-unconstrained, 0),
            l=(self._lower.ravel() - drift) * self._scale,
            u=(self._upper.ravel() - drift) * self._scale,
        )
        result = self._solver.solve(raise_error=False)
        solved = result.info.status_val in (
            osqp.SolverStatus.OSQP_SOLVED,
            osqp.SolverStatus.OSQP_SOLVED_INACCURATE,
        )
        if not solved and not np.isfinite(result.x).all():
            self._solver.warm_start(x=np.zeros_like(result.x), y=np.zeros_like(result.y))
        jerks = self._to_jerks @ (result.x[:-1] if solved else unconstrained)
        speeds = self._speeds @ np.concatenate((state, jerks))
        return Solution(max(float(jerks[0]), -bounds.braking_jerk), solved, result.info.run_time, speeds)
