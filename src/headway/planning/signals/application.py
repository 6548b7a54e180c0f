"""The signal approach as a planner application."""

import math

from headway.kinematics import clamp
from headway.messages import Aspect, Notice, Prompt, Signal
from headway.parameters.stack import StackConfig
from headway.planning.behind import follower
from headway.planning.proposal import Application, Surroundings, Terms
from headway.planning.signals.decision import COMFORTABLE, Decision
from headway.planning.signals.glide import Glider
from headway.planning.signals.roles import Role, cluster_leader, keeping_level, role_at
from headway.planning.stopping import Stopper, firm_braking

_GENTLEST, _UNHURRIED = 0.55, 1.5  # m/s² for a stop
_CAR_IN_QUEUE, _START_WAVE = 7.5, 5.0  # m, and m/s at which moving off runs back through a queue
_WAITING_BEHIND, _DEPARTURE = 30.0, 12.0  # m, and s
_SLOWEST_LIMIT = 5.0  # m/s; a MAP that says less is not believed
_THROUGH = 2.0  # m/s past the line
_AHEAD_OF_TIME, _CLOSING = 1.1, 1.5  # times the mean speed that will do, and m/s
_NO_MERGE = Notice()


class SignalApproach(Application):
    def __init__(self, config: StackConfig, hears: bool) -> None:
        assert config.signals is not None
        self._cooperates, self._length = hears and config.signals.cooperates, config.vehicle.length
        self._stopper = Stopper(config.vehicle.response)
        self._glider, self._decision = Glider(config, self._stopper), Decision()
        self._intersection: int | None = None
        self._waived, self._follows, self._last_green = False, False, -math.inf

    def propose(self, surroundings: Surroundings, terms: Terms) -> None:
        now, speed = surroundings.scene.stamp, surroundings.scene.own_speed
        signal = surroundings.guidance.signal if surroundings.guidance else None
        if (intersection := signal.intersection if signal else None) != self._intersection:
            self._intersection, self._decision, self._waived = intersection, Decision(), False
            self._glider.forget()
        if signal and not (signal.distance < 0 and speed > _THROUGH):
            self._approach(signal, surroundings, terms)
        # A slow departure saves us little, and costs every car behind us a green.
        if now - self._last_green < _DEPARTURE and speed < terms.set_speed - 1:
            terms.brisk = self._followed(surroundings)

    def _approach(self, signal: Signal, surroundings: Surroundings, terms: Terms) -> None:
        now, speed = surroundings.scene.stamp, surroundings.scene.own_speed
        terms.limit(max(signal.speed_limit or math.inf, _SLOWEST_LIMIT))
        top = max(min(terms.set_speed, terms.speed_limit), 0.1)
        role = role_at(signal, surroundings, terms, top, self._cooperates, self._follows)
        self._follows = role.follows
        needed = self._stopper.needed(signal.distance, surroundings)
        self._decision.update(now, signal, role.soonest, speed, needed)
        unknown = signal.aspect is Aspect.UNKNOWN
        self._waived = unknown and (self._waived or surroundings.overridden)
        leads, words = not role.follows, "green ahead"
        if self._decision.crosses or self._waived:
            self._last_green = now
            self._glider.forget()
            words = words if signal.aspect is Aspect.GREEN else "too near to stop"
        else:
            self._stopper.hold(signal.distance, firm_braking(speed), surroundings, terms)
            if role.follows:
                words = "following the string to the light"
                _close_up_gently(signal, role, surroundings, terms)
            elif not signal.may_extend:
                words, leads = self._lose_time(signal, role, surroundings, terms, top)
        if unknown or (not self._decision.crosses and needed > 2 * COMFORTABLE):
            terms.tell("the light is yours to obey", Prompt.OBEY_LIGHT)
        else:
            terms.tell(words)
        if surroundings.engaged:
            arrival = role.soonest if self._decision.crosses else role.green and role.green.arrival
            own = terms.notice or _NO_MERGE
            merge = own.side, own.countdown, own.partner, own.changing
            terms.notice = Notice(*merge, signal.intersection, arrival, leads and self._cooperates)

    def _lose_time(
        self, signal: Signal, role: Role, surroundings: Surroundings, terms: Terms, top: float
    ) -> tuple[str, bool]:
        """What we are doing, and whether we lead in it."""
        scene, green = surroundings.scene, role.green
        queue = max(signal.queue, _CAR_IN_QUEUE * role.behind_another)
        distance = signal.distance - queue
        if distance < _CAR_IN_QUEUE and queue:
            return "in the queue", False
        if green and green.start > 0:
            around = surroundings.around if self._cooperates and not queue else ()
            if leader := cluster_leader(around, signal, green.arrival, surroundings.own_id, self._length):
                terms.cap(keeping_level(leader, scene.own_speed, self._length))
                return "following the cluster to the light", False
            time = green.start + queue / _START_WAVE
            ceiling = self._glider.ceiling(
                scene.stamp, distance, time, scene.own_speed, top, self._followed(surroundings)
            )
            if ceiling is not None:
                terms.cap(ceiling)
                return "gliding to the green" if ceiling < math.inf else "making for the green", True
        # With time in hand, a long roll to the line burns the least.
        braking = (
            clamp(scene.own_speed / max(green.start, 0.1), _GENTLEST, _UNHURRIED) if green else _UNHURRIED
        )
        terms.cap(max(self._stopper.ceiling(distance, braking, surroundings), -COMFORTABLE))
        return "stopping for the light", True

    def _followed(self, surroundings: Surroundings) -> bool:
        behind = follower(surroundings, self._length)
        return behind is not None and behind.gap < _WAITING_BEHIND


def _close_up_gently(signal: Signal, role: Role, surroundings: Surroundings, terms: Terms) -> None:
    """Speed gained to catch a string that is losing time would only be braked away."""
    lead = surroundings.scene.lead
    if lead and role.green and role.green.start > 0:
        terms.limit(max(_AHEAD_OF_TIME * signal.distance / role.green.arrival, lead.speed + _CLOSING))
