"""The stack on a car: ros2 launch headway vehicle.launch.py config:=my-car.yaml record:=drives"""

import runpy
from pathlib import Path

from launch.actions import DeclareLaunchArgument

from launch import Action, LaunchContext, LaunchDescription

_common = runpy.run_path(str(Path(__file__).with_name("common.py")))


def _start(context: LaunchContext) -> list[Action]:
    given = context.launch_configurations
    record = ["--record", given["record"]] if given["record"] else []
    return [_common["headway"](context, ["up", given["config"], *record])]


def generate_launch_description() -> LaunchDescription:
    return _common["description"](
        _start,
        DeclareLaunchArgument("config", description="The car's YAML file"),
        DeclareLaunchArgument("record", default_value="", description="A folder for a new bag"),
    )
