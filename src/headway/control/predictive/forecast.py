"""How far the lead will travel."""

import numpy as np
from numpy.typing import NDArray

from headway.control.predictive.features import FEATURE_COUNTS, Features
from headway.errors import InputError
from headway.parameters.forecaster import Forecaster

Array = NDArray[np.float64]

TIMES = np.array([0, 0.5, 1, 1.5, 2, 2.5, 3, 4, 5, 6, 7, 8])
"""Seconds ahead, of each column of the weights."""


class Forecast:
    def __init__(self, forecaster: Forecaster, times: Array) -> None:
        self._times = times
        to_times = np.array([np.interp(times, TIMES, column) for column in np.eye(len(TIMES))])
        self._weights = {}
        for hearing, count in FEATURE_COUNTS.items():
            rows = forecaster.weights.get(hearing, ())
            if len(rows) != count or any(len(row) != len(TIMES) for row in rows):
                raise InputError(
                    f"the forecaster needs {count} rows of {len(TIMES)} weights under '{hearing}'"
                )
            self._weights[hearing] = np.array(rows) @ to_times

    def travel(self, features: Features) -> Array:
        """At each of its times. A car that stops stays stopped; it does not back up."""
        travel = features.lead_speed * self._times + features.values @ self._weights[features.hearing]
        return np.maximum.accumulate(travel)
