"""Keeps track of SUMO's vehicles, and drives those that are Headway's."""

import random
from collections import Counter
from typing import Any

from headway.bench.sumo.car import HeadwayCar
from headway.bench.sumo.interchange import Interchange
from headway.bench.sumo.network import Network
from headway.bench.sumo.scenario import TrafficScenario
from headway.bench.sumo.senses import Senses
from headway.bench.sumo.vehicle import Vehicle
from headway.bench.world.data_sheet import EXACT, told
from headway.bench.world.plants import told_of_plant
from headway.control.registry import build_law
from headway.parameters.route import Ramp, RouteFile
from headway.parameters.stack import StackConfig

_RUN_UP = 0.75  # s in which a newcomer's planner comes to trust the lead
_SUMO_DRIVES, _NO_OVERRIDE = 0b0011111, 0b1100000  # speed modes
_GIVING_WAY, _SPARE = 2.0, 20.0  # m/s² and m, with which a driver takes over before a junction
_MUST_GIVE_WAY = "mgsw=Zo"  # SUMO's link states


def config_for(scenario: TrafficScenario) -> StackConfig:
    config = told(told_of_plant(scenario.headway, "identified"), EXACT)
    changes: dict[str, Any] = {"route": None}
    if not scenario.cacc:
        changes |= {"controller": "acc", "platoon": None, "cacc_gap": None}
    if not scenario.merge:
        changes["merging"] = config.merging.model_copy(update={"cooperates": False})
    road = scenario.traffic
    if not (scenario.harmonization and (road is None or road.ramp)):
        changes["harmonization"] = None
    if road and not road.signals:
        changes["signals"] = None
    if road and road.ramp:  # it only makes the planner take part in merges
        ramp = Ramp(lane=-1, merge_point=road.ramp.merge_point, length=road.ramp.length)
        changes["route"] = RouteFile(waypoints=((0, 0), (0, 1)), ramps=(ramp,))
    return config.model_copy(update=changes)


class Fleet:
    def __init__(self, sumo: Any, scenario: TrafficScenario, network: Network | None, seed: int) -> None:
        self._sumo, self._scenario, self._built, self._seed = sumo, scenario, network is not None, seed
        self._config = config_for(scenario)
        self._hears = build_law(self._config).reach > 0
        self._random = random.Random(seed)
        self.vehicles: dict[str, Vehicle] = {}
        self.counts: Counter[str] = Counter()
        self.equipped: set[str] = set()  # on the road, of the share, whoever drives it
        self.ours: dict[str, Vehicle] = {}
        interchange = Interchange(sumo, scenario, network) if network and network.closure else None
        self.senses = Senses(sumo, self.vehicles, interchange, self._config.harmonization is not None)

    def wanted_gap(self, lead: str, speed: float) -> float:
        """That of a car which enters behind this one."""
        config, ahead = self._config, self.vehicles[lead]
        beacon = ahead.own.arbiter.beacon if ahead.own else None
        full = beacon and config.platoon and beacon.place >= config.platoon.max_size
        gap = (self._hears and ahead.broadcasts and not full and config.cacc_gap) or config.gap
        return gap.standstill + gap.time_gap * speed

    def take_stock(self, now: float) -> None:
        for name in self._sumo.simulation.getDepartedIDList():
            self._enter(name, now)
        for name in self._sumo.simulation.getArrivedIDList():
            self.vehicles.pop(name, None)
            self.ours.pop(name, None)
            self.equipped.discard(name)

    def drive(self, now: float) -> None:
        api, on_the_road = self._sumo.vehicle, []
        for own in self.ours.values():
            if (lane := api.getLaneID(own.name)) != own.lane and own.own:
                own.lane = lane
                own.own.arbiter.set_speed = min(api.getAllowedSpeed(own.name), self._config.set_speed)
            if lane:
                on_the_road.append(own)
        if not on_the_road:
            return
        self.senses.begin(now, on_the_road)
        for own in on_the_road:
            engaged = now - own.entered > _RUN_UP and (self._built or not self._needs_its_driver(own))
            if engaged != own.engaged:
                own.engaged = engaged
                api.setSpeedMode(own.name, _NO_OVERRIDE if engaged else _SUMO_DRIVES)
        # Stage by stage is faster than car by car, as each stage's code then stays in the processor's cache.
        cars = [own.own for own in on_the_road if own.own]
        seen = list(map(self.senses.of, on_the_road))
        plans = [car.arbiter.plan(each) for car, each in zip(cars, seen, strict=True)]
        commands = list(map(HeadwayCar.control, cars, seen, plans))
        speeds = list(map(HeadwayCar.actuate, cars, (each.scene for each in seen), commands))
        for own, speed in zip(on_the_road, speeds, strict=True):
            if speed is None:  # in the run-up it holds its speed, as far as SUMO finds that safe
                speed = -1 if now - own.entered > _RUN_UP else own.speed
            api.setSpeed(own.name, speed)

    def _enter(self, name: str, now: float) -> None:
        api, scenario = self._sumo.vehicle, self._scenario
        self.counts["entered"] += 1
        if self._built:
            equipped = api.getTypeID(name) != "human"
        else:
            equipped = api.getVehicleClass(name) == "passenger" and self._random.random() < scenario.share
        ours = equipped and scenario.driver == "headway"
        number = self.counts["entered"]
        vehicle = Vehicle(name, number, api.getLength(name), now, ours or scenario.humans_broadcast)
        self.vehicles[name], vehicle.min_gap = vehicle, api.getMinGap(name)
        if equipped:
            self.equipped.add(name)
        if ours:
            vehicle.own = HeadwayCar(self._config, self._seed << 24 | number, self.counts)
            self.ours[name] = vehicle

    def _needs_its_driver(self, own: Vehicle) -> bool:
        """Headway knows of no right of way, bus stop, or lane that leaves the route."""
        sumo, name = self._sumo, own.name
        if own.lane.startswith(":") and not own.engaged:  # within a junction
            return True
        reach = _SPARE + own.speed**2 / (2 * _GIVING_WAY) + _SPARE * (not own.engaged)
        distance = sumo.lane.getLength(own.lane) - sumo.vehicle.getLanePosition(name)
        last = own.lane
        for link in sumo.vehicle.getNextLinks(name) if distance < reach else ():
            if link[5] in _MUST_GIVE_WAY:
                return True
            last, distance = link[0], distance + link[7] + sumo.lane.getLength(link[0])
            if distance > reach:
                break
        dead_end = distance < reach and sumo.lane.getEdgeID(last) != sumo.vehicle.getRoute(name)[-1]
        return bool(dead_end or sumo.vehicle.getStops(name, 1))
