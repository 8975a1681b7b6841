import dataclasses
import pickle

import numpy as np
import pytest
from scipy import stats

from fasnb.simulation.estimate import from_counts


@pytest.mark.parametrize("outages", [0, 1, 37, 999, 1000])
def test_the_interval_is_clopper_and_pearsons(outages):
    estimate = from_counts(np.array(1.0), np.array(outages), 1000)
    assert (estimate.low, estimate.high) == pytest.approx(
        tuple(stats.binomtest(outages, 1000).proportion_ci()), rel=1e-6
    )


def test_relative_error():
    estimate = from_counts(np.array([1.0, 2, 3]), np.array([0, 20, 100]), 100)
    assert estimate.relative_error == pytest.approx([np.inf, 0.2, 0])


def test_an_estimate_is_a_value():
    estimate = from_counts(np.arange(1.0, 21), np.arange(20), 100)
    assert estimate == pickle.loads(pickle.dumps(estimate))
    assert repr(estimate) == "Estimate(<20 thresholds>, samples=100)"
    assert "at most 0.0362" in estimate._repr_html_()
    with pytest.raises(dataclasses.FrozenInstanceError):
        estimate.samples = 1
    with pytest.raises(ValueError, match="read-only"):
        estimate.value[0] = 1
