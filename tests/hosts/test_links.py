"""Links from Notebook 7 and JupyterLab, and to a preheated kernel."""

import shutil

import pytest
from playwright.sync_api import expect

import fasnb
from tests.browser import pages, servers
from tests.browser.outage_check import assert_shows
from tests.hosts.trial import QUERY, ROOT, SETTING, get_link

pytestmark = pytest.mark.browser

STUDIO = ROOT / "notebooks" / "studio.ipynb"
# Notebook 7 trips over its own plug-ins as it starts, with no widget on the page, and carries on.
IGNORE_NOTEBOOKS_OWN_ERRORS = """addEventListener("unhandledrejection", (event) => {
    const sources = event.reason?.stack?.match(/(blob|http):\\S+/g);
    if (sources?.every((each) => each.includes("/static/notebook/"))) event.preventDefault();
})"""


def test_a_link_from_a_notebook_leads_to_a_studio_that_is_there(page, tmp_path):
    for name in ("week 1/studio.ipynb", "week 1/mine.ipynb", "alone/mine.ipynb"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        shutil.copy(STUDIO, tmp_path / name)
    flags = "--ServerApp.base_url=/lab-3/", "--JupyterNotebookApp.expose_app_in_browser=True"
    with servers.lab_server(tmp_path, *flags) as server:
        url = f"{server.url}/lab-3"
        pages.run_all_in_lab(page, url, "alone/mine.ipynb")
        assert get_link(page).startswith(f"{url}/voila/render/alone/mine.ipynb?")
        pages.leave(page)

        page.add_init_script(IGNORE_NOTEBOOKS_OWN_ERRORS)
        page.goto(f"{url}/notebooks/week%201/mine.ipynb")
        expect(page.locator(".jp-Notebook-ExecutionIndicator")).to_have_attribute(
            "data-status", "idle"
        )
        page.evaluate("jupyterapp.restored")
        assert page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
        link = get_link(page)
        assert link.startswith(f"{url}/voila/render/week%201/studio.ipynb?")
        page.goto(link)
        assert_shows(page, fasnb.Setting())
        pages.leave(page)


def test_a_preheated_kernel_shows_its_visitors_scenario(page, tmp_path):
    shutil.copy(STUDIO, tmp_path)
    with servers.voila_server(tmp_path, "--preheat_kernel=True", "--base_url=class") as server:
        servers.wait_until(server.kernels, "a preheated kernel")
        (waiting,) = server.kernels()
        port = int(server.url.rpartition(":")[2])
        servers.wait_until(
            lambda: any(
                each.raddr and each.raddr.port == port for each in waiting.net_connections()
            ),
            "the kernel to ask for its visitor",
        )
        pages.open_in_voila(page, f"{server.url}/class", "studio.ipynb", QUERY)
        assert_shows(page, SETTING)
        pages.leave(page)
        servers.wait_until(lambda: waiting not in server.kernels(), "that kernel to go")
