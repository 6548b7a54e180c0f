"""All the devices of every Headway car: the far end of each wire."""

from headway.bench.emulators.faults import Payload
from headway.bench.emulators.radio import RadioEmulator
from headway.bench.emulators.ranging import CameraEmulator, LidarEmulator
from headway.bench.emulators.station import Station, Unit, UnitInLockstep
from headway.bench.emulators.vehicle import ChassisEmulator, GnssEmulator, PedalUnitEmulator
from headway.bench.world.world import World
from headway.messages import CanFrame
from headway.wire import DecodeError, pedals

_SENSORS = (ChassisEmulator, GnssEmulator, CameraEmulator, LidarEmulator, PedalUnitEmulator)
_PEDAL_DECODERS = {pedals.PEDAL_COMMAND: pedals.decode_command, pedals.SPEED_COMMAND: pedals.decode_request}


class Rig:
    def __init__(self, world: World, seed: int, unit: Unit | None = None) -> None:
        """`unit` is a roadside unit to use in place of one in lockstep."""
        self._world = world
        self._radios = {car: RadioEmulator(world, car, seed) for car in world.cabins}
        self._emulators = {
            car: [*(sensor(world, car, seed) for sensor in _SENSORS), self._radios[car]]
            for car in world.cabins
        }
        self._station = world.scenario.roadside and Station(
            world, seed, self._radios, unit or UnitInLockstep(world)
        )

    def step(self) -> None:
        """Moves on the roadside, then the world."""
        if self._station:
            self._station.step()
        self._world.step()

    def poll(self, car: str) -> list[tuple[str, Payload]]:
        """What each device says to that car's computer at this step."""
        return [
            (emulator.device, payload) for emulator in self._emulators[car] for payload in emulator.poll()
        ]

    def take(self, car: str, device: str, payload: Payload) -> None:
        """What that car's computer says to a device."""
        if device == "radio" and isinstance(payload, bytes):
            for listener, radio in self._radios.items():
                if listener != car:
                    radio.hear(self._world.bodies[car], payload)
            if self._station:
                self._station.hear(self._world.bodies[car], payload)
        elif device == "pedals" and isinstance(payload, CanFrame) and payload.id in _PEDAL_DECODERS:
            try:
                message = _PEDAL_DECODERS[payload.id](payload.data)
            except DecodeError:
                return
            assert isinstance(message, pedals.PedalCommand | pedals.SpeedRequest)
            self._world.cabins[car].unit.take(self._world.time, message)
