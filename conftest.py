"""What the examples in docstrings and the notebooks need to run as tests."""

import numpy as np
import pytest

import fasnb


@pytest.fixture(autouse=True)
def _example_names(doctest_namespace):
    doctest_namespace.update(fasnb=fasnb, np=np)


def pytest_collectstart(collector):
    """Let nbval pass over a picture in HTML, as it does over a PNG, and compare the text."""
    if hasattr(collector, "sanitize_patterns"):
        collector.sanitize_patterns['<img class="fasnb-picture"[^>]*>'] = ""
