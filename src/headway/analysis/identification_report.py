"""The results of `headway identify`."""

from pathlib import Path

import yaml
from matplotlib.figure import Figure

from headway.analysis.identification import Identified
from headway.bench.report import style
from headway.files.results import replacing, write_summary
from headway.parameters.vehicle import Vehicle


def write_identified(found: Identified, base: Vehicle, folder: Path) -> None:
    vehicle = base.model_dump() | {"response": found.response.model_dump()}
    # The guard must not count on brakes that answer sooner than the car was seen to.
    vehicle["powertrain"]["dead_time"] = min(max(base.powertrain.dead_time, found.response.delay), 1.0)
    remark = (
        f"# `response` is identified; on held-out data it is {found.held_out_rms:.2f} m/s RMS off.\n"
        "# The size, `chassis` and `powertrain` are not: make them your car's.\n"
    )
    with replacing(folder / "vehicle.yaml") as draft:
        draft.write_text(remark + yaml.safe_dump(vehicle, sort_keys=False), encoding="utf-8")
    errors = {key: getattr(found, key) for key in ("fitted_rms", "held_out_rms", "held_out_rms_of_base")}
    write_summary(folder / "summary.json", found.response.model_dump() | errors)
    with style.house_style(), replacing(folder / "fit.png") as draft:
        _plot(found).savefig(draft, format="png", dpi=170)


def _plot(found: Identified) -> Figure:
    figure = Figure(figsize=(style.WIDTH, 4.4))
    speed, error = figure.subplots(2, sharex=True, height_ratios=(3, 1))
    for index, (window, modelled) in enumerate(zip(found.windows, found.modelled, strict=True)):
        for values, colour, label in (
            (window.command, style.ORANGE, "command"),
            (window.speed, style.INK, "measured"),
            (modelled, style.BLUE, "model, from the command alone"),
        ):
            speed.plot(window.time, values, color=colour, linewidth=0.9, label=None if index else label)
        error.plot(window.time, modelled - window.speed, color=style.BLUE, linewidth=0.8)
    held_out = found.held_out_from, found.windows[-1].time[-1]
    for axes in (speed, error):
        axes.axvspan(
            *held_out, color="#f0f0f0", zorder=0, label=f"held out: {found.held_out_rms:.2f} m/s RMS"
        )
    speed.set_ylabel("Speed (m/s)")
    error.set(xlabel="Time (s)", ylabel="Error (m/s)")
    figure.legend(*speed.get_legend_handles_labels(), loc="outside upper center", ncols=4)
    figure.align_ylabels()
    return figure
