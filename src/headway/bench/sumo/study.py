"""A scenario's runs over shares, seeds and variants, and their verdicts."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

from headway.bench.measures.verdicts import Outcome, Verdict
from headway.bench.sumo.run import MISHAPS, TrafficRun, Trial
from headway.bench.sumo.scenario import TrafficExpectation, TrafficScenario

AS_GIVEN, SUMO_CACC = "as given", "SUMO's CACC"
LABELS = {
    "throughput": ("Throughput", "veh/h"),
    "delay": ("Delay", "s"),
    "energy": ("Energy", "kJ"),
    "collisions": ("Collisions", ""),
    "teleports": ("Teleports", ""),
    "red_crossings": ("Crossings on red", ""),
}
_NEVER = ("collisions", "teleports", "red_crossings")


def variants_of(scenario: TrafficScenario) -> dict[str, dict[str, Any]]:
    road = scenario.traffic
    variants: dict[str, dict[str, Any]] = {"no CACC": {"cacc": False}}
    if road and road.ramp:
        variants |= {"no merge": {"merge": False}, "no harmonization": {"harmonization": False}}
    if road is None or road.signals:
        variants["SUMO's GLOSA"] = {"driver": "glosa"}
    return variants


def plan_trials(
    scenario: TrafficScenario, shares: Sequence[float], seeds: Sequence[int], compare: bool
) -> list[Trial]:
    """The dearest first. Share 0 and SUMO's own CACC are always among them, as they cost next to nothing."""
    variants = {AS_GIVEN: {}, **(variants_of(scenario) if compare else {})}
    chosen = [(share, name) for share, name in product(sorted({*shares} - {0}, reverse=True), variants)]
    trials = [
        Trial(scenario.model_copy(update={"share": share, **variants[name]}), seed, name)
        for (share, name), seed in product([*chosen, (0.0, AS_GIVEN)], seeds)
    ]
    if chosen and scenario.traffic and scenario.driver == "headway":
        trials.append(
            Trial(
                scenario.model_copy(update={"share": max(shares), "driver": "sumo-cacc"}), seeds[0], SUMO_CACC
            )
        )
    return trials


@dataclass(frozen=True, slots=True)
class Study:
    name: str
    scenario: TrafficScenario
    runs: Sequence[TrafficRun]

    @property
    def shares(self) -> list[float]:
        return sorted({run.trial.scenario.share for run in self.runs})

    @property
    def variants(self) -> list[str]:
        return list(dict.fromkeys(run.trial.variant for run in self.runs))

    def of(self, share: float, variant: str = AS_GIVEN) -> list[TrafficRun]:
        """At share 0 every variant is the same."""
        wanted = share, variant if share else AS_GIVEN
        return [run for run in self.runs if (run.trial.scenario.share, run.trial.variant) == wanted]

    def measures(self, share: float, variant: str = AS_GIVEN) -> dict[str, float]:
        """Means over the seeds, but mishaps add up. Empty if there was no such run."""
        runs = self.of(share, variant)
        totals = {key: sum(run.measures[key] for run in runs) for key in (runs[0].measures if runs else ())}
        return {key: total if key in MISHAPS else total / len(runs) for key, total in totals.items()}

    @property
    def speed_ratio(self) -> float:
        """Our vehicle-steps a second over those of SUMO's CACC model."""
        ours, theirs = (self.measures(self.shares[-1], name) for name in (AS_GIVEN, SUMO_CACC))
        return ours["vehicle_steps_per_second"] / theirs.get("vehicle_steps_per_second", math.nan)

    def verdicts(self) -> Iterator[Verdict]:
        for expected, share in product(self.scenario.expect, self.shares):
            if share == expected.share or (expected.share is None and share):
                yield self._verdict(expected, share)
        for key in _NEVER:
            count = sum(run.measures[key] for run in self.runs)
            yield Verdict(
                f"{LABELS[key][0]} of our cars", count, "", "≤ 0", Outcome.MISSED if count else Outcome.MET
            )

    def _verdict(self, expected: TrafficExpectation, share: float) -> Verdict:
        (label, unit), value = LABELS[expected.measure], self.measures(share)[expected.measure]
        label += f" at share {share:g}"
        if expected.relative:
            label, unit, value = (
                f"{label} against share 0",
                "",
                value / (self.measures(0)[expected.measure] or math.nan),
            )
        return Verdict.bounded(label, value, unit, expected.at_least, expected.at_most, expected.known_miss)
