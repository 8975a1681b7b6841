"""What all views have in common: a scenario, controls, plots, a readout and background jobs."""

from collections.abc import Iterator, Sequence
from html import escape
from typing import Any, ClassVar

import ipywidgets as ipw

from fasnb import Setting, _checks
from fasnb_widgets.browser import Heading
from fasnb_widgets.code import opening
from fasnb_widgets.controls import scenario_controls
from fasnb_widgets.controls.base import Control, Factories
from fasnb_widgets.job import Job
from fasnb_widgets.kernel import keep_every_message
from fasnb_widgets.plot import Plot
from fasnb_widgets.scenario import Scenario
from fasnb_widgets.text import box, crash, html, paragraphs, placeholder

Names = Sequence[str] | None

# Controls that come along with another, and appear only where they apply.
_COMPANIONS = {
    "width": ("height",),
    "count": ("rows",),
    "propagation": ("span", "kappa", "azimuth", "polar"),
    "noise": ("snr",),
}


class View(ipw.Box):  # type: ignore[misc]
    """A card of plots and controls that follows a scenario.

    A subclass names its parts in the class attributes, draws in `_draw`, and declares its own
    display options as traits tagged `option=True`.

    Attributes
    ----------
    scenario : Scenario
    plots : dict of Plot
        By name: `view.plots["outage"]["block"].y` is a plain array.
    controls : dict
        The controls on show, by name.
    """

    _KIND: ClassVar[str]
    _TITLE: ClassVar[str]
    _SUBTITLE: ClassVar[str] = ""
    _PLOTS: ClassVar[dict[str, int]] = {}  # heights in pixels
    _CONTROLS: ClassVar[tuple[str, ...]] = ()
    _FOLDS: ClassVar[dict[str, tuple[str, ...]]] = {}  # more controls, under a title
    _JOBS: ClassVar[dict[str, str]] = {}  # titles
    _SHOWS_CODE: ClassVar[bool] = True

    def __init__(
        self, scenario: Scenario | None, controls: Names, plots: Names, **options: Any
    ) -> None:
        keep_every_message()
        self.scenario = Scenario() if scenario is None else scenario
        _checks.instance("scenario", self.scenario, Scenario, "Try Scenario(ports=...).")
        super().__init__(_dom_classes=["fasnb-view", f"fasnb-{self._KIND}"], **options)
        self._lock = self.scenario._lock
        self._seen: dict[str, tuple[Any, ...]] = {}
        self._fault: Exception | None = None
        self._readout = html("readout")
        self._notes = html("notes")
        self._source = html("code")
        self._jobs = {name: Job(title, self._lock) for name, title in self._JOBS.items()}
        self._heading = Heading({"shown": self._shown}, title=self._TITLE, subtitle=self._SUBTITLE)
        self.plots = {
            name: Plot(height=self._PLOTS[name]).add_class(f"fasnb-plot-{name}")
            for name in _names("plots", self._PLOTS if plots is None else plots, self._PLOTS)
        }
        self.controls: dict[str, Control] = {}
        self._lay_out(controls)
        self._refresh()
        if self._fault is not None:
            raise self._fault
        self.scenario.observe(self._refresh, "setting")
        for name in self.trait_names(option=True):
            self.observe(self._refresh, name)

    @property
    def code(self) -> str:
        """The lines of `fasnb` that reproduce what the view shows."""
        return "\n".join([*opening(self._setting), *self._code()])

    def wait(self, timeout: float | None = None) -> None:
        """Block until all background work is over, and raise any error that it met.

        Parameters
        ----------
        timeout : float, optional
            Seconds to wait for each job before raising TimeoutError.
        """
        while True:  # one job may start another
            for job in self._jobs.values():
                job.wait(timeout)
            with self._lock:
                if self._fault is not None:
                    raise self._fault
                if not any(job.busy for job in self._jobs.values()):
                    return

    def cancel(self) -> None:
        """Stop all background work, keeping what it has drawn."""
        for job in self._jobs.values():
            job.cancel()

    def close(self) -> None:
        """Stop following the scenario, and free the view's widgets."""
        if self.comm is not None and self.children:
            for job in self._jobs.values():
                job.drop()
            self.scenario.unobserve(self._refresh, "setting")
            close_all(self.children)
        super().close()

    def __repr__(self) -> str:
        return placeholder(self)

    @property
    def _setting(self) -> Setting:
        setting: Setting = self.scenario.setting
        return setting

    def _draw(self) -> None:
        """Bring the plots and the readout up to date."""
        raise NotImplementedError

    def _code(self) -> list[str]:
        """Return the lines that compute the view from `setting`."""
        return []

    def _own_controls(self) -> Factories:
        """Return how to make the controls of the view's own options."""
        return {}

    def _available_controls(self, shown: Sequence[str]) -> Factories:
        keep_count = "count" in shown and "density" not in shown
        return scenario_controls(self.scenario, keep_count=keep_count) | self._own_controls()

    def _changed(self, part: str, *inputs: Any) -> bool:
        """Say whether a part's inputs differ from the last time that this was asked."""
        changed = self._seen.get(part) != inputs
        self._seen[part] = inputs
        return changed

    def _due(self, plot: str, *inputs: Any) -> bool:
        """Say whether a plot is on show and out of date."""
        return plot in self.plots and self._changed(plot, *inputs)

    def _refresh(self, _change: Any = None) -> None:
        with self._lock:
            try:
                self._draw()
                self._fault, notes = None, paragraphs(self._remarks(), "note")
            except Exception as error:
                self._fault, notes = error, crash(error)
                self._seen.clear()
            self._notes.value = notes
            self._source.value = f"<pre>{escape(self.code)}</pre>"
            for control in self.controls.values():
                control.refresh()

    def _remarks(self) -> list[str]:
        """Return cautions to show under the plots."""
        return self.scenario._notes if {"propagation", "layout"} & self.controls.keys() else []

    def _lay_out(self, wanted: Names) -> None:
        names = self._CONTROLS if wanted is None else wanted
        makers = self._available_controls(names)

        def group(names: Sequence[str]) -> ipw.Box:
            made = []
            for name in _names("controls", names, makers):
                for each in (name, *_COMPANIONS.get(name, ())):
                    if each in makers and each not in self.controls:
                        control = self.controls[each] = makers[each]()
                        control.add_class(f"fasnb-control-{each}")
                        control.lock, control.after = self._lock, self._refresh
                        made.append(control)
            return box("controls", made)

        panel = [group(names)]
        folds = {title: group(more) for title, more in self._FOLDS.items() if wanted is None}
        if folds:
            panel.append(ipw.Accordion(list(folds.values()), titles=list(folds)))
        results = [box("plots", self.plots.values()), self._notes, self._readout]
        if self._jobs:
            results.append(box("jobs", self._jobs.values()))
        body = box("body", [box("results", results), box("panel", panel)])
        self.children = [self._heading, body]
        if self._SHOWS_CODE:
            self.children += (ipw.Accordion([self._source], titles=["Show the code"]),)

    def _shown(self) -> None:
        for job in self._jobs.values():
            job.release()


def _descendants(widgets: Sequence[ipw.Widget]) -> Iterator[ipw.Widget]:
    """Yield widgets with all that they hold, the innermost first."""
    for widget in widgets:
        parts = widget._parts() if isinstance(widget, Plot) else []
        yield from _descendants([*parts, *getattr(widget, "children", ())])
        yield widget


def close_all(widgets: Sequence[ipw.Widget]) -> None:
    """Close widgets with all that they hold."""
    for widget in list(_descendants(widgets)):
        for part in (getattr(widget, "layout", None), getattr(widget, "style", None), widget):
            if isinstance(part, ipw.Widget):
                part.close()


def _names(argument: str, names: Any, allowed: Any) -> list[str]:
    if isinstance(names, str):
        raise TypeError(f"{argument} must be a list of names, such as [{names!r}].")
    return [_checks.choice(f"Each of {argument}", name, allowed) for name in names]
