import pytest

from fasnb_widgets import Scenario


@pytest.fixture
def scenario():
    return Scenario()


@pytest.fixture
def opened():
    """Takes a view and gives it back. At the end its work must be free of faults; it is closed."""
    views = []
    yield lambda view: views.append(view) or view
    for view in views:
        view.cancel()
        view.wait(60)
        view.close()
