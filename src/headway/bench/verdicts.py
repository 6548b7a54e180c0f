"""Judges a run against its scenario."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum

from headway.bench.avoidance import REACTION, impact_speed, reference_impact
from headway.bench.measures import MEASURES, View, measure
from headway.bench.scenario.cars import MAX_DURATION
from headway.bench.scenario.expectations import Expectation
from headway.bench.scenario.scenario import EGO, Scenario
from headway.bench.trace import Trace
from headway.control.registry import build_law
from headway.messages import Mode

MIN_GAP = 1.5  # m
IMPACT_ALLOWANCE = 1.0  # m/s
UNAVOIDABLE = "unavoidable"
_REACH_NEEDED: dict[str | None, int] = {Mode.CACC: 1, Mode.CACCU: 2}


class Outcome(StrEnum):
    MET = "met"
    MISSED = "missed"
    KNOWN_MISS = "known miss"
    SKIPPED = "skipped"


@dataclass(frozen=True, slots=True)
class Verdict:
    label: str
    value: float
    unit: str
    target: str
    outcome: Outcome
    note: str = ""

    def __str__(self) -> str:
        found = f"{self.label}: {self.value:.3g} {self.unit}".rstrip()
        return f"{found}, wanted {self.target}" + (f" ({self.note})" if self.note else "")


def judge(scenario: Scenario, trace: Trace, baselines: Mapping[str, Trace]) -> list[Verdict]:
    """`baselines` are the same run under the controllers that expectations compare with."""
    verdicts = []
    expectations = list(scenario.expect)
    for name, car in scenario.cars.items():
        if not car.headway:
            continue
        floor = Expectation(measure="min_gap", car=name, at_least=MIN_GAP)
        if scenario.clearance == "no-contact":
            verdicts.append(_contact(scenario, trace, name))
        elif not any(
            each.model_copy(update={"at_least": MIN_GAP}) == floor and (each.at_least or 0) >= MIN_GAP
            for each in scenario.expect
        ):
            expectations.append(floor)
        if not (scenario.emergency or scenario.bypass):
            expectations.append(Expectation(measure="iso_use", car=name, at_most=1.0))
    return [*(_verdict(each, scenario, trace, baselines) for each in expectations), *verdicts]


def _contact(scenario: Scenario, trace: Trace, name: str) -> Verdict:
    impact, danger = impact_speed(trace, name), scenario.danger if name == EGO else None
    reference = None if danger is None else reference_impact(trace, scenario, danger)
    if reference is None:
        outcome = Outcome.MET if impact is None else Outcome.MISSED
        note = f"smallest gap {trace.ahead(name)[0].min():.2f} m"
        return Verdict(f"Impact speed of {name}", impact or 0.0, "m/s", "no contact", outcome, note)
    allowed = reference + IMPACT_ALLOWANCE
    outcome = Outcome.MET if (impact or 0.0) <= allowed else Outcome.MISSED
    note = f"{UNAVOIDABLE}: full braking after {REACTION} s hits at {reference:.2f} m/s"
    return Verdict(f"Impact speed of {name}", impact or 0.0, "m/s", f"≤ {allowed:.3g}", outcome, note)


def _verdict(
    expected: Expectation, scenario: Scenario, trace: Trace, baselines: Mapping[str, Trace]
) -> Verdict:
    def value_in(run: Trace) -> float:
        return measure(
            expected.measure, View(run, scenario, expected.car, expected.start, expected.end, expected.of)
        )

    value, rival = value_in(trace), expected.below_that_of
    targets: dict[str, bool] = {}
    if expected.at_least is not None:
        targets[f"≥ {expected.at_least:g}"] = value >= expected.at_least
    if expected.at_most is not None:
        targets[f"≤ {expected.at_most:g}"] = value <= expected.at_most
    if rival and rival in baselines:
        theirs = value_in(baselines[rival])
        targets[f"< {theirs:.3g} ({rival})"] = value < theirs
    if (rival_below := expected.above_that_of) and rival_below in baselines:
        least = value_in(baselines[rival_below]) + expected.by
        targets[f"≥ {least:.3g} ({rival_below}, and {expected.by:g} more)"] = value >= least
    outcome, note = Outcome.MET, ""
    if reason := _does_not_apply(expected, scenario):
        outcome, note = Outcome.SKIPPED, reason
    elif not all(targets.values()):
        outcome, note = (
            (Outcome.KNOWN_MISS, expected.known_miss) if expected.known_miss else (Outcome.MISSED, "")
        )
    target = " and ".join(targets) or f"{'less' if rival else 'more'} than with {expected.rival}"
    return Verdict(_label(expected), value, MEASURES[expected.measure].unit, target, outcome, note)


def _does_not_apply(expected: Expectation, scenario: Scenario) -> str:
    config = scenario.cars[expected.car].headway
    if config is None:
        return ""
    reach = build_law(config).reach
    if expected.measure == "mode_share" and expected.at_least and reach < _REACH_NEEDED.get(expected.of, 0):
        return f"the {config.controller} law has no such mode"
    if expected.rival == config.controller:
        return "this is that controller"
    if expected.below_that_of and reach < max(map(_needed_reach, scenario.expect)):
        return f"the {config.controller} law cannot hear the connected car"
    return ""


def _needed_reach(expected: Expectation) -> int:
    return _REACH_NEEDED.get(expected.of, 0) if expected.measure == "mode_share" and expected.at_least else 0


def _label(expected: Expectation) -> str:
    words = [
        MEASURES[expected.measure].label,
        expected.of,
        None if expected.car == EGO else f"({expected.car})",
    ]
    if expected.start == expected.end:
        words.append(f"at {expected.start:g} s")
    else:
        words.append(f"from {expected.start:g} s" if expected.start else None)
        words.append(f"to {expected.end:g} s" if expected.end < MAX_DURATION else None)
    return " ".join(word for word in words if word)
