"""Columns of numbers from a small delimited table. This runs on the car, so it does without polars."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from headway.errors import InputError
from headway.files.header import WHITESPACE, Header, find_header, quote, split_cells
from headway.files.notation import Notation, ambiguous_number, detect_notation, is_ambiguous
from headway.files.text import read_text

_Rows = dict[int, list[str]]  # cells by line number


def read_columns(
    path: Path, columns: Mapping[str, Sequence[str]], *, max_bytes: int
) -> dict[str, NDArray[np.float64]]:
    """The finite values of each wanted column. `columns` maps a name to its accepted header spellings."""
    lines = read_text(path, max_bytes=max_bytes).split("\n")
    header = find_header(path, lines, columns)
    rows = _rows_below(header, lines)
    if not rows:
        raise InputError(f"{path}: has no rows below the header on line {header.line}")
    _check_widths(path, header, rows)
    wanted = ((line, row[position]) for line, row in rows.items() for position in header.positions.values())
    notation = detect_notation(path, wanted, header.delimiter)
    return {
        name: _parse_column(path, name, {line: row[position] for line, row in rows.items()}, notation)
        for name, position in header.positions.items()
    }


def _rows_below(header: Header, lines: Sequence[str]) -> _Rows:
    """Every row but empty ones, comments, and the repeated headers of files joined end to end."""
    numbered = enumerate(lines[header.line :], start=header.line + 1)
    rows = ((number, split_cells(line, header.delimiter)) for number, line in numbered)
    return {number: row for number, row in rows if row and tuple(row) != header.names}


def _check_widths(path: Path, header: Header, rows: _Rows) -> None:
    """A cell too many or too few moves its neighbours into the wrong columns."""
    named = max(position for position, name in enumerate(header.names) if name) + 1
    # Some programs leave off empty cells at the end. That is believable only for columns of remarks.
    needed = named
    while needed > max(header.positions.values()) + 1 and not _holds_numbers(rows, needed - 1):
        needed -= 1
    if header.delimiter == WHITESPACE:
        needed = named
    for line, row in rows.items():
        if len(row) < needed or any(row[named:]):
            raise InputError(
                f"{path}, line {line}: {quote(header.delimiter.join(row))} has {len(row)} cells where "
                f"the header names {named}; give each column one cell, and quote any that contains "
                f"{header.delimiter!r}"
            )


def _holds_numbers(rows: _Rows, position: int) -> bool:
    return any(row[position][-1:].isdigit() for row in rows.values() if position < len(row))


def _parse_column(path: Path, name: str, cells: Mapping[int, str], notation: Notation) -> NDArray[np.float64]:
    has_fractions = any(notation.decimal_mark in cell for cell in cells.values())
    values = []
    for line, cell in cells.items():
        value = notation.parse(cell)
        if value is None:
            raise InputError(f"{path}, line {line}: {notation.complaint(name, cell)}")
        # Among 37,51 and 37,53 a typed 37.521 is more likely a slip than thirty-seven thousand.
        if has_fractions and notation.decimal_mark not in cell and is_ambiguous(cell):
            raise ambiguous_number(path, line, cell)
        values.append(value)
    return np.array(values, dtype=np.float64)
