"""The deep tail of the true channel."""

import json
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

import fasnb
from benchmarks import Row, timed
from benchmarks._baseline import FIG_10_GAMMA, fig_10, tuned_plain

_SEEDS = 5


def run() -> Iterator[Row]:
    """Time the slowest of several seeds, as the work depends on the seed."""
    cases = json.loads((Path(__file__).parents[1] / "tests/reference/tail.json").read_text())
    known = next(case for case in cases if (case["users"], case["gamma"]) == (3, 0.1))
    plain_outages = tuned_plain(fig_10(), 3, trial=50_000)
    plain_seconds, seen = timed(lambda: plain_outages(0.1, 10**7), repeats=1)
    for job, gamma, target in (
        ("Fig. 10, 3 users, −10 dB, to 10%", FIG_10_GAMMA[:1], 1),
        ("Its whole 41-point curve, to 10%", FIG_10_GAMMA, None),
    ):
        times, runs = zip(*(timed(partial(_tail, gamma, s), 1) for s in range(_SEEDS)), strict=True)
        values = np.array([estimate.value[0] for estimate in runs])
        errors = np.hypot(
            [estimate.relative_error[0] for estimate in runs], known["relative_error"]
        )
        yield Row(
            job,
            max(times),
            f"10⁷ plain samples, which see {seen} outages",
            plain_seconds,
            target,
            f"{values.min():.2e} to {values.max():.2e} in {_SEEDS} runs; known {known['outage']}",
            agree=all(abs(np.log(values / known["outage"])) < 4 * errors)
            and all(estimate.converged.all() for estimate in runs),
        )


def _tail(gamma, seed):
    return fasnb.simulate_tail(fig_10(), fasnb.Link(3), gamma, 0.1, rng=seed, progress=False)
