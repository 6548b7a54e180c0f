"""One case of a scenario file."""

import re
from typing import Literal, Self

from pydantic import model_validator

from headway.bench.scenario.cars import MAX_DURATION, Car
from headway.bench.scenario.expectations import Expectation
from headway.bench.scenario.faults import Fault
from headway.parameters.schema import Document, Section, number, setting

EGO = "ego"
MAX_CARS = 40
_CAR_NAME = re.compile(r"[A-Za-z][\w-]{0,30}")


class Road(Section):
    grade: float = number(0.0, "", "Rise over run", -0.3, 0.3)
    curvature: float = number(0.0, "1/m", "Left positive", -0.02, 0.02)
    mapped: bool = setting(False, "Whether Headway cars are given the road as their route")
    markings: bool = setting(True, "Whether the camera sees lane markings")


class Scenario(Document):
    description: str = setting("", "One sentence")
    duration: float = number(..., "s", "Length of the run", 1, MAX_DURATION)
    road: Road = Road()
    cars: dict[str, Car] = setting(
        ..., "By name, front to back; `ego` must be a Headway car", max_length=MAX_CARS
    )
    faults: tuple[Fault, ...] = setting((), "What goes wrong", max_length=200)
    emergency: bool = setting(False, "Whether Headway cars may go beyond the ISO 15622 limits")
    clearance: Literal["gap", "no-contact"] = setting(
        "gap", "`gap`: none below 1.5 m. `no-contact`: as in Euro NCAP and UN R157"
    )
    danger: float | None = number(
        None,
        "s",
        "When the danger begins; with it, an unavoidable contact is judged by its speed",
        0,
        MAX_DURATION,
    )
    expect: tuple[Expectation, ...] = setting((), "Beyond the clearance and the ISO limits", max_length=200)

    @model_validator(mode="after")
    def _refuse_loose_ends(self) -> Self:
        for name in self.cars:
            if not _CAR_NAME.fullmatch(name):
                raise ValueError(f"'{name}' cannot name a car: use a letter, then letters, digits, - or _")
        if EGO not in self.cars or not self.cars[EGO].headway:
            raise ValueError("cars needs one named ego, with `headway: {}`")
        if next(iter(self.cars.values())).human:
            raise ValueError("the first car has nobody to follow, so it cannot be human")
        for fault in self.faults:
            if fault.car not in self.cars or not self.cars[fault.car].headway:
                raise ValueError(f"a fault names '{fault.car}', which is not a Headway car here")
            if fault.source is not None and fault.source not in self.cars:
                raise ValueError(f"a fault has the source '{fault.source}', which is not a car here")
        for expectation in self.expect:
            if expectation.car not in self.cars or self.cars[expectation.car].ghost:
                raise ValueError(f"an expectation names '{expectation.car}', which is not a car here")
        return self
