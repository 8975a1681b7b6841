"""The few things that need code in the browser: pointing, files and links. Also the style sheet."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from anywidget import AnyWidget
from traitlets import Bool, Int, Unicode

from fasnb.limits import MAX_FILE_BYTES
from fasnb_widgets.text import explain

Message = dict[str, Any]
Reply = Message | tuple[Message, bytes] | None


def _source(*names: str) -> str:
    return "\n".join((Path(__file__).parent / name).read_text("utf-8") for name in names)


class _Bridge(AnyWidget):
    """Answers each request of its script with the handler that the request names."""

    _css = _source("style.css")

    def __init__(self, handlers: dict[str, Callable[..., Reply]], **traits: Any) -> None:
        super().__init__(**traits)
        self._handlers = handlers
        self.on_msg(self._answer)

    def _answer(self, _widget: Any, request: Message, buffers: list[memoryview]) -> None:
        try:
            reply = self._handlers[request["kind"]](*buffers, **request["arguments"]) or {}
        except Exception as error:
            reply = {"error": explain(error)}
        message, *data = reply if isinstance(reply, tuple) else (reply,)
        self.send({"id": request["id"], **message}, data)


class Heading(_Bridge):
    """A view's title. It reports "shown" once the view is on a page."""

    _esm = _source("request.js", "heading.js")
    title = Unicode().tag(sync=True)
    subtitle = Unicode().tag(sync=True)


class PlotBar(_Bridge):
    """A plot's title and downloads. It reports "hover", "click", "remove" and "export"."""

    _esm = _source("request.js", "plot_bar.js")
    title = Unicode().tag(sync=True)
    clickable = Bool(False).tag(sync=True)


class Share(_Bridge):
    """The studio's buttons that ask for the scenario as a "file" or a "link"."""

    _esm = _source("request.js", "address.js", "share.js")


class Upload(_Bridge):
    """A button that sends a file in chunks, each far below the websocket's silent limit."""

    _esm = _source("request.js", "upload.js")
    label = Unicode().tag(sync=True)
    accept = Unicode().tag(sync=True)
    limit = Int(MAX_FILE_BYTES).tag(sync=True)

    def __init__(self, label: str, accept: str, receive: Callable[[str, bytes], None]) -> None:
        self._receive = receive
        self._data = bytearray()
        super().__init__({"chunk": self._append}, label=label, accept=accept)

    def _append(self, chunk: bytes = b"", *, name: str, size: int, offset: int) -> None:
        if offset == 0:
            self._data = bytearray()
        if offset != len(self._data) or not offset + len(chunk) <= size <= self.limit:
            raise ValueError(f"{name} did not arrive whole. Please upload it again.")
        self._data += chunk
        if len(self._data) == size:
            data, self._data = bytes(self._data), bytearray()
            self._receive(name, data)
