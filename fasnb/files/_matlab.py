"""MATLAB's files: versions 5 to 7 through SciPy, and 7.3, which is HDF5, through h5py."""

import io
import math
import os
import struct
import subprocess
import sys
import zipfile
import zlib
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from fasnb._types import Array
from fasnb.files._arrays import Variable, Variables, check_count, npz_variables
from fasnb.files._source import check_unpacked, parsing
from fasnb.limits import MAX_FILE_BYTES

_HEADER = 128
_COMPRESSED = 15
_NUMERIC_CLASSES = range(6, 16)
_NUMERIC_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13}
_COMPLEX_FLAG = 0x800
_PATIENCE = 60  # seconds, after which a damaged file is taken to have hung the HDF5 library


def mat5_variables(data: bytes) -> Variables:
    """Return the numeric arrays of a version 5, 6 or 7 file."""
    from scipy.io import loadmat, whosmat

    def alone(element: bytes) -> Any:
        return io.BytesIO(data[:_HEADER] + element)

    def load(element: bytes, name: str) -> Array:
        return np.asarray(loadmat(alone(element))[name])

    order = "<" if data[126:_HEADER] == b"IM" else ">"
    variables = {}
    with parsing(".mat"):
        for element in _unpacked_elements(data, order):
            (flags,) = struct.unpack_from(order + "I", element, 16)
            if flags & 0xFF not in _NUMERIC_CLASSES:
                continue
            is_complex = bool(flags & _COMPLEX_FLAG)
            _check_parts(element, order, is_complex)
            name, shape, _ = whosmat(alone(element))[0]
            if not name.startswith("__"):
                variables[name] = Variable(".mat", shape, is_complex, partial(load, element, name))
    return variables


def _unpacked_elements(data: bytes, order: str) -> Iterator[bytes]:
    """Yield each variable's bytes. SciPy would unpack them too, but to any size."""
    start, total, count = _HEADER, 0, 0
    while start < len(data):
        kind, size = struct.unpack_from(order + "II", data, start)
        element = data[start : start + 8 + size]
        if kind == _COMPRESSED:
            element = zlib.decompressobj().decompress(element[8:], MAX_FILE_BYTES + 1 - total)
        start, total, count = start + 8 + size, total + len(element), count + 1
        check_unpacked("The file", total)
        check_count(count)
        yield element


def _check_parts(element: bytes, order: str, is_complex: bool) -> None:
    """Check the tags of an array's parts, which SciPy trusts: a wrong one crashes Python."""
    start = 24  # past the element's own tag and its flags
    for part in ("shape", "name", "real", "imaginary")[: 3 + is_complex]:
        kind, size = struct.unpack_from(order + "II", element, start)
        if kind >> 16:  # up to four bytes are stored inside the tag
            kind, size = kind & 0xFFFF, 0
        if start + 8 + size > len(element) or (part != "name" and kind not in _NUMERIC_TYPES):
            raise ValueError(f"The {part} part of an array has a wrong tag.")
        start += 8 + size + -size % 8


def mat73_variables(data: bytes) -> Variables:
    """Return the numeric arrays of a version 7.3 file."""
    script = Path(__file__).with_name("_hdf5_to_npz.py")
    with parsing(".mat"):
        converted = subprocess.run(
            [sys.executable, "-P", script, str(MAX_FILE_BYTES)],
            input=data,
            capture_output=True,
            check=True,
            timeout=_PATIENCE,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        ).stdout
    if not converted:
        check_unpacked("The file", math.inf)
    archive = zipfile.ZipFile(io.BytesIO(converted))
    return npz_variables(archive) if archive.namelist() else {}
