"""Upload buttons for a layout, a matrix and a scenario."""

import io
from collections.abc import Callable, Sequence
from typing import BinaryIO

import ipywidgets as ipw

import fasnb
from fasnb import _notes
from fasnb_widgets.browser import Upload
from fasnb_widgets.controls.base import Control, Factories
from fasnb_widgets.scenario import Scenario

_TABLES = ".csv,.tsv,.txt,.dat,.npy,.npz,.mat,.xlsx"
_UNITS = {
    "as the file says, or λ": None,
    "wavelengths": "wavelength",
    "mm": "mm",
    "cm": "cm",
    "m": "m",
}


class FileControl(Control):
    """An upload button after its options. A file is read again when an option changes."""

    def __init__(
        self,
        label: str,
        accept: str,
        help: str,
        read: Callable[[BinaryIO], None],
        options: Sequence[ipw.Widget] = (),
    ) -> None:
        self._read = read
        self._file: tuple[str, bytes] | None = None
        super().__init__([*options, Upload(label, accept, self.receive)], help, wide=True)
        for option in options:
            self._bind(option, lambda _value: self._load())

    def receive(self, name: str, data: bytes) -> None:
        """Take an uploaded file."""
        self._file = name, data
        self.attempt(self._load)

    def _load(self) -> None:
        if self._file is not None:
            file = io.BytesIO(self._file[1])
            file.name = self._file[0]
            self._read(file)


def file_controls(scenario: Scenario) -> Factories:
    """Return how to make the controls that read a layout and a matrix."""

    def ports_file() -> Control:
        unit = ipw.Dropdown(description="Unit", options=_UNITS)
        carrier, variable = _text("Carrier (GHz)", "for mm or m"), _text("Variable", "if several")

        def read(file: BinaryIO) -> None:
            scenario.ports = fasnb.read_ports(
                file,
                unit=unit.value,
                frequency=_hertz(carrier.value),
                variable=variable.value.strip() or None,
            )
            _notes.warn(f"Read {len(scenario.ports):,} ports from {file.name}.")

        help = "A row for each port: x, or x and z, or x, y and z. Text, xlsx, NumPy or MATLAB."
        return FileControl("Upload layout", _TABLES, help, read, [unit, carrier, variable])

    def matrix_file() -> Control:
        variable = _text("Variable", "if the file holds several")

        def read(file: BinaryIO) -> None:
            scenario.measured = fasnb.read_correlation(
                file, variable=variable.value.strip() or None
            )
            _notes.warn(f"Read the matrix of {len(scenario.measured):,} ports from {file.name}.")

        help = "A correlation or covariance matrix, real or complex. Text, NumPy or MATLAB."
        return FileControl("Upload matrix", _TABLES, help, read, [variable])

    return {"ports_file": ports_file, "matrix_file": matrix_file}


def scenario_file(scenario: Scenario) -> Control:
    """Return the button that opens a scenario file."""

    def read(file: BinaryIO) -> None:
        scenario.setting = fasnb.read_setting(file)

    return FileControl("Open", ".json", "", read)


def _text(label: str, placeholder: str) -> ipw.Text:
    return ipw.Text(description=label, placeholder=placeholder, continuous_update=False)


def _hertz(gigahertz: str) -> float | None:
    try:
        return 1e9 * float(gigahertz.replace(",", ".")) if gigahertz.strip() else None
    except ValueError:
        raise ValueError(f"The carrier must be a number of GHz, got {gigahertz!r}.") from None
