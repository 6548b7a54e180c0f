"""Options that several commands share."""

import os
from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Option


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
Jobs = Annotated[
    int | None, Option(min=1, max=256, metavar="N", help="Processes to use; by default, one a core.")
]


def usable_jobs(jobs: int | None, tasks: int) -> int:
    return max(min(jobs or len(os.sched_getaffinity(0)), tasks), 1)
