"""Bit strings by name."""

from collections.abc import Sequence


def names_set(flags: str, names: Sequence[str]) -> tuple[str, ...]:
    """A flag that has no name here goes by its number."""
    return tuple(
        (names[index] if index < len(names) else "") or f"flag_{index}"
        for index, flag in enumerate(flags)
        if flag == "1"
    )
