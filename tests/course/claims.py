"""How a simulation is held against a number in the prose, whatever its seed."""

import numpy as np


def assert_quoted(estimate, quoted, rounding):
    """The prose may be off by its rounding, and the estimate by four standard errors."""
    error = estimate.value * estimate.relative_error
    assert np.all(np.abs(estimate.value - quoted) < rounding + 4 * error), (estimate, quoted)
