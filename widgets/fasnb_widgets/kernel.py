"""What the views need of the Jupyter kernel."""

import os
from functools import cache

import zmq
from ipykernel.kernelapp import IPKernelApp

_QUEUE = 100_000  # messages
_ATTEMPTS = 60


@cache
def keep_every_message() -> None:
    """Lengthen the kernel's queue of output, which silently drops what passes 1,000 messages.

    Building the studio sends more than that at once. If a busy server then misses the message
    that ends the cell, the page never loads.
    """
    if IPKernelApp.initialized():
        thread = IPKernelApp.instance().iopub_thread
        thread.schedule(lambda: thread.socket.setsockopt(zmq.SNDHWM, _QUEUE))


def page_query() -> str:
    """Return the query in the address of the Voila page that this kernel serves, or else "".

    A preheated kernel runs before it has a visitor, and waits here until one arrives. It raises
    ValueError if it cannot reach its server.
    """
    if os.environ.get("VOILA_PREHEAT") != "True":
        return os.environ.get("QUERY_STRING", "")
    from voila.utils import wait_for_request

    # Voila gives up after 5 s without a word, and a busy server can take longer.
    for _ in range(_ATTEMPTS):
        if "QUERY_STRING" in os.environ:
            return os.environ["QUERY_STRING"]
        wait_for_request()
    raise ValueError("This preheated kernel could not ask its server for the page's address.")


def binder_address() -> str:
    """Return the address that starts another Binder server like this one, or "" off Binder."""
    host, request = map(os.environ.get, ("BINDER_LAUNCH_HOST", "BINDER_PERSISTENT_REQUEST"))
    return f"{host.rstrip('/')}/{request.lstrip('/')}" if host and request else ""
