"""Keeps one device connected."""

import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from headway.nodes.ports import PORT_ERRORS, Port, Settings, describe_failure, open_port

_RETRY = 0.25  # s


class Link:
    """Reads on a thread of its own, so that a busy bus costs the executor no wake-ups."""

    def __init__(self, settings: Settings, deliver: Callable[[Any], None]) -> None:
        self.problem = "not yet open"
        self._settings, self._deliver = settings, deliver
        self._port: Port | None = None
        self._writing = threading.Lock()
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        self._thread.join(timeout=1)

    def write(self, payload: Any) -> None:
        """What cannot be sent now is dropped; a late command is worse than none."""
        with self._writing, suppress(*PORT_ERRORS):
            if self._port:
                self._port.write(payload)

    def _run(self) -> None:
        while not self._stopping.is_set():
            try:
                self._read_until_it_fails(open_port(self._settings))
            except PORT_ERRORS as error:
                self.problem = describe_failure(self._settings, error)
                self._stopping.wait(_RETRY)

    def _read_until_it_fails(self, port: Port) -> None:
        self._port, self.problem = port, ""
        try:
            while not self._stopping.is_set():
                if (payload := port.read()) is not None:
                    self._deliver(payload)
        finally:
            with self._writing:
                self._port = None
            port.close()
