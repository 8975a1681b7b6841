"""Fixtures for the trials on other hosts. `make hosts` runs them."""

import pytest

from tests.browser import pages
from tests.hosts.trial import need


@pytest.fixture
def browser():
    need(pages.find_chromium(), pages.NO_CHROMIUM)
    with pages.chromium() as browser:
        yield browser


@pytest.fixture
def page(browser):
    with pages.guarded_page(browser) as page:
        yield page
