"""Arrays in binary files, whose sizes are checked before they are read; and NumPy's formats."""

import io
import math
import zipfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import IO, TypeAlias

import numpy as np
from numpy.lib import format as npy

from fasnb._types import Array
from fasnb.files._source import FileError, check_unpacked, parsing

_MAX_VARIABLES = 1_000


@dataclass(frozen=True)
class Variable:
    """An array of numbers that a file declares."""

    kind: str
    shape: tuple[int, ...]
    is_complex: bool
    load: Callable[[], Array]

    @property
    def size(self) -> int:
        """The number of entries."""
        return math.prod(self.shape)

    def read(self) -> Array:
        """Return the array in double precision."""
        dtype = np.dtype(complex if self.is_complex else float)
        check_unpacked(f"An array of shape {self.shape}", self.size * dtype.itemsize)
        with parsing(self.kind), np.errstate(all="ignore"):
            return np.asarray(self.load(), dtype)


Variables: TypeAlias = dict[str, Variable]


def check_count(variables: int) -> None:
    """Refuse a file with too many variables to look through."""
    if variables > _MAX_VARIABLES:
        raise FileError(f"The file has more than the limit of {_MAX_VARIABLES:,} variables.")


def npy_variables(data: bytes) -> Variables:
    """Return the one array of a .npy file."""
    variable = _declared(".npy", partial(io.BytesIO, data))
    return {} if variable is None else {"": variable}


def npz_variables(archive: zipfile.ZipFile) -> Variables:
    """Return the arrays of a .npz file."""
    names = [name for name in archive.namelist() if name.endswith(".npy")]
    if not names:
        raise FileError("This zip archive is neither .npz nor .xlsx. Save the data as one of them.")
    check_count(len(names))
    if any(member.compress_type > zipfile.ZIP_DEFLATED for member in archive.infolist()):
        raise FileError("This archive is not compressed as NumPy does it. Use numpy.savez.")
    found = {name[:-4]: _declared(".npz", partial(archive.open, name)) for name in names}
    return {name: variable for name, variable in found.items() if variable is not None}


def _declared(kind: str, open_npy: Callable[[], IO[bytes]]) -> Variable | None:
    """Read only the header. Arrays of anything but numbers, pickles among them, are passed over."""

    def load() -> Array:
        with open_npy() as stream:
            return npy.read_array(stream, allow_pickle=False)

    with parsing(kind), open_npy() as stream:
        header = io.BytesIO(stream.read(1 << 14))
        if npy.read_magic(header) == (1, 0):
            shape, _, dtype = npy.read_array_header_1_0(header)
        else:
            shape, _, dtype = npy.read_array_header_2_0(header)
    return Variable(kind, shape, dtype.kind == "c", load) if dtype.kind in "iufc" else None
