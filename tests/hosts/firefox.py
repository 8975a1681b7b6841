"""The system's Firefox, driven through WebDriver BiDi. Playwright drives only its own build."""

import contextlib
import itertools
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from websockets.sync.client import ClientConnection, connect

from tests.browser import servers

_PREFERENCES = {
    "browser.download.folderList": 2,  # the folder that we name
    "network.dns.disabled": True,  # only localhost resolves, so Firefox asks no other server
    "ui.prefersReducedMotion": 1,  # a spinner, drawn in software, would take a core
}


class Firefox:
    """A running Firefox. `errors` holds the uncaught errors of its pages' scripts."""

    def __init__(self, socket: ClientConnection) -> None:
        self._socket, self._numbers = socket, itertools.count()
        self.errors: list[str] = []
        self._ask("session.new", capabilities={})
        self._ask("session.subscribe", events=["log.entryAdded"])

    def open(self, url: str) -> str:
        """Load `url` in a new tab, and return the tab."""
        tab = self._ask("browsingContext.create", type="tab")["context"]
        self._ask("browsingContext.navigate", context=tab, url=url, wait="complete")
        return tab

    def evaluate(self, tab: str, expression: str) -> Any:
        """Return the value of an expression, which is a string, a number or a truth value."""
        target = {"context": tab}
        reply = self._ask(
            "script.evaluate", expression=expression, target=target, awaitPromise=True
        )
        assert reply["type"] == "success", reply
        return reply["result"].get("value")

    def press(self, tab: str, keys: str) -> None:
        """Type into the element that has the focus."""
        strokes = [{"type": kind, "value": key} for key in keys for kind in ("keyDown", "keyUp")]
        keyboard = {"type": "key", "id": "keyboard", "actions": strokes}
        self._ask("input.performActions", context=tab, actions=[keyboard])

    def close(self, tab: str) -> None:
        """Close a tab as its button does."""
        self._ask("browsingContext.close", context=tab, promptUnload=True)

    def _ask(self, method: str, **params: Any) -> Any:
        number = next(self._numbers)
        self._socket.send(json.dumps({"id": number, "method": method, "params": params}))
        while (message := json.loads(self._socket.recv(timeout=120))).get("id") != number:
            if message["params"].get("type") == "javascript":
                self.errors.append(message["params"]["text"])
        assert message["type"] == "success", message
        return message["result"]


@contextlib.contextmanager
def running(executable: str, profile: Path) -> Iterator[Firefox]:
    """Run a headless Firefox with a new profile, which gets a folder `downloads`."""
    preferences = _PREFERENCES | {"browser.download.dir": str(profile / "downloads")}
    lines = [f'user_pref("{name}", {json.dumps(value)});\n' for name, value in preferences.items()]
    (profile / "user.js").write_text("".join(lines), encoding="utf-8")
    port = servers.free_port()
    command = [executable, "--headless", "--profile", profile, f"--remote-debugging-port={port}"]
    with servers.listening(command, port) as process:
        servers.wait_until(lambda: "BiDi listening" in process.log(), "Firefox")
        with connect(f"ws://127.0.0.1:{port}/session", max_size=None, open_timeout=60) as socket:
            yield Firefox(socket)
