"""Finds a layout's x, y and z in a table, and the unit that the file gives them."""

import re
import unicodedata
from array import array
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from fasnb import _checks
from fasnb._types import Floats
from fasnb.files._numbers import Cell, cell_number, looks_numeric
from fasnb.files._source import FileError
from fasnb.files._table import Row, Table, is_numbering, margin

_UNITS = {
    "wavelength": r"λ|lambdas?|wavelengths?|wl",
    "mm": r"mm|millimet(?:re|er)s?",
    "cm": r"cm|centimet(?:re|er)s?",
    "m": r"m|met(?:re|er)s?",
}
_LOST_LAMBDA = ("?", "ë")  # λ saved in a Western or a Greek Windows code page
_MENTIONED_UNIT = re.compile(
    rf"(?<![a-z])(?:{_UNITS['mm']}|{_UNITS['cm']}|met(?:re|er)s?|inch(?:es)?|in m|[(\[]m)"
    r"(?![a-z])"
)
_POSITION = r"(?:position|pos|coordinate|coord|port|axis)"
_AXIS = re.compile(rf"(?:{_POSITION} ?)?([xyz])(?: ?{_POSITION})?(?: (?:in )?(.+))?")
_INDEX = re.compile(r"|#|unnamed.*|index|idx|id|ports?|n|no|nr|number")
_TOTAL = re.compile(r"(?:grand |sub)?totals?|sum|mean|average")
_ADD_HEADER = "Add a header row that names the columns x, y or z."


class Columns(NamedTuple):
    """Coordinates as a file gives them."""

    values: Floats
    axes: str | None
    """The axis of each column, such as "xz"; None if the file does not say."""
    units: tuple[str | None, ...] = ()
    """The unit of each column, where the header gives one."""
    mention: str | None = None
    """A unit of length that appears outside the header."""


def find_columns(table: Table, notes: list[str]) -> Columns:
    """Read the columns that a header names x, y and z, or else all but an index."""
    if table.unsplit is not None:
        header = _find_header(table)
        if header is None:
            raise FileError(
                f"The comma in rows such as row {table.top[table.first_data_row()].number} may "
                f"separate two columns or mark decimals. {_ADD_HEADER}"
            )
        if len(table.top[header].cells) == 1:
            table = table.unsplit
    header = _find_header(table)
    start = table.first_data_row() if header is None else header + 1
    columns = _unnamed(table, start) if header is None else _named(table, header, notes)
    words = " ".join(str(cell) for row in table.top[: start + 1] for cell in row.cells).lower()
    mention = _MENTIONED_UNIT.search(words)
    return columns._replace(mention=mention[0] if mention else None)


def _words(cell: Cell) -> str:
    """Return a heading in lower case, with single spaces for its punctuation."""
    text = unicodedata.normalize("NFKC", str(cell)).casefold()
    return " ".join(re.sub(r"[\u200b\u200e\u200f_\-/,.:*'()\[\]]", " ", text).split())


def _unit(words: str | None) -> str | None:
    return next((unit for unit, names in _UNITS.items() if re.fullmatch(names, words or "")), None)


def _find_header(table: Table) -> int | None:
    """Return the row of `top` that names the most axes, the lowest among equals."""
    best, most = None, 1
    for index, row in enumerate(table.top):
        if row.is_data and (best is not None or all(map(looks_numeric, filter(None, row.cells)))):
            break
        axes = {match[1] for cell in row.cells if (match := _AXIS.fullmatch(_words(cell)))}
        if len(axes) >= most and not any(map(looks_numeric, row.cells)):
            best, most = index, len(axes)
    return best


def _named(table: Table, index: int, notes: list[str]) -> Columns:
    header = table.top[index]
    below = [row for row in table.top[index + 1 :] if not row.is_comment]
    if not below:
        raise FileError(f"There are no ports below the header in row {header.number}.")
    if all(len(row.cells) == len(header.cells) + 1 for row in below) and _is_index(below, 0):
        header = header._replace(cells=["", *header.cells])  # R and pandas leave its name out

    found = _axis_columns(header)
    written = dict(found.values())
    if len(below) > 1 and _is_row_of_units(below[0], written):
        written = {
            column: _words(below[0].cell(column)) or unit for column, unit in written.items()
        }
        index = table.top.index(below.pop(0))
    units = tuple(_checked_unit(unit, header, column, notes) for column, unit in written.items())

    others = [c for c in range(len(header.cells)) if c not in written]
    values = _read(table, index + 1, list(written), others, len(header.cells))
    skipped = [
        _checks.shown(header.cells[column])
        for column in others
        if not _INDEX.fullmatch(_words(header.cells[column]))
        and looks_numeric(below[0].cell(column))
        and not _is_index(below, column)
    ]
    if skipped:
        notes.append(f"Only x, y and z were read, not {', '.join(skipped[:8])}.")
    return Columns(values, "".join(found), units)


def _is_row_of_units(row: Row, written: dict[int, str | None]) -> bool:
    """Whether each axis has a dash, or a unit that agrees with its heading's."""
    return all(
        row.cell(column) == "-"
        or (
            (unit := _unit(_words(row.cell(column)))) is not None
            and (heading is None or _unit(heading) == unit)
        )
        for column, heading in written.items()
    )


def _axis_columns(header: Row) -> dict[str, tuple[int, str | None]]:
    """Return each axis's column and unit. "x error" counts only where there is no plain x."""
    claims: dict[str, list[tuple[int, str | None]]] = {}
    for column, cell in enumerate(header.cells):
        if match := _AXIS.fullmatch(_words(cell)):
            claims.setdefault(match[1], []).append((column, match[2]))
    found = {}
    for axis, claim in claims.items():
        plain = [(column, unit) for column, unit in claim if unit is None or _unit(unit)] or claim
        if len(plain) > 1:
            raise FileError(
                f"Columns {plain[0][0] + 1} and {plain[1][0] + 1} of row {header.number} are "
                f"both named {axis}. Rename one."
            )
        found[axis] = plain[0]
    return found


def _checked_unit(words: str | None, header: Row, column: int, notes: list[str]) -> str | None:
    heading = f"{_checks.shown(header.cells[column])} in {header.place(column)}"
    if words in _LOST_LAMBDA:
        notes.append(f"The unit of {heading} was taken for λ, lost to a Windows code page.")
        return "wavelength"
    if words is not None and _unit(words) is None:
        raise FileError(f"The unit of {heading} is not one of wavelength, mm, cm and m.")
    return _unit(words)


def _unnamed(table: Table, start: int) -> Columns:
    rows = [row for row in table.top[start:] if not row.is_comment]
    left, width = margin(rows), max(len(row.cells) for row in rows)
    first, rest = rows[0], rows[1:]
    above = table.top[start - 1] if start else None
    if above and not above.is_comment and len(above.cells) == width > left + 1:
        raise FileError(
            f"Row {above.number} names the columns {_checks.shown(above.cells[left:])}. "
            "Name them x, y or z."
        )
    if rest and first.cell(left) == "" and _is_pandas_header(first.cells[left + 1 :]):
        start, rows, left = start + 1, rest, left + 1
    elif (
        len(first.cells) > 1
        and _is_pandas_header(first.cells)
        and rest
        and all(re.search("[.,]", str(cell)) for row in rest for cell in row.cells)
    ):
        raise FileError(f"Row {first.number} may be a port or column numbers. {_ADD_HEADER}")
    elif width > left + 1 and _is_index(rows, left):
        if looks_numeric(first.cell(left)) and width - left <= 3:
            if len(rows) > 2:
                raise FileError(f"Column {left + 1} may be x or the ports' numbers. {_ADD_HEADER}")
        elif rest or not looks_numeric(first.cell(left)):
            left += 1
    if min(len(rows), width - left) > 3:
        raise FileError(
            f"Positions must have one to three columns, got {width - left:,}. {_ADD_HEADER}"
        )
    return Columns(_read(table, start, range(left, width), range(left), width), None)


def _is_pandas_header(cells: list[Cell]) -> bool:
    return bool(cells) and all(cell in (str(i), i) for i, cell in enumerate(cells))


def _is_index(rows: list[Row], column: int) -> bool:
    """Whether a column holds the ports' names or their numbers."""
    cells = [row.cell(column) for row in rows]
    return not any(map(looks_numeric, cells)) or is_numbering([cell_number(c) for c in cells])


def _read(
    table: Table, start: int, columns: Iterable[int], others: Iterable[int], width: int
) -> Floats:
    wanted, labels, values = list(columns), list(others), array("d")
    for row in table.rows_from(start):
        if len(row.cells) > width:
            raise FileError(
                f"Row {row.number} has {len(row.cells)} columns, but the table has {width}. "
                "With decimal commas, separate the columns by semicolons."
            )
        if any(_TOTAL.fullmatch(str(row.cell(column)).lower()) for column in labels):
            raise FileError(f"Row {row.number} is a total, not a port. Delete it.")
        for column, value in zip(wanted, table.numbers(row, wanted), strict=True):
            if value.imag:
                raise FileError(f"A position must be real, got {value} in {row.place(column)}.")
            values.append(value.real)
    return np.array(values).reshape(-1, len(wanted))
