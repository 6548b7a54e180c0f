"""A car's shared plan: the speed that it will have gained by each of PLAN_TIMES."""

import numpy as np

from headway.messages import PLAN_TIMES

_KNOTS = (0.0, *PLAN_TIMES)


def aged(plan: tuple[float, ...], age: float) -> tuple[float, ...]:
    """The same plan, as of that much later."""
    if len(plan) != len(PLAN_TIMES):
        return ()
    gains = np.interp(np.add(_KNOTS, age), _KNOTS, (0.0, *plan))
    return tuple((gains[1:] - gains[0]).tolist())
