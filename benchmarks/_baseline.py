"""The plain Monte Carlo that the simulators are measured against."""

from functools import partial

import numpy as np
from threadpoolctl import threadpool_limits

import fasnb
from benchmarks import timed
from fasnb.simulation._field import kept_rank
from fasnb.simulation._workers import available_cores

FIG_10_GAMMA = fasnb.from_db(np.linspace(-10, 10, 41))


def fig_10():
    """Return a new correlation of Fig. 10's line, so that no run reuses another's spectrum."""
    return fasnb.Correlation(fasnb.Ports.line(5, 100), fasnb.Jakes())


def fig_13():
    """Return a new correlation of Fig. 13's largest antenna."""
    return fasnb.Correlation(fasnb.Ports.grid((5, 3), (100, 60)), fasnb.Clarke())


def tuned_plain(corr, users, trial):
    """Return the plain simulation at the batch size and BLAS threads that run `trial` fastest.

    It takes the thresholds and the number of samples, and returns the counts of outages.
    """
    batches = [batch for batch in (32, 128, 512, 2048, 8192) if batch <= trial // 2]
    options = [
        partial(_plain_outages, corr, users, batch, threads)
        for batch in batches
        for threads in {1, available_cores()}
    ]
    return min(options, key=lambda option: timed(partial(option, 1.0, trial), repeats=2)[0])


def _plain_outages(corr, users, batch, threads, gamma, samples):
    """Count outages by float32 products with a factor of the rank that `simulate` keeps."""
    factor = np.ascontiguousarray(corr.factor(rank=kept_rank(corr)).T, np.float32)
    rng = np.random.default_rng(1)
    outages = np.zeros(np.shape(gamma), int)
    with threadpool_limits(threads):
        for start in range(0, samples, batch):
            count = min(batch, samples - start)
            power = rng.standard_normal((2 * users * count, len(factor)), np.float32) @ factor
            power = np.square(power, out=power).reshape(2 * users, count, -1)
            sir = power[:2].sum(axis=0) / power[2:].sum(axis=0)
            outages += np.searchsorted(np.sort(sir.max(axis=1)), gamma)
    return outages
