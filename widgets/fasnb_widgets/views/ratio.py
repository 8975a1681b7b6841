"""How far the formulas are from the simulated truth, over all thresholds."""

import math
from collections.abc import Callable, Mapping

import numpy as np
from numpy.typing import NDArray

from fasnb import Setting, from_db
from fasnb.charts import Axis, Chart, Series, Style
from fasnb.charts.style import BLUE
from fasnb.curves import usual_samples
from fasnb.inputs import axis_of
from fasnb_widgets.job import Job
from fasnb_widgets.views.outage.span import Span
from fasnb_widgets.views.outage.trace import SEED, Trace

_DECIBELS = np.arange(-30.0, 41)
_FEWEST_OUTAGES = 10  # for a ratio worth drawing
_MOST = 0.99  # above this outage every formula is right
_POINTS = Style(BLUE, "solid", "circle", width=1.5, size=5)


class Ratio:
    """Simulates the truth, evaluates the block model where that saw outages, and draws both."""

    def __init__(self, jobs: Mapping[str, Job], draw: Callable[[Chart], None]) -> None:
        self._draw = draw
        self._truth = Trace(jobs["truth"], self._advance, of_blocks=False, patient=True)
        self._block = Trace(jobs["block"], self._show, of_blocks=True, patient=False)

    def follow(self, setting: Setting) -> None:
        """Bring the chart up to date, in the background."""
        self._setting = setting
        self._truth.follow(
            self._span(from_db(_DECIBELS)), ["truth"], samples=usual_samples(setting)
        )
        self._advance()

    def code(self) -> list[str]:
        """Return the lines that compute the ratio from `setting`."""
        samples = usual_samples(self._setting)
        return [
            f"gamma = fasnb.from_db(np.arange({_DECIBELS[0]:g}, {_DECIBELS[-1] + 1:g}))",
            f'truth = fasnb.outage_curves(setting, "gamma", gamma, ["truth"], rng={SEED})["truth"]',
            f"seen = (truth >= {_FEWEST_OUTAGES} / {samples:_}) & (truth < {_MOST})",
            'ratio = fasnb.outage_curves(setting, "gamma", gamma[seen])["block"] / truth[seen]',
        ]

    def _span(self, gamma: NDArray[np.float64]) -> Span:
        return Span(self._setting, axis_of(self._setting, "gamma"), gamma, [self._setting])

    @property
    def _seen(self) -> NDArray[np.bool_]:
        truth = self._truth.curves
        if truth is None or not self._truth.complete:
            return np.zeros(len(_DECIBELS), bool)
        return (truth["truth"] >= _FEWEST_OUTAGES / truth.samples) & (truth["truth"] < _MOST)

    def _advance(self) -> None:
        seen = self._seen
        self._block.follow(self._span(from_db(_DECIBELS)[seen]), ["block"] if seen.any() else [])
        if not seen.any():
            self._show()

    def _show(self) -> None:
        truth, block, seen = self._truth.curves, self._block.curves, self._seen
        db, ratio, low, high = np.empty((4, 0))
        note = "Waiting for the simulation."
        if truth is not None and self._truth.complete:
            note = f"Where {truth.samples:,} draws saw {_FEWEST_OUTAGES} outages or more."
        if truth is not None and block is not None:
            levels = (truth["truth"], truth.high["truth"], truth.low["truth"])
            db, (ratio, low, high) = (
                _DECIBELS[seen],
                (block["block"] / each[seen] for each in levels),
            )
            note = " ".join([note, *block.gaps.values()])
        ends = (db[0] - 1, db[-1] + 1) if len(db) else (-10, 10)
        worst = np.nanmax([0, *np.abs(np.log10(np.clip(ratio, 1e-6, 1e6)))])
        reach = 5 if worst < 0.65 else 10 ** math.ceil(worst)
        series = [
            Series("guide", ends, 1),
            Series("target", [*ends, np.nan, *ends], [1.25, 1.25, 1, 0.75, 0.75], label="±25%"),
            Series("ratio", db, ratio, low=low, high=high, label="Block ÷ true", style=_POINTS),
        ]
        x, y = Axis("Threshold γ (dB)", ends), Axis("Outage ratio", (1 / reach, reach), log=True)
        self._draw(Chart("Block ÷ true", x, y, series, note=note, setting=self._setting))
