"""What moves the cars that Headway does not: a script, a human model or a recording."""

import math
from collections import deque
from collections.abc import Sequence
from typing import Protocol

import numpy as np

from headway.bench.ngsim.chain import FRAME_RATE, Trajectory
from headway.bench.scenario.cars import Human, Move, Tailgater
from headway.bench.world.body import LANE_WIDTH, STEP, Body
from headway.kinematics import clamp

_HUMAN_LIMITS = (-8.0, 3.0)  # m/s²


class Mover(Protocol):
    def step(self, time: float, body: Body) -> None:
        """Moves the car from `time` to one step later."""


def _current(moves: Sequence[Move], time: float) -> Move | None:
    for move in moves:
        if move.at <= time + STEP / 2:
            return move
    return None


def _latest_first(moves: Sequence[Move], changing: str) -> list[Move]:
    return sorted((move for move in moves if getattr(move, changing) is not None), key=lambda move: -move.at)


class Script:
    def __init__(self, moves: Sequence[Move]) -> None:
        self._moves = _latest_first(moves, "speed")

    def step(self, time: float, body: Body) -> None:
        move = _current(self._moves, time)
        if move is None or move.speed is None:
            body.accelerate(0.0)
        else:
            body.accelerate(clamp((move.speed - body.v) / STEP, -move.rate, move.rate))


class Steering:
    def __init__(self, moves: Sequence[Move]) -> None:
        self.moves = _latest_first(moves, "lane")

    def step(self, time: float, body: Body) -> None:
        move = _current(self.moves, time)
        if move and move.lane is not None:
            body.sideways = clamp((move.lane * LANE_WIDTH - body.y) / STEP, -move.sideways, move.sideways)
            body.y += body.sideways * STEP


class HumanDriver:
    """The optimal-velocity model with a reaction time."""

    def __init__(self, human: Human, ahead: Body) -> None:
        self._human, self._ahead = human, ahead
        self._decisions = deque([0.0] * round(human.reaction / STEP))

    def step(self, time: float, body: Body) -> None:
        human, ahead = self._human, self._ahead
        wanted_speed = (ahead.rear - body.x - human.standstill) / human.time_gap
        self._decisions.append(human.alpha * (wanted_speed - body.v) + human.beta * (ahead.v - body.v))
        body.accelerate(clamp(self._decisions.popleft(), *_HUMAN_LIMITS))


class TailgatingDriver:
    def __init__(self, habit: Tailgater, ahead: Body) -> None:
        self._habit, self._ahead, self._caught_out = habit, ahead, math.inf

    def step(self, time: float, body: Body) -> None:
        habit, ahead = self._habit, self._ahead
        if ahead.a < -habit.notices:
            self._caught_out = min(self._caught_out, time)
        copying = (ahead.v - body.v) / STEP
        if time < self._caught_out:
            body.accelerate(copying)
        else:
            body.accelerate(0.0 if time < self._caught_out + habit.reaction else max(copying, -habit.braking))


class Replay:
    def __init__(self, trajectory: Trajectory) -> None:
        recorded = np.arange(len(trajectory.x)) / FRAME_RATE
        steps = np.arange(round(recorded[-1] / STEP) + 1) * STEP
        columns = (
            np.interp(steps, recorded, column) for column in (trajectory.x, trajectory.v, trajectory.a)
        )
        self._states: list[list[float]] = np.column_stack(tuple(columns)).tolist()

    def step(self, time: float, body: Body) -> None:
        index = round(time / STEP) + 1
        if 0 <= index < len(self._states):
            body.x, body.v, body.a = self._states[index]
        else:
            body.accelerate(0.0)
