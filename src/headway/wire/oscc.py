"""The frames of Open Source Car Control's throttle and brake modules."""

import struct
from dataclasses import dataclass
from enum import IntEnum

from headway.messages import CanFrame
from headway.wire import DecodeError

_MAGIC = b"\x05\xcc"
_ENABLE, _DISABLE, _COMMAND, _REPORT = range(4)  # from a module's first identifier
_FAULT_REPORT = 0xAF
_BAD_SENSOR, _OVERRIDE = 1, 2  # among the trouble codes


class Module(IntEnum):
    BRAKE = 0x70
    THROTTLE = 0x90


_ORIGINS = {0: Module.BRAKE, 2: Module.THROTTLE}  # 1 is the steering module


@dataclass(frozen=True, slots=True)
class Report:
    module: Module
    enabled: bool
    overridden: bool  # by the driver's foot
    broken: bool


def enable(module: Module) -> CanFrame:
    return CanFrame(module + _ENABLE, _MAGIC + bytes(6))


def disable(module: Module) -> CanFrame:
    return CanFrame(module + _DISABLE, _MAGIC + bytes(6))


def command(module: Module, travel: float) -> CanFrame:
    return CanFrame(module + _COMMAND, _MAGIC + struct.pack("<f2x", travel))


def decode_report(frame: CanFrame) -> Report | None:
    """From a module's regular report or its fault report; None for any other frame."""
    if frame.id not in (Module.BRAKE + _REPORT, Module.THROTTLE + _REPORT, _FAULT_REPORT):
        return None
    if len(frame.data) != 8 or not frame.data.startswith(_MAGIC):
        raise DecodeError("an OSCC report is short, or lacks its magic number")
    if frame.id == _FAULT_REPORT:
        origin, codes = struct.unpack_from("<IB", frame.data, 2)
        if origin not in _ORIGINS:
            return None
        return Report(_ORIGINS[origin], False, bool(codes & _OVERRIDE), bool(codes & _BAD_SENSOR))
    enabled, overridden, codes = frame.data[2:5]
    return Report(Module(frame.id - _REPORT), bool(enabled), bool(overridden), bool(codes & _BAD_SENSOR))
