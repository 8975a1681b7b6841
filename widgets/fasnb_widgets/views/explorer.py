"""Outage probability: the formulas against the simulated truth."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any, ClassVar

import ipywidgets as ipw
import numpy as np
from traitlets import Enum, TraitType, validate

from fasnb import Setting, _checks, to_db
from fasnb.charts import Axis, Chart, Series, Style
from fasnb.charts.axes import number
from fasnb.charts.style import CURVES, GREY
from fasnb.sweeps import FORMULAS
from fasnb_widgets.controls.base import Buttons, Checks, Choice, Factories, attribute
from fasnb_widgets.job import Run
from fasnb_widgets.scenario import Scenario
from fasnb_widgets.text import paragraphs
from fasnb_widgets.views.base import Names, View
from fasnb_widgets.views.outage_answers import answers
from fasnb_widgets.views.outage_axis import AXES, TAIL_FLOOR, Curves, Span, usual_samples
from fasnb_widgets.views.outage_code import outage_code

_CURVES = (*FORMULAS, "truth", "tail", "target")
_PINS = [
    Style(GREY, dash, marker, width=1.5, size=5)
    for marker in (None, "square")
    for dash in ("solid", "dash_dotted", "dotted")
]
_RANGES = [(-10, 10), (-5, 15), (-20, 0), (-20, 20), (-30, 10), (0, 40)]


class OutageExplorer(View):
    """Plots the outage probability by each formula, and fills in the simulated truth.

    The curves are computed in the background: call `wait()` before reading them from code.

    Parameters
    ----------
    scenario : Scenario, optional
        By default the view makes one of its own.
    controls, plots : list of str, optional
        Which to show, by the names in docs/widgets.md. The plot is "outage".
    over : {"gamma", "density", "users", "width"}
        The x axis.
    curves : list of str
        Any of "block" (Eq. 29 or 43), "laguerre" (31), "step" (35), "step_laguerre" (37),
        "independent" (38), "gain" (39), "constant", "truth", "tail" and "target".
    decibels : (float, float)
        The range of thresholds, in dB, when `over` is "gamma".
    samples : int, optional
        Channel draws for the truth at each setting: by default 100,000, or 10,000 if a draw is
        costly.

    Examples
    --------
    >>> from fasnb_widgets import OutageExplorer
    >>> explorer = OutageExplorer(curves=["block"])
    >>> explorer.wait()
    >>> curve = explorer.plots["outage"]["block"]
    >>> curve.y[curve.x == 0].round(5).tolist()
    [0.00376]
    """

    _KIND, _TITLE = "outage", "Outage"
    _SUBTITLE = "How often even the best port falls below the threshold."
    _PLOTS: ClassVar = {"outage": 340}
    _CONTROLS = ("users", "gamma", "over", "curves", "pin")
    _FOLDS: ClassVar = {
        "Noise, fading and switching": ("noise", "m", "rice", "switching"),
        "Design for a target": ("target", "answers"),
        "Range and samples": ("decibels", "samples"),
    }
    _JOBS: ClassVar = {"formulas": "Computing", "truth": "Simulating", "answers": "Designing"}

    over = Enum(list(AXES), "gamma").tag(option=True)
    curves: Any = TraitType(()).tag(option=True)
    decibels: Any = TraitType((-10, 10)).tag(option=True)
    samples: Any = TraitType(None, allow_none=True).tag(option=True)

    def __init__(
        self,
        scenario: Scenario | None = None,
        *,
        controls: Names = None,
        plots: Names = None,
        over: str = "gamma",
        curves: Sequence[str] = ("block", "independent", "constant", "truth"),
        decibels: tuple[float, float] = (-10, 10),
        samples: int | None = None,
    ) -> None:
        self._pins: list[tuple[str, Series]] = []
        self._answers: list[str] = []
        self._detour = ""
        self._drawn: Curves | None = None
        options = {"over": over, "curves": curves, "decibels": decibels, "samples": samples}
        super().__init__(scenario, controls, plots, **options)

    def pin(self, label: str = "") -> None:
        """Keep the block model's curve on the plot, as "pin 1" and so on, to compare with.

        Parameters
        ----------
        label : str
            The legend's text; by default the main settings.
        """
        with self._lock:
            if self._formulas is not self._drawn or "block" not in self._formulas.series:
                raise ValueError("The curve is still being computed: pin it in a moment.")
            if len(self._pins) == len(_PINS):
                raise ValueError(f"{len(_PINS)} curves are pinned already: clear them first.")
            curve, count = self._formulas.series["block"], len(self._pins)
            pinned = Series(
                f"pin {count + 1}",
                curve.x,
                curve.y,
                label=label.strip() or _brief(self._setting),
                style=_PINS[count],
                setting=self._setting,
            )
            self._pins.append((self._span.over, pinned))
            self._show()

    def unpin(self) -> None:
        """Remove all pinned curves."""
        with self._lock:
            self._pins.clear()
            self._show()

    def answer(self) -> None:
        """Find, in the background, the designs that meet the scenario's outage target."""
        with self._lock:
            self.curves = (*self.curves, "target")
            self._jobs["answers"].start(partial(self._run_answers, self._setting))

    @validate("curves", "decibels", "samples")
    def _checked(self, proposal: Any) -> Any:
        name, value = proposal.trait.name, proposal.value
        if name == "samples":
            return None if value is None else _checks.whole("samples", value, 1, 1e10)
        if name == "curves":
            names = [value] if isinstance(value, str) else value
            wanted = {_checks.choice("Each of curves", curve, _CURVES) for curve in names}
            return tuple(curve for curve in _CURVES if curve in wanted)
        ends = tuple(_checks.number("decibels", end, -100, 100) for end in np.ravel(value))
        if len(ends) != 2 or ends[0] >= ends[1]:
            raise ValueError(f"decibels must be a rising pair, got {_checks.shown(value)}.")
        return ends

    def _own_controls(self) -> Factories:
        def switches(names: Sequence[str], help: str) -> Checks:
            return Checks({n: CURVES[n][0] for n in names}, help, *attribute(self, "curves"))

        def pin() -> Buttons:
            name = ipw.Text(description="Name of the pinned curve", placeholder="optional")
            actions = {"Pin curve": lambda: self.pin(name.value), "Clear pins": self.unpin}
            return Buttons(actions, "A pinned curve stays while you change the rest.", [name])

        offered = self.curves
        return {
            "over": lambda: Choice(
                "Plot against",
                "Everything else stays as it is set.",
                {label: name for name, label in AXES.items()},
                *attribute(self, "over"),
            ),
            "curves": lambda: switches(
                _CURVES[:-1], "The truth's bars are 95% intervals; one without a dot saw no outage."
            ),
            "switches": lambda: switches(offered, "Which curves to draw."),
            "truth": lambda: switches(["truth"], "Simulates the true correlation."),
            "tail": lambda: switches(["tail"], "Goes on where plain simulation sees no outage."),
            "pin": pin,
            "answers": lambda: Buttons(
                {"Find the designs": self.answer},
                "The most users, the least aperture and enough ports, checked by simulation.",
            ),
            "decibels": lambda: Choice(
                "Range of γ",
                "The thresholds on the x axis.",
                {f"{number(low)} to {high} dB": (low, high) for low, high in _RANGES},
                *attribute(self, "decibels"),
            ),
            "samples": lambda: Choice(
                "Samples",
                "Ten times as many reach a decade deeper.",
                {"To suit the antenna": 0} | {f"{10**n:,}": 10**n for n in range(4, 9)},
                lambda: self.samples or 0,
                lambda count: setattr(self, "samples", count or None),
            ),
        }

    @property
    def _samples(self) -> int:
        return int(self.samples or usual_samples(self._setting))

    def _draw(self) -> None:
        setting = self._setting
        if self._changed("span", setting, self.over, self.decibels):
            try:
                self._span, self._detour = Span.of(setting, self.over, self.decibels), ""
            except ValueError as error:
                self._span = Span.of(setting, "gamma", self.decibels)
                self._detour = f"{error} The threshold is on the axis instead."
        span = self._span
        if self._changed("answers", setting):
            self._answers = []
            self._jobs["answers"].drop()
        tail = "tail" in self.curves
        simulated = tail or "truth" in self.curves
        if self._changed("truth", span.inputs(), span.over, simulated, tail, self._samples):
            self._truth = Curves(span)
            self._jobs["truth"].drop()
            if simulated:
                self._jobs["truth"].start(
                    partial(self._run_truth, self._truth, self._samples, tail)
                )
        names = [name for name in FORMULAS if name in self.curves or name == "block"]
        if self._changed("formulas", span.inputs("mu2", "threshold", "sizing"), span.over, names):
            self._formulas = Curves(span)
            self._jobs["formulas"].start(partial(self._run_formulas, self._formulas, names))
        if self._drawn is None:
            self._drawn = self._formulas  # empty axes hold the plot's place
        if self._changed("chart", setting, self.curves, self._detour):
            self._show()

    def _run_formulas(self, curves: Curves, names: list[str], run: Run) -> None:
        def show() -> None:
            self._drawn = curves
            self._show()

        curves.evaluate(names, run, show)

    def _run_truth(self, curves: Curves, samples: int, tail: bool, run: Run) -> None:
        run.pause()
        curves.simulate(samples, tail, run, self._show)

    def _run_answers(self, setting: Setting, run: Run) -> None:
        found: list[str] = []
        run.publish(lambda: setattr(self, "_answers", found))
        for sentence in answers(setting, run.progress):
            found += [sentence] * (sentence not in found)
            run.publish(self._show)

    def _show(self) -> None:
        """Draw what is known. The last curves stay until the first of the new ones is ready."""
        if self._drawn is not self._formulas:
            return
        span, known = self._span, self._formulas.series | self._truth.series
        limits = span.axis.limits or ()
        wanted = {*self.curves, *["truth"] * ("tail" in self.curves)}
        series = [pin for over, pin in self._pins if over == span.over]
        series += [known[name] for name in _CURVES if name in wanted and name in known]
        if "target" in wanted:
            series.append(Series("target", limits, self._setting.target))
        y = Axis("Outage probability", (self._floor(known), 1.5), log=True)
        series = [Series("guide", span.x[span.here], y.limits or ()), *_joined(series)]
        gaps = [f"{CURVES[name][0]}: {why}" for name, why in self._formulas.gaps.items()]
        note = " ".join([self._detour, *gaps, self._formulas.caution]).strip()
        for plot in self.plots.values():
            plot.chart = Chart(
                "Outage probability", span.axis, y, series, note=note, setting=self._setting
            )
        self._readout.value = paragraphs([self._comparison(known), *self._answers])

    def _floor(self, known: dict[str, Series]) -> float:
        """Return the foot of the axis, which moves little but never hides the block model."""
        floor = TAIL_FLOOR if "tail" in self.curves else 1e-6
        block = known["block"].y if "block" in known else np.ones(1)
        top = np.nanmax([0, *block])
        if self._span.over != "gamma" and "tail" not in self.curves:  # these curves are flatter
            floor = max(
                floor, 10.0 ** (math.floor(math.log10(np.nanmin([1, *block]) or floor)) - 2)
            )
        if 0 < top < 100 * floor:
            floor = 10.0 ** max(math.floor(math.log10(top)) - 6, -307)
        return min(floor, self._setting.target / 10)

    def _comparison(self, known: dict[str, Series]) -> str:
        """Say how far the block model is from the truth at the scenario's own point."""
        here = self._span.here
        model = known["block"].y[here] if "block" in known else math.nan
        if math.isnan(model):
            return ""
        db = number(float(to_db(self._setting.gamma)) + 0.0)
        text = f"At γ = {db} dB the block model gives {number(model)}."
        truths = [known[n] for n in ("tail", "truth") if n in known and known[n].y[here] >= 0]
        if not truths:
            return text
        truth = max(truths, key=lambda series: series.y[here] > 0)
        assert truth.low is not None
        assert truth.high is not None
        value, low, high = truth.y[here], truth.low[here], truth.high[here]
        if not value:
            return f"{text} The simulation saw no outage: the truth is below {number(high, 2)}."
        text += f" The truth is {number(value)} (95%: {number(low)} to {number(high)})"
        if low <= model <= high:
            return f"{text}, so the model is within the interval."
        return f"{text}, so the model is {number(model / value)} times the truth."

    def _code(self) -> list[str]:
        return outage_code(self._span, self.curves, self._samples)


def _joined(series: list[Series]) -> list[Series]:
    """Leave out plain simulation's rough points where the rare-event estimate has better ones."""
    named = {each.name: each for each in series}
    if "tail" in named:
        truth, better = named["truth"], named["tail"].y >= 0
        y, low, high = np.where(better, np.nan, np.array([truth.y, truth.low, truth.high]))
        named["truth"] = Series("truth", truth.x, y, low=low, high=high)
    return list(named.values())


def _brief(setting: Setting) -> str:
    size = " × ".join(f"{side:g}" for side in setting.ports.width if not setting.measured)
    parts = [f"W = {size}"] * bool(size)
    parts += [f"N = {len(setting.correlation):,}", f"μ² = {np.mean(setting.mu2):.3g}"]
    link = repr(setting.link).removeprefix("Link(").removesuffix(")").replace("users", "U")
    return f"Pinned: {', '.join(parts)}, {link.replace('=', ' = ')}"
