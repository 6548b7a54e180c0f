"""Replay on the real ROS 2 graph, in real time."""

from collections.abc import Callable
from pathlib import Path

from headway.bench.lockstep import Progress
from headway.bench.replay.journal import Elapsed
from headway.graph import CONSOLE_TOPICS
from headway.nodes.bags.bag import Bag, Event
from headway.nodes.bags.player import Player
from headway.nodes.orders import Orders
from headway.nodes.supervisor import Supervisor
from headway.parameters.stack import StackConfig


def replay_live(
    bag: Bag, config: StackConfig, save_to: Path, tell: Callable[[str], None], progress: Progress
) -> None:
    orders, elapsed, time = Orders.playing(config, save_to), Elapsed(), 0.0

    def noted(event: Event) -> Event:
        nonlocal time
        time = elapsed(event.stamp)
        return event

    def each_tick() -> None:
        supervisor.check()
        progress(time)

    with (
        Supervisor(orders, lambda news: tell(news) if time > 1 else None) as supervisor,
        Player(orders) as player,
    ):
        tell(f"Its topics are under /{orders.config.namespace}, and the bag's time is on /clock.")
        player.play(map(noted, bag.events(config, CONSOLE_TOPICS)), each_tick)
