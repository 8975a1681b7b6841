"""The overlap formula, from a new antenna to a curve."""

from collections.abc import Iterator
from functools import partial

import numpy as np

import fasnb
from benchmarks import Row, Table, peak_memory, timed, verdict
from fasnb import Clarke, Jakes, Link, Ports

GAMMA = fasnb.from_db(np.linspace(-10, 10, 41))
CASES = {  # with the true outage at 0 dB, from tests/reference/curves.json
    "Fig. 10, 3 users": (Ports.line(5, 100), Jakes(), Link(3), 2.747e-3),
    "Fig. 11, 4 × 3, 6 users": (Ports.grid((4, 3), (60, 45)), Clarke(), Link(6), 5.409e-4),
}
LIMIT = 500  # MB


def run() -> Iterator[Row | Table]:
    """Time both formulas with the spectrum included, and weigh Fig. 12's largest antenna."""
    for name, (*case, truth) in CASES.items():
        block_seconds, block = timed(partial(_block, *case), repeats=9)
        seconds, curve = timed(partial(_overlap, *case), repeats=9)
        ratio = curve[20] / truth
        yield Row(
            f"`outage_overlap` at 41 thresholds, {name}",
            seconds,
            "`fit_blocks` and `outage`",
            block_seconds,
            target=1 / 10,
            answers=f"at 0 dB, {ratio:.2f} and {block[20] / truth:.1f} times the truth",
            agree=0.8 < ratio < 1.25,
        )
    peak = peak_memory(partial(_overlap, Ports.grid((6, 4), (180, 120)), Clarke(), Link(7)))
    job = "180 × 120 ports on 6 × 4: from ports to a 41-point overlap curve"
    yield Table(
        ["Job", "Peak memory", "Limit", "Met"],
        [[job, f"{peak:.0f} MB", f"{LIMIT} MB", verdict(peak < LIMIT)]],
        failed=peak >= LIMIT,
    )


def _overlap(ports, model, link):
    return fasnb.outage_overlap(fasnb.Correlation(ports, model), link, GAMMA)


def _block(ports, model, link):
    return fasnb.outage(fasnb.fit_blocks(fasnb.Correlation(ports, model)), link, GAMMA)
