"""How time and memory grow."""

from collections.abc import Iterator
from functools import partial

import numpy as np

import fasnb
from benchmarks import Table, peak_memory, timed, verdict
from benchmarks._baseline import fig_10

_ABOUT_TEN = 12  # "about ten times", with room for the noise of a timing
_21_600, _216_000 = ((6, 4), (180, 120)), ((6, 4), (600, 360))


def run() -> Iterator[Table]:
    """Multiply one size by ten at a time. Every job starts from the ports."""
    link, curve = fasnb.Link(7), partial(np.geomspace, 0.1, 10)
    line = partial(_line, fasnb.Link(3))
    tenfold = {
        "Spectrum, 21,600 → 216,000 ports on 6 × 4": (_spectrum, _21_600, _216_000),
        "`simulate`, the same ports, 7 users, γ = 2": (
            partial(_planar, link, 2, 2_000),
            _21_600,
            _216_000,
        ),
        "`simulate`, 10⁶ → 10⁷ samples": (partial(line, curve(41)), 10**6, 10**7),
        "`simulate`, 41 → 410 thresholds": (partial(line, samples=10**6), curve(41), curve(410)),
        "`simulate_tail`, 100 → 1,000 ports on 5": (partial(_tail, curve(41)), 100, 1000),
        "`simulate_tail`, 41 → 410 thresholds": (partial(_tail, count=100), curve(41), curve(410)),
        "`outage`, 41 → 410 thresholds": (_formula, curve(41), curve(410)),
    }
    rows, failed = [], False
    for name, (job, *sizes) in tenfold.items():
        before, after = (timed(partial(job, size))[0] for size in sizes)
        met = after <= _ABOUT_TEN * before
        rows.append([name, f"{after / before:.1f}", verdict(met)])
        failed |= not met
    yield Table(["Ten times the size", "Ratio of the times", "About 10 at most"], rows, failed)

    fewer = peak_memory(partial(line, curve(41), 10**6))
    crowded = fasnb.Link(32, m=4)
    jobs = {
        f"`simulate`, Fig. 10, 10⁷ samples (10⁶ take {fewer:.0f} MB)": (
            partial(line, curve(41), 10**7),
            1.1 * fewer,
        ),
        "`simulate`, 216,000 ports on 6 × 4, 7 users": (
            partial(_planar, link, 2, 2_000, _216_000),
            1000,
        ),
        "`simulate`, 43,200 ports on 8 × 6, 32 users, m = 4": (
            partial(_planar, crowded, 0.15, 100, ((8, 6), (240, 180))),
            1000,
        ),
    }
    peaks = [(name, peak_memory(job), limit) for name, (job, limit) in jobs.items()]
    yield Table(
        ["Job", "Peak memory", "Limit", "Met"],
        [[name, f"{mb:.0f} MB", f"{top:.0f} MB", verdict(mb < top)] for name, mb, top in peaks],
        failed=any(mb >= top for _, mb, top in peaks),
    )


def _clarke(antenna):
    return fasnb.Correlation(fasnb.Ports.grid(*antenna), fasnb.Clarke())


def _spectrum(antenna):
    return _clarke(antenna).eigenvalues


def _planar(link, gamma, samples, antenna):
    return fasnb.simulate(_clarke(antenna), link, gamma, samples, rng=0, progress=False)


def _line(link, gamma, samples):
    return fasnb.simulate(fig_10(), link, gamma, samples, rng=0, progress=False)


def _tail(gamma, count):
    corr = fasnb.Correlation(fasnb.Ports.line(5, count), fasnb.Jakes())
    return fasnb.simulate_tail(corr, fasnb.Link(3), gamma, rng=0, progress=False)


def _formula(gamma):
    return fasnb.outage(fasnb.fit_blocks(fig_10()), fasnb.Link(3), gamma)
