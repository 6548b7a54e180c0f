"""The stack on a car: ros2 launch headway vehicle.launch.py config:=my-car.yaml record:=drives"""

from pathlib import Path

from launch.actions import DeclareLaunchArgument, OpaqueFunction

from headway.cli.options import car_config
from headway.nodes.bags.writer import new_bag
from headway.nodes.launching import stack
from headway.nodes.orders import Orders
from launch import LaunchContext, LaunchDescription, LaunchDescriptionEntity


def _start(context: LaunchContext) -> list[LaunchDescriptionEntity]:
    config, record = (context.launch_configurations[name] for name in ("config", "record"))
    return stack(Orders(config=car_config(config), bag=new_bag(Path(record)) if record else None))


def generate_launch_description() -> LaunchDescription:
    return LaunchDescription(
        [
            DeclareLaunchArgument("config", description="The car's YAML file"),
            DeclareLaunchArgument("record", default_value="", description="A folder for a new bag"),
            OpaqueFunction(function=_start),
        ]
    )
