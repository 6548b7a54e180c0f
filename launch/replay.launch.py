"""The stack on a bag, with /clock: ros2 launch headway replay.launch.py bag:=drives/one record:=again"""

from pathlib import Path

from launch.actions import DeclareLaunchArgument, OpaqueFunction

from headway.nodes.bags.bag import Bag
from headway.nodes.bags.writer import new_bag
from headway.nodes.launching import leading, stack
from headway.nodes.orders import Orders
from launch import LaunchContext, LaunchDescription, LaunchDescriptionEntity


def _start(context: LaunchContext) -> list[LaunchDescriptionEntity]:
    bag, record = (context.launch_configurations[name] for name in ("bag", "record"))
    recorded = [new_bag(Path(record))] if record else []
    player = leading("player", "headway.nodes.bags.player", bag, *map(str, recorded))
    return [*stack(Orders.playing(Bag(Path(bag)).settings({}), *recorded)), player]


def generate_launch_description() -> LaunchDescription:
    return LaunchDescription(
        [
            DeclareLaunchArgument("bag", description="One that Headway recorded"),
            DeclareLaunchArgument("record", default_value="", description="A folder for a new bag"),
            OpaqueFunction(function=_start),
        ]
    )
