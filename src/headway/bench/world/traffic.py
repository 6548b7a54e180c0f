"""What moves the cars that Headway does not: a script, a model of a human driver, or a recording."""

import math
from collections import deque
from collections.abc import Collection, Sequence

import numpy as np

from headway.bench.scenario.cars import Human, Idm, Move, Tailgater
from headway.bench.trajectory import SAMPLE_RATE, Trajectory
from headway.bench.world.body import Body, Lamp, Mover
from headway.core.kinematics import clamp
from headway.core.record import record
from headway.graph.stack import STEP

_HUMAN_MAX_BRAKING = 8.0  # m/s², the same as the pedal plant's
_HUMAN_MAX_ACCELERATION = 3.0  # m/s², chosen as a brisk start in an ordinary car
_AMBER_MAX_BRAKING = 3.5  # m/s²; a driver who would need more goes through an amber light; chosen
_IDM_MIN_GAP = 0.1  # m, so that the model never divides by 0


@record
class _SpeedChange:
    start: float  # s
    speed: float  # m/s
    rate: float  # m/s²


@record
class _LaneChange:
    start: float  # s
    lane: int
    lateral_speed: float  # m/s
    signal_lead_time: float  # s by which the turn signal comes first; 0 for no signal


def _latest_first(moves: Sequence[Move]) -> list[Move]:
    return sorted(moves, key=lambda move: -move.at)


class Script(Mover):
    """Follows the changes of speed among a car's `moves`. Before the first, it holds its speed."""

    def __init__(self, moves: Sequence[Move]) -> None:
        self._changes = [
            _SpeedChange(move.at, move.speed, move.rate)
            for move in _latest_first(moves)
            if move.speed is not None
        ]

    def step(self, time: float, body: Body) -> None:
        for change in self._changes:
            if change.start <= time + STEP / 2:
                acceleration = clamp((change.speed - body.v) / STEP, -change.rate, change.rate)
                body.accelerate(acceleration, floor=min(body.v, change.speed, 0.0))
                return
        body.accelerate(0.0, floor=body.v)


class Steering(Mover):
    """Follows the changes of lane among a car's `moves`, and works its turn signal."""

    def __init__(self, moves: Sequence[Move]) -> None:
        self._changes = [
            _LaneChange(
                start=move.at, lane=move.lane, lateral_speed=move.sideways, signal_lead_time=move.signals
            )
            for move in _latest_first(moves)
            if move.lane is not None
        ]
        self._finished: _LaneChange | None = None  # so that it does not fight a later, prompted change

    def step(self, time: float, body: Body) -> None:
        for change in self._changes:
            if change.start <= time + STEP / 2:
                if change is not self._finished:
                    body.steer_toward(change.lane, change.lateral_speed)
                    self._finished = None if body.is_changing_lane else change
                break
        body.turn_signal = self._turn_signal(time, body.lane)

    def _turn_signal(self, time: float, lane: int) -> int:
        for change in self._changes:
            if change.signal_lead_time > 0 and change.start - change.signal_lead_time <= time:
                return max(-1, min(change.lane - lane, 1))
        return 0


class HumanDriver(Mover):
    """The optimal-velocity model, acting one reaction time late.

    a = alpha ((gap - standstill) / time_gap - v) + beta (v_lead - v)
    """

    def __init__(self, model: Human, lead: Body) -> None:
        self._lead = lead
        self._alpha = model.alpha
        self._beta = model.beta
        self._time_gap = model.time_gap
        self._standstill = model.standstill
        self._decisions = deque([0.0] * round(model.reaction / STEP))

    def step(self, time: float, body: Body) -> None:
        optimal_speed = (self._lead.rear - body.x - self._standstill) / self._time_gap
        self._decisions.append(self._alpha * (optimal_speed - body.v) + self._beta * (self._lead.v - body.v))
        body.accelerate(clamp(self._decisions.popleft(), -_HUMAN_MAX_BRAKING, _HUMAN_MAX_ACCELERATION))


class TailgatingDriver(Mover):
    """Copies the lead's speed until that first brakes hard; then holds its own a while, and brakes."""

    def __init__(self, model: Tailgater, lead: Body) -> None:
        self._lead = lead
        self._braking_threshold = model.notices
        self._reaction_time = model.reaction
        self._max_braking = model.braking
        self._lead_braked_at = math.inf

    def step(self, time: float, body: Body) -> None:
        if self._lead.a < -self._braking_threshold:
            self._lead_braked_at = min(self._lead_braked_at, time)
        to_match_speed = (self._lead.v - body.v) / STEP
        if time < self._lead_braked_at:
            body.accelerate(to_match_speed)
        elif time < self._lead_braked_at + self._reaction_time:
            body.accelerate(0.0)
        else:
            body.accelerate(max(to_match_speed, -self._max_braking))


class IntelligentDriver(Mover):
    """Treiber's intelligent driver model, which takes a light that it must stop for as a standing car.

    a = acceleration (1 - (v / desired_speed)⁴ - (desired_gap / gap)²)
    desired_gap = standstill + time_gap v + v (v - v_lead) / (2 √(acceleration braking))
    """

    def __init__(
        self, model: Idm, desired_speed: float, cars: Collection[Body], lamps: Sequence[Lamp]
    ) -> None:
        self._acceleration = model.acceleration
        self._braking_scale = 2 * math.sqrt(model.acceleration * model.braking)
        self._time_gap = model.time_gap
        self._standstill = model.standstill
        self._desired_speed = desired_speed
        self._cars = list(cars)
        self._lamps = list(lamps)

    def step(self, time: float, body: Body) -> None:
        if time <= 0:
            body.accelerate(0.0)
            return
        lane = body.lane
        gap_ratio = 0.0  # the highest of any car or light ahead
        for car in self._cars:
            if car.x > body.x and car.lane == lane:
                gap_ratio = max(gap_ratio, self._gap_ratio(car.rear - body.x, body.v, car.v))
        for lamp in self._lamps:
            if lane in lamp.lanes and _must_stop(lamp, body):
                gap_ratio = max(gap_ratio, self._gap_ratio(lamp.stop_line - body.x, body.v, 0.0))
        acceleration = self._acceleration * (1 - (body.v / self._desired_speed) ** 4 - gap_ratio**2)
        body.accelerate(clamp(acceleration, -_HUMAN_MAX_BRAKING, _HUMAN_MAX_ACCELERATION))

    def _gap_ratio(self, gap: float, speed: float, lead_speed: float) -> float:
        """Returns the desired gap over the real one."""
        closing_term = speed * (speed - lead_speed) / self._braking_scale
        desired_gap = self._standstill + max(self._time_gap * speed + closing_term, 0.0)
        return desired_gap / max(gap, _IDM_MIN_GAP)


def _must_stop(lamp: Lamp, body: Body) -> bool:
    """Returns whether the light is red and still ahead, or amber with room to stop."""
    if lamp.colour == "green":
        return False
    room_needed = 0.0 if lamp.colour == "red" else body.v**2 / (2 * _AMBER_MAX_BRAKING)
    return lamp.stop_line - body.x > room_needed


class Replay(Mover):
    """Moves a car as it was recorded. Before and after the recording, the car holds its speed."""

    def __init__(self, trajectory: Trajectory) -> None:
        sample_times = np.arange(len(trajectory.x)) / SAMPLE_RATE
        step_times = np.arange(round(sample_times[-1] / STEP) + 1) * STEP
        self._x: list[float] = np.interp(step_times, sample_times, trajectory.x).tolist()
        self._v: list[float] = np.interp(step_times, sample_times, trajectory.v).tolist()
        self._a: list[float] = np.interp(step_times, sample_times, trajectory.a).tolist()

    def step(self, time: float, body: Body) -> None:
        index = round(time / STEP) + 1
        if 0 <= index < len(self._x):
            body.x = self._x[index]
            body.v = self._v[index]
            body.a = self._a[index]
        else:
            body.accelerate(0.0)
