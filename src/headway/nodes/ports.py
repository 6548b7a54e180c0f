"""CAN buses, serial ports and UDP sockets behind one small interface."""

import socket
import termios
from contextlib import suppress
from typing import Any, Protocol

import can
import serial
from can.interfaces.slcan import slcanBus

from headway.captures.can_log import frame_of
from headway.messages import EXTENDED, CanFrame
from headway.parameters.devices import CanPort, SerialPort, UdpPort, split_address
from headway.wire.j2735.wrappers import MAX_DATAGRAM

PORT_ERRORS = (OSError, can.CanError, termios.error)
_READ_WAIT, _WRITE_WAIT = 0.1, 0.005  # s; a blocked port must not hold up the control loop
_SOCKET_BUFFER = 128_000  # bytes: room for a burst, but not for seconds of a flood

Settings = CanPort | SerialPort | UdpPort


class Port(Protocol):
    def read(self) -> Any:
        """None if nothing usable came for a moment. Raises one of PORT_ERRORS if the port is gone."""

    def write(self, payload: Any) -> None: ...

    def close(self) -> None: ...


class _BufferedSerial:
    """python-can's slcan asks for one byte at a time, which unbuffered takes a quarter of a core."""

    def __init__(self, port: Any) -> None:
        self.__dict__.update(_port=port, _bytes=iter(b""), in_waiting=32)

    def read(self, size: int) -> bytes:
        byte = next(self._bytes, None)
        if byte is None:
            self.__dict__["_bytes"] = iter(self._port.read(self._port.in_waiting or 1))
            byte = next(self._bytes, None)
        return b"" if byte is None else bytes((byte,))

    def flush(self) -> None:
        """Waiting for the line to drain would tie the control loop to the adapter."""

    def __getattr__(self, name: str) -> Any:
        return getattr(self._port, name)

    def __setattr__(self, name: str, value: Any) -> None:
        setattr(self._port, name, value)


class _Can:
    def __init__(self, settings: CanPort) -> None:
        defaults: dict[str, Any] = {"timeout": _READ_WAIT} if settings.interface == "slcan" else {}
        options: dict[str, Any] = defaults | {"bitrate": settings.bitrate} | settings.options
        try:
            self._bus = can.Bus(settings.channel, settings.interface, ignore_config=True, **options)
        except (ValueError, TypeError, ImportError) as error:
            raise can.CanInitializationError(str(error)) from None
        if isinstance(self._bus, slcanBus):
            self._bus.serialPortOrig = _BufferedSerial(self._bus.serialPortOrig)  # type: ignore[assignment]

    def read(self) -> CanFrame | None:
        try:
            message = self._bus.recv(_READ_WAIT)
        except (ValueError, IndexError):  # noise on a serial adapter's line
            return None
        return None if message is None else frame_of(message)

    def write(self, payload: CanFrame) -> None:
        extended = payload.id >= EXTENDED
        message = can.Message(
            arbitration_id=payload.id % EXTENDED, data=payload.data, is_extended_id=extended
        )
        self._bus.send(message, _WRITE_WAIT)

    def close(self) -> None:
        with suppress(*PORT_ERRORS):
            self._bus.shutdown()
        if isinstance(self._bus, slcanBus):  # its shutdown gives up early on an unplugged adapter
            self._bus.serialPortOrig.close()


class _Serial:
    def __init__(self, settings: SerialPort) -> None:
        self._port = serial.Serial(
            settings.port, settings.baud, timeout=_READ_WAIT, write_timeout=_WRITE_WAIT
        )

    def read(self) -> bytes | None:
        first = self._port.read(1)
        return first + self._port.read(self._port.in_waiting) if first else None

    def write(self, payload: bytes) -> None:
        self._port.write(payload)

    def close(self) -> None:
        self._port.close()


class _Udp:
    def __init__(self, settings: UdpPort) -> None:
        self._peers = [split_address(peer) for peer in settings.peers]
        self._socket = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        try:
            self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, _SOCKET_BUFFER)
            self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, settings.broadcast)
            self._socket.bind(split_address(settings.listen))
        except OSError:
            self._socket.close()
            raise
        self._socket.settimeout(_READ_WAIT)

    def read(self) -> bytes | None:
        try:
            return self._socket.recv(MAX_DATAGRAM + 1)
        except TimeoutError:
            return None

    def write(self, payload: bytes) -> None:
        for peer in self._peers:
            with suppress(OSError):  # one unreachable peer must not silence us to the others
                self._socket.sendto(payload, peer)

    def close(self) -> None:
        self._socket.close()


def open_port(settings: Settings) -> Port:
    if isinstance(settings, CanPort):
        return _Can(settings)
    return _Serial(settings) if isinstance(settings, SerialPort) else _Udp(settings)


def describe_failure(settings: Settings, error: BaseException) -> str:
    where = (
        getattr(settings, "channel", None)
        or getattr(settings, "port", None)
        or getattr(settings, "listen", "")
    )
    return f"{where}: {getattr(root_cause(error), 'strerror', None) or str(error).partition(chr(10))[0]}"


def root_cause(error: BaseException) -> BaseException:
    while deeper := error.__cause__ or error.__context__:
        error = deeper
    return error
