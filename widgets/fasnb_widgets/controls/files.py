"""Upload buttons for a layout, a matrix and rays."""

import io
from collections.abc import Callable
from functools import partial
from typing import Any, BinaryIO

import fasnb
from fasnb.files import ANGLE_UNITS, POWER_UNITS, UNITS
from fasnb_widgets.controls.base import Control
from fasnb_widgets.controls.elements import Box, Menu, Read, Upload, Words, Write
from fasnb_widgets.scenario import Scenario

_TABLES = ".csv,.tsv,.txt,.dat,.npy,.npz,.mat,.xlsx"
_UNITS = {"the file's, or λ": None} | {
    {"um": "µm", "wavelength": "wavelengths"}.get(unit, unit): unit for unit in UNITS
}
_SNAPSHOTS = {
    "no: a matrix": None,
    "in rows": "rows",
    "in columns": "columns",
}

Option = Callable[[Read, Write], Menu | Words]


class FileControl(Control):
    """An upload button after its options. The file is read again when an option changes.

    `read` takes the file, and by name the options that are set.
    """

    def __init__(
        self, label: str, accept: str, help: str, read: Callable[..., None], **options: Option
    ) -> None:
        self._read = read
        self._file: tuple[str, bytes] | None = None
        self._options: dict[str, Any] = {}
        fields = [
            make(partial(self._options.get, name), partial(self._choose, name))
            for name, make in options.items()
        ]
        super().__init__([*fields, Upload(label, accept, self._take)], help, wide=True)

    def receive(self, name: str, data: bytes) -> None:
        """Take an uploaded file."""
        self.attempt(partial(self._take, name, data))

    def _take(self, name: str, data: bytes) -> None:
        self._file = name, data
        self._load()

    def _choose(self, name: str, value: Any) -> None:
        self._options[name] = value.strip() or None if isinstance(value, str) else value
        self._load()

    def _load(self) -> None:
        if self._file is not None:
            file = io.BytesIO(self._file[1])
            file.name = self._file[0]
            self._read(file, **self._options)


def ports_control(scenario: Scenario) -> Control:
    """Return the control that reads a layout."""

    def read(file: BinaryIO, gigahertz: float | None = None, **options: Any) -> None:
        frequency = None if gigahertz is None else 1e9 * gigahertz
        scenario.ports = fasnb.read_ports(file, frequency=frequency, **options)
        fasnb.note(f"Read {len(scenario.ports):,} ports from {file.name}.")

    return FileControl(
        "Upload layout",
        _TABLES,
        "A row for each port: x, or x and z, or x, y and z. Text, xlsx, NumPy or MATLAB.",
        read,
        unit=partial(Menu, "Unit", lambda: _UNITS),
        gigahertz=partial(Box, "Carrier (GHz)", placeholder="if needed"),
        variable=partial(Words, "Variable", placeholder="if several"),
    )


def matrix_control(scenario: Scenario) -> Control:
    """Return the control that reads a correlation matrix, or estimates one."""

    def read(file: BinaryIO, **options: Any) -> None:
        scenario.measured = fasnb.read_correlation(file, **options)
        fasnb.note(f"Read the matrix of {len(scenario.measured):,} ports from {file.name}.")

    return FileControl(
        "Upload matrix",
        _TABLES,
        "A correlation or covariance matrix, or channel snapshots. Text, xlsx, NumPy or MATLAB.",
        read,
        variable=partial(Words, "Variable", placeholder="if several"),
        index=partial(Box, "Matrix of a stack", placeholder="from 0"),
        snapshots=partial(Menu, "Snapshots", lambda: _SNAPSHOTS),
    )


def rays_control(scenario: Scenario) -> Control:
    """Return the control that reads a table of rays."""

    def read(file: BinaryIO, **options: Any) -> None:
        scenario.propagation = fasnb.read_rays(file, **options)
        fasnb.note(f"Read the rays of {file.name}.")

    def units(*names: str) -> Callable[[], dict[str, str | None]]:
        return lambda: {"the file's": None} | {name: name for name in names}

    return FileControl(
        "Upload rays",
        _TABLES,
        "A row for each ray, under a header: its power, azimuth and perhaps polar angle.",
        read,
        angles=partial(Menu, "Angles", units(*ANGLE_UNITS)),
        powers=partial(Menu, "Powers", units(*POWER_UNITS)),
        variable=partial(Words, "Variable", placeholder="if several"),
    )
