"""How often the 95% intervals hold a known answer, over 100 seeds."""

from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from multiprocessing import get_context

import numpy as np

import fasnb
from benchmarks import Table, verdict
from fasnb.simulation._workers import available_cores

ON_REQUEST = True
_SEEDS, _LOW, _HIGH = 100, 0.93, 0.97


def run() -> Iterator[Table]:
    """Simulate block models, whose outage `fasnb.outage` gives."""
    three, two = fasnb.BlockModel([15, 9, 4], 0.95), fasnb.BlockModel([4, 3], 0.9)
    dense = fasnb.BlockModel([200, 1, 1], 1)  # a subset of the ports is a poor guide to this one
    counting, tail = partial(fasnb.simulate, samples=10**5), fasnb.simulate_tail
    faded, rician = fasnb.Link(3, snr=10, m=2), fasnb.Link(2, rice=2)
    studies = [
        ("`simulate`", counting, three, False, fasnb.Link(3), [0.05, 0.15, 0.3, 1]),
        ("`simulate`", counting, two, True, faded, [0.1, 0.2, 0.5, 2]),
        ("`simulate_tail`", tail, three, False, fasnb.Link(3), [0.05, 0.15, 0.3, 1]),
        ("`simulate_tail`", tail, three, True, fasnb.Link(1), [0.08, 0.2, 0.5, 2]),
        ("`simulate_tail`", tail, two, True, faded, [0.02, 0.05, 0.2, 2]),
        ("`simulate_tail`", tail, two, False, rician, [0.02, 0.05, 0.2, 2]),
        ("`simulate_tail`", tail, dense, True, fasnb.Link(3), [1e-4, 1e-3, 0.01, 1]),
    ]
    rows, of_tail = [], []
    for name, estimator, blocks, as_matrix, link, gamma in studies:
        truth = fasnb.outage(blocks, link, gamma)
        model = fasnb.Correlation.from_matrix(blocks.matrix()) if as_matrix else blocks
        with ProcessPoolExecutor(available_cores(), get_context("spawn")) as pool:
            runs = list(pool.map(partial(_one_seed, estimator, model, link, gamma), range(_SEEDS)))
        held = np.mean([(run.low <= truth) & (truth <= run.high) for run in runs], axis=0)
        if estimator is tail:
            of_tail.append(held)
        rows.append(
            [
                name,
                f"{blocks.sizes.tolist()}, μ² = {blocks.mu2:g}"
                + (", as a matrix" if as_matrix else ""),
                f"`{link}`",
                ", ".join(f"{outage:.0e}" for outage in truth),
                ", ".join(f"{share:.0%}" for share in held),
            ]
        )
    yield Table(["Estimator", "Blocks", "Link", "True outages", "Held"], rows)
    # One case's share has a standard error of 2%, so the target is for the cases together.
    shares = {"the lowest threshold": np.mean(of_tail, axis=0)[0], "all four": np.mean(of_tail)}
    met = {name: _LOW <= share <= _HIGH for name, share in shares.items()}
    yield Table(
        [
            f"`simulate_tail`, {_SEEDS * len(of_tail)} runs, at",
            "Held",
            f"{_LOW:.0%} to {_HIGH:.0%}",
        ],
        [[name, f"{share:.1%}", verdict(met[name])] for name, share in shares.items()],
        not all(met.values()),
    )


def _one_seed(estimator, model, link, gamma, seed):
    with ThreadPoolExecutor(1) as thread:  # the seeds already fill the cores
        return estimator(model, link, gamma, rng=seed, executor=thread, progress=False)
