"""Which cases of a costly test run on every change, and which only in the thorough run."""

import pytest


def first_always(cases):
    """Return the cases as parameters, with all but the first marked as thorough."""
    first, *others = cases
    return [first, *(pytest.param(case, marks=pytest.mark.thorough) for case in others)]
