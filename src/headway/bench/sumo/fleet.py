"""Keeps track of SUMO's vehicles, and drives those that are Headway's."""

import random
from collections import Counter
from typing import Any

from headway.bench.sumo.car import HeadwayCar
from headway.bench.sumo.engine import SUMO_CHOOSES
from headway.bench.sumo.interchange import Interchange
from headway.bench.sumo.junctions import Junctions
from headway.bench.sumo.network import Network
from headway.bench.sumo.person import lookahead, must_drive
from headway.bench.sumo.ramp_drivers import RampDrivers
from headway.bench.sumo.scenario import TrafficScenario
from headway.bench.sumo.senses import Senses
from headway.bench.sumo.vehicle import Vehicle
from headway.bench.world.data_sheet import EXACT, told
from headway.bench.world.plants import told_of_plant
from headway.control.registry import build_law
from headway.core.parameters.route import Ramp, RouteFile
from headway.core.parameters.stack import StackConfig

_ENGAGING_DELAY = 0.75  # s after entering, in which a car's planner comes to trust the lead
_TAKE_OVER_TIME = 2.0  # s that a driver who takes over needs to be in charge
_SUMO_DRIVES = 0b0011111  # SUMO's speed mode with all its checks on
_NO_OVERRIDE = 0b1100000  # and with none


def config_for(scenario: TrafficScenario) -> StackConfig:
    """Returns the configuration of our cars, without what the scenario switches off or has no use for."""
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
        self._sumo = sumo
        self._scenario = scenario
        self._built = network is not None  # by Headway, and not a user's network
        self._seed = seed
        self._config = config_for(scenario)
        self._hears = build_law(self._config).reach > 0
        self._random = random.Random(seed)
        self.vehicles: dict[str, Vehicle] = {}
        self.counts: Counter[str] = Counter()
        self.equipped: set[str] = set()  # on the road, of the share, whoever drives it
        self.ours: dict[str, Vehicle] = {}
        interchange = Interchange(sumo, scenario, network) if network and network.closure else None
        self.senses = Senses(
            sumo,
            self.vehicles,
            interchange,
            hears_slow_cars=self._config.harmonization is not None,
            hears_beyond_lead=scenario.caccu,
        )
        self._junctions = None if network else Junctions(sumo)
        self._ramp = RampDrivers(sumo, network.lanes, scenario.merge) if network and interchange else None

    def wanted_gap(self, lead: str, speed: float) -> float:
        """Returns the gap that one of our cars wants as it enters behind that vehicle."""
        config = self._config
        ahead = self.vehicles[lead]
        beacon = ahead.own.arbiter.beacon if ahead.own else None
        full = beacon and config.platoon and beacon.place >= config.platoon.max_size
        joins = self._hears and ahead.broadcasts and not full
        gap = config.cacc_gap if joins and config.cacc_gap else config.gap
        return gap.standstill + gap.time_gap * speed

    def answers_for(self, name: str, now: float) -> bool:
        """Returns whether Headway drives that car, or gave it up too late for its driver to act."""
        own = self.ours.get(name)
        return own is not None and (self._built or own.engaged or now - own.taken_over < _TAKE_OVER_TIME)

    def is_merging_by_hand(self, name: str) -> bool:
        """Returns whether that is a ramp car of ours whose driver has not engaged Headway yet."""
        return self._ramp is not None and name in self._ramp.by_hand

    def take_stock(self, now: float) -> None:
        """Notes the vehicles that have entered or left in SUMO's last step."""
        for name in self._sumo.simulation.getDepartedIDList():
            self._enter(name, now)
        for name in self._sumo.simulation.getArrivedIDList():
            self.vehicles.pop(name, None)
            self.ours.pop(name, None)
            self.equipped.discard(name)

    def drive(self, now: float) -> None:
        """Runs every Headway car for one step, and tells SUMO their speeds."""
        driven = [own for own in self.ours.values() if self._is_on_a_lane(own)]
        if not driven:
            return
        self.senses.begin(now, driven)
        if self._junctions:
            self._junctions.begin()
        for own in driven:
            engaged = not self._needs_its_driver(own) and now - own.entered > _ENGAGING_DELAY
            if engaged != own.engaged:
                own.engaged = engaged
                own.taken_over = now
                self._sumo.vehicle.setSpeedMode(own.name, _NO_OVERRIDE if engaged else _SUMO_DRIVES)
        # Stage by stage is faster than car by car, as each stage's code then stays in the processor's cache.
        cars = [own.own for own in driven if own.own]
        seen = [self.senses.of(own) for own in driven]
        plans = [car.arbiter.plan(seen[index]) for index, car in enumerate(cars)]
        commands = [car.control(seen[index], plans[index]) for index, car in enumerate(cars)]
        speeds = [car.actuate(seen[index].scene, commands[index]) for index, car in enumerate(cars)]
        set_speed = self._sumo.vehicle.setSpeed
        for index, own in enumerate(driven):
            speed = speeds[index]
            if speed is None:  # until it first engages it holds its speed, as far as SUMO finds that safe
                speed = SUMO_CHOOSES if now - own.entered > _ENGAGING_DELAY else own.speed
            set_speed(own.name, speed)
        if self._ramp:
            self._ramp.step(now, self.ours)

    def _is_on_a_lane(self, own: Vehicle) -> bool:
        """Returns false while it is parked or teleported. A new lane's limit becomes its set speed."""
        api = self._sumo.vehicle
        lane: str = api.getLaneID(own.name)
        if lane != own.lane and own.own:
            own.lane = lane
            own.own.arbiter.set_speed = min(api.getAllowedSpeed(own.name), self._config.set_speed)
        return bool(lane)

    def _enter(self, name: str, now: float) -> None:
        api = self._sumo.vehicle
        scenario = self._scenario
        self.counts["entered"] += 1
        if self._built:
            equipped = api.getTypeID(name) == scenario.driver
        else:
            equipped = api.getVehicleClass(name) == "passenger" and self._random.random() < scenario.share
        ours = equipped and scenario.driver == "headway"
        number = self.counts["entered"]
        vehicle = Vehicle(
            name=name,
            number=number,
            length=api.getLength(name),
            entered=now,
            broadcasts=ours or scenario.humans_broadcast,
            min_gap=api.getMinGap(name),
        )
        self.vehicles[name] = vehicle
        if equipped:
            self.equipped.add(name)
        if ours:
            vehicle.own = HeadwayCar(self._config, self._seed << 24 | number, self.counts)
            self.ours[name] = vehicle
            if self._ramp:
                self._ramp.enter(vehicle)

    def _needs_its_driver(self, own: Vehicle) -> bool:
        """Returns whether its driver must have the pedals. Also notes what blocks a junction ahead."""
        junctions = self._junctions
        if junctions is None:
            return self.is_merging_by_hand(own.name)
        links, dead_end = junctions.links_ahead(own.name, own.lane, lookahead(own))
        obstacle = junctions.obstacle(links, but=(own.name, own.lead.name if own.lead else ""))
        own.blocked = obstacle if obstacle and not (own.lead and own.gap < obstacle.gap) else None
        return must_drive(self._sumo, junctions, own, links, dead_end)
