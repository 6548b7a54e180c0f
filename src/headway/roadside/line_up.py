"""The order in which cars will pass a merge point.

Arrivals are compared as positions. A car that needs the time T to reach the merge point has the position

    merge point - pace x T

which is where a car at the main line's mean speed, its pace, would have to be now to arrive as soon.
A `guest` is a car on the ramp, and its `host` is the main-line car that will follow it.
"""

from collections.abc import Sequence
from itertools import pairwise

from headway.core.messages import RoadUser
from headway.core.record import record
from headway.roadside.traffic import Car

STANDSTILL_GAP = 3.0  # m, of the platoon's spacing policy
PLATOON_TIME_GAP = 0.7  # s, of the same policy
UNCONNECTED_TIME_GAP = 1.0  # s that a guest accepts to a car that takes no part, beyond STANDSTILL_GAP
_HUMAN_TIME_GAP = 1.15  # s to which a human follower drops back, beyond STANDSTILL_GAP
_NO_COMMAND_TIME_GAP = 0.15  # s more that a guest keeps behind a car that is heard, but shares no command
_LEADER_TIME_GAP = 0.5  # s more that a platoon's leader keeps, and cannot give up at once
_SINGLE_CAR_TIME_GAP = 0.9  # s more that a car of no platoon always keeps
_CARS_THAT_CLOSE_A_GAP = 2  # ahead of it, whose dropping back will reach it; how far is hard to foresee
_SPEED_NOISE = 1.0  # m/s by which a driver's speed wanders; a car that is slower still is dropping back
_MOST_CARS_DISTURBED = 6  # behind a host, that may be made to ease off; more would start a wave


@record
class Slot:
    car: Car
    position: float  # m along the route, as defined above
    on_ramp: bool = False


class LineUp:
    """The main line's cars from front to back, among which the guests are inserted one by one."""

    def __init__(self, main: Sequence[Car], pace: float) -> None:
        self.slots = [Slot(car, car.along) for car in main]
        self._pace = pace
        self.first_open = 0  # the foremost index for the next guest: none passes another that is under way

    def at(self, index: int) -> Slot | None:
        return self.slots[index] if 0 <= index < len(self.slots) else None

    def leader_at(self, index: int) -> RoadUser | None:
        """Returns the car that a guest at that index would follow."""
        leader = self.at(index - 1)
        return leader.car.user if leader else None

    def index_for(self, position: float) -> int:
        """Returns the index that a guest at that position has by order of arrival."""
        return max(self.first_open, sum(slot.position > position for slot in self.slots))

    def indices_from(self, position: float) -> range:
        """Returns that index and the later ones. The last is behind every car, where there is always room."""
        return range(self.index_for(position), len(self.slots) + 1)

    def index_behind(self, leader: int | None) -> int | None:
        """Returns the index behind the car with that id, or the front for 0. None if that car has gone."""
        if leader == 0:
            return self.first_open
        for index, slot in enumerate(self.slots):
            if slot.car.id == leader:
                return max(index + 1, self.first_open)
        return None

    def spacing(self, ahead: Car, in_platoon: bool) -> float:
        """Returns the metres from a car's front bumper to that of its follower."""
        time_gap = PLATOON_TIME_GAP if in_platoon else UNCONNECTED_TIME_GAP
        return ahead.length + STANDSTILL_GAP + time_gap * self._pace

    def fit(
        self, guest: Car, soonest: float, index: int, *, host_yields: float, driver_yields: float = 0.0
    ) -> float | None:
        """Returns the guest's position at that index, at most `soonest`, or None if there is no room.

        A follower that takes orders may be `host_yields` metres too near, and any other `driver_yields`.
        """
        position = soonest
        if leader := self.at(index - 1):
            room = self.spacing(leader.car, in_platoon=True)
            if guest.rank > 0 and not leader.car.heard:
                room += _SINGLE_CAR_TIME_GAP * self._pace
            room += self._allowance_for_no_command(leader.car)
            position = min(position, leader.position - room - self._allowance_for_rank(guest, on_ramp=True))
        follower = self.at(index)
        if follower is None:
            return position
        obeys = follower.car.obeys
        shortfall = follower.car.along - position + self.spacing(guest, in_platoon=obeys)
        shortfall += self._allowance_for_rank(follower.car, follower.on_ramp)
        return position if shortfall <= (host_yields if obeys else driver_yields) else None

    def insert(self, index: int, guest: Slot) -> None:
        """Inserts the guest. The cars behind it drop back, as far as the next gap that can take that up."""
        slots = self.slots
        slots.insert(index, guest)
        for at in range(index + 1, len(slots)):
            ahead = slots[at - 1]
            behind = slots[at]
            position = ahead.position - self._settled_spacing(ahead, behind)
            if behind.position <= position:
                break
            slots[at] = Slot(behind.car, position, behind.on_ramp)

    def is_closing(self, index: int) -> bool:
        """Returns whether a car ahead is dropping back into that gap, whose follower takes no orders."""
        follower = self.at(index)
        if follower is None or follower.car.obeys:
            return False
        return any(
            slot.position < slot.car.along or slot.car.speed < follower.car.speed - _SPEED_NOISE
            for slot in self.slots[max(index - _CARS_THAT_CLOSE_A_GAP, 0) : index]
            if not slot.on_ramp
        )

    def slack_behind(self, index: int) -> float:
        """Returns the metres by which that car can drop back before more than a few cars have to follow.

        Whole slots ahead of one of our cars do not count, since a guest can take those and disturb nobody.
        """
        slack = 0.0
        for ahead, behind in pairwise(self.slots[index : index + 1 + _MOST_CARS_DISTURBED]):
            room = max(ahead.position - behind.position - self._settled_spacing(ahead, behind), 0.0)
            slack += room % self.spacing(ahead.car, in_platoon=True) if behind.car.obeys else room
        return slack

    def _settled_spacing(self, ahead: Slot, behind: Slot) -> float:
        """Returns the spacing to which a follower drops back in the end."""
        if not behind.car.obeys:
            return ahead.car.length + STANDSTILL_GAP + _HUMAN_TIME_GAP * self._pace
        spacing = self.spacing(ahead.car, in_platoon=ahead.car.obeys or not ahead.on_ramp)
        spacing += self._allowance_for_rank(behind.car, behind.on_ramp)
        return spacing + self._allowance_for_no_command(ahead.car)

    def _allowance_for_no_command(self, leader: Car) -> float:
        return _NO_COMMAND_TIME_GAP * self._pace if leader.heard and not leader.obeys else 0.0

    def _allowance_for_rank(self, follower: Car, on_ramp: bool) -> float:
        """Returns the metres beyond a member's gap that a platoon's leader, or a car of none, keeps."""
        if follower.obeys and not follower.rank:
            return _SINGLE_CAR_TIME_GAP * self._pace
        return _LEADER_TIME_GAP * self._pace if follower.rank == 1 and not on_ramp else 0.0
