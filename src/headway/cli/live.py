"""`headway bench live`."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from typer import Exit, Option

from headway.cli import options
from headway.cli.terminal import progress, tell


def live(
    out: options.Out = Path("runs/live"),
    seconds: Annotated[float, Option(min=2, max=3500, metavar="S", help="How long to measure.")] = 40,
    neighbours: Annotated[int, Option(min=0, max=200, metavar="N", help="More cars that broadcast.")] = 0,
    controller: options.Controller = None,
    assignments: options.Assignments = None,
) -> None:
    """Measure the running ROS 2 graph from outside: latency, rate, CPU and memory."""
    from headway.bench.live.budget import LONGEST_FLOOR, SETTLING, judge_budget, measure_budget
    from headway.bench.measures.verdicts import Outcome
    from headway.bench.run import Setup
    from headway.files.results import prepare_folder, write_summary

    changes = options.stack_changes(None, None, assignments) | {"duration": seconds + SETTLING + 1}
    setup = Setup(options.one_case("sandwich", changes, controller, None, 1))
    prepare_folder(out)
    tell("The stack drives in real time, and then runs with empty callbacks. Leave this computer idle.")
    with progress("measuring", seconds + min(seconds, LONGEST_FLOOR)) as update:
        found = measure_budget(setup.case.scenario, seconds, neighbours, lambda _: None, update)
    verdicts = judge_budget(found, setup.ego.control_period)
    passed = all(verdict.outcome is Outcome.MET for verdict in verdicts)
    write_summary(
        out / "summary.json", {"passed": passed, **found, "expectations": list(map(asdict, verdicts))}
    )
    for verdict in verdicts:
        print(f"{verdict.outcome:>10}  {verdict}")
    print(out / "summary.json")
    if not passed:
        raise Exit(1)
