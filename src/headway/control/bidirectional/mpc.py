"""The quadratic programme: the demands that best keep both gaps."""

from typing import NamedTuple

import numpy as np
import osqp
from numpy.typing import NDArray
from scipy import sparse
from scipy.linalg import expm

Array = NDArray[np.float64]

_STEP, _COUNT = 0.25, 20
TIMES = _STEP * np.arange(1, _COUNT + 1)
# On front error, front speed difference, acceleration, rear error and rear speed difference, as published.
_WEIGHTS = np.array([10.0, 8.0, 3.0, 6.0, 8.0])
_DEMAND_WEIGHT, _SOFTNESS = 20.0, 3000.0  # the latter on a constraint's violation, squared
_BRAKING, _ACCELERATION, _TOP_SPEED = 4.5, 2.5, 40.0


class Course(NamedTuple):
    """Of a neighbour at TIMES, from where our nearer bumper is now."""

    position: Array
    speed: Array


class Model(NamedTuple):
    gain: float
    lag: float
    time_gap: float
    floor: float  # the share of the wanted front gap that is never given up
    rear: bool


class Mpc:
    def __init__(self, model: Model) -> None:
        rates = np.zeros((4, 4))  # of travel, speed, acceleration and the demand
        rates[0, 1] = rates[1, 2] = 1
        rates[2, 2:] = -1 / model.lag, model.gain / model.lag
        transition, state, rows = expm(rates * _STEP)[:3], np.eye(3, 3 + _COUNT), []
        for index in range(_COUNT):
            rows.append(state := transition @ np.vstack((state, np.eye(1, 3 + _COUNT, 3 + index))))
        x, v, a = np.array(rows).transpose(1, 0, 2)
        self._model, self._roots = (
            model,
            np.sqrt(np.repeat(_WEIGHTS * [1, 1, 1, model.rear, model.rear], _COUNT)),
        )
        self._ours = self._roots[:, None] * np.vstack(
            (x + model.time_gap * v, v, a, x - model.time_gap * v, v)
        )
        self._limited = np.vstack((x + model.floor * model.time_gap * v, v, a, np.eye(_COUNT, 3 + _COUNT, 3)))
        cost = self._ours[:, 3:].T @ self._ours[:, 3:] + _DEMAND_WEIGHT * np.eye(_COUNT)
        # In these variables the cost is a plain sum of squares, on which OSQP converges in few iterations.
        self._to_demands = np.linalg.inv(np.linalg.cholesky(cost)).T
        slack = np.repeat(np.diag([-1.0, 1.0, 0.0, 0.0])[:, :2], _COUNT, axis=0) / np.sqrt(_SOFTNESS)
        rows_ = np.hstack((self._limited[:, 3:] @ self._to_demands, slack))
        self._scale = 1 / np.linalg.norm(rows_, axis=1)
        self._solver = osqp.OSQP()
        self._solver.setup(
            sparse.identity(_COUNT + 2, format="csc"),
            np.zeros(_COUNT + 2),
            sparse.csc_matrix(rows_ * self._scale[:, None]),
            np.full(4 * _COUNT, -np.inf),
            np.full(4 * _COUNT, np.inf),
            verbose=False,
            scaling=0,
            max_iter=400,
            check_termination=10,
            check_dualgap=False,
            adaptive_rho_interval=50,
            eps_abs=2e-3,
            eps_rel=2e-3,
        )

    def solve(
        self, state: Array, standstill: float, reserve: float, lead: Course, follower: Course
    ) -> tuple[float, bool]:
        """The first demand, and whether it was solved; if not, it is the unconstrained answer, clipped.

        `reserve` lengthens the wanted front gap, but not its floor.
        """
        _, speed, acceleration = state
        wanted = np.concatenate(
            (
                lead.position - standstill - reserve,
                lead.speed,
                np.zeros(_COUNT),
                follower.position + standstill,
                follower.speed,
            )
        )
        free = self._to_demands.T @ self._ours[:, 3:].T @ (self._roots * wanted - self._ours[:, :3] @ state)
        lower = np.repeat([-np.inf, 0.0, min(-_BRAKING, acceleration), -_BRAKING], _COUNT)
        upper = np.repeat(
            [0.0, max(_TOP_SPEED, speed + 3), max(_ACCELERATION, acceleration), _ACCELERATION], _COUNT
        )
        upper[:_COUNT] = lead.position - self._model.floor * standstill
        drift = self._limited[:, :3] @ state
        self._solver.update(
            q=np.append(-free, (0, 0)), l=(lower - drift) * self._scale, u=(upper - drift) * self._scale
        )
        result = self._solver.solve(raise_error=False)
        solved = result.info.status_val in (
            osqp.SolverStatus.OSQP_SOLVED,
            osqp.SolverStatus.OSQP_SOLVED_INACCURATE,
        )
        if not solved:
            self._solver.warm_start(x=np.zeros(_COUNT + 2), y=np.zeros(4 * _COUNT))
        return float(
            np.clip(self._to_demands[0] @ (result.x[:_COUNT] if solved else free), -_BRAKING, _ACCELERATION)
        ), solved
