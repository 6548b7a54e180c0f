"""The zipper: who goes ahead of whom. Only the merging car chooses, so two cars never wait for each other."""

import math
from collections.abc import Sequence

from headway.planning.road import OnRoad, Other

NO_ANSWER = 2.5  # s
_REACH = 150.0  # m
# Metres by which a car must be ahead of us to go first: at first sight, and to change a choice.
_LEVEL, _OVERTAKEN, _OVERTAKING, _LOST_WAY = 1.0, 3.0, -4.0, -60.0
_OUT_OF_ORDER = -6.0  # m; a guest that far behind its host has not yet noticed
_SAME_SPEED, _COMFORT, _ROOM_AT_REST = 1.5, 1.5, 3.0  # m/s, m/s² and m


def countdown(road: OnRoad, first: int) -> int:
    """The first car before the closure has `first`, and each that follows has one less."""
    assert road.closure is not None
    ahead = [
        (car.gap, car.heard.notice.countdown)
        for car in road.others
        if car.lane == road.lane
        and 0 < car.gap < _REACH
        and car.heard
        and car.heard.notice
        and car.heard.notice.side
    ]
    if ahead:
        return max(min(ahead)[1] - 1, 0)
    return first if road.along >= road.closure.start else 0


class Pairing:
    """The merging car's side."""

    def __init__(self) -> None:
        self._goes_first: dict[int, float] = {}  # how far ahead each car must stay for that
        self._asked, self._unanswered_since = 0, math.inf

    def choose(self, cars: Sequence[Other]) -> tuple[Other | None, Other | None]:
        """The cars of the other lane that are to be just ahead of us, and just behind."""
        line = sorted((car for car in cars if abs(car.gap) < _REACH), key=lambda car: car.gap)
        first = next((car for car in line if car.front > self._goes_first.get(car.id, _LEVEL)), None)
        place = line.index(first) if first else len(line)
        self._goes_first = {car.id: _OVERTAKEN for car in line[:place]} | {
            car.id: _OVERTAKING if car.front > 0 else min(self._goes_first.get(car.id, 0.0), _OVERTAKING)
            for car in line[place:]
        }
        return first, line[place - 1] if place else None

    def give_way_unless_answered(self, now: float, host: Other, answered: bool) -> None:
        """To a car that is in our way, and will not or cannot make room."""
        if answered or host.id != self._asked:
            self._asked, self._unanswered_since = host.id, now
        if now - self._unanswered_since > NO_ANSWER:
            self._goes_first[host.id] = _LOST_WAY


def guest_for(road: OnRoad, own_id: int, speed: float) -> Other | None:
    """The hindmost car that asks us, of those that we can get behind."""
    assert road.closure is not None
    guests = (
        car
        for car in road.others
        if car.heard and car.heard.notice and car.heard.notice.side and car.heard.notice.partner == own_id
        if car.front > _OUT_OF_ORDER and _can_get_behind(car, road.closure.end - road.along, speed)
    )
    return min(guests, key=lambda car: car.gap, default=None)


def _can_get_behind(guest: Other, to_end: float, speed: float) -> bool:
    """Even if the guest has to stop where its lane ends."""
    closing = speed - guest.speed
    in_time = closing < _SAME_SPEED or closing * closing / (2 * _COMFORT) < guest.gap
    room = to_end - guest.length - _ROOM_AT_REST - 1
    return in_time and (guest.gap > _ROOM_AT_REST or speed * speed / (2 * _COMFORT) < room)
