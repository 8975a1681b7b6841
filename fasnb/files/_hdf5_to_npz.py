"""A script that turns a MATLAB 7.3 file on its input into a .npz file on its output.

It runs in a process of its own, because a damaged file can make the HDF5 library take any amount
of memory or crash. Its argument is the most bytes to unpack; beyond that it writes nothing.
"""

import contextlib
import io
import math
import sys
import zipfile
from typing import Any

import numpy as np

_MEMORY = 1_500_000_000


def _convert(data: bytes, limit: int) -> bytes:
    import h5py

    output = io.BytesIO()
    with h5py.File(io.BytesIO(data)) as file, zipfile.ZipFile(output, "w") as archive:
        # Links would read other files on this machine.
        own = [name for name in file if isinstance(file.get(name, getlink=True), h5py.HardLink)]
        arrays = {name: file[name] for name in own if isinstance(file[name], h5py.Dataset)}
        arrays = {name: array for name, array in arrays.items() if _holds_own_numbers(array)}
        if sum(math.prod(array.shape) * array.dtype.itemsize for array in arrays.values()) > limit:
            return b""
        for name, array in arrays.items():
            values = np.asarray(array[()]).T  # MATLAB stores columns first
            with archive.open(f"{name}.npy", "w") as member:
                np.save(
                    member, values["real"] + 1j * values["imag"] if values.dtype.names else values
                )
    return output.getvalue()


def _holds_own_numbers(dataset: Any) -> bool:
    if dataset.is_virtual or dataset.external or dataset.shape is None:
        return False
    # Text, empty arrays and objects are stored as integers, and marked with these attributes.
    if any(f"MATLAB_{mark}" in dataset.attrs for mark in ("int_decode", "empty", "object_decode")):
        return False
    return dataset.dtype.kind in "iufc" or dataset.dtype.names == ("real", "imag")


if __name__ == "__main__":
    if sys.platform == "linux":
        import resource

        with contextlib.suppress(ValueError):  # a lower limit is in force already
            resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
    sys.stdout.buffer.write(_convert(sys.stdin.buffer.read(), int(sys.argv[1])))
