"""The one clock of a live stack."""

import time


def epoch_offset() -> float:
    return time.time() - time.monotonic()


class Clock:
    """Monotonic, so that setting the system clock cannot disturb control.

    Every process adds the same offset, taken once at start, so that stamps still read as dates.
    """

    def __init__(self, offset: float) -> None:
        self._offset = offset

    def now(self) -> float:
        return time.monotonic() + self._offset
