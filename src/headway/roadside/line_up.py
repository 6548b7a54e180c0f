"""The order in which cars will pass a merge point.

Arrivals are compared as places: where a car at the main line's pace would have to be now to arrive as soon.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from headway.roadside.traffic import Car

STANDSTILL = 3.0  # m, of the platoon's gap
CLOSE = 0.7  # s, the same
LOOSE = 1.0  # s between a guest and a car that takes no part: what a guest accepts, but for STANDSTILL
_A_PERSONS_GAP = 1.15  # s to which a human follower drops back, beyond STANDSTILL
_RIPPLE = 2  # cars before a gap whose dropping back will reach it; how far they drop is hard to foresee
_SLOWER = 1.0  # m/s, beyond a driver's wandering speed
_DISTURBED = 6  # cars behind a host that may be made to ease off; more would start a wave
_NOT_WARNED = 0.15  # s more that a guest keeps behind a car that is heard, but shares no command
# Seconds more that a platoon's leader cannot give up at once, and that a car of no platoon always keeps.
_LEADING, _ALONE = 0.5, 0.9


class Slot(NamedTuple):
    car: Car
    place: float
    on_ramp: bool = False


class LineUp:
    def __init__(self, main: Sequence[Car], pace: float) -> None:
        self.slots, self._pace = [Slot(car, car.along) for car in main], pace
        self.first = 0  # index open to the next guest: none passes another that is under way

    def at(self, index: int) -> Slot | None:
        return self.slots[index] if 0 <= index < len(self.slots) else None

    def index_for(self, place: float) -> int:
        return max(self.first, sum(slot.place > place for slot in self.slots))

    def from_on(self, index: int) -> range:
        """It ends behind the last car, where there is always room."""
        return range(index, len(self.slots) + 1)

    def index_behind(self, leader: int | None) -> int | None:
        """Of the car with that id, or at the front for 0."""
        found = (index for index, slot in enumerate(self.slots, 1) if slot.car.id == leader)
        index = 0 if leader == 0 else next(found, None)
        return None if index is None else max(index, self.first)

    def span(self, ahead: Car, close: bool) -> float:
        """From its front bumper to that of its follower."""
        return ahead.length + STANDSTILL + (CLOSE if close else LOOSE) * self._pace

    def fit(
        self, guest: Car, soonest: float, index: int, allowed: float, overlooked: float = 0.0
    ) -> float | None:
        """Its place at that index, or None if there is no room.

        A follower that takes orders may be `allowed` metres too near, and any other `overlooked`.
        """
        leader, follower = self.at(index - 1), self.at(index)
        place = soonest
        if leader:
            room = self.span(leader.car, close=True)
            room += _ALONE * self._pace * (guest.rank > 0 and not leader.car.heard)
            room += self._not_warned_by(leader.car)
            place = min(place, leader.place - room - self._more_for(Slot(guest, place, on_ramp=True)))
        if follower is None:
            return place
        obeys = follower.car.obeys
        shortfall = follower.car.along - place + self.span(guest, obeys) + self._more_for(follower)
        return place if shortfall <= (allowed if obeys else overlooked) else None

    def insert(self, index: int, guest: Slot) -> None:
        """The cars behind it drop back, as far as the next gap that can take that up."""
        slots = self.slots
        slots.insert(index, guest)
        for at in range(index + 1, len(slots)):
            place = slots[at - 1].place - self._kept_span(slots[at - 1], slots[at])
            if slots[at].place <= place:
                break
            slots[at] = slots[at]._replace(place=place)

    def is_closing(self, index: int) -> bool:
        """Returns whether a car ahead is dropping back into that gap, whose follower takes no orders."""
        follower = self.at(index)
        if follower is None or follower.car.obeys:
            return False
        ahead = [slot for slot in self.slots[max(index - _RIPPLE, 0) : index] if not slot.on_ramp]
        return any(
            slot.place < slot.car.along or slot.car.speed < follower.car.speed - _SLOWER for slot in ahead
        )

    def slack_behind(self, index: int) -> float:
        """Returns the metres by which that car can drop back before more than a few cars have to follow."""
        pairs = pairwise(self.slots[index : index + 1 + _DISTURBED])
        return sum(
            max(ahead.place - behind.place - self._kept_span(ahead, behind), 0.0) for ahead, behind in pairs
        )

    def _kept_span(self, ahead: Slot, behind: Slot) -> float:
        if not behind.car.obeys:
            return ahead.car.length + STANDSTILL + _A_PERSONS_GAP * self._pace
        span = self.span(ahead.car, close=ahead.car.obeys or not ahead.on_ramp)
        return span + self._more_for(behind) + self._not_warned_by(ahead.car)

    def _not_warned_by(self, leader: Car) -> float:
        return _NOT_WARNED * self._pace * (leader.heard and not leader.obeys)

    def _more_for(self, slot: Slot) -> float:
        if slot.car.obeys and not slot.car.rank:
            return _ALONE * self._pace
        return _LEADING * self._pace * (slot.car.rank == 1 and not slot.on_ramp)
