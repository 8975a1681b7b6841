"""Splits CSV, TSV and space-separated text into cells."""

import csv
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice

from fasnb.files._numbers import Cell, cell_number
from fasnb.files._source import FileError
from fasnb.files._table import TOP_ROWS, Row, Table, check_row_count, trimmed
from fasnb.limits import MAX_PORTS

_SEPARATORS = "\t;,| "
_MAX_LINE = 1_000_000
_SAMPLE = 20_000  # characters from which the separator is judged

_LINE = re.compile(r"[^\n]+")
_DECLARED = re.compile(r'"?sep=(.)"?[,;]*\n', re.IGNORECASE)  # Excel's way to name the separator
_COMMENT = re.compile(r"\s*(?:#(?![A-Z/0]+[!?]|N/A)|%|//)[#%]*")  # but not Excel's #DIV/0!
# A word between spaces: quoted, or with MATLAB's "1 + 2i" or a header's "x (mm)" kept whole.
_WORD = re.compile(r'"([^"]*)"|(\S+(?: [-+] \S+[ij]\)?| [(\[][^\d\s]+[)\]])?)')
_ONE_NUMBER = re.compile(r"\s*[-+−]?\d+(,\d+([eE][-+]?\d+)?)?\s*")


def text_table(text: str) -> Table:
    """Return the cells, split by the separator that makes the most of the text into numbers."""
    _check_size(text)
    if declared := _DECLARED.match(text):
        text, separator = text[declared.end() - 1 :], declared[1]
    else:
        separator = max(_SEPARATORS, key=lambda each: _score(text[:_SAMPLE], each))
    unsplit = Table(_rows(text, ";"), ",") if separator == "," and _one_column(text) else None
    return Table(_rows(text, separator), "," if separator == ";" else ".", unsplit)


def _check_size(text: str) -> None:
    lines = text.count("\n")
    if MAX_PORTS < lines < 4 * MAX_PORTS:  # empty rows do not count, within reason
        lines = sum(1 for _ in islice(re.finditer(r"\d.*", text), MAX_PORTS + TOP_ROWS + 1))
    check_row_count(lines)


def _score(sample: str, separator: str) -> tuple[int, int]:
    """Count the digits that land in numbers, and then the numbers."""
    rows: list[Row] = []
    with suppress(FileError):  # a quotation that the sample's end or a wrong separator leaves open
        rows.extend(row for row in islice(_rows(sample, separator), TOP_ROWS) if not row.is_comment)
    numbers = [str(cell) for row in rows for cell in row.cells if cell_number(cell) is not None]
    return sum(map(str.isdigit, "".join(numbers))), len(numbers)


def _one_column(text: str) -> bool:
    """Whether each line of numbers could be a single one, with a decimal comma."""
    lines = [str(row.cells[0]) for row in islice(_rows(text, ";"), TOP_ROWS) if not row.is_comment]
    numeric = [line for line in lines if re.match(r"[-+−]?\d", line)]
    return bool(numeric) and all(map(_ONE_NUMBER.fullmatch, numeric))


def _rows(text: str, separator: str) -> Iterator[Row]:
    lines = _numbered_lines(text)
    for number, line in lines:
        comment = _COMMENT.match(line)
        if comment:
            line = line[comment.end() :]
            line = "#" + line if line.startswith(separator) and separator != " " else line
        try:
            cells = trimmed(_split(line, separator, () if comment else lines))
        except csv.Error:
            if comment or '"' not in line:
                cells = [line]
            else:
                raise FileError(f"A quotation mark in row {number} is not closed.") from None
        if cells:
            yield Row(number, cells, comment is not None)


def _numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    number, end = 1, 0
    for match in _LINE.finditer(text):
        number, end = number + match.start() - end, match.end()
        if end - match.start() > _MAX_LINE:
            raise FileError(f"Row {number} is longer than the limit of {_MAX_LINE:,} characters.")
        yield number, match[0]


def _split(line: str, separator: str, following: Iterable[tuple[int, str]]) -> list[Cell]:
    if separator == " ":
        return [quoted or word for quoted, word in _WORD.findall(line)]
    if '"' not in line:
        return [cell.strip() for cell in line.split(separator)]

    def lines() -> Iterator[str]:  # a quoted cell may go on in the following lines
        yield line + " "
        yield from (more + " " for _, more in following)
        raise csv.Error

    return [
        cell.strip()
        for cell in next(csv.reader(lines(), delimiter=separator, skipinitialspace=True))
    ]
