"""Runs the server and the node on one event loop."""

import asyncio
import threading
from collections.abc import Callable
from itertools import count

from aiohttp import web

from headway.console.server import PERIOD, Server
from headway.nodes.console.desk import RosDesk
from headway.nodes.orders import Orders
from headway.parameters.devices import split_address

_TICKS_PER_BEAT = 5


async def serve(orders: Orders, stopping: threading.Event, beat: Callable[[bool], None]) -> None:
    settings, desk = orders.config.console, RosDesk(orders)
    assert settings is not None
    # No access log: the token is in each request's line.
    runner = web.AppRunner(Server(settings, desk).application(), access_log=None, shutdown_timeout=0.1)
    await runner.setup()
    try:
        await web.TCPSite(runner, *split_address(settings.listen)).start()
        for tick in count():
            if stopping.is_set():
                break
            desk.tick()
            if tick % _TICKS_PER_BEAT == 0:
                beat(desk.connected)
            await asyncio.sleep(PERIOD)
    finally:
        await runner.cleanup()
        desk.close()
