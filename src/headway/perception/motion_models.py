"""The ways in which an object may move, and how it passes from one to another.

A single filter is either noisy in calm traffic, late in an emergency, or restless behind a stopped car. So
each track mixes six: still, calm and abrupt; the first two again with a camera whose range rate is false;
and creeping, since from afar a camera cannot tell a slow car from a standing one that it misjudges.
"""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

# The state. Places are in the track's own coordinates, along and across our path.
ALONG = 0  # m
SPEED = 1  # m/s
ACCELERATION = 2  # m/s²
ACROSS = 3  # m
LATERAL_SPEED = 4  # m/s
SCALE = 5  # logarithm of the factor by which the camera reads this object long
RANGE_DRIFT = 6  # the camera's slow error of range, in standard deviations
RATE_DRIFT = 7  # the same, of range rate
FALSE_RATE = 8  # m/s that a confused camera adds to the range rate
STATES = 9
SCALED = np.isin(range(STATES), (ALONG, SPEED, ACCELERATION, RATE_DRIFT, FALSE_RATE))  # by that factor

STILL, CALM, ABRUPT, STILL_FALSE_RATE, CALM_FALSE_RATE, CREEPING = range(6)
MODELS = 6
MOVING = 1 - np.isin(range(MODELS), (STILL, STILL_FALSE_RATE))
DRIVEN = np.isin(range(MODELS), (CALM, ABRUPT, CALM_FALSE_RATE)).astype(float)  # may accelerate and steer

_CALM_JERK = 0.5  # m²/s⁵, the density of white jerk that follows NGSIM's drivers best
_ABRUPT_JERK = 2.0  # m²/s⁵, while a hard braking builds up or ends
_ACCELERATION_MEMORY = 3.0  # s; few drivers hold a pedal for longer
_LATERAL_MEMORY = 5.0  # s, about one change of lane
_RANGE_DRIFT_MEMORY = 1.5  # s, measured on a Mobileye
_RATE_DRIFT_MEMORY = 0.9  # s, the same
_SCALE_WANDER = 1e-6  # 1/s, of variance: the scale stays, but for a change of pitch
_FALSE_RATE_WANDER = 1.0  # m²/s³; in real captures a false rate fades within two seconds

# Switches a second.
_STARTING = 0.1  # a wait in a queue lasts about 10 s
_CREEP_ENDS = 0.3  # nobody creeps evenly for long
_JOLTING = 0.08  # more finds a braking sooner, and more often where there is none
_CALMING = 1.0  # a jolt lasts about a second
_STOPPING = 2.0  # of a car that has all but stopped
_FALSE_RATE_AT_REST = 0.02  # as often as other stacks' users report it, and some more
_FALSE_RATE_MOVING = 0.0005  # rare, so that it does not explain a real braking away
_RATE_RECOVERS = 0.3  # a false rate lasts for seconds
_STOPPING_SPEED = 0.5  # m/s: what "all but stopped" means
FASTEST_CREEP = 5.0  # m/s; a faster car may drive evenly too, but to count on it would delay our braking
_OVERSHOOT = 2.0  # m/s by which the estimate of a car that stops hard may pass through zero

_START = (0.5, 1.0)  # m/s², mean and standard deviation of the step as a car moves off
_JOLT = (-1.5, 3.0)  # m/s², the same as its motion turns abrupt, which is mostly braking
_FALSE_RATE_STEP = (0.0, 4.0)  # m/s, the same as the rate turns false
_FALSE_RATE_AWAY = (5.0, 2.5)  # m/s, the same of a moving car; a rate that says "slower" is better believed

# Of a new object.
_FIRST_WEIGHTS = (0.25, 0.63, 0.01, 0.005, 0.005, 0.1)  # a third of what we meet is parked or queueing
_CREEPING_SPEED = 1.5  # m/s, both mean and standard deviation
_FIRST_PLACE_SIGMA = 50.0  # m: nothing is known before the first measurement
_FIRST_SPEED_SIGMA = 12.0  # m/s, the spread of traffic's speeds
_FIRST_ACCELERATION_SIGMA = 0.7  # m/s², as in NGSIM
_FIRST_LATERAL_SIGMA = 0.3  # m/s; most cars keep their lane
_FIRST_FALSE_RATE_SIGMA = 15.0  # m/s; a standing car may first be reported as moving with us


def _steps() -> tuple[Array, Array]:
    """The mean and the variance that each switch adds to each state, by model before and model after."""
    means, variances = np.zeros((2, MODELS, MODELS, STATES))
    for before, after, state, (mean, sigma) in (
        (STILL, CALM, ACCELERATION, _START),
        (STILL_FALSE_RATE, CALM_FALSE_RATE, ACCELERATION, _START),
        (CREEPING, CALM, ACCELERATION, _START),
        (CALM, ABRUPT, ACCELERATION, _JOLT),
        (CREEPING, ABRUPT, ACCELERATION, _JOLT),
        (STILL, STILL_FALSE_RATE, FALSE_RATE, _FALSE_RATE_STEP),
        (CALM, CALM_FALSE_RATE, FALSE_RATE, _FALSE_RATE_AWAY),
    ):
        means[before, after, state], variances[before, after, state] = mean, sigma**2
    return means, variances


def _switch_rates(switches: dict[tuple[int, int], float]) -> Array:
    rates = np.zeros((MODELS, MODELS))
    for (before, after), rate in switches.items():
        rates[before, after] += rate
        rates[before, before] -= rate
    return rates


STEP_MEANS, STEP_VARIANCES = _steps()
_RATES = _switch_rates(
    {
        (STILL, CALM): _STARTING,
        (STILL_FALSE_RATE, CALM_FALSE_RATE): _STARTING,
        (CREEPING, CALM): _CREEP_ENDS,
        (CALM, ABRUPT): _JOLTING,
        (CREEPING, ABRUPT): _JOLTING,
        (ABRUPT, CALM): _CALMING,
        (STILL, STILL_FALSE_RATE): _FALSE_RATE_AT_REST,
        (CALM, CALM_FALSE_RATE): _FALSE_RATE_MOVING,
        (STILL_FALSE_RATE, STILL): _RATE_RECOVERS,
        (CALM_FALSE_RATE, CALM): _RATE_RECOVERS,
    }
)
_STOPPING_RATES = _switch_rates(
    {
        (CALM, STILL): _STOPPING,
        (ABRUPT, STILL): _STOPPING,
        (CALM_FALSE_RATE, STILL_FALSE_RATE): _STOPPING,
        (CREEPING, STILL): _CREEP_ENDS,
    }
)
_LONGEST_SWITCH = 0.3  # s; over a longer step the chances of switching would add up to more than 1


def nearly_stopped(speed: float) -> float:
    """From 0 to 1."""
    return math.exp(-0.5 * (max(speed, 0.0) / _STOPPING_SPEED) ** 2) * (speed > -_OVERSHOOT)


@lru_cache(maxsize=512)
def dynamics(milliseconds: int) -> tuple[Array, Array, Array, Array]:
    """For one step: each model's transition and process noise, and the chances of each switch.

    The second set of chances is added in proportion to `nearly_stopped`.
    """
    step = milliseconds / 1000
    transition, noise = np.zeros((2, MODELS, STATES, STATES))
    for state, wander in ((ALONG, 0.0), (ACROSS, 0.0), (SCALE, _SCALE_WANDER)):
        transition[:, state, state], noise[:, state, state] = 1.0, wander * step
    for state, memory in ((RANGE_DRIFT, _RANGE_DRIFT_MEMORY), (RATE_DRIFT, _RATE_DRIFT_MEMORY)):
        fade = math.exp(-step / memory)
        transition[:, state, state], noise[:, state, state] = fade, 1 - fade**2
    for model in (STILL_FALSE_RATE, CALM_FALSE_RATE):
        transition[model, FALSE_RATE, FALSE_RATE] = 1.0
        noise[model, FALSE_RATE, FALSE_RATE] = _FALSE_RATE_WANDER * step
    fade = math.exp(-step / _ACCELERATION_MEMORY)
    white_jerk = np.array(
        [
            [step**5 / 20, step**4 / 8, step**3 / 6],
            [step**4 / 8, step**3 / 3, step**2 / 2],
            [step**3 / 6, step**2 / 2, step],
        ]
    )
    for model, jerk in ((CALM, _CALM_JERK), (ABRUPT, _ABRUPT_JERK), (CALM_FALSE_RATE, _ABRUPT_JERK)):
        transition[model, :3, :3] = [[1.0, step, step**2 / 2], [0.0, 1.0, step], [0.0, 0.0, fade]]
        noise[model, :3, :3] = jerk * white_jerk
        transition[model, ACROSS, LATERAL_SPEED] = step
        transition[model, LATERAL_SPEED, LATERAL_SPEED] = math.exp(-step / _LATERAL_MEMORY)
    transition[ABRUPT, ACCELERATION, ACCELERATION] = 1.0  # a hard braking is held
    transition[CREEPING, :2, :2] = [[1.0, step], [0.0, 1.0]]
    switching = min(step, _LONGEST_SWITCH)
    return transition, noise, np.eye(MODELS) + switching * _RATES, switching * _STOPPING_RATES


def first_guess(speed: float, scale_spread: float) -> tuple[Array, Array, Array]:
    """Each model's mean, covariance and weight for an object at (0, 0), before it has been measured."""
    means, sigmas = np.zeros((2, MODELS, STATES))
    means[:, SPEED] = DRIVEN * speed
    means[ABRUPT, ACCELERATION] = _JOLT[0]
    sigmas[:, [ALONG, ACROSS]] = _FIRST_PLACE_SIGMA
    sigmas[:, SPEED] = DRIVEN * _FIRST_SPEED_SIGMA
    means[CREEPING, SPEED] = sigmas[CREEPING, SPEED] = _CREEPING_SPEED
    sigmas[:, ACCELERATION] = DRIVEN * _FIRST_ACCELERATION_SIGMA
    sigmas[ABRUPT, ACCELERATION] = _JOLT[1]
    sigmas[:, LATERAL_SPEED] = DRIVEN * _FIRST_LATERAL_SIGMA
    sigmas[:, SCALE] = scale_spread
    sigmas[:, [RANGE_DRIFT, RATE_DRIFT]] = 1.0
    sigmas[[STILL_FALSE_RATE, CALM_FALSE_RATE], FALSE_RATE] = _FIRST_FALSE_RATE_SIGMA
    return means, sigmas[:, :, None] ** 2 * np.eye(STATES), np.array(_FIRST_WEIGHTS)
