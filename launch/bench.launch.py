"""The bench and the stack on one computer: ros2 launch headway bench.launch.py scenario:=hard-brake"""

from pathlib import Path

from launch.actions import DeclareLaunchArgument, OpaqueFunction, RegisterEventHandler
from launch.event_handlers import OnProcessIO
from launch.events.process import ProcessIO

from headway.cli.hil import WAITING
from headway.cli.options import car_config
from headway.nodes.bags.writer import make_room
from headway.nodes.launching import leading, stack
from headway.nodes.orders import Orders
from launch import LaunchContext, LaunchDescription, LaunchDescriptionEntity


def _start(context: LaunchContext) -> list[LaunchDescriptionEntity]:
    out = Path(context.launch_configurations["out"])
    bench = leading("hil", "headway.cli", "hil", context.launch_configurations["scenario"], "--out", str(out))

    def once_its_ports_exist(said: ProcessIO) -> list[LaunchDescriptionEntity]:
        if WAITING.encode() not in said.text:
            return []
        make_room(out / "bag", replace=True)
        return stack(Orders(config=car_config(str(out / "car.yaml")), bag=out / "bag"))

    return [RegisterEventHandler(OnProcessIO(target_action=bench, on_stderr=once_its_ports_exist)), bench]


def generate_launch_description() -> LaunchDescription:
    return LaunchDescription(
        [
            DeclareLaunchArgument("scenario", default_value="sandwich", description="A name or a file"),
            DeclareLaunchArgument("out", default_value="runs/hil", description="Where the results go"),
            OpaqueFunction(function=_start),
        ]
    )
