"""A traffic scenario file."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import AfterValidator, Field, ValidationInfo, model_validator

from headway.bench.sumo.variants import Variant
from headway.control.registry import check_law
from headway.core.errors import InputError
from headway.core.parameters.overrides import overridden
from headway.core.parameters.roadside import Metering, SignalPlan
from headway.core.parameters.schema import Document, Section, Speed, folder_of, number, setting, validate
from headway.core.parameters.stack import StackConfig
from headway.files.resources import locate
from headway.files.yaml_file import read_yaml

STEP = 0.1  # s
MAX_DURATION = 86_400.0  # s
TrafficMeasure = Literal["throughput", "delay", "energy", "speed_loss", "acceleration_rms", "caccu_share"]


def _existing(name: str, info: ValidationInfo) -> str:
    if not (path := folder_of(info) / name).is_file():
        raise ValueError(f"there is no file {path}")
    return str(path.absolute())


_File = Annotated[str, AfterValidator(_existing)]


class OnRamp(Section):
    merge_point: float = number(..., "m", "From the start of the road", 200, 100_000)
    length: float = number(500.0, "m", "Up to there", 50, 1000)
    acceleration_lane: float = number(150.0, "m", "How far it goes on", 30, 2000)
    entry_speed: Speed = number(15.0, "m/s", "Of its cars", 0, 45)
    meter: float | None = number(
        None, "m", "How far before the merge point our cars wait for a gap", 10, 1000
    )
    metering: Metering = Metering()
    automated: bool = setting(False, "Whether all of its cars are Headway's, at any share above 0")


class Humans(Section):
    """SUMO's drivers. The defaults are its own."""

    model: Literal["Krauss", "IDM"] = setting("Krauss", "SUMO's model of following")
    time_gap: float = number(1.0, "s", "That they keep", 0.5, 3)
    acceleration: float = number(2.6, "m/s²", "From rest", 0.3, 4)
    braking: float = number(4.5, "m/s²", "That they count on", 1, 8)
    assertive: float = number(1.0, "", "By which they divide the gaps that they need to change lane", 1, 10)
    dawdling: float = number(0.5, "", "Krauss's random losses of speed, from none to the most", 0, 1)


class Waves(Section):
    at: float = number(..., "m", "Where a human driver brakes", 100, 100_000)
    every: float = number(120.0, "s", "How often such a driver enters", 10, MAX_DURATION)
    speed: Speed = number(10.0, "m/s", "To which that driver slows", 0, 45)
    braking: float = number(2.0, "m/s²", "How hard", 0.1, 4)
    seconds: float = number(3.0, "s", "For which that speed is held", 0, 600)


class Demand(Section):
    share: float = number(0.0, "", "The share for which it holds; it is linear between two", 0, 1)
    main: float = number(..., "veh/h", "On each lane, evenly spaced", 1, 10_000)
    ramp: float = number(0.0, "veh/h", "At random times", 0, 3000)


class StraightRoad(Section):
    length: float = number(..., "m", "Of the main line", 200, 100_000)
    lanes: int = number(1, "", "Of the main line", 1, 5)
    speed_limit: Speed = number(..., "m/s", "It is also every car's set speed", 3, 45)
    ramp: OnRamp | None = setting(None, "On the right")
    signals: tuple[SignalPlan, ...] = setting((), "Fixed-time; each holds every lane", max_length=20)
    humans: Humans = Humans()
    waves: Waves | None = setting(None, "Drivers who start waves; they are the same at every share")
    demand: tuple[Demand, ...] = setting(..., "By rising share", min_length=1, max_length=20)

    @model_validator(mode="after")
    def _refuse_what_is_off_it(self) -> Self:
        places = [signal.stop_line for signal in self.signals]
        if ramp := self.ramp:
            places += [ramp.merge_point, ramp.merge_point + ramp.acceleration_lane]
            if (ramp.meter or 0) >= ramp.length:
                raise ValueError("the meter must be on its ramp")
        if len(set(places)) < len(places) or not all(0 < place < self.length for place in places):
            raise ValueError("each stop line and each end of a ramp needs a place of its own on the road")
        if self.waves and self.waves.at >= self.length:
            raise ValueError("waves must start on the road")
        if any(signal.longest_green or signal.longest_red for signal in self.signals):
            raise ValueError("for an actuated signal, bring a SUMO network of your own")
        return self

    def demand_at(self, share: float) -> tuple[float, float]:
        shares, main, ramp = np.array(sorted((row.share, row.main, row.ramp) for row in self.demand)).T
        return float(np.interp(share, shares, main)), float(np.interp(share, shares, ramp))


class OwnNetwork(Section):
    config: _File | None = setting(None, "A .sumocfg file")
    net: _File | None = setting(None, "Or a .net.xml file")
    routes: tuple[_File, ...] = setting((), "With its route files")
    additional: tuple[_File, ...] = setting((), "And any additional ones")

    @model_validator(mode="after")
    def _refuse_half(self) -> Self:
        if not (self.config or (self.net and self.routes)):
            raise ValueError("give config, or net and routes")
        return self


class TrafficExpectation(Section):
    measure: TrafficMeasure = setting(..., "A key of the summary")
    share: float | None = number(1.0, "", "The share at which it holds; `null` for every one above 0", 0, 1)
    relative: bool = setting(False, "Whether it is divided by the value at share 0")
    each_seed: bool = setting(False, "Whether it holds for every seed, and not only for their mean")
    variant: Variant = setting(
        Variant.AS_GIVEN, "The runs that it holds for; it is not checked if they were not run"
    )
    against: Variant | None = setting(None, "The runs at the same share by whose mean it is divided")
    at_least: float | None = setting(None, "Lower bound")
    at_most: float | None = setting(None, "Upper bound")
    known_miss: str = setting("", "Why this is not met yet")

    @model_validator(mode="after")
    def _refuse_two_baselines(self) -> Self:
        if self.relative and self.against:
            raise ValueError("give either `relative` or `against`")
        return self


class Published(Section):
    share: float = number(..., "", "Of automated cars", 0, 1)
    says: str = setting(..., "What was published, to stand beside our figure in the report")


class TrafficScenario(Document):
    description: str = setting("", "One sentence")
    traffic: StraightRoad | None = setting(None, "A road that Headway builds")
    sumo: OwnNetwork | None = setting(None, "Or a network and routes of your own")
    share: float = number(1.0, "", "Of the cars that are Headway's", 0, 1)
    warm_up: float = number(0.0, "s", "In which the road fills", 0, MAX_DURATION)
    duration: float = number(1200.0, "s", "Measured after that", 1, MAX_DURATION)
    headway: StackConfig = setting(..., "Of our cars, over the `cacc` law, platoons and signals")
    humans_broadcast: bool = setting(False, "Whether SUMO's drivers send a BSM")
    cacc: bool = setting(True, "If false, our cars run `acc`")
    caccu: bool = setting(True, "If false, our cars hear nobody beyond their lead")
    merge: bool = setting(True, "If false, there is no roadside order, and the ramp's drivers merge by hand")
    harmonization: bool = setting(True, "If false, nobody slows early")
    driver: Literal["headway", "human", "glosa", "sumo-cacc"] = setting(
        "headway",
        "Who drives that share: Headway, or SUMO as it is, with its GLOSA device or with its CACC model",
    )
    shares: tuple[Annotated[float, Field(ge=0, le=1)], ...] = setting(
        (), "The shares that `headway suite` runs, in place of `share`", max_length=20
    )
    paper: tuple[Published, ...] = setting((), "Published results", max_length=20)
    expect: tuple[TrafficExpectation, ...] = setting(
        (), "Beyond no collision, teleport or red", max_length=50
    )

    @model_validator(mode="before")
    @classmethod
    def _give_our_cars_their_defaults(cls, given: Any) -> Any:
        if not isinstance(given, dict) or not isinstance(own := given.get("headway") or {}, dict):
            return given
        usual = {
            "controller": "cacc",
            "platoon": {},
            "signals": {},
            "harmonization": {},
            "control_period": STEP,
        }
        return given | {"headway": usual | own}

    @model_validator(mode="after")
    def _refuse_two_roads(self) -> Self:
        if (self.traffic is None) == (self.sumo is None):
            raise ValueError("give either `traffic` or `sumo`")
        if self.sumo and self.driver == "sumo-cacc":
            raise ValueError("on a network of your own, give SUMO's CACC model to a vType of your own")
        return self


def is_traffic(document: Mapping[str, Any]) -> bool:
    return "traffic" in document or "sumo" in document


def load_traffic(name_or_path: str, changes: Mapping[str, Any] | None = None) -> TrafficScenario:
    """From a shipped name, a YAML file or a .sumocfg. `changes` are as from `--set`."""
    path = locate("scenario", name_or_path)
    if path.suffix.lower() == ".sumocfg":
        document = {"description": "A SUMO network of your own.", "sumo": {"config": path.name}}
    elif not is_traffic(document := read_yaml(path)):
        raise InputError(
            f"{name_or_path} has neither `traffic` nor `sumo`; `headway sim` runs other scenarios"
        )
    stack_keys = StackConfig.model_fields.keys() - TrafficScenario.model_fields.keys()
    full = {
        f"headway.{key}" if key.partition(".")[0] in stack_keys else key: value
        for key, value in (changes or {}).items()
    }
    scenario = validate(TrafficScenario, overridden(document, full), str(path), Path(path).parent)
    check_law(scenario.headway)
    return scenario
