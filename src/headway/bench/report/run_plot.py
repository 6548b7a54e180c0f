"""One run as a figure."""

from itertools import cycle

import numpy as np
from matplotlib.figure import Figure

from headway.bench.measures.view import View
from headway.bench.report import style
from headway.bench.report.bands import draw_bands
from headway.bench.run import Run
from headway.bench.scenario.scenario import EGO

_OTHER_CARS = (style.INK, style.GREEN, style.PURPLE, style.ORANGE, style.SKY, style.GREY)
_MAX_NAMED = 8


def plot_run(run: Run) -> Figure:
    figure = Figure(figsize=(style.WIDTH, 7.4))
    speed, gap, error, acceleration, modes = figure.subplots(5, sharex=True, height_ratios=(5, 4, 3, 4, 1.5))
    trace, scenario = run.trace, run.setup.case.scenario
    ego = View(trace, scenario, EGO)
    others = [name for name in reversed(trace.cars) if name != EGO]
    for name, colour in zip(others, cycle(_OTHER_CARS)):
        label = name if len(others) <= _MAX_NAMED else None
        speed.plot(trace.t, trace.cars[name].v, color=colour, linewidth=0.9, label=label)
    if others:
        acceleration.plot(trace.t, trace.cars[others[0]].a, color=_OTHER_CARS[0], linewidth=0.7)
    views = [(View(each, scenario, EGO), name, style.VERMILION, "--") for name, each in run.baselines.items()]
    for view, controller, colour, dashes in [*views, (ego, run.setup.ego.controller, style.BLUE, "-")]:
        look = {"color": colour, "linestyle": dashes, "linewidth": 1.5 if view is ego else 1.0}
        shown_gap = np.where(np.isfinite(view.gap), view.gap, np.nan)
        speed.plot(view.t, view.v, label=f"ego, {controller}", **look)
        gap.plot(view.t, shown_gap, **look)
        error.plot(view.t, shown_gap - view.policy_gap, **look)
        acceleration.plot(view.t, view.a, **look)
    gap.plot(
        ego.t,
        ego.policy_gap,
        ":",
        color=style.INK,
        label=f"policy at ego's speed, {run.setup.ego.controller}",
    )
    gap.set_ylim(bottom=min(gap.get_ylim()[0], 0))
    error.axhline(0, color=style.INK, linestyle=":")
    for axes, label in zip(
        (speed, gap, error, acceleration),
        ("Speed (m/s)", "Gap (m)", "Spacing error (m)", "Acceleration (m/s²)"),
        strict=True,
    ):
        axes.set_ylabel(label)
    for axes in (speed, gap):
        axes.legend(loc="lower right", bbox_to_anchor=(1, 0.98), ncols=5, borderpad=0, borderaxespad=0.2)
    draw_bands(modes, ego.t, ego.drive.mode, ego.drive.state, ego.drive.guard)
    figure.align_ylabels()
    return figure
