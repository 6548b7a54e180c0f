"""The files of a traffic study."""

from dataclasses import asdict
from itertools import cycle
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from headway.bench.measures.verdicts import Outcome
from headway.bench.sumo.study import LABELS, Study
from headway.bench.sumo.variants import Variant
from headway.files.results import replacing, write_summary
from headway.reports import style
from headway.reports.page import write_page

_COLOURS = (style.BLUE, style.VERMILION, style.GREEN, style.PURPLE, style.ORANGE, style.GREY, "black")
_MAX_CONTOURS = 6  # panels, two to a row, that fit on a page


def summarise(study: Study) -> dict[str, Any]:
    """Returns the content of summary.json. Its top-level measures are those of the highest share."""
    verdicts = list(study.verdicts())
    share = study.shares[-1]
    return {
        "scenario": study.name,
        "share": share,
        "duration": study.scenario.duration,
        "passed": all(verdict.outcome is not Outcome.MISSED for verdict in verdicts),
        **study.measures(share),
        "speed_against_sumo_cacc": study.speed_ratio,
        "runs": [
            {
                "share": run.trial.scenario.share,
                "variant": run.trial.variant,
                "seed": run.trial.seed,
                **run.measures,
            }
            for run in study.runs
        ],
        "expectations": [asdict(verdict) for verdict in verdicts],
    }


def write_traffic(study: Study, folder: Path) -> dict[str, Any]:
    """Writes summary.json, figure.pdf and report.html, and returns the summary."""
    summary = summarise(study)
    write_summary(folder / "summary.json", summary)
    with style.house_style():
        against_share = plot_shares(study)
        with replacing(folder / "figure.pdf") as draft:
            against_share.savefig(draft, format="pdf", metadata={"CreationDate": None})
        plots = [style.inline_svg(figure) for figure in (against_share, _plot_contours(study))]
    paper = {row.share: row.says for row in study.scenario.paper}
    run = {"verdicts": list(study.verdicts())}
    write_page(
        folder / "report.html",
        "traffic.html",
        study=study,
        summary=summary,
        plots=plots,
        paper=paper,
        run=run,
    )
    return summary


def plot_shares(study: Study) -> Figure:
    """Draws each variant's mean, with bars from the lowest seed to the highest."""
    figure = Figure(figsize=(style.WIDTH, 2.9))
    shares = 100 * np.array(study.shares)
    variants = [name for name in study.variants if name not in (Variant.SUMO_CACC, Variant.NO_DAWDLING)]
    road = study.scenario.traffic
    keys = ("speed_loss", "acceleration_rms") if road and road.waves else ("throughput", "delay")
    for axes, key in zip(figure.subplots(1, 3), (*keys, "energy"), strict=True):
        for variant, colour, marker in zip(variants, cycle(_COLOURS), cycle("os^vDx+")):
            means = np.array([study.measures(share, variant)[key] for share in study.shares])
            ends = np.array([study.spread(share, variant, key) for share in study.shares]).T
            line_style: dict[str, Any] = {
                "marker": marker,
                "markersize": 3.5,
                "elinewidth": 0.7,
                "color": colour,
            }
            axes.errorbar(shares, means, abs(ends - means), label=variant, **line_style)
        axes.set(xlabel="Share (%)", ylabel="{} ({})".format(*LABELS[key]), xlim=(-5, 105))
        if key != "energy":
            axes.set_ylim(0, 1.08 * axes.get_ylim()[1])
    figure.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=4)
    return figure


def _plot_contours(study: Study) -> Figure:
    """Draws speed over time and place, for the first run of each of a few evenly chosen shares."""
    shown = np.unique(np.linspace(0, len(study.shares) - 1, _MAX_CONTOURS).round().astype(int))
    runs = [study.of(study.shares[index])[0] for index in shown]
    rows = (len(runs) + 1) // 2
    figure = Figure(figsize=(style.WIDTH, 0.6 + 1.9 * rows))
    grid = figure.subplots(rows, min(len(runs), 2), squeeze=False, sharex=True, sharey=True)
    fastest = max(np.nan_to_num(run.contour.speeds).max() for run in runs)
    for axes in grid.flat[len(runs) :]:
        axes.remove()
    for axes, run in zip(grid.flat, runs, strict=False):
        speeds = run.contour.speeds
        extent = 0, speeds.shape[1] * run.contour.seconds, 0, speeds.shape[0] * run.contour.metres / 1000
        image = axes.imshow(
            speeds,
            "viridis",
            vmin=0,
            vmax=fastest,
            origin="lower",
            extent=extent,
            aspect="auto",
            interpolation="none",
        )
        axes.set_title(f"Share {100 * run.trial.scenario.share:g} %")
        axes.grid(visible=False)
    figure.supxlabel("Time (s)", fontsize=8.5)
    figure.supylabel(
        "Along the road (km)" if study.scenario.traffic else "Along each car's route (km)", fontsize=8.5
    )
    figure.colorbar(image, ax=figure.axes, label="Speed (m/s)", aspect=30)
    return figure
