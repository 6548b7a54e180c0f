"""How to spend the time until the green: in a queue, string or cluster, on a glide, or rolling to a stop."""

import math

from headway.core.kinematics import clamp
from headway.core.messages import Aspect, Signal
from headway.core.parameters.stack import StackConfig
from headway.core.record import record
from headway.planning.phases import Context
from headway.planning.proposal import Surroundings
from headway.planning.signals.decision import AMBER_ALLOWANCE, COMFORTABLE_BRAKING
from headway.planning.signals.energy import COASTING_SPEED, GENTLEST_BRAKING
from headway.planning.signals.glide import SPEED_TIME_CONSTANT, GlidePlanner
from headway.planning.signals.roles import (
    Green,
    Role,
    acceleration_to_keep_level,
    close_follower,
    cluster_leader,
    takes_part,
)
from headway.planning.stopping import StopPlanner

_USUAL_BRAKING = 1.5  # m/s² for a stop with no time in hand; chosen for comfort
_QUEUE_SPACING = 7.5  # m of queue for each standing car: its length and its gap
_START_WAVE_SPEED = 5.0  # m/s at which moving off runs back through a queue
_QUEUE_CLEARING_TIME = 3.0  # s that its last car then needs to gain speed and open our gap
_SIGHT_DISTANCE = 100.0  # m within which our own sensors would show a queue
_RUN_UP_DISTANCE = 25.0  # m short of the line at which the first car waits, to be under way as it turns green
_COASTING_ACCELERATION = -0.15  # m/s²: air and tyres, at a town's speed
_ARRIVAL_ERROR = 0.1  # share by which a far arrival may be reckoned too late; chosen on SUMO's arterial
_LEAST_WAIT = 0.1  # s, which keeps the braking that fills the wait finite
_PACE_RESERVE = 1.1  # times the mean speed to the line, since a string slows before it gets there
_CLOSING_UP_TIME = 5.0  # s before the green, from when a follower must keep up with a string that moves off


@record
class Tactic:
    """What we do about a light in this cycle."""

    reason: str
    leads: bool  # we plan it ourselves, and do not just follow
    max_acceleration: float = math.inf  # m/s²


def follow_string(signal: Signal, green: Green | None, speed: float) -> Tactic:
    """Returns a follower's tactic: to gain no more speed than its arrival needs, or it brakes that away."""
    useful = math.inf
    if green and green.start >= _CLOSING_UP_TIME:
        ample_speed = max(_PACE_RESERVE * signal.distance / green.arrival, COASTING_SPEED)
        useful = max(ample_speed - speed, 0.0) / SPEED_TIME_CONSTANT
    return Tactic("following the string to the light", leads=False, max_acceleration=useful)


class RedLightApproach:
    """Chooses the tactic of a car that cannot cross yet, and does not follow a string."""

    def __init__(self, config: StackConfig, stop_planner: StopPlanner, cooperates: bool) -> None:
        self._length: float = config.vehicle.length
        self._cooperates = cooperates
        self._stop_planner = stop_planner
        self._glide_planner = GlidePlanner(config, stop_planner)
        self._takes_run_up = False
        self._among_drivers = False  # a driver who takes no part has been seen in our lane on this approach

    def reset(self) -> None:
        """Begins the approach to another intersection."""
        self._takes_run_up = False
        self._among_drivers = False
        self.end_glide()

    def end_glide(self) -> None:
        self._glide_planner.reset()

    def tactic(
        self, signal: Signal, role: Role, surroundings: Surroundings, context: Context, *, top_speed: float
    ) -> Tactic:
        scene = surroundings.scene
        green = role.green
        if _may_yet_make_the_green(signal, role):
            return Tactic("making for the green", leads=True)
        # Once we are slow, the roadside counts us and those behind us too, so what we see comes first.
        lead_before_line = scene.lead is not None and scene.lead.gap < signal.distance
        is_first = signal.distance < _SIGHT_DISTANCE and not lead_before_line
        queue = 0.0 if is_first else max(signal.queue, _QUEUE_SPACING * role.cars_before)
        distance = signal.distance - queue
        if queue and distance < _QUEUE_SPACING:
            return Tactic("in the queue", leads=False)
        if green and green.start > 0:
            if (
                self._cooperates
                and not queue
                and (tactic := self._follow_cluster(signal, green, surroundings))
            ):
                return tactic
            time = green.start
            if queue:
                time = green.start + queue / _START_WAVE_SPEED + _QUEUE_CLEARING_TIME
            if tactic := self._glide(
                surroundings, context, distance=distance, time=time, top_speed=top_speed
            ):
                return tactic
        return self._roll_to_a_stop(distance, green, surroundings, behind_queue=queue != 0)

    def _follow_cluster(self, signal: Signal, green: Green, surroundings: Surroundings) -> Tactic | None:
        leader = cluster_leader(surroundings, signal, green.arrival, self._length)
        if leader is None:
            return None
        acceleration = acceleration_to_keep_level(leader, surroundings.scene.own_speed, self._length)
        return Tactic("following the cluster to the light", leads=False, max_acceleration=acceleration)

    def _glide(
        self, surroundings: Surroundings, context: Context, *, distance: float, time: float, top_speed: float
    ) -> Tactic | None:
        """Returns the tactic that covers the distance in that time, or None if a stop is better."""
        scene = surroundings.scene
        behind = close_follower(surroundings, self._length)
        lead = context.heard_lead
        driver_ahead = scene.lead is not None and not (lead is not None and takes_part(lead.id, surroundings))
        driver_behind = behind is not None and not takes_part(behind.id, surroundings)
        self._among_drivers = self._among_drivers or driver_ahead or driver_behind
        acceleration = self._glide_planner.max_acceleration(
            scene.stamp,
            distance=distance,
            time=time,
            speed=scene.own_speed,
            top_speed=top_speed,
            followed=behind is not None,
            among_drivers=self._among_drivers,
        )
        if acceleration is None:
            return None
        reason = "gliding to the green" if acceleration < math.inf else "making for the green"
        return Tactic(reason, leads=True, max_acceleration=acceleration)

    def _roll_to_a_stop(
        self, distance: float, green: Green | None, surroundings: Surroundings, *, behind_queue: bool
    ) -> Tactic:
        speed = surroundings.scene.own_speed
        braking = _USUAL_BRAKING
        if green:
            # With time in hand, a long roll to the line burns the least.
            braking = clamp(speed / max(green.start, _LEAST_WAIT), GENTLEST_BRAKING, _USUAL_BRAKING)
        if green and not behind_queue:
            to_run_up = distance - _RUN_UP_DISTANCE
            if self._stop_planner.required_deceleration(to_run_up, surroundings) < COMFORTABLE_BRAKING:
                self._takes_run_up = True
            if self._takes_run_up:
                distance = to_run_up
        stopping = max(
            self._stop_planner.max_acceleration(distance, braking, surroundings), -COMFORTABLE_BRAKING
        )
        if speed > COASTING_SPEED:
            rolling = _COASTING_ACCELERATION
        else:
            rolling = (COASTING_SPEED - speed) / SPEED_TIME_CONSTANT
        return Tactic("stopping for the light", leads=True, max_acceleration=min(rolling, stopping))


def _may_yet_make_the_green(signal: Signal, role: Role) -> bool:
    """Returns whether we seem too late for this green by less than that estimate's error.

    To coast would then settle the doubt for a stop, which costs far more than the coasting saves.
    """
    earliest = (1 - _ARRIVAL_ERROR) * role.soonest
    return signal.aspect is Aspect.GREEN and earliest < signal.greens[1] + AMBER_ALLOWANCE
