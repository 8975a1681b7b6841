"""Makes the package quicker to import, which a page waits for."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def uncollected() -> Iterator[None]:
    """Spare the garbage collector its walks over new modules, which are there to stay.

    It is left as it was found, with all objects counted as old.
    """
    if not gc.isenabled() or gc.get_freeze_count():  # the program manages it itself
        yield
        return
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.unfreeze()
        gc.enable()
