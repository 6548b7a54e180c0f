"""The true state of a car, and of a traffic light."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

from headway.core.kinematics import clamp
from headway.graph.stack import STEP

RUN_UP = 3.0  # s before time 0 in which every car holds its speed, so that a stack can start and engage
LANE_WIDTH = 3.5  # m, a usual motorway lane
CAR_WIDTH = 1.8  # m, a compact car's; every car on the bench has it
_LATERAL_SPEED_TOLERANCE = 1e-9  # m/s; less is rounding, so the change of lane is over


@dataclass(slots=True, eq=False)
class Body:
    """A car's true position and motion, in the road's coordinates."""

    name: str
    number: int  # its place in the scenario, from 1
    length: float  # m
    x: float  # m along the road, of the front bumper; of the far end, for a car that comes toward us
    y: float  # m left of the middle of lane 0
    v: float  # m/s
    a: float = 0.0  # m/s²
    lateral_speed: float = 0.0  # m/s, left positive
    turn_signal: int = 0  # 1 for left, -1 for right
    yaw: float = 0.0  # rad left of the road's direction; only Gazebo turns a body
    yaw_rate: float = 0.0  # rad/s at which that grows

    @property
    def rear(self) -> float:
        return self.x - self.length

    @property
    def centre(self) -> float:
        return self.x - self.length / 2

    @property
    def lane(self) -> int:
        return round(self.y / LANE_WIDTH)

    def accelerate(self, acceleration: float, floor: float = 0.0) -> None:
        """Moves it one step. Its speed stays at `floor` or above, so by default it does not reverse."""
        self.reach_speed(max(self.v + acceleration * STEP, floor))

    def accelerate_within_grip(self, acceleration: float, slope: float, grip: float) -> None:
        """Moves it one step, by no more than tyres that give `grip` can on that slope; all are in m/s²."""
        self.accelerate(clamp(acceleration, -grip - slope, grip - slope))

    def reach_speed(self, speed: float) -> None:
        """Moves it one step, at the constant acceleration that ends at that speed."""
        self.x += (self.v + speed) / 2 * STEP
        self.a = (speed - self.v) / STEP
        self.v = speed

    @property
    def is_changing_lane(self) -> bool:
        return abs(self.lateral_speed) > _LATERAL_SPEED_TOLERANCE

    def steer_toward(self, lane: int, max_lateral_speed: float) -> None:
        """Moves it one step sideways, toward the middle of that lane."""
        needed = (lane * LANE_WIDTH - self.y) / STEP
        self.lateral_speed = clamp(needed, -max_lateral_speed, max_lateral_speed)
        self.y += self.lateral_speed * STEP


class Mover(ABC):
    """Moves one car, along the road or across it."""

    @abstractmethod
    def step(self, time: float, body: Body) -> None:
        """Moves the car from `time` to one step later."""


@dataclass(slots=True, eq=False)
class Lamp:
    """A traffic light, with the colour that it shows now."""

    stop_line: float  # m along the road
    lanes: tuple[int, ...]
    colour: str = "red"
