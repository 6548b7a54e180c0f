"""How a Headway car answers its commands."""

import math
from collections import deque
from dataclasses import dataclass
from typing import Protocol

from headway.bench.scenario.cars import PlantName
from headway.bench.world.body import STEP, Body
from headway.kinematics import clamp
from headway.parameters.stack import StackConfig
from headway.parameters.vehicle import Powertrain, Response
from headway.wire.pedals import SpeedRequest

_I30 = Powertrain()
_MAX_ACCELERATION = 5.0  # m/s², of the identified plant


@dataclass(slots=True)
class Controls:
    """The pedals as they stand, whoever presses them, and Headway's request while it drives."""

    throttle: float = 0.0
    brake: float = 0.0
    request: SpeedRequest | None = None
    in_gear: bool = True


class Plant(Protocol):
    def shadow(self, body: Body) -> None:
        """Takes its state from a car that something else is moving."""

    def step(self, body: Body, controls: Controls) -> None: ...


def _from_pedals(body: Body, controls: Controls, slope: float) -> float:
    pull = controls.throttle * controls.in_gear * _I30.pull(body.v)
    return pull - controls.brake * _I30.max_braking - _I30.resistance(body.v) - slope


class IdealPlant:
    """Has at once the acceleration that is asked for."""

    def __init__(self, slope: float) -> None:
        self._slope = slope

    def shadow(self, body: Body) -> None:
        """It has no state."""

    def step(self, body: Body, controls: Controls) -> None:
        request = controls.request
        body.accelerate(request.acceleration if request else _from_pedals(body, controls, self._slope))


class SpeedResponse:
    """A vehicle file's `response`. The i30's is exp(-0.5 s) / (0.8 s² + 1.6 s + 1)."""

    def __init__(self, model: Response, step: float) -> None:
        self._delay, self._damping, self._gain = (
            round(model.delay / step),
            model.damping,
            step / model.inertia,
        )
        self._commands: deque[float] = deque()

    def shadow(self, speed: float, acceleration: float) -> None:
        self._commands = deque([speed + self._damping * acceleration] * self._delay)

    def next_acceleration(self, command: float, speed: float, acceleration: float) -> float:
        self._commands.append(command)
        acceleration += (self._commands.popleft() - speed - self._damping * acceleration) * self._gain
        return clamp(acceleration, -_I30.max_braking, _MAX_ACCELERATION)


class IdentifiedPlant:
    def __init__(self, slope: float, response: Response) -> None:
        self._response, self._time_constant, self._slope = (
            SpeedResponse(response, STEP),
            response.time_constant,
            slope,
        )

    def shadow(self, body: Body) -> None:
        self._response.shadow(body.v, body.a)

    def step(self, body: Body, controls: Controls) -> None:
        if controls.request:
            command = controls.request.speed
        else:
            command = body.v + self._time_constant * _from_pedals(body, controls, self._slope)
        body.accelerate(self._response.next_acceleration(command, body.v, body.a))


class PedalPlant:
    """Dead time, engine and brake lag, a power limit, drag and grade. It can roll backwards.

    Its figures are the bench's own, so that a vehicle file can be wrong about them.
    """

    def __init__(self, slope: float, car: Powertrain = _I30) -> None:
        self._car, self._slope = car, slope
        self._engine_share = -math.expm1(-STEP / car.engine_lag)
        self._brake_share = -math.expm1(-STEP / car.brake_lag)
        self._throttle = self._brake = 0.0
        self._pedals: deque[tuple[float, float]] = deque()

    def shadow(self, body: Body) -> None:
        car = self._car
        force = body.a + car.resistance(body.v) + self._slope if body.v else -abs(self._slope) - 1
        self._throttle, self._brake = max(force, 0.0) / car.pull(body.v), max(-force, 0.0) / car.max_braking
        self._pedals = deque([(self._throttle, self._brake)] * round(car.dead_time / STEP))

    def step(self, body: Body, controls: Controls) -> None:
        car = self._car
        self._pedals.append((controls.throttle * controls.in_gear, controls.brake))
        throttle, brake = self._pedals.popleft()
        self._throttle += (throttle - self._throttle) * self._engine_share
        self._brake += (brake - self._brake) * self._brake_share
        push = self._throttle * car.pull(body.v) - self._slope
        friction = min(self._brake * car.max_braking + car.resistance(body.v), car.max_braking)
        # Friction can stop the car, but never drives it the other way.
        free = body.v + push * STEP
        speed = math.copysign(max(abs(free) - friction * STEP, 0.0), free) + 0.0
        body.x += (body.v + speed) / 2 * STEP
        body.v, body.a = speed, (speed - body.v) / STEP


def build_plant(name: PlantName, slope: float, response: Response) -> Plant:
    if name == "pedal":
        return PedalPlant(slope)
    return IdealPlant(slope) if name == "ideal" else IdentifiedPlant(slope, response)


def told_of_plant(config: StackConfig, name: PlantName) -> StackConfig:
    """The guard needs the car's real lag, and the identified plant brakes through its speed loop."""
    if name != "identified":
        return config
    vehicle, response = config.vehicle, config.vehicle.response
    lag = {"dead_time": response.delay, "brake_lag": max(response.acceleration_lag - response.delay, 0.01)}
    vehicle = vehicle.model_copy(update={"powertrain": vehicle.powertrain.model_copy(update=lag)})
    return config.model_copy(update={"vehicle": vehicle})
