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
        self.complete = self._early = False
        self._last: Curves | None = None
        self._job, self._show = job, show
        self._of_blocks, self._patient = of_blocks, patient

    def follow(self, span: Span, names: Sequence[str], **options: Any) -> None:
        """Ask for some curves along a span, or for none."""
        if self._job.outdated(span.inputs(self._of_blocks), list(names), options):
            self._last = self.curves if self.complete else self._last
            self.curves, self.complete = None, False
            if names:
                self._job.start(partial(self._compute, span, names, options))

    @property
    def has_values(self) -> bool:
        """Whether any curve has a point."""
        return any(np.isfinite(values).any() for _, values in (self.curves or {}).items())

    def series(self) -> list[Series]:
        """Return what there is to draw. Between the first formula and the rest, old ones stay."""
        if self.curves is None:
            return []
        series = self.curves.series()
        if self._early and self._job.active and self._last and self._last.over == "gamma":
            old = {each.name: each for each in self._last.series()}
            series[1:] = [old.get(each.name, each) for each in series[1:]]
        return series

    def _compute(self, span: Span, names: Sequence[str], options: dict[str, Any], run: Run) -> None:
        if self._patient:
            run.pause()

        # Against the threshold a formula is one step, and the first need not wait for the others.
        hurry = not self._patient and span.input.name == "gamma" and len(names) > 1

        def report(share: float, so_far: Curves) -> None:
            nonlocal hurry
            if hurry and share > 0:
                hurry = False
                run.publish(partial(self._take, so_far, early=True))
            run.report(share, partial(self._take, so_far))

        run.publish(partial(self._take, compute(span, names, report, **options), complete=True))

    def _take(self, curves: Curves, *, early: bool = False, complete: bool = False) -> None:
        self.curves, self._early, self.complete = curves, early, complete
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
