import numpy as np
import pytest

from headway.actuation.limiter import Limiter

STEP = 0.01


def release_after(seconds):
    """The demands once an emergency braking of that length is no longer wanted."""
    limiter = Limiter(brake_lag=0.25)
    cycles = round(seconds / STEP)
    for cycle in range(cycles):
        limiter.follow(cycle * STEP, -7.0, 15.0)
    return np.array([limiter.limit((cycles + cycle) * STEP, STEP, 0.0, 15.0) for cycle in range(200)])


def test_a_false_alarm_of_one_image_costs_under_a_metre_a_second_after_it_ends():
    demands = release_after(0.1)
    assert demands[0] == pytest.approx(-7 * (1 - np.exp(-0.1 / 0.25)))
    assert -demands.sum() * STEP < 1


def test_braking_that_is_still_wanted_is_not_taken_back():
    limiter = Limiter(brake_lag=0.25)
    limiter.follow(0.0, 0.0, 15.0)
    limiter.follow(STEP, -7.0, 15.0)
    assert limiter.limit(2 * STEP, STEP, -7.0, 15.0) < -6.8


def test_allowed_braking_is_demanded_at_once_and_held_steadily():
    limiter = Limiter(brake_lag=0.25)
    demands = [limiter.limit(cycle * STEP, STEP, -7.0, 15.0, allowed_braking=6.0) for cycle in range(100)]
    assert set(demands) == {-6.0}


def test_a_brake_that_has_built_up_comes_off_gradually():
    demands = release_after(2.0)
    assert demands[0] < -6.8
    assert np.diff(demands).max() <= 10 * STEP + 1e-9
    assert demands[-1] == 0


def test_the_throttle_still_rises_at_a_limited_rate_after_a_short_lift():
    limiter = Limiter(brake_lag=0.25)
    limiter.follow(0.0, 1.5, 15.0)
    limiter.follow(2.0, 0.0, 15.0)
    assert limiter.limit(2.0 + STEP, STEP, 1.5, 15.0) == pytest.approx(5 * STEP)
