"""A scenario's runs over shares, seeds and variants, and their verdicts."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

from headway.bench.measures.verdicts import SHORT, Outcome, Verdict
from headway.bench.sumo.run import MISHAPS, TrafficRun, Trial
from headway.bench.sumo.scenario import TrafficExpectation, TrafficScenario
from headway.bench.sumo.variants import Variant
from headway.control.registry import build_law

LABELS = {
    "throughput": ("Throughput", "veh/h"),
    "delay": ("Delay", "s"),
    "energy": ("Energy", "kJ"),
    "speed_loss": ("Deepest loss of speed", "m/s"),
    "acceleration_rms": ("Acceleration, RMS", "m/s²"),
    "caccu_share": ("Share of time in caccu", ""),
    "collisions": ("Collisions", ""),
    "teleports": ("Teleports", ""),
    "red_crossings": ("Crossings on red", ""),
}
_NEVER = ("collisions", "teleports", "red_crossings")


def variants_of(scenario: TrafficScenario) -> dict[Variant, dict[str, Any]]:
    """Returns what `--compare` changes for each variant."""
    road = scenario.traffic
    variants: dict[Variant, dict[str, Any]] = {Variant.NO_CACC: {"cacc": False}}
    if not scenario.humans_broadcast and build_law(scenario.headway).reach > 1:
        variants[Variant.NO_CACCU] = {"caccu": False}
    if road and road.ramp:
        variants[Variant.NO_MERGE] = {"merge": False}
        variants[Variant.NO_HARMONIZATION] = {"harmonization": False}
        variants[Variant.NO_MERGE_OR_HARMONIZATION] = {"merge": False, "harmonization": False}
    if road is None or road.signals:
        variants[Variant.SUMO_GLOSA] = {"driver": "glosa"}
    return variants


def plan_trials(
    scenario: TrafficScenario, shares: Sequence[float], seeds: Sequence[int], compare: bool
) -> list[Trial]:
    """Returns the trials, the slowest first. The baselines are always among them, as they cost little."""
    variants = {Variant.AS_GIVEN: {}, **(variants_of(scenario) if compare else {})}
    falling = sorted({*shares} - {0}, reverse=True)
    road = scenario.traffic
    chosen = [(share, name, changes) for share in falling for name, changes in variants.items()]
    chosen.append((0.0, Variant.AS_GIVEN, {}))
    if road and len(road.demand) > 1:  # share 0 then has another demand, so it is no baseline
        chosen += [(share, Variant.NO_HEADWAY, {"driver": "human"}) for share in falling]
    if road and road.signals and road.humans.dawdling:  # part of a saving is only that our cars hold a speed
        calm = road.model_copy(update={"humans": road.humans.model_copy(update={"dawdling": 0.0})})
        chosen += [
            (share, Variant.NO_DAWDLING, {"driver": "human", "traffic": calm}) for share in falling[:1]
        ]
    trials = [
        Trial(scenario.model_copy(update={"share": share, **changes}), seed, name)
        for (share, name, changes), seed in product(chosen, seeds)
    ]
    if falling and road and scenario.driver == "headway":
        sumos_own = scenario.model_copy(update={"share": falling[0], "driver": "sumo-cacc"})
        trials.append(Trial(sumos_own, seeds[0], Variant.SUMO_CACC))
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
    def variants(self) -> list[Variant]:
        return list(dict.fromkeys(run.trial.variant for run in self.runs))

    def of(self, share: float, variant: Variant = Variant.AS_GIVEN) -> list[TrafficRun]:
        """Returns the runs, one a seed. At share 0 every variant is the same."""
        wanted = share, variant if share else Variant.AS_GIVEN
        return [run for run in self.runs if (run.trial.scenario.share, run.trial.variant) == wanted]

    def measures(self, share: float, variant: Variant = Variant.AS_GIVEN) -> dict[str, float]:
        """Returns the means over the seeds, but the sums of mishaps. Empty if there was no such run."""
        runs = self.of(share, variant)
        totals = {key: sum(run.measures[key] for run in runs) for key in (runs[0].measures if runs else ())}
        return {key: total if key in MISHAPS else total / len(runs) for key, total in totals.items()}

    def spread(self, share: float, variant: Variant, key: str) -> tuple[float, float]:
        """Returns the lowest and the highest of the seeds."""
        values = [run.measures[key] for run in self.of(share, variant)]
        return min(values), max(values)

    @property
    def speed_ratio(self) -> float:
        """Our vehicle-steps a second over those of SUMO's CACC model."""
        ours, theirs = (
            self.measures(self.shares[-1], name) for name in (Variant.AS_GIVEN, Variant.SUMO_CACC)
        )
        return ours["vehicle_steps_per_second"] / theirs.get("vehicle_steps_per_second", math.nan)

    def verdicts(self) -> Iterator[Verdict]:
        for expected, share in product(self.scenario.expect, self.shares):
            is_its_share = share == expected.share or (expected.share is None and share)
            was_run = all(self.of(share, each) for each in (expected.variant, expected.against) if each)
            if is_its_share and was_run:
                yield self._verdict(expected, share)
        yield from self._mishap_verdicts()

    def _mishap_verdicts(self) -> Iterator[Verdict]:
        among_ours = [run for run in self.runs if run.trial.has_our_cars]
        if stuck := sum(run.measures["other_teleports"] for run in among_ours):
            own = self.measures(0)["other_teleports"]
            note = f"our cars may have left them no gap; at share 0 there are {own:g}"
            yield Verdict("Teleports of SUMO's drivers", stuck, "", "≤ 0", Outcome.KNOWN_MISS, note)
        if by_hand := sum(run.measures["collisions_of_sumos_driver"] for run in self.runs):
            own = self.measures(0)["other_collisions"]
            note = f"SUMO's driver had the car; at share 0 its drivers have {own:g}"
            yield Verdict("Collisions of our cars, not engaged", by_hand, "", "≤ 0", Outcome.KNOWN_MISS, note)
        for key in _NEVER:
            count = sum(run.measures[key] for run in self.runs) - (by_hand if key == "collisions" else 0)
            yield Verdict(
                f"{LABELS[key][0]} of our cars", count, "", "≤ 0", Outcome.MISSED if count else Outcome.MET
            )

    def _verdict(self, expected: TrafficExpectation, share: float) -> Verdict:
        label, unit = LABELS[expected.measure]
        label += f" at share {share:g}"
        if expected.variant != Variant.AS_GIVEN:
            label += f", '{expected.variant}'"
        if expected.each_seed:
            values = [run.measures[expected.measure] for run in self.of(share, expected.variant)]
        else:
            values = [self.measures(share, expected.variant)[expected.measure]]
        if len(values) > 1:
            label += ", worst seed"
        if baseline := self._baseline(expected, share):
            name, measures = baseline
            label, unit = f"{label} against {name}", ""
            values = [each / (measures[expected.measure] or math.nan) for each in values]
        values.sort(reverse=expected.at_least is None)
        verdicts = [
            Verdict.bounded(label, each, unit, expected.at_least, expected.at_most, expected.known_miss)
            for each in values
        ]
        return next((each for each in verdicts if each.outcome in SHORT), verdicts[0])

    def _baseline(self, expected: TrafficExpectation, share: float) -> tuple[str, dict[str, float]] | None:
        """Returns the name and the measures of the runs that it is divided by, if there are any."""
        if expected.against:
            return f"'{expected.against}'", self.measures(share, expected.against)
        return ("share 0", self.measures(0)) if expected.relative else None
