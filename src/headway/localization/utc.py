"""UTC from the receiver, so that message ages never depend on the computer's own clock."""

import math

from headway.wire.gnss.readings import DAY

_DRIFT = 1e-4  # s/s that our clock may gain on UTC
_STEP = 1.0  # s
_PATIENCE = 10


class UtcClock:
    """A fix can arrive late but never early, so the promptest one sets the clock.

    That one is `latency` seconds old, which only the receiver's data sheet can tell.
    """

    def __init__(self, now: float, utc: float, latency: float = 0.0) -> None:
        self._latency = latency
        self._offset, self._stamp = utc + latency - now, now
        self._disagreements = 0

    def utc(self, now: float) -> float:
        return (now + self._offset) % DAY

    def observe(self, now: float, utc: float) -> float | None:
        """The age of a fix that carries `utc`; None if that time cannot be right."""
        self._offset -= _DRIFT * (now - self._stamp)
        self._stamp = now
        age = math.remainder(self.utc(now) - utc, DAY)
        self._disagreements = self._disagreements + 1 if abs(age - self._latency) > _STEP else 0
        if 0 < self._disagreements < _PATIENCE:
            return None
        if age < self._latency or self._disagreements:
            self._offset, self._disagreements = utc + self._latency - now, 0
            return self._latency
        return age
