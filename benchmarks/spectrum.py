"""The spectrum of a planar antenna."""

from collections.abc import Iterator

import numpy as np
from scipy.spatial.distance import cdist

import fasnb
from benchmarks import Row, Table, peak_memory, timed, verdict

SMALL = (4, 3), (60, 45)
LARGEST = (6, 4), (180, 120)  # Fig. 12


def run() -> Iterator[Row | Table]:
    """Time both antennas against one dense solution of the smaller."""
    dense_seconds, dense = timed(lambda: _dense_eigenvalues(*SMALL))
    seconds, values = timed(lambda: _clarke(*SMALL).eigenvalues, repeats=9)
    gap = np.abs(values - dense).max() / dense[0]
    yield Row(
        "Clarke, 60 × 45 ports on 4 × 3",
        seconds,
        "the matrix and dense `eigvalsh`",
        dense_seconds,
        target=100,
        answers=f"differ by {gap:.0e} of the largest",
        agree=gap < 1e-9,
    )

    seconds, values = timed(_largest_spectrum, repeats=9)
    gap = abs(np.sum(values**2) / _sum_of_squared_entries(*LARGEST) - 1)
    yield Row(
        "Clarke, 180 × 120 ports on 6 × 4",
        seconds,
        "the same, at 2,700 ports",
        dense_seconds,
        target=20,
        answers=f"Σλ² is the sum of the squared entries to {gap:.0e}",
        agree=gap < 1e-9,
    )

    jobs = {
        "180 × 120 ports: the spectrum": (_largest_spectrum, 300),
        "180 × 120 ports: from ports to a 41-point outage curve": (_largest_curve, 500),
    }
    peaks = [(name, peak_memory(job), limit) for name, (job, limit) in jobs.items()]
    yield Table(
        ["Job", "Peak memory", "Limit", "Met"],
        [[name, f"{mb:.0f} MB", f"{limit} MB", verdict(mb < limit)] for name, mb, limit in peaks],
        failed=any(mb >= limit for _, mb, limit in peaks),
    )


def _clarke(width, count):
    return fasnb.Correlation(fasnb.Ports.grid(width, count), fasnb.Clarke())


def _largest_spectrum():
    return _clarke(*LARGEST).eigenvalues


def _largest_curve():
    blocks = fasnb.fit_blocks(_clarke(*LARGEST), mu2=0.96)
    return fasnb.outage(blocks, fasnb.Link(users=7), fasnb.from_db(np.linspace(-10, 10, 41)))


def _dense_eigenvalues(width, count):
    points = fasnb.Ports.grid(width, count).positions
    return np.linalg.eigvalsh(np.sinc(2 * cdist(points, points)))[::-1]


def _sum_of_squared_entries(width, count):
    """Sum over the lags between ports, each as often as it occurs."""
    lags = [np.arange(1 - n, n) for n in count]
    x, z = (lag * w / (n - 1) for lag, w, n in zip(lags, width, count, strict=True))
    often_x, often_z = (n - abs(lag) for lag, n in zip(lags, count, strict=True))
    return often_x @ np.sinc(2 * np.hypot(x[:, None], z)) ** 2 @ often_z
