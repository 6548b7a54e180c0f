"""Exact neighbours, in place of the emulators and perception. A shared command is one step old."""

from dataclasses import replace
from typing import Any

from headway.bench.emulators.ranging import CAMERA_RANGE
from headway.bench.sumo.interchange import Interchange
from headway.bench.sumo.lights import Lights
from headway.bench.sumo.vehicle import RADIO_RANGE, Vehicle
from headway.bench.world.body import LANE_WIDTH
from headway.core.geometry.path import STRAIGHT
from headway.core.messages import Aspect, Beacon, Guidance, Neighbour, Scene, Track
from headway.core.parameters.vehicle import HARD_BRAKING
from headway.core.record import record
from headway.planning.harmonization import SLOW
from headway.planning.matching import Heard
from headway.planning.proposal import Surroundings
from headway.planning.road import OnRoad

_LIDAR_RANGE = 30.0  # m, within which a car behind is seen, as on the lockstep bench
_NEARBY = 50.0  # m, within which a car in the next lane may share our cluster, or a lead our platoon
_LEADER_MODES = {1: 0b10, -1: 0b11}  # by lane to the left: SUMO's modes for the cars ahead there


@record
class _Sighting:
    """A car other than the lead that a sensor would see."""

    vehicle: Vehicle
    gap: float
    offset: float = 0.0


class Senses:
    """Gives each of our cars its surroundings, asking SUMO about each vehicle once a step."""

    def __init__(
        self,
        sumo: Any,
        vehicles: dict[str, Vehicle],
        interchange: Interchange | None,
        *,
        hears_slow_cars: bool,
        hears_beyond_lead: bool,
    ) -> None:
        """With `hears_slow_cars`, a car that follows none of ours also hears those beyond its partner."""
        self.lights = Lights(sumo)
        self._has_lights = bool(self.lights)
        self._api = sumo.vehicle
        self._vehicles = vehicles
        self._interchange = interchange
        self._hears_slow_cars = hears_slow_cars
        self._hears_beyond_lead = hears_beyond_lead
        self._platoon_sizes: dict[int, int] = {}
        self._now = 0.0

    def begin(self, now: float, ours: list[Vehicle]) -> None:
        """Reads what our cars say before any of them moves on."""
        self._now = now
        sizes: dict[int, int] = {}
        for own in ours:
            self._lead_of(self._read(own.name))
            if own.heard and (beacon := own.heard.beacon):
                sizes[beacon.platoon] = sizes.get(beacon.platoon, 0) + 1
        self._platoon_sizes = sizes
        if self._interchange:
            self._interchange.update(now, self._read)

    def of(self, own: Vehicle) -> Surroundings:
        now = self._now
        road: OnRoad | None = None
        guidance: Guidance | None = None
        others: list[_Sighting] = []
        if self._interchange:
            road, guidance = self._interchange.seen_by(own, now)
            if road:
                side = self._interchange.closure.lane * LANE_WIDTH
                for each in self._interchange.signalling(own):
                    others.append(_Sighting(each, each.along - each.length - own.along, side))
        if self._has_lights and (signal := self.lights.ahead_of(own.name, now, own.engaged)):
            guidance = replace(guidance, signal=signal) if guidance else Guidance(now, signal)
            others += self._near_a_light(own, waits=signal.aspect is not Aspect.GREEN)

        lead = self._lead_track(own)
        tracks = [lead] if lead else []
        around = [] if own.blocked else self._heard_by(own)
        for other in others:
            car = other.vehicle
            tracks.append(Track(car.number, other.gap, other.offset, car.speed))
            if car.heard:
                around.append(Heard(car.heard, other.gap, other.offset, car.speed))
        senders = [each for each in around if each.gap > -own.length] if others else around
        if tail := self._tail_of(own):
            around = [*around, tail]
        return Surroundings(
            scene=Scene(now, tuple(tracks), lead, STRAIGHT, own.speed),
            senders=senders,
            engaged=own.engaged,
            around=around,
            acceleration=own.acceleration,
            road=road,
            guidance=guidance,
            own_id=own.number,
        )

    def _lead_track(self, own: Vehicle) -> Track | None:
        if own.blocked:
            return Track(self._vehicles[own.blocked.name].number, own.blocked.gap, 0.0, 0.0)
        lead = own.lead
        if lead is None or own.gap >= CAMERA_RANGE:
            return None
        return Track(lead.number, own.gap, 0.0, lead.speed, lead.acceleration, length=lead.length)

    def _read(self, name: str) -> Vehicle:
        vehicle = self._vehicles[name]
        if vehicle.stamp != self._now:
            vehicle.stamp = self._now
            vehicle.speed = self._api.getSpeed(name)
            vehicle.acceleration = self._api.getAcceleration(name) if vehicle.speed else 0.0
            if vehicle.broadcasts:
                vehicle.heard = _message(vehicle)
        return vehicle

    def _tail_of(self, own: Vehicle) -> Heard | None:
        """Returns a stand-in for the members behind a platoon's leader, which tells it the platoon's size."""
        if own.heard is None or own.heard.beacon is None:
            return None
        platoon = own.heard.beacon.id
        size = self._platoon_sizes.get(platoon, 0)
        if size < 2:
            return None
        beacon = Beacon(id=0, platoon=platoon, place=2, size=size, follows=platoon)
        return Heard(replace(own.heard, id=0, beacon=beacon, notice=None), -RADIO_RANGE, 0.0, own.speed)

    def _lead_of(self, vehicle: Vehicle) -> Vehicle | None:
        if vehicle.lead_stamp != self._now:
            found = self._api.getLeader(vehicle.name, RADIO_RANGE)
            vehicle.lead_stamp = self._now
            vehicle.lead = None
            if found and found[0]:
                vehicle.lead = self._read(found[0])
                vehicle.gap = found[1] + vehicle.min_gap
        return vehicle.lead

    def _heard_by(self, own: Vehicle) -> list[Heard]:
        """Returns the senders ahead in its lane that its planner can use: the nearest, and slow ones."""
        heard: list[Heard] = []
        follows_ours = own.lead is not None and own.lead.own is not None and own.gap < _NEARBY
        looks_far = self._hears_slow_cars and not follows_ours
        car = own.lead
        gap = own.gap
        while car and gap < RADIO_RANGE:
            if car.heard and (not heard or car.speed < SLOW):
                heard.append(Heard(car.heard, gap, 0.0, car.speed))
            if (heard and not looks_far) or not self._hears_beyond_lead:
                break
            beyond = self._lead_of(car)
            gap += car.length + max(car.gap, 0.0)
            car = beyond
        return heard

    def _near_a_light(self, own: Vehicle, waits: bool) -> list[_Sighting]:
        """Returns the car behind, and while the light holds us, those ahead in the next lanes."""
        found = []
        name, gap = self._api.getFollower(own.name, _LIDAR_RANGE)
        if name and gap < _LIDAR_RANGE:
            behind = self._read(name)
            found.append(_Sighting(behind, -gap - behind.min_gap - behind.length - own.length))
        for side, mode in _LEADER_MODES.items() if waits else ():
            for name, gap in self._api.getNeighbors(own.name, mode):
                if gap < _NEARBY:
                    found.append(_Sighting(self._read(name), gap + own.min_gap, side * LANE_WIDTH))
        return found


def _message(vehicle: Vehicle) -> Neighbour:
    """Returns its BSM as a neighbour. Its place is left out, as each listener measures that for itself."""
    own = vehicle.own
    intent = own.intent if own else None
    return Neighbour(
        id=vehicle.number,
        x=0.0,
        y=0.0,
        z=0.0,
        heading=0.0,
        speed=vehicle.speed,
        acceleration=vehicle.acceleration,
        length=vehicle.length,
        position_sigma=0.0,
        age=0.0,
        hard_braking=vehicle.acceleration < HARD_BRAKING,
        demand=intent.demand if intent else None,
        plan=intent.plan if intent else (),
        beacon=own.arbiter.beacon if own else None,
        notice=own.arbiter.notice if own else None,
        turn=int(not vehicle.engaged and vehicle.lane_number < 0),  # a person on the ramp signals left
    )
