"""Gives each car on a ramp its place in the main line, by order of arrival or by metered gap.

Arrivals are compared as places: where a car at the merge speed would have to be now to arrive as soon.
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from headway.geometry.route import Closure
from headway.kinematics import travel_time
from headway.messages import Order, RoadUser
from headway.parameters.roadside import Duties
from headway.roadside.traffic import Car

PULL = 1.3  # m/s² that a ramp car is counted on for; it has more in hand
_BY_A_HUMAN, _LEVEL = 2.0, 4.0  # m/s², and m within which it will not be first
_COMMITTED, _KEEPS_UP = 7.0, 7.0  # s before the merge point, and m/s by which a guest may be slower there
_LEADING = 0.5  # s
_MERGE_AREA, _RESTRAINT = 300.0, 6.0  # m, and m more of gap for each m/s of sag there, so that it dies away
_GENTLY = 0.9  # m/s² either way, for one that has time to lose
METERED_GAP, PATIENCE = 1.6, 12.0  # s
_STANDSTILL, _CLOSE, _LOOSE = 3.0, 0.7, 1.15  # m, and s behind a car that takes part, and one that does not
_GIVES, _SETTLED = 2.5, 4.0  # m/s that a car may be asked to drop back at, until that many s before the merge
_FROM_A_METER, _LAUNCH = 1.7, 2.0  # m/s², and s by which each car at rest holds up the next
_EARLY = 6.0  # s that a released car may have in hand, so that those behind it make the same gap
_NEAR_THE_METER, _OVER_IT, _RECALL, _AT_REST = 120.0, 2.0, 3.0, 0.5  # m, and the last m/s
_UP_TO_SPEED, _IN_ITS_PLACE = 2.0, 10.0  # m/s and m
_MEMORY, _SLOWEST = 8.0, 3.0  # s of the main line's mean speed, and m/s


class _Slot(NamedTuple):
    car: Car
    place: float
    on_ramp: bool = False


class Sequencer:
    def __init__(self, ramp: Closure, duties: Duties) -> None:
        self.ramp, self._limit, self._edge = ramp, duties.speed_limit, ramp.merge_point - duties.watched
        self._pace, self._stamp = self._limit, -math.inf
        self._leaders: dict[int, int] = {}  # of each car that has its place; 0 if it has none ahead
        self._sag = 0.0  # m/s by which the merge area is slower than the main line
        self._released: set[int] = set()
        self._at_the_meter = 0, math.inf  # the first car that waits, and since when

    def main_line(self, cars: Sequence[Car]) -> list[Car]:
        ramp = self.ramp
        return [car for car in cars if car.lane == ramp.into and self._edge < car.along < ramp.end + 100]

    def orders(self, now: float, cars: Sequence[Car]) -> dict[int, Order]:
        """`cars` are from front to back."""
        ramp, main = self.ramp, self.main_line(cars)
        mean = sum(car.speed for car in main) / len(main) if main else self._limit
        self._pace += (max(mean, _SLOWEST) - self._pace) * -math.expm1(-(now - self._stamp) / _MEMORY)
        self._stamp = now
        at_the_merge = (car.speed for car in main if car.along > ramp.merge_point - _MERGE_AREA)
        self._sag = max(self._pace - min(at_the_merge, default=math.inf), 0.0)
        line, leaders = [_Slot(car, car.along) for car in main], {}
        orders: dict[int, Order] = {}
        first, held = 0, False  # no guest passes another that is under way
        for guest in cars:
            if guest.lane != ramp.lane or not ramp.start - 5 < guest.along < ramp.end + 5:
                continue
            metered = self._can_be_held(guest)
            if metered and (held or not (guest.obeys or guest.speed > _AT_REST)):
                found = None
            else:
                found = (
                    self._slot(now, guest, line, first, metered)
                    if guest.obeys
                    else self._foreseen(guest, line, first)
                )
            if found:
                index, place = found
                leader = line[index - 1].car.user if index else None
                self._insert(line, index, _Slot(guest, place, on_ramp=True))
                stranded = guest.along > ramp.merge_point and guest.speed < self._pace / 2
                leaders[guest.id], first = leader.id if leader else 0, first if stranded else index + 1
                orders |= {guest.id: Order(leader)} if guest.obeys else {}
            elif metered:
                if not held and self._at_the_meter[0] != guest.id and guest.speed < _AT_REST:
                    self._at_the_meter = guest.id, now
                orders |= {guest.id: Order(wait=True)} if guest.obeys else {}
                held = True
        self._leaders, self._released = leaders, {to for to, order in orders.items() if not order.wait}
        for ahead, behind in pairwise(line):
            if (
                ahead.on_ramp
                and not behind.on_ramp
                and behind.car.obeys
                and self._can_follow(ahead, behind.car)
            ):
                orders[behind.car.id] = self._behind(ahead)
        return orders

    def _can_be_held(self, guest: Car) -> bool:
        """A car that has been let go is called back only while it can stop with ease."""
        if self.ramp.meter is None:
            return False
        room = self.ramp.meter - guest.along
        return room > (
            _RECALL + guest.speed * (1 + guest.speed / 3) if guest.id in self._released else -_OVER_IT
        )

    def _insert(self, line: list[_Slot], index: int, guest: _Slot) -> None:
        """The cars behind it drop back, as far as the next gap that can take that up."""
        line.insert(index, guest)
        for at in range(index + 1, len(line)):
            ahead = line[at - 1]
            place = ahead.place - self._span(ahead.car, close=ahead.car.obeys or not ahead.on_ramp)
            place -= self._more_for(line[at])
            if line[at].place <= place:
                break
            line[at] = line[at]._replace(place=place)

    def _foreseen(self, guest: Car, line: list[_Slot], first: int) -> tuple[int, float]:
        """The slot of a car that takes no orders, so that the one behind can make room."""
        time = travel_time(self.ramp.merge_point - guest.along, guest.speed, _BY_A_HUMAN, self._pace)
        place = self._place(guest, time)
        index = max(first, sum(slot.place > place - _LEVEL for slot in line))
        kept = self._kept(guest, line, first)
        if (
            kept is not None
            and kept < len(line)
            and abs(kept - index) == 1
            and line[kept].place < place + _LEVEL
        ):
            index = kept
        ahead = line[index - 1] if index else None
        return index, min(place, ahead.place - self._span(ahead.car, close=False)) if ahead else place

    def _slot(
        self, now: float, guest: Car, line: list[_Slot], first: int, metered: bool
    ) -> tuple[int, float] | None:
        """Where it goes in the line, and its place there; None if it must wait at the meter."""
        distance = self.ramp.merge_point - guest.along
        time = travel_time(
            distance, guest.speed, PULL if self.ramp.meter is None else _FROM_A_METER, self._pace
        )
        if guest.speed < _AT_REST:
            time += _LAUNCH * (0.5 + sum(slot.on_ramp and slot.car.speed < _AT_REST for slot in line))
        soonest = self._place(guest, time)
        natural = max(first, sum(slot.place > soonest for slot in line))
        gives = _GIVES * max(time - _SETTLED, 0.0)

        def fit(index: int, allowed: float, overlooked: float = 0.0) -> float | None:
            leader, follower = line[index - 1] if index else None, line[index] if index < len(line) else None
            place = (
                min(soonest, leader.place - self._span(leader.car, leader.car.heard)) if leader else soonest
            )
            if follower is None:
                return place
            shortfall = (
                follower.car.along - place + self._span(guest, follower.car.obeys) + self._more_for(follower)
            )
            return place if shortfall <= (allowed if follower.car.obeys else overlooked) else None

        waiter, since = self._at_the_meter
        if metered and not (waiter == guest.id and now - since > PATIENCE):
            near = self.ramp.meter is not None and guest.along > self.ramp.meter - _NEAR_THE_METER
            allowed = 2 * _STANDSTILL + (2 * _CLOSE - METERED_GAP) * self._pace + 1
            allowed -= _RESTRAINT * self._sag * (guest.id not in self._released)
            gaps = ((index, fit(index, allowed)) for index in range(natural, len(line) + 1) if near)
            found = next(((index, place) for index, place in gaps if place is not None), None)
            seen = found is not None and found[1] - self._span(guest, close=False) > self._edge
            return found if found and seen and soonest - found[1] < _EARLY * self._pace else None
        kept = self._kept(guest, line, first)
        # A place is given up less readily than it is taken, and not at all in the last seconds.
        host = line[kept].car if kept is not None and kept < len(line) else None
        hosted = host is not None and host.obeys and host.along < guest.along - guest.length
        changing = guest.straddles == self.ramp.into or (hosted and time < _COMMITTED)
        tolerance = (math.inf, math.inf) if changing else (gives + self._span(guest, True), 0.2 * self._pace)
        if kept is not None and (place := fit(kept, *tolerance)) is not None:
            return kept, place
        later = ((index, fit(index, gives)) for index in range(natural, len(line) + 1))
        index, place = next((index, place) for index, place in later if place is not None)
        # For a car that cannot wait so long and still be up to speed, a gap is made.
        if place < self._latest(guest) and (made := fit(natural, math.inf)) is not None:
            return natural, made
        return None if metered and soonest - place > _EARLY * self._pace else (index, place)

    def _place(self, guest: Car, time: float) -> float:
        """Of a car that needs that long to the merge point."""
        return min(max(self.ramp.merge_point, guest.along) - self._pace * time, guest.along)

    def _latest(self, guest: Car) -> float:
        """The place that it reaches by slowing for as long as it can."""
        speed, pace, distance = guest.speed, self._pace, self.ramp.merge_point - guest.along
        lowest_squared = (speed * speed + pace * pace) / 2 - _GENTLY * distance
        if lowest_squared <= 0:
            return -math.inf
        time = max((speed + pace - 2 * math.sqrt(lowest_squared)) / _GENTLY, distance / pace)
        return self.ramp.merge_point - pace * time

    def _kept(self, guest: Car, line: list[_Slot], first: int) -> int | None:
        """Behind the leader that it had."""
        leader = self._leaders.get(guest.id)
        index = (
            0 if leader == 0 else next((at for at, slot in enumerate(line, 1) if slot.car.id == leader), None)
        )
        return None if index is None else max(index, first)

    def _span(self, ahead: Car, close: bool) -> float:
        return ahead.length + _STANDSTILL + (_CLOSE if close else _LOOSE) * self._pace

    def _more_for(self, slot: _Slot) -> float:
        """Metres beyond the close gap that a platoon's leader wants, and cannot make up for at once."""
        return _LEADING * self._pace * (slot.car.leads and not slot.on_ramp)

    def _can_follow(self, guest: _Slot, host: Car) -> bool:
        """Nobody is asked to stop beside a car that waits at the end of the ramp."""
        return guest.car.along < self.ramp.merge_point or guest.car.speed > host.speed - _KEEPS_UP

    def _behind(self, guest: _Slot) -> Order:
        """Until the guest is up to speed, its follower keeps behind the place that it will have."""
        car = guest.car
        there = self._pace - car.speed < _UP_TO_SPEED and abs(car.along - guest.place) < _IN_ITS_PLACE
        if car.obeys and there:
            return Order(car.user)
        if car.obeys:
            return Order(RoadUser(car.id, guest.place, self._pace, car.length), projected=True)
        # A human wants more room behind than our cars keep.
        speed = car.speed if car.along > self.ramp.merge_point else self._pace
        return Order(
            RoadUser(car.id, guest.place - (_LOOSE - _CLOSE) * speed, speed, car.length), projected=True
        )
