"""Reading a layout of ports."""

import numpy as np

from fasnb import _checks
from fasnb._types import Array, Floats
from fasnb.files._arrays import Variables
from fasnb.files._columns import Columns, find_columns
from fasnb.files._formats import contents
from fasnb.files._source import FileError, Source, choose, opened
from fasnb.files._table import Table
from fasnb.files._units import METRES, UNITS
from fasnb.ports import Ports

_LIGHT_SPEED = 299_792_458.0


def read_ports(
    source: Source,
    *,
    unit: str | None = None,
    frequency: float | None = None,
    variable: str | None = None,
) -> Ports:
    r"""Read port positions from CSV, TSV or space-separated text, .xlsx, .npy, .npz or .mat.

    Each row is a port. A header names the columns x, y and z, in any order and letter case, and
    may give their unit, as in "x (mm)". Without one, the columns are x, or x z, or x y z.

    Parameters
    ----------
    source : path or binary file
        Its format is told from its content. Its name, if it has one, starts each message.
    unit : {"wavelength", "um", "mm", "cm", "m", "mil", "inch"}, optional
        The unit of the positions. The default is the header's, or else wavelengths.
    frequency : float, optional
        The carrier frequency in Hz, which a unit of length needs.
    variable : str, optional
        The array of a .npz or .mat file, or the sheet of a workbook, if there are several.

    Returns
    -------
    Ports
        A free layout, in wavelengths.

    Raises
    ------
    ValueError
        If the file is damaged, too large or ambiguous, with the row and column at fault.

    Warns
    -----
    FileNote
        If columns were skipped, or something was assumed.

    Examples
    --------
    >>> import io
    >>> file = io.BytesIO(b"Port;Z (mm);X (mm)\n1;0;0\n2;2,5;5")
    >>> fasnb.read_ports(file, frequency=30e9).positions.round(2).tolist()
    [[0.0, 0.0, 0.0], [0.5, 0.0, 0.25]]
    """
    if unit is not None:
        _checks.choice("unit", unit, UNITS)
    if frequency is not None:
        frequency = _checked_frequency(frequency)
    with opened(source) as file:
        found = contents(file.data, variable)
        if isinstance(found, Table):
            columns = find_columns(found, file.notes)
        else:
            columns = _from_arrays(found, variable)
        values = columns.values if columns.axes else _port_a_row(columns.values, file.notes)
        with np.errstate(over="ignore"):
            values = values * _wavelengths_per_unit(columns, unit, frequency)
        if columns.axes is None:
            return Ports(values)
        if set(columns.axes) == {"x", "y"}:
            file.notes.append(
                "The ports lie in the xy plane. For the paper's xz plane, rename y to z."
            )
        positions = np.zeros((len(values), 3))
        positions[:, ["xyz".index(axis) for axis in columns.axes]] = values
        return Ports(positions)


def _checked_frequency(frequency: float) -> float:
    try:
        return _checks.number("frequency", frequency, 1e6)
    except ValueError as error:
        raise ValueError(f"{error} It is in Hz: write 28 GHz as 28e9.") from None


def _from_arrays(variables: Variables, variable: str | None) -> Columns:
    """Read one array, or arrays named x, y and z with a coordinate each."""
    axes = {name.lower(): each for name, each in variables.items() if name.lower() in list("xyz")}
    if variable is None and len(axes) > 1:
        if len({each.size for each in axes.values()}) > 1:
            sizes = ", ".join(f"{axis} has {each.size:,}" for axis, each in axes.items())
            raise FileError(f"Each axis must have one value a port, but {sizes}.")
        coordinates = [_real(each.read()).ravel() for each in axes.values()]
        return Columns(np.stack(coordinates, axis=1), "".join(axes))
    likely = [name for name, each in variables.items() if each.size > 1]
    name = choose(variable, variables, likely, "array")
    values = _real(variables[name].read())
    if values.ndim < 2:
        return Columns(values.reshape(-1, 1), None)
    return Columns(values, None)


def _real(values: Array) -> Floats:
    if np.iscomplexobj(values):
        raise FileError("Positions must be real, but the array is complex.")
    return values


def _port_a_row(values: Floats, notes: list[str]) -> Floats:
    """Turn an array whose columns must be the ports, as is usual in MATLAB."""
    if values.ndim != 2 or min(values.shape) > 3 or not values.size:
        raise FileError(
            f"Positions must have one to three columns, got a table of shape {values.shape}."
        )
    rows, columns = values.shape
    if rows == 1 and columns in (2, 3):
        raise FileError(
            f"One row of {columns} numbers may be one port or {columns} ports along x. "
            "Give a port a row, in columns named x, y or z."
        )
    if columns > 3 and rows > 1:
        notes.append(f"The table is {rows} × {columns:,}, so each column was read as a port.")
    return values.T if columns > 3 else values


def _wavelengths_per_unit(columns: Columns, unit: str | None, frequency: float | None) -> Floats:
    written = [each for each in columns.units if each is not None]
    for given in written:
        if unit not in (None, given):
            raise FileError(f"The header gives the unit as {given}, but {unit} was asked for.")
    if None in columns.units and len(set(written)) > 1:
        raise FileError("The header gives different units, and leaves one out. Give each its own.")
    unit = unit or next(iter(written), None)
    if unit is None and (columns.mention or frequency is not None):
        doubt = (
            f"The file mentions {columns.mention!r}" if columns.mention else "A frequency is given"
        )
        raise FileError(
            f"{doubt}, but the positions have no unit. Give the unit, or write it in the header, "
            "as in 'x (mm)'."
        )
    scales = []
    for each in [own or unit for own in columns.units] or [unit]:
        if each is None or each == "wavelength":
            scales.append(1.0)
        elif frequency is None:
            raise FileError(f"Positions in {each} need the carrier frequency.")
        else:
            scales.append(METRES[each] * frequency / _LIGHT_SPEED)
    return np.array(scales)
