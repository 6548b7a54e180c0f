"""The stretch around a built road's ramp: who is where on it, and what its roadside unit says."""

from collections.abc import Callable, Sequence
from typing import Any

from headway.bench.sumo.network import Network
from headway.bench.sumo.scenario import TrafficScenario
from headway.bench.sumo.vehicle import RADIO_RANGE, Vehicle
from headway.core.messages import Bottleneck, Guidance, Order, RoadUser
from headway.core.parameters.roadside import Duties
from headway.planning.road import AFTER, BEFORE, OnRoad, Other
from headway.roadside.inflow import InflowControl
from headway.roadside.sequencing import Sequencer
from headway.roadside.stage import ADVICE_TICKS, ORDER_TICKS
from headway.roadside.traffic import Car

_NEARBY = 150.0  # m ahead and behind, within which a merging car is told of the others
_SIGNALLING_DISTANCE = 50.0  # m before the merge point, from where a person on the ramp signals


class Interchange:
    """Runs the roadside unit's own sequencer and speed advice on SUMO's exact positions."""

    def __init__(self, sumo: Any, scenario: TrafficScenario, network: Network) -> None:
        assert network.closure and network.road.ramp
        self.closure = closure = network.closure
        self._sumo = sumo
        self._lanes = network.lanes
        self._watched = {
            name: place
            for name, place in network.lanes.items()
            if closure.merge_point - BEFORE <= place.start < closure.end + AFTER
            if place.lane in (closure.lane, closure.into)
        }
        duties = Duties(speed_limit=network.road.speed_limit, metering=network.road.ramp.metering)
        self._sequencer = Sequencer(closure, duties) if scenario.merge else None
        self._adviser = (
            InflowControl(closure.merge_point, duties.speed_limit) if scenario.harmonization else None
        )
        self._main: list[Vehicle] = []
        self._guests: list[Vehicle] = []
        self._stranded: list[Vehicle] = []
        self._orders: dict[int, Order] = {}
        self._orders_stamp = 0.0
        self._unheard: tuple[RoadUser, ...] = ()
        self._speed_advice: Bottleneck | None = None
        self._ticks = 0

    def update(self, now: float, read: Callable[[str], Vehicle]) -> None:
        """Takes one step. `read` gives a vehicle by its name, as of this step."""
        self._main = []
        self._guests = []
        for lane, place in self._watched.items():
            vehicles = self._guests if place.lane == self.closure.lane else self._main
            for name in self._sumo.lane.getLastStepVehicleIDs(lane):
                vehicle = read(name)
                vehicle.along = place.start + self._sumo.vehicle.getLanePosition(name)
                vehicle.lane_number = place.lane
                vehicles.append(vehicle)
        self._stranded = [
            each for each in self._guests if each.heard and each.heard.notice and each.heard.notice.stranded
        ]
        if self._ticks % ORDER_TICKS == 0:
            self._run_the_unit(now)
        self._ticks += 1

    def _run_the_unit(self, now: float) -> None:
        cars = sorted(map(_as_the_unit_knows, self._main + self._guests), key=lambda car: -car.along)
        if self._sequencer:
            self._orders = self._sequencer.orders(now, cars)
            self._orders_stamp = now
            self._unheard = tuple(car.user for car in self._sequencer.main_line(cars) if not car.heard)
        if self._adviser and self._ticks % ADVICE_TICKS == 0:
            main = [car for car in cars if car.lane == self.closure.into]
            waiting = self._sequencer.waiting if self._sequencer else 0
            self._speed_advice = self._adviser.advice(now, main, waiting)

    def seen_by(self, own: Vehicle, now: float) -> tuple[OnRoad | None, Guidance | None]:
        """Returns a car's place on the road with the cars around it, and what the unit tells it."""
        slow = self._speed_advice
        if own.lane not in self._watched:
            if slow is None:
                return None, None
            place = self._lanes[own.lane]
            along = place.start + self._sumo.vehicle.getLanePosition(own.name)
            return OnRoad(along, place.lane), Guidance(now, bottleneck=slow)
        order = self._orders.get(own.number)
        if order or own.lane_number == self.closure.lane:
            near = [each for each in self._main + self._guests if abs(each.along - own.along) < _NEARBY]
        else:
            near = [own.lead] if own.lead and own.gap < _NEARBY else []
        near += [each for each in self._stranded if each not in near and each.along - own.along < RADIO_RANGE]
        others = [_as_seen_by(own, each) for each in near if each is not own and each.along]
        road = OnRoad(own.along, own.lane_number, self.closure, others)
        if order:
            moved = order.moved(now - self._orders_stamp)
            return road, Guidance(now, order=moved, unheard=self._unheard, bottleneck=slow)
        return road, Guidance(now, bottleneck=slow) if slow else None

    def signalling(self, own: Vehicle) -> Sequence[Vehicle]:
        """Returns the ramp's cars that a person is about to drive into this car's lane."""
        if own.lane_number != self.closure.into or own.lane not in self._watched:
            return ()
        first = max(own.along, self.closure.merge_point - _SIGNALLING_DISTANCE)
        last = own.along + _NEARBY / 2
        return [each for each in self._guests if first < each.along < last and not each.engaged]


def _as_the_unit_knows(vehicle: Vehicle) -> Car:
    heard = vehicle.heard
    return Car(
        id=vehicle.number,
        lane=vehicle.lane_number,
        along=vehicle.along,
        speed=vehicle.speed,
        length=vehicle.length,
        heard=heard is not None,
        obeys=bool(heard and heard.notice),
        rank=heard.beacon.place if heard and heard.beacon else 0,
    )


def _as_seen_by(own: Vehicle, each: Vehicle) -> Other:
    gap = each.along - each.length - own.along
    return Other(
        id=each.number,
        lane=each.lane_number,
        gap=gap,
        speed=each.speed,
        acceleration=each.acceleration,
        length=each.length,
        heard=each.heard,
        track=each.number,
    )
