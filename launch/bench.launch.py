"""The bench and the stack on one computer: ros2 launch headway bench.launch.py scenario:=hard-brake"""

import runpy
from pathlib import Path

from launch.actions import DeclareLaunchArgument

from launch import Action, LaunchContext, LaunchDescription

_common = runpy.run_path(str(Path(__file__).with_name("common.py")))


def _start(context: LaunchContext) -> list[Action]:
    given = context.launch_configurations
    arguments = ["sim", given["scenario"], "--ros", "--out", given["out"]]
    return [_common["headway"](context, arguments, default_namespace="hil")]


def generate_launch_description() -> LaunchDescription:
    return _common["description"](
        _start,
        DeclareLaunchArgument("scenario", default_value="sandwich", description="A name or a file"),
        DeclareLaunchArgument("out", default_value="runs/hil", description="Where the results go"),
    )
