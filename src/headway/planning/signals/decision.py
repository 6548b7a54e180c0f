"""Whether to cross or to stop."""

import math

from headway.messages import Aspect, Signal
from headway.planning.stopping import HARDEST

COMFORTABLE = 2.5  # m/s²
INTO_AMBER = 1.2  # s; a car that is so near as the amber begins could not stop for it
_BEFORE_RED = 0.4  # s
TO_CHANGE_OUR_MIND = 0.5  # s


class Decision:
    """We stay able to stop until we are sure to be over the line before it can be red."""

    def __init__(self) -> None:
        self.crosses = False
        self._red_at = -math.inf

    def update(self, now: float, signal: Signal, arrival: float, speed: float, needed: float) -> None:
        """`arrival` is the soonest that we can be at the line, and `needed` the braking to stop there."""
        if signal.red_in > 0 or signal.aspect is Aspect.RED:
            self._red_at = now + signal.red_in
        # An amber with no time, or a silence, leaves what we were last promised.
        red_in, coasting = self._red_at - now - _BEFORE_RED, signal.distance / max(speed, 0.1)
        too_late_to_stop = needed > (COMFORTABLE if self.crosses else HARDEST)
        if signal.aspect is Aspect.GREEN:
            margin = 0.0 if self.crosses else TO_CHANGE_OUR_MIND
            on_green = arrival + margin < min(signal.greens[1] + INTO_AMBER, red_in)
            self.crosses = on_green or (
                arrival + margin < red_in and (signal.may_extend or needed > COMFORTABLE)
            )
        elif signal.aspect is Aspect.UNKNOWN:
            # Not knowing is no reason for a stop that the car behind cannot expect.
            self.crosses = needed > HARDEST or (too_late_to_stop and coasting < red_in)
        else:
            self.crosses = too_late_to_stop and coasting < red_in + _BEFORE_RED * self.crosses
