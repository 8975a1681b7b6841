"""What the views need of the Jupyter kernel."""

from functools import cache

import zmq
from ipykernel.kernelapp import IPKernelApp

_QUEUE = 100_000  # messages


@cache
def keep_every_message() -> None:
    """Lengthen the kernel's queue of output, which silently drops what passes 1,000 messages.

    Building the studio sends more than that at once. If a busy server then misses the message
    that ends the cell, the page never loads.
    """
    if IPKernelApp.initialized():
        thread = IPKernelApp.instance().iopub_thread
        thread.schedule(lambda: thread.socket.setsockopt(zmq.SNDHWM, _QUEUE))
