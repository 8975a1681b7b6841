"""One seed's outages in 100,000 samples, on three of OpenBLAS's kernels."""

import os
from collections.abc import Iterator
from functools import partial
from unittest import mock

from threadpoolctl import threadpool_info

from benchmarks import Table
from benchmarks._measure import in_a_new_process
from tests.simulation import seeded

ON_REQUEST = True  # It needs OpenBLAS on a processor with AVX2.
KERNELS, MOST_APART = ("Haswell", "Sandybridge", "Nehalem"), 10


def run() -> Iterator[Table]:
    """Count the outages in a new process for each kernel."""
    runs = [_on(kernel) for kernel in KERNELS]
    counts = {name: [each[name]["outages"] for each in runs] for name in runs[0]}
    rows = [[name, *row, max(row) - min(row)] for name, row in counts.items()]
    failed = any(row[-1] > MOST_APART for row in rows)
    yield Table(["Antenna", *KERNELS, f"Apart (at most {MOST_APART})"], rows, failed)


def _on(kernel):
    with mock.patch.dict(os.environ, OPENBLAS_CORETYPE=kernel):
        return in_a_new_process(partial(_results, kernel))


def _results(kernel):
    if kernel not in {library.get("architecture") for library in threadpool_info()}:
        raise RuntimeError(f"NumPy's BLAS has no {kernel} kernel on this machine.")
    return seeded.results()
