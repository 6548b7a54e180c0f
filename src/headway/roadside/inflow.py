"""Keeps a merge from breaking down, by holding back the traffic that comes to it.

Once cars merge at a crawl, the road carries far less than before. So at the first sign of that, the cars are
slowed some way before the merge, and are then free to gain speed: they reach it faster and further apart. The
advice follows an integral law:

    advice <- advice + gain x (lowest speed at the merge - congested speed) x period

A queue at the ramp's meter calls for less. Our cars then ease off, so that the drivers behind each one close
up, and the room that was spread between them gathers ahead of it, where a ramp car can use it.
That is done only among drivers. Platoons have closed up already, and a lower speed would just carry fewer.
"""

import math
from collections.abc import Sequence

from headway.core.kinematics import clamp
from headway.core.messages import Bottleneck
from headway.roadside.speed_advice import ADVICE_PERIOD, ADVICE_ZONE, SpeedAdviser
from headway.roadside.traffic import Car

_ACCELERATION_ZONE = 400.0  # m before the merge, in which a car that was held back regains most of its speed
_LOWEST_ADVICE = 8.0  # m/s; no car heeds less
_FALLING_GAIN = 1.0  # 1/s, while the merge is slow: a jam is cheap to clear only in its first seconds
_RISING_GAIN = 0.02  # 1/s, while it flows; more brings back the jam before the first cars show it

_METER_QUEUE = 3  # cars from which gaps are gathered; fewer come of an ordinary bunch of arrivals
_LEAST_DRIVERS_SHARE = 0.15  # of the cars seen: about one driver for each platoon
_GATHERING_SHARE = 0.76  # of the speed limit, at the zone's end; frees some 2 s ahead of each of our cars
_GATHERING_END = 200.0  # m before the merge, from where the unit's orders alone set the speeds
_GATHERING_TIME = 60.0  # s after the queue, which is the time that a car takes through the zone
_BREAKDOWN_SPEED = 14.0  # m/s that count as congested meanwhile, since our own advice slows the traffic


class InflowControl(SpeedAdviser):
    def __init__(self, merge_point: float, speed_limit: float) -> None:
        super().__init__(merge_point, speed_limit)
        self._speed_limit = speed_limit
        self._advised = speed_limit
        self._gathers_until = -math.inf

    def advice(self, now: float, cars: Sequence[Car], waiting: int = 0) -> Bottleneck | None:
        limit = self._speed_limit
        drivers = len([car for car in cars if not car.obeys])
        if waiting >= _METER_QUEUE and drivers > _LEAST_DRIVERS_SHARE * len(cars):
            self._gathers_until = now + _GATHERING_TIME
        gathers = now < self._gathers_until
        critical = self.speed_scale * _BREAKDOWN_SPEED if gathers else self.congested_speed
        excess = min(self.speeds_of(cars), default=limit) - critical
        gain = _RISING_GAIN if excess > 0 else _FALLING_GAIN
        self._advised = clamp(
            self._advised + gain * excess * ADVICE_PERIOD, min(_LOWEST_ADVICE, limit), limit
        )
        if gathers and self._advised > _GATHERING_SHARE * limit:
            return Bottleneck(max(self.along - _GATHERING_END, 0.0), _GATHERING_SHARE * limit, ADVICE_ZONE)
        if self._advised == limit:
            return None
        zone_end = max(self.along - _ACCELERATION_ZONE, 0.0)
        return Bottleneck(zone_end, self._advised, ADVICE_ZONE - _ACCELERATION_ZONE)
