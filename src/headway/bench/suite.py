"""Many cases and seeds, in parallel."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from headway.bench.parallel import spread
from headway.bench.run import Setup, run_case
from headway.bench.verdicts import SHORT, UNAVOIDABLE, Outcome, Verdict


@dataclass(frozen=True, slots=True)
class Result:
    name: str
    variant: str
    description: str
    seed: int
    verdicts: list[Verdict]
    emergency_braking: bool
    seconds: float  # of computing

    @property
    def title(self) -> str:
        return " ".join(filter(None, (self.name, self.variant and f"[{self.variant}]", f"seed {self.seed}")))

    @property
    def outcome(self) -> Outcome:
        outcomes = {verdict.outcome for verdict in self.verdicts}
        return next((worst for worst in SHORT if worst in outcomes), Outcome.MET)

    @property
    def unavoidable(self) -> bool:
        return any(verdict.note.startswith(UNAVOIDABLE) for verdict in self.verdicts)

    @property
    def shortfalls(self) -> str:
        return "; ".join(str(verdict) for verdict in self.verdicts if verdict.outcome in SHORT)


def run_suite(setups: Sequence[Setup], jobs: int) -> Iterator[Result]:
    return spread(_result, setups, jobs)


def _result(setup: Setup) -> Result:
    began, case = time.perf_counter(), setup.case
    run = run_case(setup)
    drives = [car.drive for car in run.trace.cars.values() if car.drive]
    emergency = any((drive.guard == "emergency").any() for drive in drives)
    variant = ", ".join(filter(None, (case.variant, setup.source)))
    elapsed = time.perf_counter() - began
    return Result(case.name, variant, case.scenario.description, setup.seed, run.verdicts, emergency, elapsed)
