import numpy as np
import pytest
from scipy import integrate, special, stats

import fasnb
from fasnb import BlockModel, Link
from tests.analysis import oracles

BLOCKS = BlockModel([5, 3, 1], 0.9)
ONE_PORT = BlockModel([1], 0)
LINKS = [Link(1), Link(2), Link(4, snr=10, m=2, rice=3), Link(5, switching="fast")]


@pytest.mark.parametrize("users", [2, 5, 1000])
def test_rate_of_one_port_against_interferers(users):
    expected = 1 / ((users - 1) * np.log(2))
    assert fasnb.ergodic_rate(ONE_PORT, Link(users)) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("snr", [0.01, 2, 1e9])
def test_rate_of_one_port_in_noise(snr):
    expected = np.exp(1 / snr) * special.exp1(1 / snr) / np.log(2)
    assert fasnb.ergodic_rate(ONE_PORT, Link(1, snr=snr)) == pytest.approx(expected, rel=1e-6)


def test_rate_where_the_curve_is_steep():
    def success(gamma):
        return (1 - stats.gamma.cdf(gamma, 64, scale=100 / 64) ** 5000) / (1 + gamma)

    expected = integrate.quad(success, 0, 400, points=[130, 150, 180])[0] / np.log(2)
    rate = fasnb.ergodic_rate(BlockModel([5000], 0), Link(1, snr=100, m=64))
    assert rate == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("link", LINKS, ids=repr)
def test_rate_matches_a_simulation(link):
    rates = np.log2(1 + oracles.best_sinr([5, 3, 1], 0.9, link, 40_000, np.random.default_rng(2)))
    assert fasnb.ergodic_rate(BLOCKS, link) == pytest.approx(rates.mean(), abs=4 * stats.sem(rates))


def test_threshold_inverts_equation_38():
    probability = np.array([[1e-250, 1e-9], [0.5, 0.999]])
    expected = np.expm1(-np.log1p(-(probability ** (1 / 4))) / 2)
    gamma = fasnb.outage_threshold(BlockModel([4], 0), Link(3), probability)
    assert gamma == pytest.approx(expected, rel=1e-9, abs=0)


@pytest.mark.parametrize("link", LINKS, ids=repr)
def test_threshold_inverts_outage(link):
    probability = [0.9, 0, 1e-12, 1, 0.01]
    gamma = fasnb.outage_threshold(BLOCKS, link, probability)
    assert gamma[[1, 3]].tolist() == [0, np.inf]
    assert fasnb.outage(BLOCKS, link, gamma) == pytest.approx(probability, rel=1e-6, abs=0)


def test_gain_without_a_pool_counts_the_users_served():
    gamma = [0, 0.5, 4, np.inf]
    expected = 4 * (1 - fasnb.outage(BLOCKS, Link(4), gamma))
    assert fasnb.multiplexing_gain(BLOCKS, Link(4), gamma) == pytest.approx(expected, rel=1e-12)


def test_gain_with_a_pool_matches_choosing_the_best_users():
    sinr = oracles.best_sinr([5, 3, 1], 0.9, Link(4), 70_000, np.random.default_rng(3))
    served = (np.sort(sinr.reshape(-1, 7))[:, -4:] >= 1).sum(axis=1)
    gain = fasnb.multiplexing_gain(BLOCKS, Link(4), 1, pool=7)
    assert gain == pytest.approx(served.mean(), abs=4 * stats.sem(served))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fasnb.outage_threshold(BLOCKS, Link(3), 5), "probability must be from 0 to 1"),
        (lambda: fasnb.outage_threshold(BLOCKS, Link(3), 1e-290), "from 1e-250"),
        (lambda: fasnb.outage_threshold(BLOCKS, Link(3), 1 - 1e-12), "to 1 − 1e-8"),
        (lambda: fasnb.outage_threshold(ONE_PORT, Link(1, snr=1e-200), 1e-200), "no threshold"),
        (lambda: fasnb.multiplexing_gain(BLOCKS, Link(3), 1, pool=2), "pool must be from 3"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize("users", [2, 1000])
def test_a_huge_pool_takes_no_memory_and_magnifies_no_error(users):
    blocks, link = fasnb.BlockModel([15, 9, 4], 0.97), fasnb.Link(users)
    gamma = 1e14 ** (1 / (users - 1)) - 1  # which one port reaches once in 1e14
    gain = fasnb.multiplexing_gain(blocks, link, np.full(300_000, gamma), pool=10**9)
    assert 0 <= gain.max() <= 1.02 * 1e9 * 28e-14
