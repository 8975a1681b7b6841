"""What the trials share: a scenario, the studio's link, and the manual's configurations."""

import os
import re
from pathlib import Path

import pytest
from playwright.sync_api import Page, expect

import fasnb
from tests.browser.outage_check import assert_shows

ROOT = Path(__file__).parents[2]
SETTING = fasnb.Setting(fasnb.Ports.line(2, 40), link=fasnb.Link(users=4))
QUERY = fasnb.to_query(SETTING)


def need(found: str | None, reason: str) -> str:
    """Return a program that was found. Without it skip the test, or in CI fail it."""
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    return found


def documented(language: str, holding: str) -> str:
    """Return the one block of code in deploy.md that has this language and holds these words."""
    manual = (ROOT / "docs" / "deploy.md").read_text("utf-8")
    blocks = re.findall(rf"^```{language}\n(.*?)^```", manual, re.DOTALL | re.MULTILINE)
    (block,) = (block for block in blocks if holding in block)
    return block


def get_link(page: Page) -> str:
    """Press the studio's Get link, and return the link."""
    page.get_by_role("button", name="Get link").click()
    field = page.locator("input.fasnb-address")
    expect(field).to_have_value(re.compile("^http"))
    return field.input_value()


def assert_works(page: Page, setting: fasnb.Setting) -> None:
    """Wait for the studio's curve, and for its watch on the kernel to get the server's answer."""
    assert_shows(page, setting)
    with page.expect_response(re.compile("no_track_activity")) as answer:
        pass
    assert answer.value.ok
    expect(page.locator(".fasnb-lost").first).to_be_empty()
