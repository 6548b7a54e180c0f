"""Against a model of the modules, with the identifiers and behaviour that their firmware has."""

import struct

import pytest

from headway.actuation.stage import Actuator
from headway.errors import InputError
from headway.geometry.path import STRAIGHT
from headway.messages import Button, CanFrame, Chassis, GateState, Gear, Mode, Scene, SpeedCommand
from headway.parameters.schema import validate
from headway.parameters.stack import StackConfig

CONFIG = StackConfig(oscc={"watchdog_fitted": True, "brake_start": 0.2, "brake_full": 0.7})
MAGIC = bytes([0x05, 0xCC])


class Firmware:
    def __init__(self, first_id, origin):
        self.first_id, self.origin = first_id, origin
        self.enabled = self.overridden = self.foot = self.unplugged = False
        self.codes, self.travel = 0, 0.0

    def hear(self, frame):
        if frame.data[:2] != MAGIC:
            return
        assert len(frame.data) == 8
        if frame.id == self.first_id:
            self.enabled |= not self.overridden
        elif frame.id in (self.first_id + 1, 0xAF):
            self.enabled, self.travel = False, 0.0
        elif frame.id == self.first_id + 2 and self.enabled:
            (self.travel,) = struct.unpack("<f", frame.data[2:6])

    def speak(self, reporting):
        frames = []
        if self.enabled or self.codes:
            self.codes, self.overridden = self.unplugged | 2 * self.foot, self.foot
            if self.codes:
                self.enabled, self.travel = False, 0.0
                frames.append(CanFrame(0xAF, MAGIC + struct.pack("<IBx", self.origin, self.codes)))
        report = MAGIC + bytes([self.enabled, self.overridden, self.codes, 0, 0, 0])
        return frames + [CanFrame(self.first_id + 3, report)] * reporting


class Car:
    def __init__(self):
        self.actuator, self.step, self.wanted = Actuator(CONFIG), 0, 22.0
        self.modules = self.brake, self.throttle = Firmware(0x70, 0), Firmware(0x90, 2)
        self.run(0.2)
        assert not (self.brake.enabled or self.throttle.enabled)
        self.run(0.02, Button.SET)
        self.run(1)
        assert self.state is GateState.ENGAGED and self.throttle.travel > 0 and self.brake.travel == 0

    def run(self, seconds, button=Button.NONE):
        for _ in range(round(100 * seconds)):
            self.step += 1
            now, actuator = self.step / 100, self.actuator
            actuator.on_chassis(now, Chassis(now, 20.0, gear=Gear.DRIVE, button=button))
            actuator.on_scene(now, Scene(now, (), None, STRAIGHT, 20.0))
            actuator.on_command(now, SpeedCommand(now, self.wanted, Mode.CRUISE, 1.5, 5))
            for frame in [frame for module in self.modules for frame in module.speak(self.step % 2)]:
                actuator.on_frame(now, frame)
                self.send([frame])
            _, request, *rest = actuator.on_tick(now)
            self.state = request.state
            self.send(each for each in rest if isinstance(each, CanFrame))

    def send(self, frames):
        for frame in frames:
            for module in self.modules:
                module.hear(frame)

    @property
    def released(self):
        return not (self.brake.enabled or self.throttle.enabled)


def test_braking_starts_where_the_brakes_bite_and_never_with_throttle():
    car = Car()
    car.wanted = 15
    car.run(2)
    assert car.throttle.travel == 0 and 0.2 < car.brake.travel <= 0.7


def test_the_drivers_brake_ends_it_for_good():
    car = Car()
    car.brake.foot = True
    car.run(0.02)
    car.brake.foot = False
    car.run(1)
    assert car.released and car.state is GateState.READY


def test_the_drivers_accelerator_overrides_and_headway_then_takes_the_pedals_again():
    car = Car()
    car.throttle.foot = True
    car.run(2)
    assert car.released and car.state is GateState.OVERRIDDEN
    car.throttle.foot = False
    car.run(1)
    assert car.state is GateState.ENGAGED and car.brake.enabled and car.throttle.travel > 0


@pytest.mark.parametrize("failure", ["unplugged", "reset", "silent"])
def test_the_throttle_is_never_left_without_a_brake(failure):
    car = Car()
    if failure == "silent":
        car.modules = (car.throttle,)
    car.brake.unplugged, car.brake.enabled = failure == "unplugged", failure != "reset"
    car.run(0.7)
    assert car.state is GateState.FAULT and not car.throttle.enabled


@pytest.mark.parametrize("ending", ["cancel", "stop", "restart"])
def test_the_modules_are_told_to_let_go_as_they_never_would_by_themselves(ending):
    car = Car()
    if ending == "stop":
        car.send(car.actuator.on_stop(2.0))
    else:
        car.actuator = Actuator(CONFIG) if ending == "restart" else car.actuator
        car.run(0.04, Button.CANCEL if ending == "cancel" else Button.NONE)
    assert car.released


def test_oscc_is_refused_without_a_watchdog():
    with pytest.raises(InputError, match="keep pressing the pedals"):
        validate(StackConfig, {"oscc": {}}, "car.yaml")
