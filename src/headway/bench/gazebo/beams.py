"""The grid of ranges that Gazebo renders, as a VLP-16's datagrams."""

import math

import numpy as np

from headway.wire import vlp16

PERIOD = 0.1  # s a turn
LASERS = 16
COLUMNS = 1800  # firings a turn
HIGHEST = math.radians(15)  # rad; the lowest beam is as far below level
NEAREST = 0.5  # m
FARTHEST = 100.0  # m
FIRST_BEARING = -math.pi  # rad, anticlockwise from ahead
LAST_BEARING = math.pi - math.tau / COLUMNS  # rad
RANGE_NOISE = 0.02  # m; the data sheet's accuracy is 0.03
LOST_ECHOES = 0.05  # share, for dark paint and glass; assumed


def datagrams(grid: bytes, time: float, cut: float, random: np.random.Generator) -> list[bytes]:
    """One turn, which ends just past the azimuth `cut`, in degrees clockwise: there a reader closes it.

    `grid` is float32, by beam from the lowest and then by bearing. It is not finite where there is no echo.
    """
    exact = np.frombuffer(grid, np.float32).reshape(LASERS, COLUMNS).T
    ranges = exact + random.normal(0.0, RANGE_NOISE, exact.shape)
    ranges[random.random(ranges.shape) < LOST_ECHOES] = math.nan
    firings = math.ceil(cut / 360 * COLUMNS) + vlp16.FIRINGS_A_PACKET + np.arange(COLUMNS)
    return vlp16.encode(ranges[(COLUMNS // 2 - firings) % COLUMNS], firings * 360 / COLUMNS, time)
