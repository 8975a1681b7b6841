"""Input past a limit, refused within a second in a process capped at 1 GB."""

import io
import re
import sys
import time
from collections.abc import Iterator
from functools import partial

import numpy as np

import fasnb
from benchmarks import Table, duration, verdict
from benchmarks._big_files import FILES
from benchmarks._measure import in_a_new_process
from fasnb import BlockModel, Clarke, Correlation, Link, Ports, Sector, Setting

_SECONDS, _CAP = 1.0, 10**9
_LINK, _CROWD, _BLOCKS = Link(3), Link(1000, m=64), BlockModel([15, 9, 4], 0.97)


def _line(width=5, count=100, model=None):
    return Correlation(Ports.line(width, count), model or Clarke())


def _plane(side, count, model=None):
    return Correlation(Ports.grid((side, side), (count, count)), model or Clarke())


def _scattered(side, count):
    return Ports(side * np.random.default_rng(0).random((count, 2)))


def _ones(*shape):
    return np.broadcast_to(1.0, shape)


# Each kind of limit, with its cases: a pattern that the refusal must match, and the call.
_CALLS = {
    "Ports and their extent": [
        ("1,000,000", lambda: Ports.line(5, 10**12)),
        ("1,000,000", lambda: Ports.grid((5, 5), (10**6, 10**6))),
        ("1,000,000", lambda: Ports(_ones(10**6 + 1, 3))),
        ("1,000,000", lambda: Ports.line(1000, 10).resized(density=10**6)),
        ("1,000", lambda: Ports.line(1001, 10)),
        ("1,000", lambda: Ports([0, 1001])),
    ],
    "The link": [
        ("users", lambda: Link(1001)),
        ("m must", lambda: Link(3, m=65)),
        ("rice", lambda: Link(3, rice=2e6)),
    ],
    "Eigenmodes, or the order of a matrix": [
        ("modes", lambda: _plane(1000, 1000)),
        ("modes", lambda: Correlation(_scattered(100, 10**6), Clarke())),
        ("8,000", lambda: Correlation.from_matrix(_ones(10**6, 10**6))),
        ("8,000", lambda: Correlation.from_snapshots(_ones(2, 10**6))),
    ],
    "Memory of a spectrum": [
        ("spectrum", lambda: _line(1000, 10**6).eigenvalues),
        ("spectrum", lambda: _line(1000, 150_000).eigenvalues),
        ("spectrum", lambda: _line(100, 10**6, fasnb.VonMisesFisher(2, 1)).eigenvalues),
        ("spectrum", lambda: Correlation(_scattered(10, 10**6), Clarke()).eigenvalues),
    ],
    "Memory of any other array": [
        ("matrix", lambda: _line(5, 10**6).matrix()),
        ("matrix", lambda: BlockModel([10**6], 0.9).matrix()),
        ("factor", lambda: _plane(30, 1000).factor()),
        ("snapshots", lambda: Correlation.from_snapshots(_ones(10**9, 2))),
        ("waves", lambda: fasnb.plane_waves(Ports.line(5, 100), Clarke(), 10**6, 10**6)),
    ],
    "Integrals over the angles": [
        ("too large", lambda: _line(300, 6000, Sector(np.pi))),
        ("too large", lambda: Sector(1).correlation([1000, 0, 0])),
        ("too long", lambda: _line(200, 10**6, Sector(2))),
        ("too long", lambda: Correlation(_scattered(20, 10**5), Sector(2))),
    ],
    "Blocks and formulas": [
        ("sizes", lambda: BlockModel(np.arange(1, 10**6 + 2), 0.9)),
        ("sum of sizes", lambda: BlockModel(np.arange(1, 10**6), 0.9)),
        ("mu2", lambda: BlockModel(_ones(10**6), np.linspace(0, 1.000001, 10**6))),
        ("size", lambda: fasnb.block_gain(np.arange(1, 10**6 + 2), 0.9, _LINK, 1)),
        ("count", lambda: fasnb.outage_independent(10**7, _LINK, 1)),
        ("order", lambda: fasnb.outage_laguerre(_BLOCKS, _LINK, 1, 10**6)),
        ("order", lambda: fasnb.outage_step(_BLOCKS, _LINK, 1, 10**6)),
        ("pool", lambda: fasnb.multiplexing_gain(_BLOCKS, _LINK, 1, 10**13)),
        ("probability", lambda: fasnb.outage_threshold(_BLOCKS, _LINK, 1e-300)),
        ("close to 1", lambda: fasnb.outage(BlockModel([5000], 1 - 1e-7), _LINK, 1)),
        ("close to 1", lambda: fasnb.outage_laguerre(BlockModel([50], 1 - 1e-7), _LINK, 1)),
    ],
    "Simulations and searches": [
        ("samples", lambda: fasnb.simulate(_BLOCKS, _LINK, 1, 10**16)),
        ("floor", lambda: fasnb.simulate_tail(_BLOCKS, _LINK, 1, floor=1e-31)),
        ("Simulating", lambda: fasnb.simulate(_plane(30, 1000), _LINK, 1)),
        ("Simulating", lambda: fasnb.simulate_tail(_line(1000, 10**6), _LINK, 1)),
        ("channels", lambda: fasnb.simulate(_plane(30, 100), _CROWD, 1)),
        ("channels", lambda: fasnb.simulate(BlockModel([10**6], 0.9), _CROWD, 1)),
        ("channels", lambda: fasnb.draw_channel(_plane(30, 100), _CROWD)),
        ("target", lambda: fasnb.most_users(Setting(target=1e-40))),
        ("too large", lambda: fasnb.saturation_density(Setting(Ports.grid((50, 50), (9, 9))))),
    ],
    "A scenario as a link": [
        ("link", lambda: fasnb.files.to_query(Setting(_scattered(5, 10**6)))),
    ],
}


def run() -> Iterator[Table]:
    """Make every call in one new process, whose address space is capped on Linux."""
    results = in_a_new_process(_try_all)
    rows = []
    for kind, outcomes in results.items():
        slowest = max(seconds for seconds, _fault in outcomes)
        faults = [f"case {n + 1}: {fault}" for n, (_, fault) in enumerate(outcomes) if fault]
        met = verdict(slowest < _SECONDS and not faults)
        rows.append([kind, len(outcomes), duration(slowest), "; ".join([met, *faults])])
    failed = any(row[-1] != verdict(True) for row in rows)
    yield Table(["Limit on", "Cases", "Slowest refusal", "Met"], rows, failed)


def _try_all():
    if sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (_CAP, _CAP))
    results = {
        "Files": [
            _refusal("limit|1,000,000", partial(reader, io.BytesIO(make())))
            for reader, make in FILES.values()
        ]
    }
    return results | {kind: [_refusal(*case) for case in cases] for kind, cases in _CALLS.items()}


def _refusal(words, call):
    """Return the call's time, and what is wrong with how it ended, if anything."""
    start, fault = time.perf_counter(), "accepted"
    try:
        call()
    except (ValueError, MemoryError) as error:
        fault = (
            "" if isinstance(error, ValueError) and re.search(words, str(error)) else repr(error)
        )
    return time.perf_counter() - start, fault
