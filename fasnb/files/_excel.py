"""Excel workbooks, through openpyxl."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import Any

from fasnb.files._numbers import Cell, looks_numeric
from fasnb.files._source import FileError, check_unpacked, choose, parsing
from fasnb.files._table import TOP_ROWS, Row, Table, check_row_count, trimmed

_EXCEL_ROWS = 1_048_576
_UNCOMPUTED_FORMULA = re.compile(rb"</f>(<v ?/>|<v></v>)?</c>")
_TEXT_FORMULA = re.compile(rb'<c [^<>]*t="str"[^<>]*><f[^<>]*>[^<>]*</f>')  # may rightly be empty


def excel_table(data: bytes, archive: zipfile.ZipFile, sheet: str | None) -> Table:
    """Return the cells of the named sheet, or else of the only visible one with numbers."""
    import openpyxl

    check_unpacked("The workbook", sum(member.file_size for member in archive.infolist()))
    with parsing(".xlsx"):
        for name in archive.namelist():
            if name.startswith("xl/worksheets/") and name.endswith(".xml"):
                _check_sheet(archive.read(name))
        # openpyxl warns of each style and extension that it would lose on saving.
        warnings.filterwarnings("ignore", category=UserWarning, module="openpyxl")
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        sheets = {each.title: each for each in book.worksheets if _has_numbers(each)}
    visible = [name for name, each in sheets.items() if each.sheet_state == "visible"]
    if not sheets:
        raise FileError("The workbook has no sheet with numbers.")
    return Table(_rows(sheets[choose(sheet, sheets, visible, "sheet")]))


def _check_sheet(xml: bytes) -> None:
    check_row_count(xml.count(b"</v></c></row>"))
    if b"</f>" in xml and _UNCOMPUTED_FORMULA.search(_TEXT_FORMULA.sub(b"", xml)):
        raise FileError(
            "The workbook has formulas that were never computed. Open it in Excel and save it."
        )


def _has_numbers(sheet: Any) -> bool:
    return any(looks_numeric(cell) for row in islice(_rows(sheet), TOP_ROWS) for cell in row.cells)


def _rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # some programs declare too small a range, which would lose rows
    with parsing(".xlsx"):
        for number, values in enumerate(islice(sheet.values, _EXCEL_ROWS), 1):
            if cells := trimmed([_cell(value) for value in values]):
                yield Row(number, cells)


def _cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else str(value).strip()
