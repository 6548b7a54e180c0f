"""What a control law is given, and what it gives back."""

import math
from abc import ABC, abstractmethod
from collections import Counter
from dataclasses import dataclass

from headway.messages import Partner, Target
from headway.parameters.stack import StackConfig
from headway.spacing import SpacingPolicy


@dataclass(slots=True)
class Situation:
    """All as of this instant, in SI units."""

    step: float  # s since the law was last asked
    speed: float
    acceleration: float
    policy: SpacingPolicy
    target: Target
    partner: Partner | None = None
    widening: float = 0.0  # m/s at which a change of policy moves the wanted gap
    applied: float = math.nan  # the command that reached the car over the last step, after guard and gate
    fresh: bool = True  # whether the target was seen anew, or only moved on since the last step

    def __post_init__(self) -> None:
        if math.isnan(self.applied):
            self.applied = self.speed

    @property
    def spacing_error(self) -> float:
        """Metres of spare room; negative when too close."""
        return self.policy.error(self.target.gap, self.speed)

    @property
    def spacing_error_rate(self) -> float:
        return self.target.speed - self.speed - self.policy.time_gap * self.acceleration - self.widening


class Law(ABC):
    """Keeps the gap to a target. Cruising, limits and safety are seen to elsewhere."""

    reach: int = 0
    """How many cars ahead a partner may be: 0 ignores the radio, 1 hears only the lead."""

    def __init__(self, config: StackConfig) -> None:
        self.config = config
        self.counts: Counter[str] = Counter()  # of anything that /diagnostics should show

    @abstractmethod
    def command(self, situation: Situation) -> float:
        """The speed command in m/s. It may be below zero, which asks for hard braking."""

    def reset(self) -> None:  # noqa: B027 (a law without memory has nothing to do)
        """Called when the target becomes another car."""
