"""Chooses the one connected car whose messages may feed the law."""

import math
from collections import Counter
from collections.abc import Sequence

from headway.core.messages import Partner, Scene, Track
from headway.core.plans import aged
from headway.core.spacing import SpacingPolicy
from headway.planning.matching import Heard, may_be_another_car, sender_with_id
from headway.planning.plausibility import BAN_TIME, LONGEST_CHECK_STEP, PlausibilityCheck

LONGEST_BURST = 1.5  # s of silence that cost the lead no new probation; few bursts of loss last longer
_PROBATION_TIME = 0.4  # s that a sender must fit before it is used: four images
_STAMP_JITTER = 0.015  # s; the probation is a whole number of images, so a replay might else count one more
_SHORTEST_SPACING = 4.0  # m from the lead's rear to that of a car beyond it: a short car's length
_HUMAN_SPACING = SpacingPolicy(time_gap=1.7, standstill=8.0)  # rear to rear, by which unseen cars are counted
_COUNT_HYSTERESIS = 0.7  # such spacings by which the count must be off before it changes
_SAME_CAR_DISTANCE = 4.0  # m; a sender nearer than this to our partner is that car under a new id
_NEW_ID_TIME = 0.35  # s after the lead's id falls silent in which its next one is looked for: three images
_NEW_ID_DISTANCE = 1.0  # m from the old id's last place, within which the new one needs no probation


class PartnerChoice:
    """Keeps a partner for as long as it is plausible, and takes a nearer one once that has proved itself.

    `reach` is how many cars ahead a partner may be: 0 for none, 1 for the lead, and so on.
    """

    def __init__(self, reach: int, counts: Counter[str]) -> None:
        self._reach = reach
        self._counts = counts
        self._stamp = -math.inf
        self._partner: Partner | None = None
        self._check = PlausibilityCheck()
        self._lead_id: int | None = None
        self._fits_since: dict[tuple[int, bool], float] = {}  # by sender, and whether it fits as the lead
        self._banned_until: dict[int, float] = {}  # by sender
        self._lead_banned_until = -math.inf
        self._last_heard_lead: Partner | None = None
        self._lead_heard_at = -math.inf

    def distrusts_lead(self, now: float) -> bool:
        """Returns whether a sender in the lead's place has lately failed the plausibility check."""
        return now < self._lead_banned_until

    def may_use(self, now: float, sender: int) -> bool:
        """Returns whether the law takes a partner, and neither this sender nor the lead's place is banned."""
        return self._reach > 0 and not self.distrusts_lead(now) and sender not in self._banned_until

    def choose(self, scene: Scene, senders: Sequence[Heard], expected: int | None = None) -> Partner | None:
        """Returns this cycle's partner.

        `expected` is a sender that a manoeuvre has announced as our next lead; it skips the probation.
        """
        now = scene.stamp
        lead = scene.lead
        step = min(now - self._stamp, LONGEST_CHECK_STEP)
        self._stamp = now
        if lead is None or lead.id != self._lead_id:
            self._lead_id = lead.id if lead else None
            self._partner = None
            self._last_heard_lead = None
            self._lead_banned_until = -math.inf
        if self._banned_until:
            self._banned_until = {key: end for key, end in self._banned_until.items() if now < end}
        if lead is None:
            self._fits_since.clear()
            return None
        self._partner = self._lead_heard_again(now, lead, senders) or self._partner
        partner = self._updated_partner(scene, lead, senders, step)
        rival = self._announced(scene, lead, senders, expected) or self._proven_newcomer(scene, lead, senders)
        if rival and (partner is None or rival.gap < partner.gap - _SAME_CAR_DISTANCE):
            partner = rival
            self._check = PlausibilityCheck()
        self._partner = partner
        if partner and partner.cars_between == 0:
            self._last_heard_lead = partner
            self._lead_heard_at = now
        return partner

    def _lead_heard_again(self, now: float, lead: Track, senders: Sequence[Heard]) -> Partner | None:
        """Returns the lead that was our partner, if it is back from a brief silence or has a new BSM id.

        Every car changes its id each five minutes. The plausibility check runs on, so a false sender gains
        no more than by forging the old id.
        """
        last = self._last_heard_lead
        silence = now - self._lead_heard_at
        if last is None or silence >= LONGEST_BURST or self.distrusts_lead(now):
            return None
        if same := sender_with_id(senders, last.id):
            return last if same.matches(lead) else None
        for heard in senders if silence <= _NEW_ID_TIME else ():
            in_its_place = abs(heard.gap - last.gap) < _NEW_ID_DISTANCE and heard.matches(lead)
            if in_its_place and heard.car.id not in self._banned_until:
                return _as_partner(heard, 0)
        return None

    def _updated_partner(
        self, scene: Scene, lead: Track, senders: Sequence[Heard], step: float
    ) -> Partner | None:
        """Returns our partner as it is now, or None if it is silent, out of place or implausible."""
        partner = self._partner
        heard = sender_with_id(senders, partner.id) if partner else None
        if partner is None or heard is None:
            return None
        if partner.cars_between:
            return self._beyond_lead(scene, lead, heard, partner.cars_between) if heard.in_our_lane else None
        if self._check.passes(heard, lead, step):
            return _as_partner(heard, 0)
        # The place is banned with the id, or a liar would only need a new one.
        self._lead_banned_until = scene.stamp + BAN_TIME
        self._banned_until[partner.id] = self._lead_banned_until
        self._counts["senders belied by our sensors"] += 1
        return None

    def _announced(
        self, scene: Scene, lead: Track, senders: Sequence[Heard], expected: int | None
    ) -> Partner | None:
        """Returns the expected sender, if it fits as the lead."""
        if expected is None or expected in self._banned_until:
            return None
        heard = sender_with_id(senders, expected)
        partner = self._fit(scene, lead, heard) if heard else None
        return partner if partner and partner.cars_between == 0 else None

    def _proven_newcomer(self, scene: Scene, lead: Track, senders: Sequence[Heard]) -> Partner | None:
        """Returns the nearest candidate that has fitted for the whole probation."""
        now = scene.stamp
        fits_since: dict[tuple[int, bool], float] = {}
        proven: Partner | None = None
        for heard in senders:
            partner = self._fit(scene, lead, heard) if self._is_candidate(heard) else None
            if partner and not may_be_another_car(heard, senders, scene):
                role = partner.id, partner.cars_between == 0
                fits_since[role] = self._fits_since.get(role, now)
                if proven is None and now - fits_since[role] >= _PROBATION_TIME - _STAMP_JITTER:
                    proven = partner
        self._fits_since = fits_since
        return proven

    def _is_candidate(self, heard: Heard) -> bool:
        """Returns whether a sender is in our lane, not banned, and neither a heard lead nor beyond one."""
        known = self._partner
        if known and known.cars_between == 0:
            could_replace_it = heard.car.id != known.id and heard.gap < known.gap + _SAME_CAR_DISTANCE
            if not could_replace_it:
                return False
        return heard.in_our_lane and heard.car.id not in self._banned_until

    def _fit(self, scene: Scene, lead: Track, heard: Heard) -> Partner | None:
        """Returns the sender as a partner, if it can be the lead or a car beyond the lead."""
        if self._reach == 0 or self.distrusts_lead(scene.stamp):
            return None
        if heard.is_level_with(lead):
            return _as_partner(heard, 0) if heard.matches(lead) else None
        return self._beyond_lead(scene, lead, heard, last_count=1)

    def _beyond_lead(self, scene: Scene, lead: Track, heard: Heard, last_count: int) -> Partner | None:
        """Returns the sender as a partner with the count of cars between us, if that is within reach."""
        spacing = heard.gap - lead.gap
        if spacing < _SHORTEST_SPACING:
            return None
        estimate = spacing / _HUMAN_SPACING.gap(max(lead.speed, heard.speed))
        count = max(1, round(estimate)) if abs(estimate - last_count) > _COUNT_HYSTERESIS else last_count
        seen = 0
        for track in scene.tracks:
            is_between = lead.gap <= track.gap < heard.gap - _SHORTEST_SPACING
            if is_between and heard.shares_lane_with(track) and not heard.is_level_with(track):
                seen += 1
        count = max(count, seen)
        return _as_partner(heard, count) if count < self._reach else None


def _as_partner(heard: Heard, cars_between: int) -> Partner:
    car = heard.car
    return Partner(
        id=car.id,
        cars_between=cars_between,
        gap=heard.gap,
        speed=heard.speed,
        acceleration=car.acceleration,
        hard_braking=car.hard_braking,
        demand=car.demand,
        plan=aged(car.plan, heard.age),
    )
