"""Inside a Headway car: the person, and the pedal unit as hardware/pedals.md specifies it."""

import math

from headway.bench.scenario.cars import Action, Car
from headway.bench.world.body import STEP, Body
from headway.bench.world.plants import Controls, Plant
from headway.bench.world.traffic import Script
from headway.messages import Button, Gear
from headway.wire.pedals import PedalCommand, SpeedRequest, UnitStatus

LETS_GO, LATCHES = 0.15, 0.5  # s without a new, sound command
_BUTTONS = {"set": Button.SET, "resume": Button.RESUME, "cancel": Button.CANCEL}
_GEARS = {"neutral": Gear.NEUTRAL, "drive": Gear.DRIVE}
_FIRST_PRESS = Action.model_construct(at=-0.1, does="set", seconds=0.1)


class PedalUnit:
    def __init__(self) -> None:
        self.command, self.request = PedalCommand(counter=-1), SpeedRequest()
        self.fault = False
        self._heard = -math.inf

    def take(self, time: float, message: PedalCommand | SpeedRequest) -> None:
        if isinstance(message, SpeedRequest):
            self.request = message
        elif message.counter != self.command.counter:
            self.command, self._heard = message, time

    def obeys(self, time: float, driver_brakes: bool) -> bool:
        silence = time - self._heard
        if self.command.enable and silence > LATCHES:
            self.fault = True
        elif driver_brakes and not self.command.enable:
            self.fault = False
        return self.command.enable and silence <= LETS_GO and not self.fault and not driver_brakes


class Cabin:
    """Moves a Headway car. Its script drives until Headway has the pedals, and never again after."""

    def __init__(self, car: Car, plant: Plant) -> None:
        self.unit, self.controls = PedalUnit(), Controls()
        self.button, self.gear = Button.NONE, Gear.DRIVE
        self.foot_brake = self.foot_throttle = 0.0
        self._plant = plant
        self._actions = sorted([*car.driver, *[_FIRST_PRESS] * car.engaged], key=lambda action: action.at)
        self._script: Script | None = Script(car.moves)
        self._starts_engaged = car.engaged

    def plan(self, action: Action) -> None:
        self._actions = sorted([*self._actions, action], key=lambda action: action.at)

    def status(self, counter: int) -> UnitStatus:
        return UnitStatus(self.foot_brake > 0, self.foot_throttle > 0, self.unit.fault, counter % 256)

    def step(self, time: float, body: Body) -> None:
        if self._actions:
            self._act(time + STEP / 2)
        unit, controls = self.unit, self.controls
        obeys = unit.obeys(time, self.foot_brake > 0)
        controls.throttle = max(self.foot_throttle, unit.command.throttle * obeys)
        controls.brake = max(self.foot_brake, unit.command.brake * obeys)
        controls.request = unit.request if obeys and unit.request.state.drives_pedals else None
        controls.in_gear = self.gear is Gear.DRIVE
        if self._script and time > -STEP / 2 and (self._starts_engaged or controls.request):
            self._script = None
            self._plant.shadow(body)
        if self._script:
            self._script.step(time, body)
        else:
            self._plant.step(body, controls)

    def _act(self, time: float) -> None:
        self.button, self.foot_brake, self.foot_throttle = Button.NONE, 0.0, 0.0
        self._actions = [action for action in self._actions if time < action.at + action.seconds]
        for action in self._actions:
            if action.at > time:
                break
            self.button = _BUTTONS.get(action.does, self.button)
            self.gear = _GEARS.get(action.does, self.gear)
            if action.does == "brake":
                self.foot_brake = action.travel
            elif action.does == "accelerate":
                self.foot_throttle = action.travel
