"""MATLAB's files: versions 5 to 7 through SciPy, and 7.3, which is HDF5, through h5py."""

import io
import math
import struct
import zlib
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from fasnb._types import Array
from fasnb.files._arrays import Variable, Variables, check_count
from fasnb.files._source import check_unpacked, parsing
from fasnb.limits import MAX_FILE_BYTES

_HEADER = 128
_COMPRESSED = 15
_NUMERIC_CLASSES = range(6, 16)
_NUMERIC_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13}
_COMPLEX_FLAG = 0x800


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
    import h5py

    def load(name: str) -> Array:
        with h5py.File(io.BytesIO(data)) as file:
            stored = file[name]
            check_unpacked(
                "An array's chunk", math.prod(stored.chunks or ()) * stored.dtype.itemsize
            )
            values = np.asarray(stored[()]).T  # MATLAB stores columns first
        return values["real"] + 1j * values["imag"] if values.dtype.names else values

    variables = {}
    with parsing(".mat"), h5py.File(io.BytesIO(data)) as file:
        check_count(len(file))
        for name in file:
            # Links and virtual or external storage would read other files on this machine.
            if not isinstance(file.get(name, getlink=True), h5py.HardLink):
                continue
            item = file[name]
            if isinstance(item, h5py.Dataset) and _holds_own_numbers(item):
                is_complex = item.dtype.kind in "cV"
                variables[name] = Variable(
                    ".mat", item.shape[::-1], is_complex, partial(load, name)
                )
    return variables


def _holds_own_numbers(dataset: Any) -> bool:
    if dataset.is_virtual or dataset.external or dataset.shape is None:
        return False
    # Text, empty arrays and objects are stored as integers, and marked with these attributes.
    if any(f"MATLAB_{mark}" in dataset.attrs for mark in ("int_decode", "empty", "object_decode")):
        return False
    dtype = dataset.dtype
    if dtype.names == ("real", "imag"):
        return dtype.itemsize <= 32 and all(dtype[part].kind in "iuf" for part in dtype.names)
    return dtype.kind in "iufc"
