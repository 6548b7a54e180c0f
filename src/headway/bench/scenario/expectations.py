"""What a scenario expects."""

from typing import Self

from pydantic import model_validator

from headway.bench.scenario.cars import MAX_DURATION
from headway.parameters.schema import Section, number, setting


class Expectation(Section):
    measure: str = setting(..., "docs/scenarios.md lists them")
    of: str | None = setting(None, "The mode, state, guard level or alert that the measure is about")
    car: str = setting("ego", "Whose")
    start: float = number(0.0, "s", "Measured from", 0, MAX_DURATION)
    end: float = number(MAX_DURATION, "s", "Measured to", 0, MAX_DURATION)
    at_least: float | None = setting(None, "Lower bound")
    at_most: float | None = setting(None, "Upper bound")
    below_that_of: str | None = setting(None, "A controller that must measure more in the same scenario")
    above_that_of: str | None = setting(None, "A controller that must measure less")
    by: float = setting(0.0, "How much less, at least")
    known_miss: str = setting("", "Why this is not met yet. It is shown with its value, and fails nothing")

    @property
    def rival(self) -> str | None:
        return self.below_that_of or self.above_that_of

    @model_validator(mode="after")
    def _refuse_unbounded(self) -> Self:
        if self.at_least is None and self.at_most is None and self.rival is None:
            raise ValueError("an expectation needs at_least, at_most, below_that_of or above_that_of")
        if self.below_that_of and self.above_that_of:
            raise ValueError("give below_that_of or above_that_of, not both")
        if self.end < self.start:
            raise ValueError("end must not come before start")
        return self
