"""The line between a page and its kernel."""

from typing import Any

from jupyter_server.services.kernels.connection.channels import ZMQChannelsWebsocketConnection

_SETTING = "kernel_websocket_connection_class"


class _PromptConnection(ZMQChannelsWebsocketConnection):
    def connect(self) -> Any:
        self.websocket_handler.set_nodelay(True)
        return super().connect()


def send_at_once(settings: dict[str, Any]) -> None:
    """Change a server's settings so that no message to a page waits.

    TCP would hold a small one, such as a new curve, until the browser has acknowledged the last,
    which it puts off for some 40 ms. A gateway's connection, or the user's own, is left alone.
    """
    if settings[_SETTING] is ZMQChannelsWebsocketConnection:
        settings[_SETTING] = _PromptConnection
