"""The collision guard. It sits below every law, and believes only our own sensors."""

import math

from headway.actuation import camp
from headway.actuation.limiter import usable_limits
from headway.actuation.stopping import Approach, needed_braking, safe_speed
from headway.messages import Chassis, Scene, SpeedCommand
from headway.parameters.vehicle import Vehicle

_HORIZON = 1.0  # s in which a trimmed command closes on the safe speed
_TRIM_SHARE = 0.65  # of the usable deceleration; the rest is for a lead that brakes harder still
_ROOMY, _TIGHT = 0.7, 0.45  # margins, as shares of the gap at rest
_LEAST_MARGIN = 1.5  # m

_FULL_BRAKING = 8.0  # m/s² that any lead may begin at any time
_SENSOR_REACTION = 1.1  # s to notice that, and to brake in turn
_PLAY = 0.14  # s of a shorter time gap that the cover leaves free
# A car that cuts in at our own speed has taken that room; hard braking would only endanger the car behind.
_NEWCOMER, _KEEPS_PACE, _FOR_A_NEWCOMER, _NOISE = 8.0, 1.5, 1.8, 1.0  # s, m/s, m/s² and m/s²

# Most leads ease off long before they stop, so the ISO limits get their chance. An emergency begins when
# a moment's wait would call for most of the brakes, or when the limits have stayed well short for a while.
_MOMENT, _MOST = 0.3, 0.68  # s, and share of full braking
_A_WHILE, _WELL_SHORT = 0.5, 1.3  # s, and times the usable deceleration
_SECOND_LOOK, _DISTANT = 0.09, 1.7  # s
_OVERSHOOT = 1.25  # braking late costs more than braking early
# It ends once gentle braking will do, and a collision is no longer seconds away.
_CALM_SHARE, _CALM_TIME = 0.5, 3.0  # of the usable deceleration, and s


class Guard:
    """`ceiling` is the most acceleration allowed. In an `emergency` it binds beyond the ISO limits too."""

    def __init__(self, vehicle: Vehicle) -> None:
        self._lag = vehicle.powertrain.dead_time + vehicle.powertrain.brake_lag
        self._max_braking = vehicle.powertrain.max_braking
        self._short_since = self._last_moment_since = math.inf
        self._lead_id, self._lead_since = -1, -math.inf
        self.ceiling = math.inf
        self.emergency = False
        self.driver_must_brake = False

    def watch(self, scene: Scene, own: Chassis, demand: float, command: SpeedCommand) -> None:
        """`demand` is the acceleration that is already on its way to the wheels."""
        lead = scene.lead
        if lead is None:
            self.ceiling = self._short_since = self._last_moment_since = math.inf
            self.emergency = self.driver_must_brake = False
            return
        now = Approach(lead.gap, own.speed, max(lead.speed, 0.0), max(-lead.acceleration, 0.0))
        committed = (own.acceleration + demand) / 2
        soon = now.after(self._lag, committed)
        usable = usable_limits(own.speed).deceleration
        roomy = max(_ROOMY * command.standstill, _LEAST_MARGIN)
        tight = max(_TIGHT * command.standstill, _LEAST_MARGIN)

        trim = (safe_speed(soon, _HORIZON, _TRIM_SHARE * usable, roomy) - soon.speed) / _HORIZON
        cover = self._cover(now, committed, command.time_gap, tight)
        if lead.id != self._lead_id:
            self._lead_id, self._lead_since = lead.id, scene.stamp
        if scene.stamp - self._lead_since < _NEWCOMER and now.speed - now.lead_speed < _KEEPS_PACE:
            cover = max(cover, -_FOR_A_NEWCOMER - max(now.lead_braking - _NOISE, 0.0) * 2)
        self.ceiling = min(trim, cover)

        # Someone who cuts in close, or a queue that crept up, is no emergency unless we are closing.
        nearest = 0.7 * now.gap
        needed = needed_braking(soon, min(roomy, nearest))
        if self.emergency:
            self._short_since = self._last_moment_since = math.inf
            self.emergency = needed > _CALM_SHARE * usable or now.gap < _CALM_TIME * (
                now.speed - now.lead_speed
            )
        else:
            self.emergency = self._limits_fall_short(scene.stamp, soon, demand, min(tight, nearest), usable)
        if self.emergency:
            self.ceiling = -max(_OVERSHOOT * needed, usable)
        closing = now.speed > now.lead_speed + 1
        self.driver_must_brake = closing and now.gap < camp.warning_range(now, own.acceleration)

    def _cover(self, now: Approach, committed: float, time_gap: float, margin: float) -> float:
        """Keeps the room to answer full braking that has not yet begun."""
        half = min(_SENSOR_REACTION, time_gap - _PLAY) / 2
        worst = Approach(now.gap, now.speed, now.lead_speed, _FULL_BRAKING).after(half, committed)
        spare = safe_speed(worst, half, self._max_braking, margin) - worst.speed
        # Spare room is used up gently, but lost room is regained at once.
        return spare / (_HORIZON if spare > 0 else _SENSOR_REACTION / 2)

    def _limits_fall_short(
        self, stamp: float, soon: Approach, demand: float, margin: float, usable: float
    ) -> bool:
        short = needed_braking(soon, margin) > _WELL_SHORT * usable
        self._short_since = min(self._short_since, stamp) if short else math.inf
        last_moment = needed_braking(soon.after(_MOMENT, demand), margin) > max(
            _MOST * self._max_braking, usable
        )
        self._last_moment_since = min(self._last_moment_since, stamp) if last_moment else math.inf
        # The tracker overshoots as it first notices braking, so a distant contact waits for one more image.
        sure = stamp - self._last_moment_since >= _SECOND_LOOK or soon.after(_DISTANT, demand).gap < margin
        return (last_moment and sure) or stamp - self._short_since >= _A_WHILE
