"""Who follows whom. Forming, splitting, the size limit and a change of leader all come of one rule."""

import math
from dataclasses import replace

from headway.messages import Beacon
from headway.parameters.platoon import Platoon
from headway.planning.platoon.peers import TRUSTED, Peers


class Membership:
    """Follow the connected car just ahead, unless its platoon is full; else lead."""

    def __init__(self, own_id: int, settings: Platoon) -> None:
        self.beacon = Beacon(own_id, platoon=own_id, exit=settings.exit)
        self.split = False  # the driver wants to lead
        self.predecessor: int | None = None  # its BSM id
        self._max_size, self._vouched = settings.max_size, -math.inf

    def update(
        self, now: float, predecessor: int | None, has_lead: bool, peers: Peers, own_span: float
    ) -> None:
        """`predecessor` is the sender that our sensors take for the lead; `own_span` our gap and length."""
        if predecessor is not None:
            self.predecessor, self._vouched = predecessor, now
        elif not has_lead or now - self._vouched > TRUSTED:
            self.predecessor = None
        everyone, own = peers.all(), self.beacon.id
        ahead = next((peer.beacon for peer in everyone if peer.sender == self.predecessor), None)
        if self.predecessor is None or self.split or (ahead and ahead.place >= self._max_size):
            platoon, place, follows, depth = own, 1, 0, 0.0
        elif ahead is None:  # a car that only broadcasts may lead
            platoon, place, follows, depth = self.predecessor, 2, 0, own_span
        else:
            platoon, place, follows, depth = ahead.platoon, ahead.place + 1, ahead.id, ahead.depth + own_span
        size = max(
            [place, *(peer.beacon.size for peer in everyone if peer.beacon.follows == own and peer.gap < 0)]
        )
        self.beacon = replace(
            self.beacon, platoon=platoon, place=place, size=size, follows=follows, depth=depth
        )
