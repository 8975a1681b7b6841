from functools import partial

import numpy as np
import pytest
from scipy import special

import fasnb
from fasnb import BlockModel, Link
from tests.analysis import oracles
from tests.reference import cases

BLOCKS = BlockModel([15, 9, 4], 0.95)
FORMS = {
    "31": partial(fasnb.outage_laguerre, BLOCKS),
    "35": partial(fasnb.outage_step, BLOCKS),
    "37": partial(fasnb.outage_step, BLOCKS, order=30),
    "39": partial(fasnb.block_gain, 10, 0.97),
}


def close(expected, rel):
    return pytest.approx(expected, rel=rel, abs=0)


@pytest.mark.parametrize("case", [case for case in cases("outage") if "step" in case])
def test_match_the_reference(case):
    arguments = BlockModel(case["sizes"], case["mu2"]), Link(case["users"]), case["gamma"]
    assert fasnb.outage_laguerre(*arguments) == close(case["laguerre30"], 1e-6)
    assert fasnb.outage_step(*arguments) == close(case["step"], 1e-4)
    assert fasnb.outage_step(*arguments, order=30) == close(case["step_laguerre30"], 1e-6)


@pytest.mark.parametrize("case", [case for case in cases("figures") if case["figure"] == 6])
def test_gains_match_figure_6(case):
    gain = fasnb.block_gain(case["size"], case["mu2"], Link(case["users"]), case["gamma"])
    assert gain == close(case["gain"], 1e-4)


@pytest.mark.parametrize(
    ("mu2", "users", "gamma", "order"), [(0.999, 2, 0.5, 25), (0.5, 12, 0.1, 7), (0.9, 3, 100, 1)]
)
def test_laguerre_form_matches_marcum_and_bessel(mu2, users, gamma, order):
    (x, w), (y, v) = special.roots_laguerre(order), special.roots_genlaguerre(order, users - 2)
    g = oracles.equation_30(gamma, 2 * x[:, None], 2 * y, mu2, users)
    expected = w @ g**6 @ v / special.gamma(users - 1)
    result = fasnb.outage_laguerre(BlockModel([6], mu2), Link(users), gamma, order)
    assert result == close(expected, 1e-8)


@pytest.mark.parametrize(("users", "gamma"), [(3, 1), (200, 0.01)])
def test_high_orders_converge(users, gamma):
    arguments = BlockModel([6, 3, 3], [0.8, 0.5, 0.1]), Link(users), gamma
    assert fasnb.outage_laguerre(*arguments, order=100) == close(fasnb.outage(*arguments), 1e-7)
    assert fasnb.outage_step(*arguments, order=300) == close(fasnb.outage_step(*arguments), 1e-5)


def test_the_limits_of_mu2_are_independent_antennas():
    link, gamma = Link(4), [0.2, 3]
    laguerre = fasnb.outage_laguerre(BlockModel([3, 2], 0), link, gamma)
    assert laguerre == close(fasnb.outage_independent(5, link, gamma), 1e-12)
    step = fasnb.outage_step(BlockModel([30, 1], 1), link, gamma)
    assert step == close(fasnb.outage_independent(2, link, gamma), 1e-12)


@pytest.mark.parametrize("equation", FORMS)
def test_shapes_and_extreme_thresholds(equation):
    form = FORMS[equation]
    result = form(Link(3), [[0, 5e-324, 1], [1e20, 1.7e308, np.inf]])
    assert result[0, 0] == 0
    assert np.isfinite(result[0, 1])
    assert result[0, 2] == close(form(Link(3), 1), 1e-14)
    assert result[1] == pytest.approx(0 if equation == "39" else 1, abs=1e-12)
    assert isinstance(form(Link(3), 1), float)


@pytest.mark.parametrize("equation", FORMS)
@pytest.mark.parametrize(
    ("link", "cause"),
    [
        (Link(1), "a single user"),
        (Link(3, snr=10), "noise"),
        (Link(3, m=2, rice=1), "Nakagami fading or Rician fading"),
        (Link(3, switching="fast"), "fast switching"),
    ],
)
def test_other_links_are_sent_elsewhere(equation, link, cause):
    with pytest.raises(ValueError, match=rf"Eq\. \({equation}\) does not cover {cause}.*simulate"):
        FORMS[equation](link, 1)


def test_gain_broadcasts_size_against_gamma():
    gain = fasnb.block_gain([[2], [50]], 0.97, Link(4), [0.5, 1, 2])
    assert gain.shape == (2, 3)
    assert gain[1, 2] == close(fasnb.block_gain(50, 0.97, Link(4), 2), 1e-12)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fasnb.outage_laguerre(BlockModel([3], 1), Link(3), 1), "needs mu2 below 1"),
        (lambda: fasnb.outage_laguerre(BlockModel([3], 1 - 1e-13), Link(3), 1), "too close to 1"),
        (lambda: fasnb.outage_step(BlockModel([3], 0), Link(3), 1), "needs mu2 above 0"),
        (lambda: fasnb.outage_laguerre(BLOCKS, Link(3), 1, order=400), "order must be from 1"),
        (lambda: fasnb.outage_step(BLOCKS, Link(3), 1, order=0), "order must be from 1"),
        (lambda: fasnb.block_gain(2.5, 0.9, Link(3), 1), "size must be a whole number"),
        (lambda: fasnb.block_gain([2, 3], 0.9, Link(3), [1, 2, 3]), "must broadcast"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
