"""The cells of a text file or a sheet, and the numbers in them."""

import cmath
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice
from typing import NamedTuple

from fasnb import _checks
from fasnb._types import Array
from fasnb.files._numbers import Cell, cell_number, looks_numeric, may_be_thousands, plain
from fasnb.files._source import FileError
from fasnb.limits import MAX_PORTS

TOP_ROWS = 100  # titles and headers are sought this far down

_MARKS = {".": "point", ",": "comma"}
_PLAIN = {mark: str.maketrans("", "", f"\0+-0123456789eE{mark}") for mark in _MARKS}


class Row(NamedTuple):
    """A row that is not empty, with its number in the file, counted from 1."""

    number: int
    cells: list[Cell]
    is_comment: bool = False

    def cell(self, column: int) -> Cell:
        """Return a cell, which is empty beyond the row's end."""
        return self.cells[column] if column < len(self.cells) else ""

    def place(self, column: int) -> str:
        """Say where a cell is."""
        return f"row {self.number}, column {column + 1}"

    @property
    def is_data(self) -> bool:
        """Whether this is a row of numbers, though perhaps a faulty one, and no title."""
        filled = [cell for cell in self.cells if cell != ""]
        return not self.is_comment and 2 * sum(map(looks_numeric, filled)) >= len(filled)


class Table:
    """Rows that are read once, with one decimal mark throughout.

    Attributes
    ----------
    top : list of Row
        The first rows, in which to look for titles and headers.
    unsplit : Table or None
        The same file as one column, if its commas could all be decimal commas.
    """

    def __init__(
        self, rows: Iterable[Row], usual_mark: str = ".", unsplit: "Table | None" = None
    ) -> None:
        self._rest = iter(rows)
        self.top = list(islice(self._rest, TOP_ROWS))
        self.unsplit = unsplit
        self._usual_mark = usual_mark
        self._first_with: dict[str, str] = {}  # each decimal mark, and the first cell to have it
        self._mark_is_sure = False

    def first_data_row(self) -> int:
        """Return where in `top` the numbers begin."""
        for index, row in enumerate(self.top):
            if row.is_data:
                return index
        raise FileError("The file has no rows of numbers.")

    def rows_from(self, index: int) -> Iterator[Row]:
        """Yield the rows from this one of `top` to the file's end, without the comments."""
        yield from (row for row in chain(self.top[index:], self._rest) if not row.is_comment)
        if self._first_with and not (self._mark_is_sure or self._usual_mark in self._first_with):
            ((mark, cell),) = self._first_with.items()
            raise FileError(
                f"The {_MARKS[mark]} in {cell} may mark decimals or thousands. "
                "Write that number with a fourth decimal, or with no thousands separator."
            )

    def numbers(self, row: Row, columns: Sequence[int]) -> list[complex]:
        """Return the finite numbers in some of a row's cells."""
        if self._mark_is_sure:  # plain real numbers need none of the checks, which are slow
            (mark,) = self._first_with
            text = "\0".join([str(row.cell(column)) for column in columns])
            if not text.translate(_PLAIN[mark]):
                with suppress(ValueError):
                    values: list[complex] = list(map(float, text.replace(mark, ".").split("\0")))
                    if cmath.isfinite(sum(values)):
                        return values
        return [self._number(row, column) for column in columns]

    def _number(self, row: Row, column: int) -> complex:
        cell = row.cell(column)
        if cell == "":
            raise FileError(f"A number is missing in {row.place(column)}.")
        value = cell_number(cell)
        if value is None or not cmath.isfinite(value):
            raise FileError(f"{_checks.shown(cell)} in {row.place(column)} is not a finite number.")
        if isinstance(cell, str):
            for mark in _MARKS:
                if mark in plain(cell):
                    self._saw(mark, cell, row, column)
        return value

    def _saw(self, mark: str, cell: str, row: Row, column: int) -> None:
        if mark not in self._first_with:
            self._first_with[mark] = f"{_checks.shown(cell)} ({row.place(column)})"
        if len(self._first_with) > 1:
            raise FileError(
                f"{self._first_with['.']} has a point, but {self._first_with[',']} has a comma. "
                "Use one decimal mark, and no thousands separator."
            )
        self._mark_is_sure = self._mark_is_sure or not may_be_thousands(cell)


def is_numbering(values: Array | Sequence[complex | None]) -> bool:
    """Whether these are 0, 1, 2, ... or 1, 2, 3, ..., as in an index."""
    return any(list(values) == list(range(first, first + len(values))) for first in (0, 1))


def trimmed(cells: list[Cell]) -> list[Cell]:
    """Drop the empty cells at a row's end."""
    while cells and cells[-1] == "":
        cells.pop()
    return cells


def margin(rows: Iterable[Row]) -> int:
    """Return the number of empty columns to the left of some rows."""
    return min(next(i for i, cell in enumerate(row.cells) if cell != "") for row in rows)


def check_row_count(rows: int) -> None:
    """Refuse more rows than any antenna has ports."""
    if rows > MAX_PORTS + TOP_ROWS:
        raise FileError(f"The file has more rows than the limit of {MAX_PORTS:,} ports.")
