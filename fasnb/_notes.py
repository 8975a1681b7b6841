"""Warnings that a view can collect and show as text.

`warnings.catch_warnings` changes the whole process, so it cannot serve views that work in threads.
"""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_collector: ContextVar[list[str] | None] = ContextVar("notes", default=None)


def warn(message: str, category: type[Warning] = UserWarning, stacklevel: int = 1) -> None:
    """Warn as `warnings.warn` does, unless this thread is collecting notes."""
    notes = _collector.get()
    if notes is None:
        warnings.warn(message, category, stacklevel=stacklevel + 1)
    elif message not in notes:
        notes.append(message)


@contextmanager
def collected() -> Iterator[list[str]]:
    """Gather this thread's notes in a list."""
    notes: list[str] = []
    token = _collector.set(notes)
    try:
        yield notes
    finally:
        _collector.reset(token)
