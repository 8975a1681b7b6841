"""Checks that a studio shows the outage of a given setting, in its readout and in its plot."""

import re

import numpy as np
from playwright.sync_api import Page, expect

import fasnb

READOUT = ".fasnb-outage .fasnb-readout"

_TICKS = "ticks => ticks.map(tick => [tick.textContent, tick.getAttribute('transform')])"
_LINES = "lines => lines.map(line => line.getAttribute('d') ?? '')"
_NUMBER = re.compile(r"-?\d+\.?\d*(?:e[-+]?\d+)?")
_SUPERSCRIPTS = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")
_TICK_OFFSET = 0.5  # d3 moves ticks by half a pixel, to keep them sharp


def assert_shows(page: Page, setting: fasnb.Setting, timeout_ms: float | None = None) -> None:
    """Wait for the block model's outage in words, and find its curve among the drawn ones."""

    def outage(gamma):
        return fasnb.outage(setting.blocks, setting.link, gamma)

    words = re.compile(rf"block model gives {re.escape(f'{outage(setting.gamma):.3g}')}0*\b")
    expect(page.locator(READOUT)).to_contain_text(words, timeout=timeout_ms)
    for _ in range(60):
        for db, drawn in _curves(page):
            if len(db) > 10 and np.allclose(drawn, outage(fasnb.from_db(db)), rtol=0.01, atol=1e-9):
                return
        page.wait_for_timeout(500)
    raise AssertionError(f"No drawn curve is the outage of {fasnb.to_query(setting)}.")


def _curves(page: Page) -> list[tuple[np.ndarray, np.ndarray]]:
    """Return each line's thresholds in dB and outages, from its pixels and the axes' ticks."""
    plot = page.locator(".fasnb-plot-outage")
    across, up = [], []
    for label, transform in plot.locator(".axis .tick").evaluate_all(_TICKS):
        x, y = map(float, _NUMBER.findall(transform))
        if label and y == 0:
            across.append((x - _TICK_OFFSET, float(label.replace("−", "-"))))
        elif label:
            exponent = 0 if label == "1" else int(label[2:].translate(_SUPERSCRIPTS))
            up.append((y - _TICK_OFFSET, exponent))
    if min(len(across), len(up)) < 2:
        return []
    to_db, to_exponent = (np.poly1d(np.polyfit(*np.transpose(each), 1)) for each in (across, up))
    paths = plot.locator("path.line").evaluate_all(_LINES)
    pixels = [np.array(_NUMBER.findall(path), float).reshape(-1, 2).T for path in paths]
    return [(to_db(x), 10 ** to_exponent(y)) for x, y in pixels]
