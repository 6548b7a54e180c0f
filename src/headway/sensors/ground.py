"""How high each of a lidar's echoes is above the ground."""

import math

import numpy as np
from numpy.typing import NDArray

_SECTORS = 90  # directions in which the ground is followed
_RING_WIDTH = 2.0  # m, the step in which it is followed
_SLOPE = 0.08  # by which the road may leave the plane under us
_MAX_STEP = 0.35  # m between two echoes of the ground
_SURE_STEP = 0.1  # m of that which is granted at once, since the echo may be of a low bumper

Values = NDArray[np.floating]
"""One for each echo."""


def above_ground(x: Values, y: Values, z: Values) -> Values:
    """A plane takes out pitch and roll; then the ground is followed outwards in each direction."""
    reach = np.hypot(x, y)
    height = z - _plane(x, y, z, reach)
    sector = ((np.arctan2(y, x) + math.pi) * (_SECTORS / math.tau)).astype(int) % _SECTORS
    ring = (reach / _RING_WIDTH).astype(int)
    lowest = np.full((ring.max(initial=0) + 1, _SECTORS), np.inf)
    np.minimum.at(lowest, (ring, sector), height.astype(float))
    ground, level, unseen = np.empty_like(lowest), np.zeros(_SECTORS), np.zeros(_SECTORS)
    for index, echoes in enumerate(lowest):
        unseen += _RING_WIDTH
        is_ground = abs(echoes - level) < np.minimum(_SLOPE * unseen, _MAX_STEP)
        ground[index] = np.where(is_ground, np.minimum(echoes, level + _SURE_STEP), level)
        level = np.where(is_ground, echoes, level)
        unseen[is_ground] = 0
    return np.asarray(height - ground[ring, sector])


def _plane(x: Values, y: Values, z: Values, reach: Values) -> Values:
    near = np.flatnonzero(reach < 25)[::5]
    terms, fit = np.stack([x[near], y[near], np.ones(len(near))], axis=1), np.zeros(3)
    for tolerance in (0.5, 0.25, 0.12):
        on_it = abs(z[near] - terms @ fit) < tolerance
        if on_it.sum() > 50:
            fit[:] = np.linalg.lstsq(terms[on_it], z[near][on_it])[0]
    return np.asarray(fit[0] * x + fit[1] * y + fit[2])
