import tracemalloc

import numpy as np
import pytest
from scipy import stats

import fasnb
from fasnb.simulation import _workers
from tests.reference import cases, correlation_of
from tests.simulation.plain import LINKS, MODELS, best_sinr, standard_errors_apart

LINE, LINK = MODELS["real"], fasnb.Link(3)


@pytest.mark.slow
@pytest.mark.parametrize(("seed", "case"), list(enumerate(cases("simulation"))))
def test_reference_counts(seed, case):
    samples = case["samples"] // (2 if case["outages"] < 1000 else 10)
    link = fasnb.Link(case["users"])
    estimate = fasnb.simulate(correlation_of(case), link, case["gamma"], samples, rng=seed)
    assert standard_errors_apart(estimate.outages, samples, case["outages"], case["samples"]) < 4


@pytest.mark.parametrize("case", cases("noise_and_fading"))
def test_block_model_with_noise_and_fading(case):
    blocks = fasnb.BlockModel(case["sizes"], case["mu2"])
    link = fasnb.Link(case["users"], case["snr"], case["m"])
    estimate = fasnb.simulate(blocks, link, case["gamma"], 200_000, rng=0)
    assert stats.binomtest(estimate.outages, 200_000, case["converged"]).pvalue > 1e-4


@pytest.mark.parametrize("link", LINKS, ids=repr)
@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_every_link_against_a_direct_simulation(model, link):
    best = best_sinr(model.matrix(), link, 10_000)
    gamma = np.quantile(best, [0.05, 0.5, 0.95])
    estimate = fasnb.simulate(model, link, gamma, 40_000, rng=1)
    assert standard_errors_apart(estimate.outages, 40_000, np.array([500, 5000, 9500]), 10_000) < 4


@pytest.mark.parametrize(
    "model",
    [
        fasnb.Correlation(fasnb.Ports([0]), fasnb.Clarke()),
        fasnb.Correlation(fasnb.Ports([0.3] * 50), fasnb.Clarke()),
        fasnb.BlockModel([7], 1),
    ],
)
def test_coincident_ports_are_one_port(model):
    estimate = fasnb.simulate(model, LINK, 0.5, 100_000, rng=0)
    assert stats.binomtest(estimate.outages, 100_000, 1 - 1.5**-2).pvalue > 1e-4


@pytest.mark.parametrize("snr", [1e-300, 1e300])
def test_extreme_noise_does_not_leave_single_precision(snr):
    estimate = fasnb.simulate(fasnb.BlockModel([1], 0), fasnb.Link(1, snr), snr, 50_000, rng=0)
    assert stats.binomtest(estimate.outages, 50_000, 1 - np.exp(-1)).pvalue > 1e-4


def test_thresholds_keep_their_shape_and_the_extremes_are_exact():
    estimate = fasnb.simulate(LINE, LINK, [[np.inf, 2], [0, 2]], 1000, rng=0)
    assert estimate.outages[0, 1] == estimate.outages[1, 1] > 0
    for field in (estimate.value, estimate.low, estimate.high):
        assert field[:, 0].tolist() == [1, 0]
    assert estimate.relative_error[:, 0].tolist() == [0, 0]
    assert fasnb.simulate(LINE, LINK, [], 10).value.shape == (0,)
    assert isinstance(fasnb.simulate(LINE, LINK, 1, 10).value, float)


def test_early_rejection_changes_no_count():
    corr = fasnb.Correlation(fasnb.Ports.grid((2, 1), (40, 20)), fasnb.Clarke())
    alone, with_high = (fasnb.simulate(corr, LINK, g, 5000, rng=0) for g in ([4], [4, 1e30]))
    assert alone.outages[0] == with_high.outages[0] > 100


def test_seeds():
    def run(rng):
        return fasnb.simulate(LINE, LINK, [1, 2, 4], 20_000, rng=rng)

    generator = np.random.default_rng(5)
    assert run(5) == run(generator)
    assert run(5) != run(generator)
    assert run(5) != run(6)


def test_intervals_hold_a_known_answer():
    gamma = np.array([0.01, 0.05, 0.3, 3])
    truth = (1 - (1 + gamma) ** -2) ** 3
    runs = [fasnb.simulate(fasnb.BlockModel([3], 0), LINK, gamma, 3000, rng=s) for s in range(200)]
    assert np.mean([(r.low <= truth) & (truth <= r.high) for r in runs], axis=0).min() >= 0.9


def peak_bytes(*arguments):
    tracemalloc.start()
    try:
        fasnb.simulate(*arguments)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def test_memory_does_not_grow_with_samples(monkeypatch):
    monkeypatch.setattr(_workers, "available_cores", lambda: 1)
    assert peak_bytes(LINE, LINK, 1, 10**6) < 1.1 * peak_bytes(LINE, LINK, 1, 10**5)


def test_a_large_crowded_antenna_on_a_host_of_many_cores(monkeypatch):
    monkeypatch.setattr(_workers, "available_cores", lambda: 64)
    corr = fasnb.Correlation(fasnb.Ports.grid((8, 6), (240, 180)), fasnb.Clarke())
    assert peak_bytes(corr, fasnb.Link(32, m=4), 0.05, 500) < 450e6


@pytest.mark.parametrize(
    ("changes", "error", "message"),
    [
        ({"model": np.eye(2)}, TypeError, "Correlation or a BlockModel"),
        ({"link": 3}, TypeError, "link must be a Link"),
        ({"gamma": -5}, ValueError, "from_db"),
        ({"gamma": np.nan}, ValueError, "NaN"),
        ({"samples": 0}, ValueError, "samples must be from 1"),
        ({"samples": 2.5}, ValueError, "whole number"),
        ({"rng": -1}, ValueError, "rng must be"),
        ({"executor": 4}, TypeError, "get_executor"),
        ({"progress": "yes"}, TypeError, "progress must be"),
        ({"model": fasnb.BlockModel([10**6], 0), "link": fasnb.Link(1000)}, ValueError, "memory"),
    ],
)
def test_bad_input(changes, error, message):
    with pytest.raises(error, match=message):
        fasnb.simulate(**{"model": LINE, "link": LINK, "gamma": 1} | changes)
