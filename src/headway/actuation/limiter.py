"""Keeps the demanded acceleration inside ISO 15622.

With the usable limits on acceleration A, deceleration D and braking jerk J, each cycle's demand is held to:

    demand <= min(A, max(last demand + _MAX_RISE x step, min(braking that has built up, wanted, 0)))
    demand >= max(-D, highest demand of the last second - J x 1 s, last demand - _PEAK_JERK_FACTOR x J x step)

The standard's limits bind on means, and shrink with speed. So they are taken at the highest speed that the
averaging window may hold.

The braking that has built up is the demand through the brake's lag. What lies beyond it has not been felt
yet, and goes at once if it is no longer wanted. So a false alarm of one image stays a tap.
"""

import math
from collections import deque

from headway.core import iso15622
from headway.core.kinematics import clamp

_USABLE_SHARE = 0.88  # of each limit; the car overshoots what is asked of it a little
_PEAK_JERK_FACTOR = 2.0  # times the jerk limit, which is a mean over a second, for a single cycle
_MAX_RISE = 5.0  # m/s³; the standard has no such limit, and this is its largest for braking
_RELEASE_FACTOR = 2.0  # times that rise, while the brake comes off from beyond the limits
_SPEED_PREVIEW = 1.0  # s of the present acceleration that are added to the speed: half the window
_MIN_SPEED_DECAY = 1.0  # m/s² of braking that the window's speed is taken to follow, at least
_SPEED_DECAY_SHARE = 0.5  # of that braking; less than all, so that it trails the car's speed

# The deceleration may be extended to spare us an emergency. The jerk may not, as it comes before feedback.
_EXTENDED_SHARE = 0.97  # of the deceleration limit
_EXTENDED_JERK_SHARE = 0.65  # of the usable jerk, for the extension: brakes not yet learnt bite hardest there

_LIMITS_AT_SPEED = iso15622.limits(iso15622.FAST, _USABLE_SHARE)


def usable_limits(speed: float) -> iso15622.Limits:
    """The share of ISO 15622's limits that a demand may use."""
    return _LIMITS_AT_SPEED if speed >= iso15622.FAST else iso15622.limits(speed, _USABLE_SHARE)


class Limiter:
    """Limits each cycle's acceleration. `demand` is the latest result, in m/s²."""

    def __init__(self, brake_lag: float = 0.0) -> None:
        self.demand = 0.0
        self._brake_lag = brake_lag  # s
        self._built_up = 0.0  # m/s²: the demand through that lag
        self._stamp = -math.inf
        self._window_speed = 0.0  # m/s at which the limits are taken
        # A sliding maximum of (time, demand): the demands fall, so the first is the window's highest.
        self._peaks: deque[tuple[float, float]] = deque()

    def follow(self, now: float, acceleration: float, speed: float) -> None:
        """Takes a value without limiting it, such as the driver's."""
        self._build_up(now)
        self.demand = acceleration
        self._window_speed = speed
        self._peaks.clear()
        self._peaks.append((now, acceleration))

    def limit(
        self,
        now: float,
        step: float,
        wanted: float,
        speed: float,
        utmost: bool = False,
        allowed_braking: float = 0.0,
    ) -> float:
        """Sets and returns the demand nearest to `wanted`.

        `utmost` allows the extended deceleration. `allowed_braking`, in m/s², may be demanded at once; while
        it is not zero, it takes the place of the limits on deceleration and jerk.
        """
        if allowed_braking:
            self.follow(now, self.demand, speed)  # what came before no longer counts toward a mean
        self._build_up(now)
        self._update_window_speed(step, speed)
        limits = usable_limits(self._window_speed)
        jerk = limits.braking_jerk
        peak = self._recent_peak(now)

        deceleration = limits.deceleration
        if utmost:
            reachable = _EXTENDED_JERK_SHARE * jerk * iso15622.JERK_WINDOW - peak
            extended_limit = iso15622.limits(self._window_speed, _EXTENDED_SHARE).deceleration
            deceleration = clamp(reachable, deceleration, extended_limit)

        by_mean_jerk = peak - jerk * iso15622.JERK_WINDOW
        by_peak_jerk = self.demand - _PEAK_JERK_FACTOR * jerk * step
        lowest = -allowed_braking if allowed_braking else max(-deceleration, max(by_mean_jerk, by_peak_jerk))
        # After an emergency the brake comes off at a limited rate too, not at once.
        rise = _MAX_RISE * step
        if self.demand < -deceleration:
            rise *= _RELEASE_FACTOR
        taken_back = min(self._built_up, wanted, 0.0)
        highest = min(limits.acceleration, max(self.demand + rise, taken_back))

        self.demand = min(max(wanted, lowest), highest)
        self._note_demand(now)
        return self.demand

    def _build_up(self, now: float) -> None:
        elapsed = max(now - self._stamp, 0.0)
        remaining = math.exp(-elapsed / self._brake_lag) if self._brake_lag else 0.0
        self._built_up = self.demand + remaining * (self._built_up - self.demand)
        self._stamp = now

    def _update_window_speed(self, step: float, speed: float) -> None:
        decay = step * max(-self.demand, _MIN_SPEED_DECAY) * _SPEED_DECAY_SHARE
        upcoming_speed = speed + max(self.demand, 0.0) * _SPEED_PREVIEW
        self._window_speed = max(upcoming_speed, self._window_speed - decay)

    def _recent_peak(self, now: float) -> float:
        """The highest demand within the jerk's window."""
        while self._peaks:
            time, demand = self._peaks[0]
            if time >= now - iso15622.JERK_WINDOW:
                return demand
            self._peaks.popleft()
        return self.demand

    def _note_demand(self, now: float) -> None:
        while self._peaks and self._peaks[-1][1] <= self.demand:
            self._peaks.pop()
        self._peaks.append((now, self.demand))
