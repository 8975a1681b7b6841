"""What the prose of chapter 2 says."""

import numpy as np
import pytest

import fasnb
from tests.course.claims import assert_quoted

LINK = fasnb.Link(3)


def jakes(count):
    return fasnb.Correlation(fasnb.Ports.line(4, count), fasnb.Jakes())


def truth(count, db):
    return fasnb.simulate(jakes(count), LINK, fasnb.from_db(db), 100_000, rng=0)


def constant(count, db):
    return fasnb.outage(fasnb.BlockModel.constant(4, count), LINK, fasnb.from_db(db))


def test_the_port_above_is_more_alike_than_the_next_in_number():
    sigma = fasnb.Correlation(fasnb.Ports.grid((1.4, 0.8), (8, 5)), fasnb.Clarke()).matrix()
    assert sigma[7, [15, 8]].round(2).tolist() == [0.76, 0.06]


def test_neighbours_against_the_average():
    assert round(jakes(200).matrix()[0, 1], 3) == 0.996
    means = [jakes(count).matrix()[np.triu_indices(count, 1)].mean() for count in (100, 400)]
    assert np.round(means, 3).tolist() == [0.069, 0.077]


def test_the_constant_model_is_fair_for_a_few_ports():
    assert constant(9, 5) == pytest.approx(truth(9, 5).value, rel=0.05)


def test_the_truth_saturates_and_the_constant_model_does_not():
    assert_quoted(truth(40, 5), 0.26, 0.005)
    assert_quoted(truth(120, 5), 0.22, 0.005)
    assert (round(constant(40, 5), 1), round(constant(120, 5), 3)) == (0.1, 0.001)


def test_the_error_grows_as_the_threshold_falls():
    assert truth(100, 5).value / constant(100, 5) == pytest.approx(60, rel=0.05)
    assert_quoted(truth(100, 0), 0.008, 0.0005)
    assert f"{constant(100, 0):.0e}" == "3e-11"
