"""Whether our commands reach the pedal unit: by the port's word, and by the unit's echo."""

import math

from headway.wire.pedals import COUNTERS

CANNOT_SEND = "cannot send to the pedal unit"
NOT_HEARD = "the pedal unit does not hear us"

_OLDEST_ECHO = 0.3  # s from a command to its echo; a later one is of a queue, or of somebody else's counter
_MOST_FAILING = 0.7  # s; beyond every limit, and short enough for a mended port to be forgiven soon


class Delivery:
    def __init__(self) -> None:
        self._sent = [-math.inf] * COUNTERS  # when each counter was last on the bus
        self._echo: int | None = None
        self._echoed = -math.inf
        self._failed = False
        self._failing = 0.0  # s of cycles with a failed send, less those without

    def note_command(self, now: float, counter: int) -> None:
        self._sent[counter] = now

    def note_failure(self) -> None:
        self._failed = True

    def take_echo(self, now: float, echo: int | None) -> None:
        """An echo counts only as it changes, since our counter comes round to one that is stuck."""
        if echo is None:
            return
        if self._echo not in (None, echo) and now - self._sent[echo] <= _OLDEST_ECHO:
            self._echoed = now
        self._echo = echo

    def forget_unit(self) -> None:
        """The next unit to be heard may be one without an echo."""
        self._echo = None

    def end_cycle(self, step: float) -> None:
        """Failures leak away slowly, so that a port which takes a frame now and then still counts as dead."""
        if self._failed:
            self._failing = min(self._failing + step, _MOST_FAILING)
        elif self._failing:
            self._failing = max(self._failing - step, 0.0)
        self._failed = False

    def late(self, now: float, limit: float) -> str:
        """Why commands have not got through for `limit` seconds; empty if there is no sign of that."""
        if self._failing > limit:
            return CANNOT_SEND
        if self._echo is not None and now - self._echoed > limit:
            return CANNOT_SEND if self._failing else NOT_HEARD
        return ""
