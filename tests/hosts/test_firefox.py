"""The studio in Firefox."""

import shutil

import pytest

import fasnb
from tests.browser import servers
from tests.browser.outage_check import assert_shows
from tests.hosts import firefox
from tests.hosts.trial import QUERY, SETTING, need

pytestmark = pytest.mark.browser

ENTER = "\ue007"
USERS = "document.querySelector('.fasnb-control-users input[type=text]')"
SAVE = "[...document.querySelectorAll('button')].find(each => each.textContent == 'Save')"


def assert_tab_shows(fox, tab, page, setting):
    """Copy what Firefox drew to `page`, where the checks of the other tests can read it."""

    def shown():
        html = fox.evaluate(tab, "document.querySelector('#rendered_cells').innerHTML")
        page.evaluate("html => { document.body.innerHTML = html }", html)
        try:
            assert_shows(page, setting, 100)
        except AssertionError:
            page.wait_for_timeout(1000)
            return False
        return True

    servers.wait_until(shown, f"Firefox to draw {fasnb.to_query(setting)}", 120)


def test_the_studio_draws_follows_a_control_and_frees_its_kernel(page, tmp_path):
    found = shutil.which("firefox-esr") or shutil.which("firefox")
    executable = need(found, "Firefox is not on PATH")
    with servers.voila_server() as server, firefox.running(executable, tmp_path) as fox:
        tab = fox.open(f"{server.url}/voila/render/studio.ipynb?{QUERY}")
        assert_tab_shows(fox, tab, page, SETTING)
        fox.evaluate(tab, f"{SAVE}.focus()")
        fox.press(tab, ENTER)
        servers.wait_until(lambda: list(tmp_path.glob("downloads/*.json")), "the download")

        fox.evaluate(tab, f"{USERS}.focus(), {USERS}.select()")
        fox.press(tab, "6" + ENTER)
        assert_tab_shows(fox, tab, page, SETTING.replace(link=fasnb.Link(users=6)))
        assert server.kernels()
        fox.close(tab)
        servers.wait_until(lambda: not server.kernels(), "the kernel to go")
        assert not fox.errors
        assert not server.new_tracebacks()
