"""`headway suite`."""

import re
from collections import Counter
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from headway.cli import options
from headway.cli.terminal import progress, tell
from headway.errors import InputError

_MAX_SEEDS = 1000


def suite(
    scenarios: Annotated[
        list[str] | None, Argument(help="Names or YAML files; by default, all shipped.")
    ] = None,
    out: options.Out = Path("runs/suite"),
    seeds: Annotated[
        list[str] | None, Option("--seed", metavar="N", help="A seed, or a range such as 0-9. Repeatable.")
    ] = None,
    jobs: options.Jobs = None,
    plant: options.Plant = None,
    controller: options.Controller = None,
    config: options.Config = None,
    vehicle: options.Vehicle = None,
    assignments: options.Assignments = None,
    ngsim: Annotated[
        Path | None, Option(metavar="FILE", help="Run sandwich behind every chain of this file.")
    ] = None,
    leader: Annotated[
        Path | None, Option(metavar="FILE", help="Run platoon-string behind this recording.")
    ] = None,
) -> None:
    """Run scenarios against their expectations, and write report.html, summary.json and junit.xml."""
    from headway.bench.report.page import prepare_folder
    from headway.bench.report.suite_report import write_suite
    from headway.bench.run import Setup
    from headway.bench.scenario.loading import load_cases
    from headway.bench.suite import run_suite
    from headway.bench.verdicts import Outcome
    from headway.resources import shipped

    if ngsim and leader:
        raise InputError("give --ngsim or --leader, not both")
    changes, chosen_seeds = options.stack_changes(config, vehicle, assignments), parse_seeds(seeds or ["0"])
    setups = [
        Setup(case, seed)
        for name in scenarios
        or (["sandwich"] if ngsim else ["platoon-string"] if leader else shipped("scenario"))
        for case in load_cases(name, changes, controller=controller, plant=plant and plant.value)
        for seed in chosen_seeds
    ]
    if ngsim:
        from headway.bench.ngsim import read_chains

        chains = read_chains(ngsim)
        setups = [setup.behind_chain(chain, "duration" in changes) for setup in setups for chain in chains]
    elif leader:
        from headway.bench.leader import read_leader

        recording = read_leader(leader)
        setups = [setup.behind_leader(recording, leader.name, "duration" in changes) for setup in setups]
    prepare_folder(out)
    results = []
    with progress(f"{len(setups)} runs", len(setups)) as update:
        for result in run_suite(setups, options.usable_jobs(jobs, len(setups))):
            results.append(result)
            update(len(results))
            if result.outcome is not Outcome.MET:
                tell(f"{result.outcome}: {result.title}: {result.shortfalls}")
    write_suite(results, out)
    counts = Counter(result.outcome for result in results)
    emergencies = sum(result.emergency_braking for result in results)
    tally = ", ".join(f"{count} {outcome}" for outcome, count in counts.items())
    print(f"{tally}; {emergencies} with emergency braking: {out / 'report.html'}")
    if counts[Outcome.MISSED]:
        raise Exit(1)


def parse_seeds(given: list[str]) -> list[int]:
    seeds: dict[int, None] = {}
    for part in ",".join(given).split(","):
        span = re.fullmatch(r"\s*([0-9]{1,9})(?:\s*-\s*([0-9]{1,9}))?\s*", part)
        numbers = range(int(span[1]), int(span[2] or span[1]) + 1) if span else range(0)
        if not numbers:
            raise InputError(f"--seed takes a number or a rising range such as 0-9, not '{part}'")
        if len(seeds) + len(numbers) > _MAX_SEEDS:
            raise InputError(f"--seed takes at most {_MAX_SEEDS} seeds")
        seeds |= dict.fromkeys(numbers)
    return list(seeds)
