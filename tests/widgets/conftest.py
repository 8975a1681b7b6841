import pytest

from fasnb_widgets import Scenario, Studio
from tests.widgets.page import put_on_page


@pytest.fixture
def scenario():
    return Scenario()


@pytest.fixture
def opened():
    """Puts a view on a page. At the end its work must be free of faults, and it is closed."""
    views = []

    def open_view(view):
        views.append(view)
        put_on_page(view)
        return view

    yield open_view
    for view in views:
        for each in view._views if isinstance(view, Studio) else [view]:
            if each._built:
                each.cancel()
                each.wait(60)
        view.close()
