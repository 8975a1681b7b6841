"""The outage probability by counting outages among independent draws."""

from concurrent.futures import Executor
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from fasnb import _checks
from fasnb._progress import Progress, reporting
from fasnb._types import Floats, Ints, Seed
from fasnb.link import Link
from fasnb.simulation._channel import Channel
from fasnb.simulation._field import Model, checked_model
from fasnb.simulation._normals import root_key, stream
from fasnb.simulation._workers import Workers
from fasnb.simulation.estimate import Estimate, from_counts

_MAX_SAMPLES = 10**15
# Each batch has its own random stream and a size set by the problem alone, never by the workers.
_BATCH_SAMPLES, _BATCH_NORMALS, _BATCH_COST = 2**15, 2**20, 2**35


def simulate(
    model: Model,
    link: Link,
    gamma: ArrayLike,
    samples: int = 10**6,
    *,
    rng: Seed = None,
    executor: Executor | None = None,
    progress: Progress = None,
) -> Estimate:
    """Estimate the outage probability P(max_n SINR_n < γ), Eq. (25), by Monte Carlo.

    All thresholds share the same draws, so a curve costs no more than its highest point. About
    100 / P samples give a 10% standard error; below 1e-5 or so, use `simulate_tail`.

    Parameters
    ----------
    model : Correlation or BlockModel
        The correlation between the ports.
    link : Link
        The users, the noise and the fading.
    gamma : float or array_like
        SIR thresholds γ, linear, from 0 to infinity.
    samples : int
        Number of independent channel draws. Memory does not depend on it.
    rng : int or numpy.random.Generator, optional
        One seed gives the same counts on any executor and any number of workers. On another
        processor they differ only where rounding flips a borderline sample.
    executor : concurrent.futures.Executor, optional
        Where to run, such as Dask's ``client.get_executor()``. By default, on all cores.
    progress : bool or callable, optional
        Whether to draw a bar; by default one appears if the call is long. A function is called
        some 20 times a second with the share done and the `Estimate` so far (None at first),
        and stops the simulation by raising.

    Returns
    -------
    Estimate
        With the shape of `gamma`. Its 95% interval is Clopper and Pearson's, so it is valid at
        zero outages too.

    Examples
    --------
    >>> corr = fasnb.Correlation(fasnb.Ports.line(5, 100), fasnb.Jakes())
    >>> estimate = fasnb.simulate(corr, fasnb.Link(users=3), [3.16, 10], 200_000, rng=0)
    >>> estimate.value.round(2).tolist()
    [0.16, 0.67]
    """
    model = checked_model(model)
    _checks.instance("link", link, Link, "Try fasnb.Link(users=3).")
    thresholds = _checks.thresholds(gamma)
    samples = _checks.whole("samples", samples, 1, _MAX_SAMPLES)
    key = root_key(rng)
    outages, done = np.zeros(thresholds.shape, np.int64), 0

    def heartbeat() -> None:
        wanted = done and callable(progress)
        report(done / samples, from_counts(thresholds, outages, done, False) if wanted else None)

    with reporting(progress, "Simulating") as report, Workers(executor, heartbeat) as workers:
        channel = workers.run_here(lambda: Channel(model, link))
        batch = _batch_size(channel)
        step = batch
        if workers.remote:  # give a task enough batches to outweigh sending it
            step *= max(1, min(samples // (64 * batch), 16 + channel.field.nbytes // 10**6))
        tasks = (
            partial(
                _count, channel, thresholds, key, range(start, min(start + step, samples), batch)
            )
            for start in range(0, samples, step)
        )
        payload = channel.field.nbytes + thresholds.nbytes
        for counts in workers.run(tasks, channel.footprint(batch) + 8 * outages.nbytes, payload):
            outages += counts
            done = min(done + step, samples)
        estimate = from_counts(thresholds, outages, samples)
        report(1.0, estimate)
    return estimate


def _batch_size(channel: Channel) -> int:
    limits = (_BATCH_SAMPLES, _BATCH_NORMALS // channel.sample_size, _BATCH_COST // channel.cost())
    return max(1, int(min(limits)))


def _count(channel: Channel, gamma: Floats, key: int, starts: range) -> Ints:
    """Count the outages in the batches that begin at these sample numbers."""
    ceiling = float(gamma.max(initial=0, where=gamma < np.inf))
    outages = np.zeros(gamma.shape, np.int64)
    for start in starts:
        samples = channel.draw(stream(key, start), min(starts.step, starts.stop - start))
        outages += np.searchsorted(np.sort(channel.best_sinr(samples, ceiling)), gamma)
    return outages
