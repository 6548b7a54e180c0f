"""The collision guard. It sits below every law, and no message can make a threat seem smaller to it.

For each scene it sets a ceiling on our acceleration: the lowest of `safe_distance`'s for the lead, and
`threat`'s for every object in our path. The limiter keeps that within ISO 15622, except in an emergency.

An emergency begins when any of these holds:

1. Last moment: braking postponed any longer would take most of full braking. Debounced, unless imminent.
2. Shortfall: the required deceleration has stayed well beyond the limiter's.
3. Worst case: the lead brakes hard, and were that full braking, we would need nearly all of ours.

It ends, with hysteresis, once gentle braking will do and no time to collision is short. Until then:

    ceiling = -max(_EMERGENCY_GAIN x required deceleration, worst case's, the limiter's deceleration)

If the lead is heard and reports no hard braking, the cause is most likely the tracker's overshoot. The
emergency then ends as soon as the limiter's deceleration will do. The radio never delays its beginning:
waiting for two more images lets a lead that understates its braking be hit several times as often.

The thresholds are chosen values; `headway stress` counts the contacts and false brakings that they lead to.
"""

import math
from dataclasses import replace

from headway.actuation.debounce import Debounce
from headway.actuation.limiter import usable_limits
from headway.actuation.safe_distance import SafeDistance
from headway.actuation.threat import Threat, assess, committed_acceleration
from headway.core.messages import Chassis, Mode, Scene, SpeedCommand, Track
from headway.core.parameters.stack import StackConfig
from headway.core.pedal_map import counted_braking
from headway.core.reaction import brake_delay, emergency_margin, reaction_time

_LAST_MOMENT_SHARE = 0.68  # of full braking; the rest is for a lead that brakes harder than measured
_LAST_MOMENT_DEBOUNCE = 0.07  # s, one more image: the tracker overshoots as it first notices a braking
_SHORTFALL_FACTOR = 1.3  # times the limiter's deceleration; a smaller excess mostly passes as the lead eases
_SHORTFALL_DEBOUNCE = 0.5  # s; long, as rule 1 catches whatever cannot wait
_WORST_CASE_SHARE = 0.9  # of full braking; high, as the worst case is only supposed
_RELEASE_SHARE = 0.5  # of the limiter's deceleration; far below the rules above, for hysteresis
_EMERGENCY_GAIN = 1.25  # on the required deceleration: braking late costs more than braking early


class Guard:
    """Watches every object in our path. `watch` sets the results, which stand until the next scene."""

    def __init__(self, config: StackConfig) -> None:
        self.ceiling = math.inf  # m/s²: the most acceleration allowed
        self.emergency = False  # the ceiling binds beyond the ISO limits too
        self.hard_pressed = False  # the limiter's usual share of the ISO limits will hardly do
        self.driver_must_brake = False  # the forward collision warning, for a driver who has the pedals
        self.head_on = False  # an oncoming car is about to hit us
        self.brake_share = 1.0  # of the vehicle file's braking, that the brakes have been found to give

        self._brake_delay = brake_delay(config)
        self._file_braking = counted_braking(config.vehicle)
        self._safe_distance = SafeDistance(reaction_time(config, heard=False))
        self._last_moment = Debounce()
        self._shortfall = Debounce()

    @property
    def _max_braking(self) -> float:
        return self.brake_share * self._file_braking

    def watch(self, scene: Scene, own: Chassis, demand: float, command: SpeedCommand) -> None:
        """Judges a new scene. `demand` is the acceleration that is already on its way to the wheels."""
        self.hard_pressed = False
        self.driver_must_brake = False
        self.head_on = False
        lead = scene.lead
        if lead is None:
            self.ceiling = math.inf
            self.emergency = False
            self._reset_debounces()
            return

        time_kept = self._safe_distance.time_kept(command, own.speed, self._max_braking)
        self.ceiling = self._safe_distance.ceiling(
            scene.stamp,
            lead,
            speed=own.speed,
            acceleration=committed_acceleration(own, demand),
            time_kept=time_kept,
            max_braking=self._max_braking,
            margin=emergency_margin(command.standstill),
        )

        limit = usable_limits(own.speed).deceleration
        threats = self._assess_path(lead, scene.tracks, own, demand=demand, command=command, limit=limit)
        for threat in threats:
            self.ceiling = min(self.ceiling, threat.ceiling)
            self.hard_pressed |= threat.postponed_deceleration > limit
            self.driver_must_brake |= threat.collision_warning
            self.head_on |= threat.head_on

        # The tracker underrates a hard braking at first. A gap that rests on the radio has no room for that
        # worst case even in calm traffic, so there it would make an emergency of every overshoot.
        covered = self._safe_distance.covers_own_sensors(time_kept)
        worst_case = threats[0].worst_case_deceleration if covered else 0.0
        denied = command.mode is Mode.CACC and not command.lead_braking_hard
        self.emergency = self._is_emergency(scene.stamp, threats, limit, worst_case, denied=denied)
        if self.emergency:
            required = max([threat.comfort_deceleration for threat in threats])
            self.ceiling = -max(_EMERGENCY_GAIN * required, worst_case, limit)

    def _assess_path(
        self,
        lead: Track,
        tracks: tuple[Track, ...],
        own: Chassis,
        *,
        demand: float,
        command: SpeedCommand,
        limit: float,
    ) -> list[Threat]:
        """The threat of each object in our path, with the lead's first."""
        lead = _with_reported_braking(lead, command)
        others = [track for track in tracks if track.in_path and track.id != lead.id]
        return [
            assess(
                track,
                own,
                demand=demand,
                standstill=command.standstill,
                brake_delay=self._brake_delay,
                deceleration_limit=limit,
                cacc_deceleration=self._cacc_deceleration(lead, command, limit) if track is lead else None,
            )
            for track in [lead, *others]
        ]

    def _cacc_deceleration(self, lead: Track, command: SpeedCommand, limit: float) -> float | None:
        """The deceleration that we may use behind a lead that is heard; None if it is not heard.

        Its flag of hard braking lifts the ISO limits, so we may then match its braking.
        """
        if command.mode is not Mode.CACC:
            return None
        matched = -lead.acceleration if command.lead_braking_hard else 0.0
        return max(limit, min(matched, _LAST_MOMENT_SHARE * self._max_braking))

    def _is_emergency(
        self, stamp: float, threats: list[Threat], limit: float, worst_case: float, *, denied: bool
    ) -> bool:
        if self.emergency:
            self._reset_debounces()
            emergency = not _may_release(threats, limit, denied)
        else:
            emergency = self._limits_fall_short(stamp, _most_urgent(threats), limit)
        return emergency or worst_case > _WORST_CASE_SHARE * self._max_braking

    def _limits_fall_short(self, stamp: float, threat: Threat, limit: float) -> bool:
        """Whether rule 1 or rule 2 begins an emergency."""
        last_moment = threat.postponed_deceleration > max(_LAST_MOMENT_SHARE * self._max_braking, limit)
        last_moment_for = self._last_moment.update(stamp, last_moment)
        shortfall_for = self._shortfall.update(stamp, threat.min_deceleration > _SHORTFALL_FACTOR * limit)
        confirmed = threat.imminent or last_moment_for >= _LAST_MOMENT_DEBOUNCE
        return (last_moment and confirmed) or shortfall_for >= _SHORTFALL_DEBOUNCE

    def _reset_debounces(self) -> None:
        self._last_moment.reset()
        self._shortfall.reset()


def _may_release(threats: list[Threat], limit: float, denied: bool) -> bool:
    """Whether an emergency may end. It is `denied` by a lead that is heard and reports no hard braking."""
    if denied:
        return all(threat.comfort_deceleration <= limit for threat in threats)
    return not any(
        threat.comfort_deceleration > _RELEASE_SHARE * limit or threat.short_time_to_collision
        for threat in threats
    )


def _most_urgent(threats: list[Threat]) -> Threat:
    most_urgent = threats[0]
    for threat in threats:
        if threat.postponed_deceleration > most_urgent.postponed_deceleration:
            most_urgent = threat
    return most_urgent


def _with_reported_braking(lead: Track, command: SpeedCommand) -> Track:
    """The lead with the hard braking that it reports by radio, if that is more than our sensors show yet."""
    if command.lead_braking > max(-lead.acceleration, 0.0):
        return replace(lead, acceleration=-command.lead_braking)
    return lead
