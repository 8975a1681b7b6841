"""Curves that a background job keeps in step with the scenario."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

import fasnb
from fasnb import Curves
from fasnb.charts import Series
from fasnb_widgets.job import Job, Run
from fasnb_widgets.views.outage.span import Span

SEED = 0  # so that everyone with a link sees the same dots


class Trace:
    """One call of `fasnb.outage_curves`, made again whenever its inputs change.

    Parameters
    ----------
    job : Job
    show : callable
        Called when there is more to draw.
    of_blocks : bool
        Whether the curves depend on the block model.
    patient : bool
        Whether to wait for a slider to stop, as heavy work should.

    Attributes
    ----------
    curves : Curves or None
        What is known so far for the current inputs.
    complete : bool
        Whether that is all.
    """

    def __init__(
        self, job: Job, show: Callable[[], None], *, of_blocks: bool, patient: bool
    ) -> None:
        self.curves: Curves | None = None
        self.complete = False
        self._job, self._show = job, show
        self._of_blocks, self._patient = of_blocks, patient

    def follow(self, span: Span, names: Sequence[str], **options: Any) -> None:
        """Ask for some curves along a span, or for none."""
        if self._job.outdated(span.inputs(self._of_blocks), list(names), options):
            self.curves, self.complete = None, False
            if names:
                self._job.start(partial(self._compute, span, names, options))

    @property
    def has_values(self) -> bool:
        """Whether any curve has a point."""
        return any(np.isfinite(values).any() for _, values in (self.curves or {}).items())

    def series(self) -> list[Series]:
        """Return what there is to draw."""
        return [] if self.curves is None else self.curves.series()

    def _compute(self, span: Span, names: Sequence[str], options: dict[str, Any], run: Run) -> None:
        if self._patient:
            run.pause()

        def report(share: float, so_far: Curves) -> None:
            run.report(share, partial(self._take, so_far, False))

        run.publish(partial(self._take, compute(span, names, report, **options), True))

    def _take(self, curves: Curves, complete: bool) -> None:
        self.curves, self.complete = curves, complete
        self._show()


def compute(
    span: Span, names: Sequence[str], report: Callable[[float, Curves], None], **options: Any
) -> Curves:
    """Return the curves along a span. If none applies they are empty, and their notes say why."""
    latest: list[Curves] = []

    def progress(share: float, so_far: Curves) -> None:
        latest[:] = [so_far]
        report(share, so_far)

    arguments = span.setting, span.input.name, span.values, names
    try:
        with fasnb.collect_notes():  # they are in the result too
            return fasnb.outage_curves(*arguments, rng=SEED, progress=progress, **options)
    except ValueError:
        if latest and latest[0].gaps.keys() == set(names):
            return latest[0]
        raise
