"""The number of threads that NumPy's matrix products use."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

from threadpoolctl import LibController, ThreadpoolController


class _Blas:
    """Holds BLAS to one thread where its own threads would only fight for the cores.

    The setting is the whole process's, so overlapping calls share it and the last restores it.
    """

    def __init__(self) -> None:
        self._before: list[tuple[LibController, int]] = []
        self._reset()
        if hasattr(os, "register_at_fork"):
            os.register_at_fork(after_in_child=self._reset)  # the holders stay in the parent

    def _reset(self) -> None:
        self._lock = threading.Lock()
        self._holders: set[object] = set()
        self._restore()

    @contextmanager
    def single_threaded(self) -> Iterator[None]:
        holder = object()
        try:
            with self._lock:
                self._holders.add(holder)
                if not self._before:
                    self._before = [(library, library.num_threads) for library in _libraries()]
                    for library, _threads in self._before:
                        library.set_num_threads(1)
            yield
        finally:
            with self._lock:
                self._holders.discard(holder)
                if not self._holders:
                    self._restore()

    def _restore(self) -> None:
        for library, threads in self._before:
            if library.num_threads == 1:  # else the program has since made a choice of its own
                library.set_num_threads(threads)
        self._before = []


@cache
def _libraries() -> list[LibController]:
    return list(ThreadpoolController().select(user_api="blas").lib_controllers)


single_threaded = _Blas().single_threaded
