"""Warnings that a view can collect and show as text.

`warnings.catch_warnings` changes the whole process, so it cannot serve views that work in threads.
"""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_collector: ContextVar[list[str] | None] = ContextVar("notes", default=None)


def note(message: str, category: type[Warning] = UserWarning, stacklevel: int = 1) -> None:
    """Warn as `warnings.warn` does, unless this thread is inside `collect_notes`.

    Use it in code that a view may call, such as a propagation model's `check`: the view then
    shows the message as text.

    Parameters
    ----------
    message : str
    category, stacklevel
        As in `warnings.warn`.

    Examples
    --------
    >>> with fasnb.collect_notes() as notes:
    ...     fasnb.note("The ports are sparse.")
    >>> notes
    ['The ports are sparse.']
    """
    notes = _collector.get()
    if notes is None:
        warnings.warn(message, category, stacklevel=stacklevel + 1)
    elif message not in notes:
        notes.append(message)


@contextmanager
def collect_notes() -> Iterator[list[str]]:
    """Gather fasnb's warnings in a list, each once, for the length of a `with` block.

    Unlike `warnings.catch_warnings` it affects this thread only, so it is safe beside others.

    Examples
    --------
    >>> with fasnb.collect_notes() as notes:
    ...     corr = fasnb.Correlation(fasnb.Ports.grid((1, 1), (5, 5)), fasnb.Jakes())
    >>> notes[0][:33]
    "Jakes's model on a planar antenna"
    """
    notes: list[str] = []
    token = _collector.set(notes)
    try:
        yield notes
    finally:
        _collector.reset(token)


warn, collected = note, collect_notes  # as in _notes.warn(…) within the package
