"""Whether there is room to change lane."""

from collections.abc import Sequence

from headway.planning.road import Other
from headway.spacing import SpacingPolicy

_HEARD, _UNHEARD = 0.72, 1.0  # s of gap to a car that takes part, and to any other
_LEAST = 2.0  # m
_CROSSING = 2.0  # s until we are over the line
_COMFORT = 1.5  # m/s² that the car behind may be made to brake


def is_clear(
    cars: Sequence[Other], speed: float, length: float, aided: SpacingPolicy, share: float = 1.0
) -> bool:
    """`share` of the gaps will do to go on with a change that has begun."""
    return all(spare_room(car, speed, length, aided, share) >= 0 for car in cars)


def spare_room(car: Other, speed: float, length: float, aided: SpacingPolicy, share: float = 1.0) -> float:
    if car.front > 0:
        gap, rear_speed, closing, close = car.gap, speed, speed - car.speed, car.heard is not None
    else:
        gap, rear_speed, closing = -car.front - length, car.speed, car.speed - speed
        close = car.heard is not None and car.heard.notice is not None
    wanted = min(_HEARD * rear_speed, 0.9 * aided.gap(rear_speed)) if close else _UNHEARD * rear_speed
    closing = max(closing, 0.0)
    return gap - share * max(wanted + closing * _CROSSING + closing * closing / (2 * _COMFORT), _LEAST)
