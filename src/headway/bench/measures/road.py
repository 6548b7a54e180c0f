"""Measures of merges and signals."""

import math

import numpy as np

from headway.bench.measures.view import View


def cars_in_lane(view: View, direction: int) -> int:
    last, own = view.span.stop - 1, view.car
    return sum(
        car.lane[last] == own.lane[last] and direction * (car.x[last] - own.x[last]) > 0
        for car in view.trace.cars.values()
    )


def merge_gap(view: View) -> float:
    """Each gap is taken at the speed of its rear car. NaN if it never changed lane."""
    own, lane = view.car, view.car.lane
    changes = [at for at in np.flatnonzero(np.diff(lane)) + 1 if view.span.start <= at < view.span.stop]
    gaps = [math.inf]
    for other in view.trace.cars.values():
        for at in changes:
            if other is not own and other.lane[at] == lane[at]:
                front, rear = (other, own) if other.x[at] > own.x[at] else (own, other)
                gaps.append((front.x[at] - front.length - rear.x[at]) / max(rear.v[at], 0.1))
    return min(gaps) if changes else math.nan


def merge_time(view: View) -> float:
    """Infinite while a car is still in the first lane that ends."""
    ending = next((lane for lane in view.scenario.road.lanes if lane.sign is not None), None)
    if ending is None or ending.sign is None:
        return math.nan
    cars, t = view.trace.cars.values(), view.trace.t
    left_in_it = np.any([car.lane == ending.lane for car in cars], axis=0)
    at_sign = np.any([car.x >= ending.sign for car in cars], axis=0)
    return math.inf if left_in_it[-1] else float(t[left_in_it.argmin()] - t[at_sign.argmax()])


def overrun(view: View) -> float:
    lane, worst = view.car.lane[view.span], 0.0
    for ending, end in view.scenario.road.lane_ends:
        came_to_it = (lane == ending) & (view.x[0] <= end)
        worst = max(worst, (view.x[came_to_it] - end).max(initial=0.0))
    return worst


def red_crossings(view: View) -> int:
    """A crossing between two samples counts if the light is red at either."""
    count = 0
    for light in view.trace.lights:
        red = (light.colour[view.span] == "red") & np.isin(view.car.lane[view.span], light.lanes)
        crosses = np.diff((view.x > light.stop_line).astype(int)) > 0
        count += int(np.count_nonzero(crosses & (red[:-1] | red[1:])))
    return count


def cars_through(view: View) -> float:
    if not view.trace.lights:
        return math.nan
    return sum(car.x[view.span][-1] > view.trace.lights[0].stop_line for car in view.trace.cars.values())
