"""The types of unaligned PER that J2735 uses. Values are ints, strings of flags, bytes, lists and dicts."""

from typing import Any, Protocol

from headway.wire import DecodeError


class Reader:
    def __init__(self, data: bytes) -> None:
        self._bits = int.from_bytes(data)
        self._left = 8 * len(data)

    def take(self, count: int) -> int:
        self._left -= count
        if self._left < 0:
            raise DecodeError("the message is cut off")
        return (self._bits >> self._left) & ((1 << count) - 1)

    @property
    def exhausted(self) -> bool:
        """Whether no more than the last byte's padding is left."""
        return self._left < 8

    def length(self) -> int:
        if not self.take(1):
            return self.take(7)
        if self.take(1):
            raise DecodeError("a length of 16 kB or more")
        return self.take(14)


class Writer:
    def __init__(self) -> None:
        self._bits = 0
        self._count = 0

    def put(self, value: int, count: int) -> None:
        self._bits = self._bits << count | value
        self._count += count

    def length(self, length: int) -> None:
        self.put(*((length, 8) if length < 128 else (0x8000 | length, 16)))

    def padded(self) -> bytes:
        return (self._bits << -self._count % 8).to_bytes((self._count + 7) // 8)


class Type(Protocol):
    def read(self, reader: Reader) -> Any: ...
    def write(self, writer: Writer, value: Any) -> None: ...


class Integer:
    """Also an enumeration without extensions, by its index."""

    def __init__(self, low: int, high: int) -> None:
        self._low, self._high = low, high
        self._width = (high - low).bit_length()

    def read(self, reader: Reader) -> int:
        value = self._low + reader.take(self._width)
        if value > self._high:
            raise DecodeError(f"{value} is outside {self._low}..{self._high}")
        return value

    def write(self, writer: Writer, value: int) -> None:
        if not self._low <= value <= self._high:
            raise ValueError(f"{value} is outside {self._low}..{self._high}")
        writer.put(value - self._low, self._width)


class Enumerated:
    """An enumeration that later editions may extend. Their additions count on from ours."""

    def __init__(self, count: int) -> None:
        self._count, self._index = count, Integer(0, count - 1)

    def read(self, reader: Reader) -> int:
        return self._count + reader.take(7) if reader.take(1) else self._index.read(reader)

    def write(self, writer: Writer, value: int) -> None:
        writer.put(value >= self._count, 1)
        if value >= self._count:
            writer.put(value - self._count, 7)
        else:
            self._index.write(writer, value)


class Text:
    def __init__(self, longest: int) -> None:
        self._count = Integer(1, longest)

    def read(self, reader: Reader) -> str:
        return "".join(chr(reader.take(7)) for _ in range(self._count.read(reader)))

    def write(self, writer: Writer, value: str) -> None:
        self._count.write(writer, len(value))
        for code in value.encode("ascii"):
            writer.put(code, 7)


class Flags:
    """A string of 0 and 1, flag 0 first."""

    def __init__(self, count: int, extensible: bool = False) -> None:
        self._count, self._extensible = count, extensible

    def read(self, reader: Reader) -> str:
        count = reader.length() if self._extensible and reader.take(1) else self._count
        return format(reader.take(count), f"0{count}b") if count else ""

    def write(self, writer: Writer, value: str) -> None:
        extended = len(value) != self._count
        if self._extensible:
            writer.put(extended, 1)
        if extended:
            writer.length(len(value))
        writer.put(int(value or "0", 2), len(value))


class Octets:
    """A fixed number of bytes, or a length and then that many."""

    def __init__(self, count: int | None = None) -> None:
        self._count = count

    def read(self, reader: Reader) -> bytes:
        count = self._count or reader.length()
        return reader.take(8 * count).to_bytes(count)

    def write(self, writer: Writer, value: bytes) -> None:
        if self._count is None:
            writer.length(len(value))
        writer.put(int.from_bytes(value), 8 * len(value))


class ListOf:
    def __init__(self, low: int, high: int, item: Type) -> None:
        self._count, self._item = Integer(low, high), item

    def read(self, reader: Reader) -> list[Any]:
        return [self._item.read(reader) for _ in range(self._count.read(reader))]

    def write(self, writer: Writer, value: list[Any]) -> None:
        self._count.write(writer, len(value))
        for item in value:
            self._item.write(writer, item)


class Record:
    """Members in wire order; a name that ends in `?` is optional.

    `additions` came after the first edition, so an older reader skips them, as we skip still later ones.
    """

    def __init__(
        self, members: dict[str, Type], extensible: bool = False, additions: dict[str, Type] | None = None
    ) -> None:
        self._additions = list((additions or {}).items())
        self._members = [(name.rstrip("?"), name.endswith("?"), kind) for name, kind in members.items()]
        self._optional = [name for name, optional, _ in self._members if optional]
        self._extensible = extensible

    def read(self, reader: Reader) -> dict[str, Any]:
        extended = self._extensible and reader.take(1)
        absent = {name for name in self._optional if not reader.take(1)}
        value = {name: kind.read(reader) for name, _, kind in self._members if name not in absent}
        if extended:
            present = [reader.take(1) for _ in range(reader.take(7) + 1)]
            for index in (index for index, flag in enumerate(present) if flag):
                data = Octets().read(reader)
                if index < len(self._additions):
                    name, kind = self._additions[index]
                    value[name] = decode(kind, data)
        return value

    def write(self, writer: Writer, value: dict[str, Any]) -> None:
        added = [(name, kind) for name, kind in self._additions if name in value]
        if self._extensible:
            writer.put(bool(added), 1)
        for name in self._optional:
            writer.put(name in value, 1)
        for name, optional, kind in self._members:
            if not optional or name in value:
                kind.write(writer, value[name])
        if added:
            writer.put(len(self._additions) - 1, 7)
            for name, _ in self._additions:
                writer.put(name in value, 1)
            for name, kind in added:
                Octets().write(writer, encode(kind, value[name]))


class Choice:
    """A dict of one member; of none, if a later edition added the one that was chosen."""

    def __init__(self, members: dict[str, Type], extensible: bool = False) -> None:
        self._members, self._names, self._extensible = members, list(members), extensible
        self._index = Integer(0, len(members) - 1)

    def read(self, reader: Reader) -> dict[str, Any]:
        if self._extensible and reader.take(1):
            reader.take(7)
            Octets().read(reader)
            return {}
        name = self._names[self._index.read(reader)]
        return {name: self._members[name].read(reader)}

    def write(self, writer: Writer, value: dict[str, Any]) -> None:
        (name,) = value
        if self._extensible:
            writer.put(0, 1)
        self._index.write(writer, self._names.index(name))
        self._members[name].write(writer, value[name])


def decode(kind: Type, data: bytes) -> Any:
    return kind.read(Reader(data))


def encode(kind: Type, value: Any) -> bytes:
    writer = Writer()
    kind.write(writer, value)
    return writer.padded()
