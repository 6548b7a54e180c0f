"""Where the road goes: by the route if we are on one, else by the lane markings, else by how we turn."""

import math

from headway.geometry.path import OwnPath, arc
from headway.messages import Chassis, Pose

_FRESH = 0.5  # s
_SMOOTHING = 0.5  # s
_CRAWL = 5.0  # m/s, below which the gyro's bias would pass for a sharp turn


class PathAhead:
    def __init__(self) -> None:
        self._route: tuple[float, OwnPath] | None = None
        self._lane_stamp = -math.inf
        self._curvature = 0.0
        self._stamp = -math.inf

    def on_pose(self, pose: Pose) -> None:
        self._route = (pose.stamp, OwnPath(pose.path)) if pose.path else None

    def on_lane(self, now: float, curvature: float) -> None:
        self._lane_stamp = now
        self._blend(now, curvature)

    def on_chassis(self, chassis: Chassis) -> None:
        if chassis.stamp - self._lane_stamp > _FRESH:
            self._blend(chassis.stamp, chassis.yaw_rate * chassis.speed / max(chassis.speed, _CRAWL) ** 2)

    def path(self, now: float) -> OwnPath:
        if self._route and now - self._route[0] <= _FRESH:
            return self._route[1]
        return OwnPath(arc(self._curvature))

    def _blend(self, now: float, curvature: float) -> None:
        self._curvature += (curvature - self._curvature) * -math.expm1(
            -max(now - self._stamp, 0) / _SMOOTHING
        )
        self._stamp = now
