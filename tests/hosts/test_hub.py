"""A real JupyterHub with two users, set up as deploy.md says."""

import os
import shlex
import shutil
import subprocess
import sysconfig

import pytest
from playwright.sync_api import expect

import fasnb
from tests.browser import pages, servers
from tests.hosts.trial import QUERY, ROOT, SETTING, assert_works, documented, get_link, need

pytestmark = pytest.mark.browser

# Any password will do, the users' servers run as this user, and all listens on loopback.
TRIAL = """
c.JupyterHub.authenticator_class = "dummy"
c.Authenticator.allowed_users = {{"ada", "ben"}}
c.JupyterHub.spawner_class = "simple"
c.SimpleLocalProcessSpawner.home_dir_template = "{folder}/{{username}}"
c.JupyterHub.bind_url = "http://127.0.0.1:{0}/school/"
c.JupyterHub.hub_bind_url = "http://127.0.0.1:{1}"
c.ConfigurableHTTPProxy.api_url = "http://127.0.0.1:{2}"
c.Spawner.args = ["--allow-root", "--LabApp.expose_app_in_browser=True"]
c.Spawner.environment = {{"JUPYTER_CONFIG_PATH": "{folder}/etc/jupyter"}}
c.Spawner.env_keep = ["PATH", "IPYTHONDIR"]
c.Spawner.http_timeout = 120
"""


@pytest.fixture
def hub(tmp_path):
    path = sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]
    for program in ("jupyterhub", "configurable-http-proxy"):
        need(shutil.which(program, path=path), f"needs {program}: run `make hosts`")
    (tmp_path / "etc" / "jupyter").mkdir(parents=True)
    copy = documented("sh", "PREFIX").splitlines()[-1].replace("PREFIX", str(tmp_path))
    subprocess.run(shlex.split(copy), cwd=ROOT, check=True)
    ports = [servers.free_port() for _ in range(3)]
    config = documented("python", "c.Spawner") + TRIAL.format(*ports, folder=tmp_path)
    (tmp_path / "jupyterhub_config.py").write_text(config, encoding="utf-8")
    with servers.listening(["jupyterhub"], ports[0], home=tmp_path, PATH=path) as server:
        servers.wait_until(lambda: "JupyterHub is now running" in server.log(), "the Hub")
        yield server
        print(server.log())  # shown after a failure


def sign_in(page, name):
    page.get_by_label("Username").fill(name)
    page.get_by_label("Password").fill("any")
    page.keyboard.press("Enter")
    page.wait_for_url(f"**/school/user/{name}/**", timeout=120_000)


def test_one_users_link_opens_for_another(hub, browser):
    studio = f"{hub.url}/school/hub/user-redirect/voila/render/fasnb-course/studio.ipynb"
    with pages.guarded_page(browser) as page:
        page.goto(f"{hub.url}/school/")
        sign_in(page, "ada")
        expect(page.locator(".jp-Notebook h1")).to_be_visible()
        pages.run_all_in_lab(page, f"{hub.url}/school/user/ada", "fasnb-course/studio.ipynb")
        assert_works(page, fasnb.Setting())
        assert get_link(page).startswith(f"{studio}?")
        pages.leave(page)

        page.goto(f"{studio}?{QUERY}")
        assert_works(page, SETTING)
        link = get_link(page)
    assert link.startswith(f"{studio}?")

    with pages.guarded_page(browser) as page:
        page.goto(link)
        sign_in(page, "ben")
        assert_works(page, SETTING)
        kernel = page.locator("#jupyter-config-data").evaluate("e => JSON.parse(e.text).kernelId")
        (process,) = (each for each in hub.kernels() if kernel in " ".join(each.cmdline()))
    servers.wait_until(lambda: process not in hub.kernels(), "the page's kernel to go")
