"""How long calls report progress, and how a caller stops them."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeAlias

from fasnb._checks import shown

Report: TypeAlias = Callable[[float, Any], None]
"""Takes the share done, from 0 to 1, and the result so far or None. Raising stops the call."""

Progress: TypeAlias = bool | Report | None
"""True draws a bar, False does not, and None draws one if the call turns out long."""

_PATIENCE = 2.0  # seconds before an unrequested bar appears


@contextmanager
def reporting(progress: Progress, title: str) -> Iterator[Report]:
    """Turn a `progress` argument into the function that the work reports to."""
    if callable(progress):
        yield progress
    elif progress is not None and not isinstance(progress, bool):
        raise TypeError(f"progress must be True, False, None or a function, got {shown(progress)}.")
    elif progress or (progress is None and _someone_is_watching()):
        from tqdm.auto import tqdm  # loads ipywidgets in a notebook, so not at import time

        layout = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}, {remaining} left"
        delay = 0 if progress else _PATIENCE
        with tqdm(total=1000, desc=title, delay=delay, bar_format=layout) as bar:

            def advance(share: float, _partial: object) -> None:
                bar.update(round(1000 * share) - bar.n)

            yield advance
    else:
        yield lambda _share, _partial: None


def part(report: Report, start: float, stop: float) -> Report:
    """Return the report of a step that fills the shares from `start` to `stop` of the whole."""
    return lambda share, _partial: report(start + share * (stop - start), None)


def _someone_is_watching() -> bool:
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
