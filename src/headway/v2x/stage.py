"""The V2X bridge stage."""

import math
import random

from headway.geometry.earth import Vicinity
from headway.messages import Neighbours, Pose
from headway.parameters.stack import StackConfig
from headway.parameters.vehicle import HARD_BRAKING
from headway.stage import NOTHING, Outputs, Stage
from headway.v2x.table import NeighbourTable
from headway.wire import DecodeError
from headway.wire.j2735.bsm import Bsm, decode_bsm, encode_bsm

MAX_DATAGRAMS = 200  # decoded per 0.1 s; the rest are dropped unread
_BUDGET_PERIOD = 0.1  # s
_PUBLISH_INTERVAL = 0.045  # s, however many cars are talking
_POSE_FRESH = 0.5  # s
_ID_LIFETIME = 300.0  # s


class V2xBridge(Stage):
    """Sends a BSM for each pose, so at 10 Hz and never with a stale position."""

    def __init__(self, config: StackConfig, seed: int) -> None:
        super().__init__()
        self._vehicle = config.vehicle
        self._random = random.Random(seed)
        self._id, self._id_chosen, self._count = 0, -math.inf, 0
        self._table = NeighbourTable()
        self._own: tuple[Pose, Vicinity] | None = None
        self._published = -math.inf
        self._budget, self._budget_renewed = 0, -math.inf
        self._flooded = -math.inf

    def on_pose(self, now: float, pose: Pose) -> Outputs:
        self._own = None if pose.heading is None else (pose, Vicinity(pose.latitude, pose.longitude))
        return (encode_bsm(self._own_bsm(now, pose)), *self._publish(now))

    def on_datagram(self, now: float, datagram: bytes) -> Outputs:
        if not self._within_budget(now):
            self.counts["over the rate limit"] += 1
            return NOTHING
        try:
            bsm = decode_bsm(datagram)
        except DecodeError:
            self.counts["malformed"] += 1
            return NOTHING
        if bsm is None or bsm.id == self._id or not self._own or now - self._own[0].stamp > _POSE_FRESH:
            return NOTHING
        if refusal := self._table.add(now, bsm, *self._own):
            self.counts[refusal] += 1
        return self._publish(now)

    def problem(self, now: float) -> str:
        if self._own is None or now - self._own[0].stamp > _POSE_FRESH:
            return "no own position and heading"
        return "flooded" if now - self._flooded < 1 else ""

    def _within_budget(self, now: float) -> bool:
        if now - self._budget_renewed >= _BUDGET_PERIOD:
            self._budget, self._budget_renewed = MAX_DATAGRAMS, now
        self._budget -= 1
        if self._budget < 0:
            self._flooded = now
        return self._budget >= 0

    def _publish(self, now: float) -> Outputs:
        if now - self._published < _PUBLISH_INTERVAL:
            return NOTHING
        self._published = now
        return (Neighbours(now, self._table.neighbours(now, *self._own) if self._own else ()),)

    def _own_bsm(self, now: float, pose: Pose) -> Bsm:
        braking_hard = pose.acceleration < HARD_BRAKING
        # A new id makes followers start over, which must not happen as we brake.
        if now - self._id_chosen > _ID_LIFETIME and (pose.acceleration > -0.5 or not self._count):
            self._id, self._id_chosen = self._random.getrandbits(32), now
        self._count += 1
        return Bsm(
            id=self._id,
            count=self._count,
            second=pose.utc % 60,
            latitude=pose.latitude,
            longitude=pose.longitude,
            height=pose.height,
            position_sigma=pose.position_sigma,
            speed=pose.speed,
            heading=pose.heading,
            acceleration=pose.acceleration,
            yaw_rate=pose.yaw_rate,
            length=self._vehicle.length,
            width=self._vehicle.width,
            hard_braking=braking_hard,
        )
