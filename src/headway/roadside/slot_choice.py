"""Chooses one ramp car's slot in the line-up: by order of arrival, or by a gap for a car at a meter."""

import math

from headway.core.geometry.route import Closure
from headway.core.kinematics import travel_time
from headway.core.parameters.roadside import Metering
from headway.core.record import record
from headway.roadside.line_up import PLATOON_TIME_GAP, STANDSTILL_GAP, LineUp
from headway.roadside.traffic import Car

AT_REST = 0.5  # m/s, above the noise of a standing car's speed

# What a ramp car is counted on for. It has more in hand, with which to settle in its place.
_RAMP_ACCELERATION = 1.3  # m/s², on a ramp with no meter
_METER_ACCELERATION = 1.7  # m/s², from a meter, where the ramp is short
_RECOVERY_ACCELERATION = 1.2  # m/s², after losing time on the way from a meter
_GENTLE_ACCELERATION = 0.9  # m/s² either way, for a car that has time to lose
_HUMAN_ACCELERATION = 2.0  # m/s² that a driver who takes no part is expected to use
_START_UP_TIME = 2.0  # s by which each car at rest holds up the next
_RELEASE_DELAY = 2.0  # s from braking for the meter to gaining speed, on the bench's pedals

# What a host is asked for.
_YIELD_SPEED = 2.5  # m/s at which it drops back
_YIELD_SPEED_WITH_SLACK = 3.2  # m/s, where the cars behind it have the room; a host drops back so fast anyway
_SETTLING_TIME = 4.0  # s before the merge point by which it must have finished
_DRIVER_YIELD_TIME = 0.2  # s by which an unconnected follower may be too near, if no slot is better
_KEPT_DRIVER_YIELD_TIME = 0.6  # s of that for which a slot is kept, which leaves a guest its reduced gap
_DRIVER_MARGIN_TIME = 0.6  # s more that a meter wants ahead of one, who closes up whenever its leader slows

_COMMITMENT_TIME = 7.0  # s before the merge point, from which a slot is final: too late to make another gap
_ORDER_HYSTERESIS = 4.0  # m, about a car's length, within which an unconnected car keeps its foreseen slot
_METER_ZONE = 120.0  # m before the meter, within which a car may be released without stopping
_MOST_TIME_IN_HAND = 6.0  # s that a released car may be early, so that those behind it make the same gap
_MOST_TIME_TO_LOSE = 2.0  # s, which is one slot, that a car under way from a meter can still lose
_GAP_TOLERANCE = 1.0  # m by which a gap may fall short of `metering.gap`
_SAG_GAIN = 6.0  # m more of gap wanted for each m/s of sag at the merge, so that the sag dies away


@record
class Choice:
    index: int  # in the line-up
    position: float


class SlotChooser:
    """Holds what one round of orders has in common. `pace` is the main line's mean speed."""

    def __init__(self, ramp: Closure, metering: Metering, line: LineUp, pace: float, edge: float) -> None:
        self._ramp = ramp
        self._metering = metering
        self._line = line
        self._pace = pace
        self._edge = edge  # m along the route, from where the unit sees the main line

    def time_to_merge(self, guest: Car, held: bool = False) -> float:
        """Returns the seconds that a car which takes orders needs to reach the merge point.

        One that is `held` is braking for the meter, and goes on slowing until a release reaches its wheels.
        """
        acceleration = _RAMP_ACCELERATION if self._ramp.meter is None else _METER_ACCELERATION
        time = travel_time(self._ramp.merge_point - guest.along, guest.speed, acceleration, self._pace)
        if guest.speed < AT_REST:
            standing_ahead = sum(slot.on_ramp and slot.car.speed < AT_REST for slot in self._line.slots)
            time += _START_UP_TIME * (0.5 + standing_ahead)
        elif held:
            time += _RELEASE_DELAY * max(1 - guest.speed / self._pace, 0.0)
        return time

    def foreseen(self, guest: Car, last_leader: int | None) -> Choice:
        """Returns the likely slot of a car that takes no orders, so that the one behind can make room."""
        line = self._line
        time = travel_time(self._ramp.merge_point - guest.along, guest.speed, _HUMAN_ACCELERATION, self._pace)
        position = self._position(guest, time)
        index = line.index_for(position - _ORDER_HYSTERESIS)
        last_index = line.index_behind(last_leader)
        if last_index is not None and abs(last_index - index) == 1:
            host = line.at(last_index)
            if host and host.position < position + _ORDER_HYSTERESIS:
                index = last_index
        if ahead := line.at(index - 1):
            position = min(position, ahead.position - line.spacing(ahead.car, in_platoon=False))
        return Choice(index, position)

    def open_gap(self, guest: Car, time: float, sag: float) -> Choice | None:
        """Returns a gap for a car at the meter, if the unit sees one whole and it comes soon enough.

        The gap is there already, or one of our cars can open it by dropping back into the slack behind
        itself. `sag` is the m/s by which the merge area is slower than the main line.
        """
        line = self._line
        pace = self._pace
        if self._ramp.meter is None or guest.along <= self._ramp.meter - _METER_ZONE:
            return None
        soonest = self._position(guest, time)
        reserve = _SAG_GAIN * sag
        # Two platoon gaps, less the shortest gap that the meter accepts, are what any host must make up.
        accepted = 2 * STANDSTILL_GAP + (2 * PLATOON_TIME_GAP - self._metering.gap) * pace + _GAP_TOLERANCE
        for index in line.indices_from(soonest):
            host = line.at(index)
            slack = max(line.slack_behind(index) - reserve, 0.0)
            hosts_time = (self._ramp.merge_point - host.car.along) / pace if host else 0.0
            opened = min(slack, _room_made_in(hosts_time, _YIELD_SPEED_WITH_SLACK))
            position = line.fit(
                guest,
                soonest,
                index,
                host_yields=max(accepted - reserve, opened),
                driver_yields=-_DRIVER_MARGIN_TIME * pace,
            )
            if position is not None and not line.is_closing(index):
                return Choice(index, position) if self._can_release(guest, soonest, position) else None
        return None

    def kept(self, guest: Car, time: float, last_leader: int | None) -> Choice | None:
        """Returns its last slot, if that will still do. In the last seconds it always will."""
        line = self._line
        index = line.index_behind(last_leader)
        if index is None:
            return None
        host = line.at(index)
        host_is_behind = host is not None and host.car.along < guest.along - guest.length
        # A host that is less than one platoon gap ahead of its guest can still drop behind it.
        host_is_in_reach = host is not None and host.car.along < guest.along + PLATOON_TIME_GAP * self._pace
        host_yields = _room_made_in(time, _YIELD_SPEED_WITH_SLACK) + line.spacing(guest, in_platoon=True)
        driver_yields = _KEPT_DRIVER_YIELD_TIME * self._pace
        if guest.straddles == self._ramp.into or (host_is_behind and time < _COMMITMENT_TIME):
            host_yields = driver_yields = math.inf
        elif self._ramp.meter is not None and host_is_in_reach:
            host_yields = math.inf  # past a meter, too little ramp is left to wait for a later slot
        soonest = self._position(guest, time)
        position = line.fit(guest, soonest, index, host_yields=host_yields, driver_yields=driver_yields)
        return None if position is None else Choice(index, position)

    def in_turn(self, guest: Car, time: float, at_meter: bool) -> Choice | None:
        """Returns the first slot with room, by order of arrival. None if it had better wait at the meter.

        For a car that cannot wait so long and still be up to speed, an earlier gap is made. One that has
        lost its slot past a meter gets the nearest that can be made at all.
        """
        line = self._line
        soonest = self._position(guest, time)
        first = self._first_with_room(guest, soonest, _room_made_in(time, _YIELD_SPEED))
        latest = self._latest_position(guest, _GENTLE_ACCELERATION)
        has_lost_slot = self._ramp.meter is not None and not at_meter
        if has_lost_slot:
            latest = max(latest, soonest - _MOST_TIME_TO_LOSE * self._pace)
        if first.position < latest:
            natural = line.index_for(soonest)
            driver_yields = _DRIVER_YIELD_TIME * self._pace
            for index in range(natural, first.index):
                position = line.fit(guest, soonest, index, host_yields=math.inf, driver_yields=driver_yields)
                if position is not None and (has_lost_slot or index == natural or position >= latest):
                    return Choice(index, position)
        return None if at_meter and soonest - first.position > _MOST_TIME_IN_HAND * self._pace else first

    def _first_with_room(self, guest: Car, soonest: float, host_yields: float) -> Choice:
        for index in self._line.indices_from(soonest):
            position = self._line.fit(guest, soonest, index, host_yields=host_yields)
            if position is not None and not self._line.is_closing(index):
                return Choice(index, position)
        raise AssertionError("there is always room behind the last car")

    def _can_release(self, guest: Car, soonest: float, position: float) -> bool:
        seen_whole = position - self._line.spacing(guest, in_platoon=False) > self._edge
        comes_soon = soonest - position < _MOST_TIME_IN_HAND * self._pace
        return seen_whole and comes_soon and position >= self._latest_position(guest, _RECOVERY_ACCELERATION)

    def _position(self, guest: Car, time: float) -> float:
        """Returns the position in the line-up of a car that needs that long to the merge point."""
        return min(max(self._ramp.merge_point, guest.along) - self._pace * time, guest.along)

    def _latest_position(self, guest: Car, acceleration: float) -> float:
        """Returns the position that it reaches by slowing gently for as long as it can, and then gaining.

        The lowest speed u solves (v² - u²) / (2 braking) + (pace² - u²) / (2 acceleration) = distance.
        """
        speed = guest.speed
        pace = self._pace
        braking = _GENTLE_ACCELERATION
        distance = self._ramp.merge_point - guest.along
        excess = speed**2 / braking + pace**2 / acceleration - 2 * distance
        if excess <= 0:
            return -math.inf  # it has the room to stop and wait
        lowest = math.sqrt(excess / (1 / braking + 1 / acceleration))
        time = max((speed - lowest) / braking + (pace - lowest) / acceleration, distance / pace)
        return self._ramp.merge_point - pace * time


def _room_made_in(time: float, yield_speed: float) -> float:
    """Returns the metres that a host can drop back, if it is that long from the merge point."""
    return yield_speed * max(time - _SETTLING_TIME, 0.0)
