"""All that stands between a wanted acceleration and the one that is asked of the car."""

import math

from headway.actuation.guard import Guard
from headway.actuation.hold import Hold
from headway.actuation.limiter import Limiter
from headway.core import iso15622
from headway.core.messages import GuardLevel, SpeedCommand, Track
from headway.core.parameters.stack import StackConfig
from headway.core.released_fields import allowed_braking, may_move_off

_HOLD_DEMAND = -0.3  # m/s² during a hold, so that a car with a speed loop of its own keeps its brake on
_WARNING_HOLD = 0.5  # s; an emergency may end and begin again between images, and its warning must not


class SafetyFilter:
    """Applies the guard, the standstill hold and the ISO limits, in that order.

    The result is `limiter.demand`, and `level` says how far the guard had a part in it.
    """

    def __init__(self, config: StackConfig, holds: bool = True) -> None:
        self.guard = Guard(config)
        self.hold = Hold(config.gap.standstill)
        self.limiter = Limiter(config.vehicle.powertrain.brake_lag)
        self.level = GuardLevel.CLEAR
        self._last_emergency = -math.inf
        self._holds = holds
        self._max_braking: float = config.vehicle.powertrain.max_braking

    def shadow(self, now: float, acceleration: float, speed: float) -> None:
        """Takes that acceleration for the demand, so that there is no step when the filter next acts."""
        self.level = GuardLevel.CLEAR
        self.limiter.follow(now, acceleration, speed)

    def apply(
        self,
        now: float,
        step: float,
        wanted: float,
        speed: float,
        lead: Track | None,
        command: SpeedCommand | None,
    ) -> None:
        """Works out this cycle's demand from the `wanted` acceleration.

        `command` is None once it is in doubt, and then permits nothing. The guard's last ceiling still binds.
        """
        guard = self.guard
        self.level = GuardLevel.CLEAR
        if guard.ceiling < wanted:
            self.level = GuardLevel.TRIMMING
            wanted = guard.ceiling
        may_go = command is not None and may_move_off(command)
        if self._holds and self.hold.update(now, wanted, speed, lead, may_go):
            self.shadow(now, _HOLD_DEMAND, speed)
            return
        braking = self._braking_beyond_limits(command, speed)
        self.limiter.limit(now, step, wanted, speed, utmost=guard.hard_pressed, allowed_braking=braking)
        if guard.emergency:
            self.level = GuardLevel.EMERGENCY
            self._last_emergency = now

    def warns(self, now: float) -> bool:
        """Returns whether there is an emergency, or has just been one."""
        return now - self._last_emergency < _WARNING_HOLD

    def _braking_beyond_limits(self, command: SpeedCommand | None, speed: float) -> float:
        """Returns the braking that may be asked for at once, in m/s²; zero while ISO 15622 binds."""
        if self.guard.emergency:
            return self._max_braking
        allowed = 0.0 if command is None else allowed_braking(command)
        if allowed > 0:
            # A permission must never leave less braking than there is without one.
            return min(max(allowed, iso15622.limits(speed).deceleration), self._max_braking)
        return 0.0
