"""The chapters' claims repeat their simulations, which takes a while."""

import pytest


def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.name.startswith("test_claims_"):
            item.add_marker(pytest.mark.slow)
