"""`fasnb app` with a token, under a path of an nginx that is set up as deploy.md says."""

import os
import re
import shlex
import shutil

import pytest
from playwright.sync_api import expect

from tests.browser import pages, servers
from tests.hosts.trial import QUERY, SETTING, assert_works, documented, get_link, need

pytestmark = pytest.mark.browser

NGINX = """
daemon off;
master_process off;
pid nginx.pid;
events {{}}
http {{
    access_log off;
    {folders}
    server {{
        listen 127.0.0.1:{port};
        {location}
    }}
}}
"""
FOLDERS = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")


@pytest.fixture
def proxied(tmp_path):
    """The app, and its address through nginx."""
    found = shutil.which("nginx", path=os.environ["PATH"] + os.pathsep + "/usr/sbin")
    nginx, port = need(found, "nginx is not installed"), servers.free_port()
    command = documented("sh", "--base_url").replace("\\\n", "").replace("--no-browser", "")
    flags = shlex.split(command.replace("https://example.org", f"http://localhost:{port}"))[2:]
    with servers.voila_server(*flags) as app:
        location = documented("nginx", "proxy_pass").replace("8866", app.url.rpartition(":")[2])
        folders = " ".join(f"{name}_temp_path {name};" for name in FOLDERS)
        config = tmp_path / "nginx.conf"
        config.write_text(NGINX.format(folders=folders, port=port, location=location))
        with servers.listening(
            [nginx, "-p", tmp_path, "-c", config, "-e", "stderr"], port
        ) as proxy:
            yield app, f"{proxy.url}/fasnb/"


def test_the_printed_link_opens_the_studio_and_a_link_without_the_token_asks(proxied, browser):
    app, address = proxied
    servers.wait_until(lambda: "Ctrl-C" in app.log(), "the greeting")
    printed, token = re.search(r"Studio: (\S+token=(\w+))", app.log()).groups()
    assert printed.startswith(address)
    with pages.guarded_page(browser) as page:
        page.goto(f"{printed}&{QUERY}")
        assert_works(page, SETTING)
        link = get_link(page)
    assert link.startswith(f"{address}voila/render/studio.ipynb?")
    assert token not in link

    with pages.guarded_page(browser) as page:
        for stranger in (address.rstrip("/"), f"{address}nowhere", link):
            page.goto(stranger)
            expect(page.get_by_role("heading")).to_have_text("This server needs its token")
        page.get_by_label("Token").fill("wrong")
        page.keyboard.press("Enter")
        expect(page.get_by_role("alert")).to_be_visible()
        servers.wait_until(lambda: not app.kernels(), "the first visitor's kernel to go")
        page.get_by_label("Token").fill(token)
        page.keyboard.press("Enter")
        assert_works(page, SETTING)
    servers.wait_until(lambda: not app.kernels(), "the kernel to go")
    assert not app.new_tracebacks()
