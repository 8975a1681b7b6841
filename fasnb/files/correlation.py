"""Reading a correlation matrix."""

import math

import numpy as np

from fasnb import _checks, _notes
from fasnb._types import Array
from fasnb.correlation import Correlation
from fasnb.files._formats import contents
from fasnb.files._numbers import cell_number, looks_numeric
from fasnb.files._shapes import one_matrix, snapshot_a_row
from fasnb.files._source import MAX_NUMBERS, FileError, Source, check_unpacked, choose, opened
from fasnb.files._table import Row, Table, is_numbering, margin

_MAX_ORDER = math.isqrt(MAX_NUMBERS)


def read_correlation(
    source: Source,
    *,
    variable: str | None = None,
    index: int | None = None,
    snapshots: str | bool | None = None,
) -> Correlation:
    r"""Read a correlation matrix from CSV, TSV or space-separated text, .npy, .npz, .mat or .xlsx.

    The matrix is N × N, real or complex, with or without a title and labels on its rows and
    columns. A covariance is scaled to a unit diagonal. A matrix that rounding to three or more
    decimals has made slightly indefinite is repaired.

    Parameters
    ----------
    source : path or binary file
        Its format is told from its content. Its name, if it has one, starts each message.
    variable : str, optional
        The matrix of a .npz or .mat file, or the sheet of a workbook, if there are several.
        A field of a MATLAB struct is "a.b".
    index : int, optional
        Which matrix of a stack to read, counted from 0.
    snapshots : {"rows", "columns"} or True, optional
        The file holds measured channels, from which to estimate Σ as `Correlation.from_snapshots`
        does: each row, or each column, is one snapshot of all ports. True takes the longer side
        for the snapshots, if it is at least four times the other.

    Returns
    -------
    Correlation

    Raises
    ------
    ValueError
        If the file is damaged, too large or ambiguous, or its matrix is not square, not
        Hermitian or clearly indefinite.

    Warns
    -----
    FileNote
        If the matrix was scaled or repaired, or the snapshots are too few.

    Examples
    --------
    >>> import io
    >>> file = io.BytesIO(b"1, 0.3+0.4i\n0.3-0.4i, 1")
    >>> fasnb.read_correlation(file).eigenvalues.round(6).tolist()
    [1.5, 0.5]
    """
    if index is not None:
        index = _checks.whole("index", index)
    if snapshots is not None and not isinstance(snapshots, bool):
        _checks.choice("snapshots", snapshots, ("rows", "columns"))
    with opened(source) as file, _notes.collected() as notes:
        found = contents(file.data, variable)
        if isinstance(found, Table):
            matrix = _from_table(found)
        else:
            likely = [
                name for name, each in found.items() if each.size > max(each.shape, default=1)
            ]
            matrix = found[choose(variable, found, likely, "matrix")].read()
        if snapshots:
            corr = Correlation.from_snapshots(snapshot_a_row(matrix, index, snapshots))
        else:
            corr = Correlation.from_matrix(one_matrix(matrix, index), mend=True)
        file.notes += notes
        return corr


def _from_table(table: Table) -> Array:
    start = table.first_data_row()
    top = [row for row in table.top[start:] if not row.is_comment]
    sample = top[min(1, len(top) - 1)]  # the first row may be a header of numbers
    left, width = margin(top), len(sample.cells)
    if len(top[0].cells) == width - 1 > 1 and is_numbering(list(map(cell_number, top[0].cells))):
        table.top[start] = top[0]._replace(cells=["", *top[0].cells])  # no corner above the index
    order = width - left
    if order > _MAX_ORDER + 1:
        raise FileError(f"The matrix has {order:,} columns, and the limit is {_MAX_ORDER:,}.")

    rows: list[Array] = []
    labelled: list[Row] = []  # rows that start with a word, which is read as NaN for now
    size = 0
    for row in table.rows_from(start):
        if len(row.cells) != width:
            raise FileError(
                f"The matrix must be square, but row {row.number} ends in column "
                f"{len(row.cells)} and row {sample.number} in column {width}."
            )
        if len(rows) > order:
            raise FileError(f"The matrix must be square, got {order} columns and more rows.")
        if any(cell != "" for cell in row.cells[:left]):
            raise FileError(f"Row {row.number} starts further left than the rows above it.")
        if looks_numeric(row.cells[left]):
            rows.append(np.array(table.numbers(row, range(left, width))))
        else:
            labelled.append(row._replace(cells=row.cells[: left + 1]))
            rows.append(np.array([np.nan, *table.numbers(row, range(left + 1, width))]))
        size += rows[-1].nbytes
        check_unpacked("The matrix", size)
    matrix = _without_labels(np.array(rows))
    if np.isnan(matrix).any():
        table.numbers(labelled[0], [left])  # it was no label, so this raises
    return matrix


def _without_labels(grid: Array) -> Array:
    """Drop a first row and column that name or number the ports."""
    top, left = grid[0], grid[:, 0]
    rows, columns = grid.shape
    if rows == columns > 1 and np.isnan(grid[0, 0]):
        return grid[1:, 1:] if is_numbering(top[1:]) else grid
    if columns > 1 and (np.isnan(left).all() or (columns == rows + 1 and is_numbering(left))):
        return grid[:, 1:]
    if rows == columns + 1 and is_numbering(top):
        return grid[1:]
    return grid
