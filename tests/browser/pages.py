"""Chromium, and pages that may talk to their own server only. Benchmarks use these too."""

import contextlib
import os
import re
import shutil
import uuid
from collections.abc import Iterator
from typing import Any

from playwright.sync_api import Browser, Page, expect, sync_playwright

TIMEOUT_MS = 60_000
NO_CHROMIUM = "Chromium is not on PATH: install it, or set FASNB_CHROMIUM to its executable"

# The headless shell comes first, as it spends nothing on a window's own controls.
_NAMES = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome", "chrome")
_OUTSIDE = re.compile(r"^(http|ws)s?://(?!(localhost|127\.0\.0\.1)[:/])")
# Notebook 7 may read a setting before it has loaded it, with or without widgets.
_NOTEBOOKS_OWN = re.compile(r".*\(reading 'schema'\)\n.*/static/notebook/notebook_core")
# No other name resolves, so the browser's own background requests go nowhere either.
_FLAGS = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1"]
# A notebook that has just been opened may still be asking for its kernel.
_SHUT_DOWN = """async () => {
    await window.jupyterapp?.shell.currentWidget?.sessionContext?.ready;
    await window.jupyterapp?.serviceManager.sessions.shutdownAll();
}"""


def find_chromium() -> str | None:
    """Return the browser that FASNB_CHROMIUM names, or else the first one on PATH."""
    return os.environ.get("FASNB_CHROMIUM") or next(filter(None, map(shutil.which, _NAMES)), None)


@contextlib.contextmanager
def chromium() -> Iterator[Browser]:
    """Run a headless Chromium."""
    executable = find_chromium()
    if executable is None:
        raise RuntimeError(NO_CHROMIUM)
    expect.set_options(timeout=TIMEOUT_MS)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=executable, args=_FLAGS)
        with contextlib.closing(browser):
            yield browser


@contextlib.contextmanager
def guarded_page(browser: Browser, **options: Any) -> Iterator[Page]:
    """Open a page as a new visitor, and fail at the end after an outside request or a JS error.

    `options` are those of `Browser.new_context`. Pages opened from `page.context` are watched too.
    """
    faults: list[str] = []

    def block(route):
        faults.append(f"Outside request: {route.request.url}")
        route.abort()

    def note(event):
        if not _NOTEBOOKS_OWN.match(stack := event.error.stack or str(event.error)):
            faults.append(f"Page error: {stack}")

    # A spinner, drawn in software, would take a core from the server.
    usual = {"viewport": {"width": 1440, "height": 1000}, "reduced_motion": "reduce"}
    context = browser.new_context(**usual | options)
    with contextlib.closing(context):
        context.set_default_timeout(TIMEOUT_MS)
        context.route(_OUTSIDE, block)
        context.on("weberror", note)
        try:
            yield context.new_page()
        finally:
            seen = list(faults)
            for page in context.pages:
                leave(page)
    assert not seen, "\n".join(seen)


def leave(page: Page) -> None:
    """Leave a page as a visitor does, so that its kernel is shut down."""
    if "/lab" in page.url:
        page.evaluate(_SHUT_DOWN)
    page.goto("about:blank")


def open_in_voila(page: Page, url: str, notebook: str, query: str = "") -> None:
    """Open a notebook under the Voila server at `url`, and wait until its cells show."""
    page.goto(f"{url}/voila/render/{notebook}{'?' if query else ''}{query}")
    expect(page.locator("#rendered_cells")).to_be_visible()


def open_in_lab(page: Page, url: str, notebook: str) -> None:
    """Open a notebook, alone in a new workspace, and wait for its kernel."""
    page.goto(f"{url}/lab/workspaces/{uuid.uuid4().hex}/tree/{notebook}")
    wait_for_kernel(page)
    page.evaluate("jupyterapp.restored.then(() => jupyterapp.shell.collapseLeft())")


def wait_for_kernel(page: Page) -> None:
    """Wait until the open notebook's kernel is idle."""
    page.wait_for_function(
        """() => {
            const kernel = window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel;
            return kernel?.connectionStatus === "connected" && kernel.status === "idle";
        }"""
    )


def run_all_in_lab(page: Page, url: str, notebook: str) -> None:
    """Open a notebook in the JupyterLab at `url`, do Run All, and wait for the last cell."""
    open_in_lab(page, url, notebook)
    assert page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')"), (
        f"A cell of {notebook} failed."
    )
