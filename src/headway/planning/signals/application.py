"""The signal approach as a planner application."""

import math

from headway.core.messages import Aspect, Notice, Prompt, Scene, Signal
from headway.core.parameters.stack import StackConfig
from headway.planning.phases import Context, Phase, PhasedApplication
from headway.planning.proposal import Surroundings
from headway.planning.request import NO_REQUEST, Request, combine
from headway.planning.signals.decision import Decision
from headway.planning.signals.energy import COASTING_SPEED
from headway.planning.signals.red_light import RedLightApproach, Tactic, follow_string
from headway.planning.signals.roles import Role, close_follower, role_at, takes_part
from headway.planning.stopping import MAX_BRAKING, StopPlanner, firm_braking

_LOWEST_LIMIT = 5.0  # m/s; a MAP that says less is not believed
_LEAST_TOP_SPEED = 0.1  # m/s, which keeps the times of arrival finite
_THROUGH_SPEED = 2.0  # m/s past the line, from which the signal is behind us; a slower car has only overshot
_DEPARTURE_TIME = 12.0  # s after we last had the right of way, in which we count as departing
_DEPARTURE_END_SPEED = 0.2  # m/s below the set speed, at which a departure is over
_ECO_POWER = 13.0  # W/kg in a departure; a chosen value, since high power at speed is what costs fuel
_LEAST_POWER_SPEED = 1.0  # m/s, which keeps the acceleration at that power finite
_SHORT_GREEN = 20.0  # s to the red, below which the cars behind need every second of the green


class SignalApproach(PhasedApplication):
    """Crosses a signal or stays able to stop at it, with little energy either way."""

    def __init__(self, config: StackConfig, hears: bool) -> None:
        assert config.signals is not None
        super().__init__(Phase.ROAD)
        self._cooperates: bool = hears and config.signals.cooperates
        self._length: float = config.vehicle.length
        self._stop_planner = StopPlanner(config.vehicle.response)
        self._red_light = RedLightApproach(config, self._stop_planner, self._cooperates)
        self._intersection: int | None = None
        self._decision = Decision()
        self._waved_through = False  # by the driver's accelerator, at a light that is unknown
        self._follows_string = False
        self._last_right_of_way = -math.inf
        self._green_is_short = False

    def propose(self, surroundings: Surroundings, context: Context, earlier: Request) -> Request | None:
        scene = surroundings.scene
        signal = surroundings.guidance.signal if surroundings.guidance else None
        intersection = signal.intersection if signal else None
        if intersection != self._intersection:
            self._intersection = intersection
            self._decision = Decision()
            self._waved_through = False
            self._red_light.reset()
        requests: list[Request] = []
        if signal and not (signal.distance < 0 and scene.own_speed > _THROUGH_SPEED):
            requests.append(self._approach(signal, surroundings, context, earlier.speed_limit))
        departing = scene.stamp - self._last_right_of_way < _DEPARTURE_TIME
        if departing and scene.own_speed < context.set_speed - _DEPARTURE_END_SPEED:
            requests.append(self._depart(surroundings))
        return combine(requests) if requests else None

    def _depart(self, surroundings: Surroundings) -> Request:
        """Returns a request to move off fast if a car waits behind, and at low power if that holds none up.

        A slow start saves us little and costs the cars behind their green.
        """
        behind = close_follower(surroundings, self._length)
        # Cars of our own kind keep up with us, and share the saving.
        saves = behind is None or (takes_part(behind.id, surroundings) and not self._green_is_short)
        at_eco_power = _ECO_POWER / max(surroundings.scene.own_speed, _LEAST_POWER_SPEED)
        return Request(
            max_acceleration=at_eco_power if saves else math.inf, fast_departure=behind is not None
        )

    def _approach(
        self, signal: Signal, surroundings: Surroundings, context: Context, earlier_limit: float
    ) -> Request:
        scene = surroundings.scene
        map_limit = max(signal.speed_limit or math.inf, _LOWEST_LIMIT)
        top_speed = max(min(context.set_speed, earlier_limit, map_limit), _LEAST_TOP_SPEED)
        role = role_at(
            signal,
            surroundings,
            context,
            top_speed=top_speed,
            cooperates=self._cooperates,
            was_following=self._follows_string,
        )
        self._follows_string = role.follows
        required = self._stop_planner.required_deceleration(signal.distance, surroundings)
        self._decision.update(
            scene.stamp, signal, arrival=role.soonest, speed=scene.own_speed, required=required
        )
        unknown = signal.aspect is Aspect.UNKNOWN
        self._waved_through = unknown and (self._waved_through or surroundings.overridden)

        if self._decision.crosses or self._waved_through:
            stop = NO_REQUEST
            tactic = self._cross(scene.stamp, signal, role)
        else:
            # A green that may end at any moment promises only its amber. From rest a few metres out, that
            # is never enough to cross in, so we must first roll up.
            stop = self._stop_planner.request(
                signal.distance, firm_braking(scene.own_speed), surroundings, moves_up=signal.may_extend
            )
            tactic = self._wait_for_green(signal, role, surroundings, context, top_speed)
        max_acceleration = 0.0 if not role.follows and _gaining_on_a_queue(signal, scene) else math.inf
        left_to_driver = unknown or (not self._decision.crosses and required > MAX_BRAKING)
        approach = Request(
            speed_limit=map_limit,
            max_acceleration=min(max_acceleration, tactic.max_acceleration),
            reason="the light is yours to obey" if left_to_driver else tactic.reason,
            prompt=Prompt.OBEY_LIGHT if left_to_driver else Prompt.NONE,
            notice=self._notice(signal, role, tactic) if surroundings.engaged else None,
        )
        return combine([stop, approach])

    def _cross(self, now: float, signal: Signal, role: Role) -> Tactic:
        self._last_right_of_way = now
        self._green_is_short = signal.red_in < _SHORT_GREEN
        self._red_light.end_glide()
        reason = "green ahead" if signal.aspect is Aspect.GREEN else "too near to stop"
        return Tactic(reason, leads=not role.follows)

    def _wait_for_green(
        self, signal: Signal, role: Role, surroundings: Surroundings, context: Context, top_speed: float
    ) -> Tactic:
        if role.follows:
            return follow_string(signal, role.green, surroundings.scene.own_speed)
        if signal.may_extend:
            return Tactic("green ahead", leads=True)  # it may last until we are there, so lose no time yet
        return self._red_light.tactic(signal, role, surroundings, context, top_speed=top_speed)

    def _notice(self, signal: Signal, role: Role, tactic: Tactic) -> Notice:
        arrival = role.green.arrival if role.green else None
        return Notice(
            intersection=signal.intersection,
            arrival=role.soonest if self._decision.crosses else arrival,
            leads=tactic.leads and self._cooperates,
        )


def _gaining_on_a_queue(signal: Signal, scene: Scene) -> bool:
    """Returns whether we are catching up with a lead before the line, so that more speed would be wasted."""
    lead = scene.lead
    speed = scene.own_speed
    if lead is None or lead.gap > signal.distance or speed < COASTING_SPEED:
        return False
    return lead.speed + max(lead.acceleration, 0.0) * lead.gap / speed < speed
