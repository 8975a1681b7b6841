"""Lets the examples in docstrings use `fasnb` and `np` without importing them."""

import numpy as np
import pytest

import fasnb


@pytest.fixture(autouse=True)
def _example_names(doctest_namespace):
    doctest_namespace.update(fasnb=fasnb, np=np)
