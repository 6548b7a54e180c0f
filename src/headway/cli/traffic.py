"""`headway traffic`."""

from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Exit, Option

from headway.cli import options
from headway.cli.terminal import progress
from headway.core.errors import InputError

if TYPE_CHECKING:
    from headway.bench.sumo.study import Study

_MAX_RUNS = 2000  # a chosen limit, which catches a slip in --seed or --share before it costs hours


def traffic(
    scenario: Annotated[
        str, Argument(help="A shipped name such as corridor, a YAML file, or a .sumocfg file.")
    ],
    out: options.OutByName = None,
    assignments: options.Assignments = None,
    shares: Annotated[
        list[str] | None,
        Option(
            "--share", metavar="S", help="Shares of Headway cars to sweep, such as 0.3,0.7,1. Repeatable."
        ),
    ] = None,
    seeds: options.Seeds = None,
    controller: options.Controller = None,
    compare: Annotated[
        bool,
        Option(
            "--compare", help="Also run with CACC, CACCu, merge or harmonization off, and with SUMO's GLOSA."
        ),
    ] = False,
    trace: Annotated[
        bool, Option("--trace", help="Write trace.csv of the first run; it can be 200 MB.")
    ] = False,
    jobs: options.Jobs = None,
    cluster: options.Cluster = None,
) -> None:
    """Run many vehicles on SUMO, and write report.html and summary.json."""
    from headway.bench.parallel import spread
    from headway.bench.sumo import engine
    from headway.bench.sumo.run import run_apart, run_traffic
    from headway.bench.sumo.scenario import load_traffic
    from headway.bench.sumo.study import Study, plan_trials
    from headway.core.parameters.overrides import parse_assignments
    from headway.files.results import REPORT_FILES, prepare_folder, replacing
    from headway.reports.traffic_report import write_traffic

    changes = parse_assignments(assignments or ()) | ({"controller": controller} if controller else {})
    settings = load_traffic(scenario, changes)
    name = Path(scenario).stem
    if not (cluster or engine.is_installed()):
        raise InputError(engine.MISSING)
    if trace and cluster:
        raise InputError("--trace writes on this computer, so it cannot go with --cluster")
    trials = plan_trials(
        settings, _parse_shares(shares) if shares else [settings.share], options.parse_seeds(seeds), compare
    )
    if len(trials) > _MAX_RUNS:
        raise InputError(f"that would be {len(trials)} runs; the limit is {_MAX_RUNS}")
    out = out or Path("runs") / name
    prepare_folder(out, [*REPORT_FILES, "figure.pdf", *(["trace.csv"] if trace else [])])
    costly = sum(trial.has_our_cars for trial in trials)
    runs = []
    with (
        replacing(out / "trace.csv") if trace else nullcontext() as trace_draft,
        progress(f"{len(trials)} runs", len(trials)) as update,
    ):
        trials[0] = replace(trials[0], trace=trace_draft)
        if costly == 1 and not cluster:  # it is then nearly all of the work
            seconds = settings.warm_up + settings.duration
            runs = [run_traffic(trials[0], lambda now: update(len(trials) * now / seconds))]
            runs += map(run_traffic, trials[1:])
        runner = run_apart if cluster else run_traffic
        for run in spread(runner, trials[len(runs) :], options.usable_jobs(jobs, costly), cluster):
            runs.append(run)
            update(len(runs))
    study = Study(name, settings, runs)
    summary = write_traffic(study, out)
    _print_table(study, summary)
    print(f"{name} {'passed' if summary['passed'] else 'FAILED'}: {out / 'report.html'}")
    if not summary["passed"]:
        raise Exit(1)


def _print_table(study: "Study", summary: dict[str, Any]) -> None:
    row = "share {share:<4g} seed {seed} {variant:17} {throughput:5.0f} veh/h {delay:6.1f} s {energy:6.0f} kJ"
    if study.scenario.traffic and study.scenario.traffic.waves:
        row += " {speed_loss:5.1f} m/s lost {acceleration_rms:5.2f} m/s²"
    empty_row = "share {share:<4g} seed {seed} {variant:17} no car reached its end in the measured time"
    for each in summary["runs"]:
        print((row if each["throughput"] else empty_row).format(**each))
    for verdict in study.verdicts():
        print(f"{verdict.outcome:>10}  {verdict}")
    if summary["vehicle_steps"]:
        ratio = f", {study.speed_ratio:.3f} times SUMO's CACC model" if study.speed_ratio > 0 else ""
        print(f"     speed  {summary['vehicle_steps_per_second']:.0f} vehicle-steps a second{ratio}")


def _parse_shares(given: list[str]) -> list[float]:
    try:
        shares = [float(part) for part in ",".join(given).split(",")]
    except ValueError:
        shares = []
    if not (shares and all(0 <= share <= 1 for share in shares)):
        raise InputError(f"--share takes numbers from 0 to 1, such as 0.3,0.7,1, not '{','.join(given)}'")
    return shares
