"""The collision guard. It sits below every law, and believes only our own sensors."""

import math

from headway.actuation import camp
from headway.actuation.limiter import usable_limits
from headway.actuation.stopping import Approach, needed_braking, safe_speed
from headway.kinematics import clamp
from headway.messages import Chassis, SpeedCommand, Track
from headway.parameters.vehicle import Vehicle

_TRIM_SHARE = 0.65  # of the usable deceleration; the rest is for a lead that brakes harder still
_TRIM_HORIZON = 1.0  # s
_TRIM_MARGIN, _EMERGENCY_MARGIN = 0.7, 0.45  # shares of the gap at rest
_FULL_BRAKING = 8.0  # m/s² that any lead may begin at any time
_SENSOR_REACTION = 1.1  # s to notice that, and to brake in turn
_RADIO_SHARE = 0.8  # of a time gap that is too short for that, and so rests on the radio
_OVERSHOOT = 1.2  # braking late costs more than braking early
_CALM_SHARE = 0.6  # of the usable deceleration, below which an emergency is over


class Guard:
    """`ceiling` is the most acceleration allowed. In an `emergency` it binds beyond the ISO limits too."""

    def __init__(self, vehicle: Vehicle) -> None:
        self._lag = vehicle.powertrain.dead_time + vehicle.powertrain.brake_lag
        self._lag = max(self._lag, vehicle.response.acceleration_lag)
        self._max_braking = vehicle.powertrain.max_braking
        self.ceiling = math.inf
        self.emergency = False
        self.driver_must_brake = False

    def watch(self, lead: Track | None, own: Chassis, demand: float, command: SpeedCommand) -> None:
        """`demand` is the acceleration that is already on its way to the wheels."""
        if lead is None:
            self.ceiling, self.emergency, self.driver_must_brake = math.inf, False, False
            return
        now = Approach(lead.gap, own.speed, max(lead.speed, 0.0), max(-lead.acceleration, 0.0))
        committed = (own.acceleration + demand) / 2
        soon = now.after(self._lag, committed)
        limits = usable_limits(own.speed)

        margin = min(_EMERGENCY_MARGIN * command.standstill, 0.6 * now.gap)
        needed = needed_braking(soon, margin)
        if self.emergency:
            self.emergency = needed > _CALM_SHARE * limits.deceleration
        else:
            ramp = max(demand + limits.deceleration, 0.0) / (3 * limits.braking_jerk)
            self.emergency = needed_braking(soon.after(ramp, demand), margin) > limits.deceleration

        trim = safe_speed(
            soon, _TRIM_HORIZON, _TRIM_SHARE * limits.deceleration, _TRIM_MARGIN * command.standstill
        )
        self.ceiling = min((trim - soon.speed) / _TRIM_HORIZON, self._cover(now, committed, command))
        if self.emergency:
            self.ceiling = -clamp(_OVERSHOOT * needed, limits.deceleration, 2 * self._max_braking)
        self.driver_must_brake = now.speed > now.lead_speed + 1 and (
            now.gap < camp.warning_range(now, own.acceleration)
        )

    def _cover(self, now: Approach, committed: float, command: SpeedCommand) -> float:
        """Keeps the room to answer full braking that has not yet begun."""
        reaction = min(_SENSOR_REACTION, _RADIO_SHARE * command.time_gap)
        worst = now._replace(lead_braking=_FULL_BRAKING).after(reaction / 2, committed)
        margin = _EMERGENCY_MARGIN * command.standstill
        return (safe_speed(worst, reaction / 2, self._max_braking, margin) - worst.speed) / _TRIM_HORIZON
