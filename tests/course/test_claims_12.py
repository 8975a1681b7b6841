"""What the prose of chapter 12 says."""

import numpy as np
import pytest
from scipy import special

import fasnb
from tests.course.claims import assert_quoted
from tests.reference import true_curves

LINK = fasnb.Link(3)


def line(width, count):
    return fasnb.Correlation(fasnb.Ports.line(width, count), fasnb.Jakes())


def block(size, spacing, gamma=1):
    return fasnb.outage(fasnb.BlockModel([size], abs(special.j0(2 * np.pi * spacing))), LINK, gamma)


def chain(width, count, gamma=1):
    single = fasnb.outage_independent(1, LINK, gamma)
    return single * (block(2, width / (count - 1), gamma) / single) ** (count - 1)


def test_the_formula_holds_on_the_sparse_antenna():
    corr = fasnb.Correlation(fasnb.Setting().ports.resized(density=2), fasnb.Jakes())
    formula = fasnb.outage_overlap(corr, LINK, 1)
    assert_quoted(fasnb.simulate(corr, LINK, 1, 200_000, rng=0), formula, formula / 10)


@pytest.mark.parametrize("spacing", [0.02, 0.1, 0.18, 0.3])
def test_three_ports(spacing):
    truth = fasnb.simulate(line(2 * spacing, 3), LINK, 1, 200_000, rng=0).value
    assert chain(2 * spacing, 3) == pytest.approx(truth, rel=0.03)
    if spacing < 0.2:
        assert block(2, spacing) * block(1, spacing) < truth < block(3, spacing)


def test_the_chain_saturates():
    assert chain(5, 400) == pytest.approx(chain(5, 100), rel=0.1)
    sparse = fasnb.simulate(line(5, 20), LINK, 1, 100_000, rng=0)
    assert_quoted(sparse, 2 * chain(5, 20), chain(5, 20) / 5)


def test_the_state_of_the_aperture_in_outage():
    factor = line(2, 20).factor()
    normals = np.random.default_rng(1).standard_normal((3, 2, 40_000, factor.shape[1]))
    power = ((normals @ factor.T) ** 2).mean(axis=1)
    best = np.max(power[0] / power[1:].sum(axis=0), axis=1)
    for decibels, means in [(-3, [0.4, 1.3]), (15, [1, 1])]:
        found = power[:2, best < fasnb.from_db(decibels)].mean(axis=(1, 2))
        assert found == pytest.approx(means, abs=0.12)


@pytest.mark.parametrize(
    ("width", "decibels", "low", "high"), [(1, -15, 23, 38), (5, -3.9, 2, 3.3)]
)
def test_the_chain_is_optimistic_in_the_tail(width, decibels, low, high):
    count, gamma = 10 * width + 1, fasnb.from_db(decibels)
    truth = fasnb.simulate_tail(line(width, count), LINK, gamma, 0.05, rng=0).value
    assert 5e-6 < truth < 2e-5
    assert low < truth / chain(width, count, gamma) < high


def test_the_chain_is_within_a_factor_of_two_down_to_one_in_a_million():
    gamma = fasnb.from_db(np.arange(-8, 0, 0.5))
    formula = fasnb.outage_overlap(line(5, 100), LINK, gamma)
    assert 2e-7 < formula[formula < 2 * chain(5, 100, gamma)].min() < 5e-6


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_worst_ratios_with_one_interferer():
    worst = {"line": 0, "grid": 0}
    for setting, gamma, truth in true_curves("hard_curves"):
        if setting.link == fasnb.Link(2):
            ratio = fasnb.outage_overlap(setting.correlation, setting.link, gamma[0]) / truth[0]
            worst[setting.ports.layout] = max(worst[setting.ports.layout], ratio)
    assert worst == pytest.approx({"line": 1.5, "grid": 2}, rel=0.15)
