"""Gives each car on a ramp its slot in the main line, and tells it and its host whom to follow."""

import math
from collections.abc import Sequence
from itertools import pairwise

from headway.core.geometry.route import Closure
from headway.core.messages import Order, RoadUser
from headway.core.parameters.roadside import Duties
from headway.roadside.line_up import PLATOON_TIME_GAP, UNCONNECTED_TIME_GAP, LineUp, Slot
from headway.roadside.slot_choice import AT_REST, Choice, SlotChooser
from headway.roadside.traffic import Car

_BEYOND_THE_RAMP = 100.0  # m past its end, within which a main-line car can still be a guest's leader
_RAMP_TOLERANCE = 5.0  # m, a car's length, by which a front bumper may be past either end of the ramp
_PACE_TIME_CONSTANT = 8.0  # s over which the main line's speed is averaged, so that one car does not move it
_LOWEST_PACE = 3.0  # m/s; positions in the line-up mean nothing at a standstill
_MERGE_AREA = 300.0  # m before the merge point, in which a slow car shows that merging disturbs the flow

_METER_OVERSHOOT = 2.0  # m past the meter at which a car still waits there
_RECALL_MARGIN = 3.0  # m short of the meter at which a car that is called back must be able to stop...
_RECALL_DELAY = 1.0  # s, ...after the order has reached its brakes...
_RECALL_BRAKING = 1.5  # m/s², ...and with no more than this

_MOST_SPEED_DEFICIT = 7.0  # m/s by which a guest past the merge point may be slower than its host
_SETTLED_SPEED_ERROR = 2.0  # m/s below the pace, within which a host follows the guest itself...
_SETTLED_POSITION_ERROR = 10.0  # m, ...if it is also this near its slot


class Sequencer:
    """Orders the cars of one ramp. It is called several times a second, and remembers their slots."""

    def __init__(self, ramp: Closure, duties: Duties) -> None:
        self.ramp = ramp
        self._speed_limit = duties.speed_limit
        self._metering = duties.metering
        self._edge = ramp.merge_point - duties.watched  # m along the route, from where the unit sees cars
        self._pace = duties.speed_limit  # m/s, the main line's mean speed
        self._sag = 0.0  # m/s by which the merge area is slower than that
        self._stamp = -math.inf
        self._leaders: dict[int, int] = {}  # of each car that has its slot; 0 if it has none ahead
        self._released: set[int] = set()
        self._held: set[int] = set()
        self._first_at_meter = 0  # the id of the first car that waits
        self._waiting_since = math.inf

    @property
    def waiting(self) -> int:
        """The number of cars that the meter holds."""
        return len(self._held)

    def main_line(self, cars: Sequence[Car]) -> list[Car]:
        """Returns the cars that the unit watches in the lane that the ramp joins."""
        end = self.ramp.end + _BEYOND_THE_RAMP
        return [car for car in cars if car.lane == self.ramp.into and self._edge < car.along < end]

    def orders(self, now: float, cars: Sequence[Car]) -> dict[int, Order]:
        """Returns the orders by each car's id. `cars` are from front to back."""
        main = self.main_line(cars)
        self._measure_pace(now, main)
        line = LineUp(main, self._pace)
        orders = self._guests_orders(now, [car for car in cars if self._is_on_ramp(car)], line)
        self._released = {car for car, order in orders.items() if not order.wait}
        self._held = set(orders) - self._released
        for ahead, behind in pairwise(line.slots):
            if ahead.on_ramp and not behind.on_ramp and self._can_host(behind.car, ahead.car):
                orders[behind.car.id] = self._hosts_order(ahead)
        return orders

    def _is_on_ramp(self, car: Car) -> bool:
        ramp = self.ramp
        return car.lane == ramp.lane and ramp.start - _RAMP_TOLERANCE < car.along < ramp.end + _RAMP_TOLERANCE

    def _measure_pace(self, now: float, main: Sequence[Car]) -> None:
        mean = sum(car.speed for car in main) / len(main) if main else self._speed_limit
        weight = -math.expm1(-(now - self._stamp) / _PACE_TIME_CONSTANT)
        self._pace += (max(mean, _LOWEST_PACE) - self._pace) * weight
        self._stamp = now
        at_the_merge = [car.speed for car in main if car.along > self.ramp.merge_point - _MERGE_AREA]
        self._sag = max(self._pace - min(at_the_merge, default=math.inf), 0.0)

    def _guests_orders(self, now: float, guests: Sequence[Car], line: LineUp) -> dict[int, Order]:
        """Inserts each guest into the line-up, or holds it at the meter with all that are behind it."""
        chooser = SlotChooser(self.ramp, self._metering, line, pace=self._pace, edge=self._edge)
        orders: dict[int, Order] = {}
        leaders: dict[int, int] = {}
        queued = False
        for guest in guests:
            at_meter = self._can_be_held(guest)
            choice = None if at_meter and queued else self._choose(now, guest, chooser, at_meter)
            if choice:
                leader = line.leader_at(choice.index)
                self._admit(guest, choice, line)
                leaders[guest.id] = leader.id if leader else 0
                if guest.obeys:
                    orders[guest.id] = Order(leader)
            elif at_meter:
                if not queued and guest.speed < AT_REST and guest.id != self._first_at_meter:
                    self._first_at_meter = guest.id
                    self._waiting_since = now
                queued = True
                if guest.obeys:
                    orders[guest.id] = Order(wait=True)
        self._leaders = leaders
        return orders

    def _can_be_held(self, guest: Car) -> bool:
        """Returns whether it can wait at the meter. One that was let go must be able to stop gently."""
        if self.ramp.meter is None:
            return False
        room = self.ramp.meter - guest.along
        if guest.id in self._released:
            return room > _RECALL_MARGIN + guest.speed * (_RECALL_DELAY + guest.speed / (2 * _RECALL_BRAKING))
        return room > -_METER_OVERSHOOT

    def _choose(self, now: float, guest: Car, chooser: SlotChooser, at_meter: bool) -> Choice | None:
        """Returns its slot, or None if it waits at the meter."""
        last_leader = self._leaders.get(guest.id)
        if not guest.obeys:
            return None if at_meter and guest.speed <= AT_REST else chooser.foreseen(guest, last_leader)
        time = chooser.time_to_merge(guest, held=guest.id in self._held)
        overdue = guest.id == self._first_at_meter and now - self._waiting_since > self._metering.patience
        if at_meter and not overdue:
            return chooser.open_gap(guest, time, sag=0.0 if guest.id in self._released else self._sag)
        return chooser.kept(guest, time, last_leader) or chooser.in_turn(guest, time, at_meter)

    def _admit(self, guest: Car, choice: Choice, line: LineUp) -> None:
        line.insert(choice.index, Slot(guest, choice.position, on_ramp=True))
        stranded = guest.along > self.ramp.merge_point and guest.speed < self._pace / 2
        if not stranded:  # the guests behind a stranded one may merge ahead of it
            line.first_open = choice.index + 1

    def _can_host(self, host: Car, guest: Car) -> bool:
        """Returns whether it is told to make room. Nobody stops beside a car that waits at the ramp's end."""
        keeps_up = guest.along < self.ramp.merge_point or guest.speed > host.speed - _MOST_SPEED_DEFICIT
        return host.obeys and keeps_up

    def _hosts_order(self, guest: Slot) -> Order:
        """Returns what its host follows: the guest's slot until it is up to speed, and then the guest."""
        car = guest.car
        if not car.obeys:  # a human wants more room behind than our cars keep
            speed = car.speed if car.along > self.ramp.merge_point else self._pace
            position = guest.position - (UNCONNECTED_TIME_GAP - PLATOON_TIME_GAP) * speed
            return Order(RoadUser(car.id, position, speed, car.length), projected=True)
        up_to_speed = self._pace - car.speed < _SETTLED_SPEED_ERROR
        if up_to_speed and abs(car.along - guest.position) < _SETTLED_POSITION_ERROR:
            return Order(car.user)
        return Order(RoadUser(car.id, guest.position, self._pace, car.length), projected=True)
