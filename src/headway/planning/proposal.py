"""What the applications ask for, and how their wishes become one."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Protocol

from headway.messages import Mode, Partner, Scene, Target
from headway.planning.matching import Heard
from headway.spacing import SpacingPolicy

_FORESIGHT = 2.0  # s


@dataclass(frozen=True, slots=True)
class Surroundings:
    scene: Scene
    senders: list[Heard]
    engaged: bool
    around: Sequence[Heard] = ()  # those behind us too, if anything needs them


@dataclass(frozen=True, slots=True)
class Proposal:
    mode: Mode
    reason: str
    policy: SpacingPolicy
    widening: float = 0.0  # m/s
    target: Target | None = None  # a real car, or a virtual one
    partner: Partner | None = None
    speed_limit: float = math.inf

    def spare_room(self, own_speed: float) -> float:
        """The spacing error a moment from now."""
        if self.target is None:
            return math.inf
        gap = self.target.gap + _FORESIGHT * (self.target.speed - own_speed)
        return self.policy.error(gap, own_speed)


class Application(Protocol):
    """Following, a merge, a signal approach: anything with a view on our speed."""

    def propose(self, surroundings: Surroundings) -> Proposal | None: ...


def most_cautious(proposals: Sequence[Proposal], own_speed: float) -> Proposal:
    """The target that leaves the least room, under the lowest of all speed limits."""
    tightest = min(proposals, key=lambda proposal: proposal.spare_room(own_speed))
    limit = min(proposal.speed_limit for proposal in proposals)
    return tightest if limit == tightest.speed_limit else replace(tightest, speed_limit=limit)
