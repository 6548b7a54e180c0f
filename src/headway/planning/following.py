"""The application that is always on: cruise, or follow the lead with whatever help the radio gives."""

from collections import Counter

from headway.kinematics import clamp
from headway.messages import Mode, Partner, Scene, Target, Track
from headway.parameters.stack import StackConfig
from headway.planning.partners import PartnerChoice
from headway.planning.proposal import Proposal, Surroundings
from headway.spacing import SpacingPolicy

OPENING, CLOSING = 10.0, 30.0  # s to move between the two gaps
_EASING = 5.0  # s
_NEAR, _FAR = 25.0, 45.0  # m of spare room at which a lead starts, and stops, to matter
_APPROACH = 6.0  # s
_FLATTERY = 1.0  # m and m/s


class Following:
    def __init__(self, config: StackConfig, reach: int, counts: Counter[str]) -> None:
        self._alone, self._aided = config.gap, config.cacc_gap or config.gap
        self._set_speed = config.set_speed
        self._partners = PartnerChoice(reach, counts)
        self._following = False
        self._closeness = 0.0  # 0 at the unaided gap, 1 at the aided one
        self._stamp: float | None = None
        self._trusts_radio = config.platoon is not None
        self.partner: Partner | None = None
        # Platooning sets these.
        self.close = True  # whether the aided gap may be used
        self.speed_limit: float | None = None
        self.expected: int | None = None

    def propose(self, surroundings: Surroundings) -> Proposal:
        scene, lead = surroundings.scene, surroundings.scene.lead
        self._following = lead is not None and self._matters(lead, scene.own_speed)
        partner = self._partners.choose(scene, surroundings.senders, self.expected)
        self.partner = partner = partner if self._following else None
        mode, reason = self._mode(scene, partner)
        if partner and partner.id == self.expected:
            self._closeness = 1.0  # the manoeuvre has made this very gap
        policy, widening = self._policy(scene, mode is Mode.CACC and self.close, surroundings.engaged)
        target = Target(lead.id, lead.gap, lead.speed, lead.acceleration) if lead else None
        if target and partner and mode is Mode.CACC and self._trusts_radio:
            # The radio is far more exact than the camera, but may flatter what we see by only so much.
            gap, speed = (
                min(partner.gap, target.gap + _FLATTERY),
                min(partner.speed, target.speed + _FLATTERY),
            )
            target = Target(target.id, gap, speed, partner.acceleration)
        return Proposal(mode, reason, policy, widening, target, partner, self.speed_limit or self._set_speed)

    def _matters(self, lead: Track, own_speed: float) -> bool:
        spare = lead.gap - self._alone.standstill - self._alone.time_gap * own_speed
        return spare - _APPROACH * max(own_speed - lead.speed, 0.0) < (_FAR if self._following else _NEAR)

    def _mode(self, scene: Scene, partner: Partner | None) -> tuple[Mode, str]:
        if not self._following:
            return Mode.CRUISE, "the lead is far ahead" if scene.lead else "no lead"
        if partner is None:
            distrusted = self._partners.distrusts_lead(scene.stamp)
            return Mode.ACC, "the lead's messages belie our sensors" if distrusted else "no usable sender"
        if partner.cars_between == 0:
            return Mode.CACC, "hearing the lead"
        return Mode.CACCU, f"hearing the car {partner.cars_between + 1} ahead"

    def _policy(self, scene: Scene, aided: bool, engaged: bool) -> tuple[SpacingPolicy, float]:
        """Moves slowly between the two gaps, since a step would be felt as a stab at a pedal."""
        step = 0.0 if self._stamp is None else min(scene.stamp - self._stamp, 0.5)
        self._stamp = scene.stamp
        # Closing eases off at its end, or every car behind would feel it stop.
        rate = min(1 / CLOSING, (1.01 - self._closeness) / _EASING) if aided else -1 / OPENING
        self._closeness = clamp(self._closeness + rate * step, 0.0, 1.0) if engaged else float(aided)
        time_gap = self._aided.time_gap - self._alone.time_gap
        standstill = self._aided.standstill - self._alone.standstill
        policy = SpacingPolicy(
            self._alone.time_gap + self._closeness * time_gap,
            self._alone.standstill + self._closeness * standstill,
        )
        arrived = self._closeness == float(aided)
        return policy, 0.0 if arrived else rate * (standstill + time_gap * scene.own_speed)
