"""Options that several commands share."""

import os
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

if TYPE_CHECKING:
    from headway.parameters.stack import StackConfig


class PlantChoice(StrEnum):
    IDEAL = "ideal"
    IDENTIFIED = "identified"
    PEDAL = "pedal"


Out = Annotated[Path, Option(metavar="DIR", help="Where the results go.")]
Seed = Annotated[int, Option(min=0, max=2**31, metavar="N", help="Seed of all noise.")]
Controller = Annotated[str | None, Option(metavar="NAME", help="The control law of every Headway car.")]
Plant = Annotated[PlantChoice | None, Option(help="What answers the commands.")]
Assignments = Annotated[
    list[str] | None,
    Option("--set", metavar="KEY=VALUE", help="Change a key, such as gap.time_gap=2. Repeatable."),
]
Config = Annotated[
    Path | None, Option(metavar="FILE", help="A configuration for ego; its devices are ignored.")
]
Vehicle = Annotated[str | None, Option(metavar="NAME|FILE", help="Ego's vehicle file.")]
Jobs = Annotated[
    int | None, Option(min=1, max=256, metavar="N", help="Processes to use; by default, one a core.")
]


def usable_jobs(jobs: int | None, tasks: int) -> int:
    return max(min(jobs or len(os.sched_getaffinity(0)), tasks), 1)


def stack_changes(config: Path | None, vehicle: str | None, assignments: list[str] | None) -> dict[str, Any]:
    """What --config, --vehicle and --set ask for, by dotted key; the later wins."""
    from headway.parameters.overrides import parse_assignments
    from headway.parameters.schema import load
    from headway.parameters.stack import StackConfig

    changes: dict[str, Any] = {}
    if config:
        not_for_the_bench = {"version", "devices", "namespace", "discovery", "route"}
        changes |= load(StackConfig, config).model_dump(
            mode="json", exclude_unset=True, exclude=not_for_the_bench
        )
    if vehicle:
        changes["vehicle"] = (
            str(Path(vehicle).absolute()) if Path(vehicle).suffix or Path(vehicle).is_file() else vehicle
        )
    return changes | parse_assignments(assignments or ())


def stack_config(changes: dict[str, Any]) -> "StackConfig":
    from headway.parameters.overrides import overridden
    from headway.parameters.schema import validate
    from headway.parameters.stack import StackConfig

    return validate(StackConfig, overridden({"vehicle": "i30"}, changes), "")
