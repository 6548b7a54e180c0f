"""How much of the stated length is left, by the wheels."""

import math

_ODOMETER_ERROR = 0.03  # share by which worn or other tyres may misreport a distance
_END_MARGIN = 2.0  # m that are never planned for
_TURNING_ROUND = 10.0  # m; no car is taken back to the start in less


class Track:
    """Only a driver who has been told that it is used up, and has then moved the car, gets the length anew.

    So a SET after an interruption goes on with what is left, and a SET at the far end does nothing.
    """

    def __init__(self, length: float) -> None:
        self.whole = length * (1 - _ODOMETER_ERROR) - _END_MARGIN
        self.left = 0.0
        self._used_up, self._driven_since = True, math.inf

    def cover(self, metres: float, by_driver: bool) -> None:
        self.left -= metres
        if by_driver:
            self._driven_since += metres

    def use_up(self) -> None:
        if not self._used_up:
            self._used_up, self._driven_since, self.left = True, 0.0, 0.0

    def begin_run(self) -> bool:
        """Says whether this run has the whole length."""
        anew = self._used_up and self._driven_since >= _TURNING_ROUND
        if anew:
            self._used_up, self.left = False, self.whole
        return anew
