"""All four views on one page."""

import os

import ipywidgets as ipw

import fasnb
from fasnb import _checks
from fasnb_widgets.browser import Heading, Reply, Share
from fasnb_widgets.controls.files import scenario_file
from fasnb_widgets.scenario import Scenario
from fasnb_widgets.text import box, html, paragraph, placeholder
from fasnb_widgets.views.base import close_all
from fasnb_widgets.views.comparator import BlockComparator
from fasnb_widgets.views.correlation import CorrelationViewer
from fasnb_widgets.views.designer import PortDesigner
from fasnb_widgets.views.explorer import OutageExplorer


class Studio(ipw.Box):  # type: ignore[misc]
    """The paper's whole chain on one page, with buttons to save, open and share the scenario.

    Parameters
    ----------
    scenario : Scenario, optional
        By default it is the one in the page's Voila link, or else Fig. 10's setting.

    Attributes
    ----------
    scenario : Scenario
    designer, correlation, comparator, explorer
        The four views.

    Examples
    --------
    >>> from fasnb_widgets import Studio
    >>> studio = Studio()
    >>> studio.scenario.ports
    Ports.line(width=5, count=100)
    >>> studio.close()
    """

    def __init__(self, scenario: Scenario | None = None) -> None:
        super().__init__(_dom_classes=["fasnb-studio"])
        self._notice = html("notice")
        self.scenario = self._from_link() if scenario is None else scenario
        _checks.instance("scenario", self.scenario, Scenario)
        self.designer = PortDesigner(self.scenario)
        self.correlation = CorrelationViewer(self.scenario)
        self.comparator = BlockComparator(self.scenario)
        self.explorer = OutageExplorer(self.scenario)
        self._views = (self.designer, self.correlation, self.comparator, self.explorer)
        heading = Heading(
            {"shown": lambda: None},
            title="Fluid antenna studio",
            subtitle="Shape an antenna, and watch its correlation, block model and outage follow.",
        )
        share = Share({"file": self._file, "link": self._link})
        columns = [(self.designer, self.correlation), (self.explorer, self.comparator)]
        self.children = [
            box("masthead", [heading, scenario_file(self.scenario), share]),
            self._notice,
            box("columns", [box("column", views) for views in columns]),
        ]

    def wait(self, timeout: float | None = None) -> None:
        """Block until every view's background work is over, and raise any error that it met."""
        for view in self._views:  # the comparator first: a calibration restarts the explorer
            view.wait(timeout)

    def cancel(self) -> None:
        """Stop all background work, keeping what it has drawn."""
        for view in self._views:
            view.cancel()

    def close(self) -> None:
        """Stop following the scenario, and free the widgets."""
        if self.comm is not None:
            for view in getattr(self, "_views", ()):
                view.close()
            close_all(self.children)
        super().close()

    def __repr__(self) -> str:
        return placeholder(self)

    def _from_link(self) -> Scenario:
        try:
            return Scenario(fasnb.from_query(os.environ.get("QUERY_STRING", "")))
        except ValueError as error:
            sentence = f"The link's scenario was not opened, so this is the default one. {error}"
            self._notice.value = paragraph(sentence, "refusal")
            return Scenario()

    def _file(self) -> Reply:
        return {"name": "scenario.json"}, fasnb.to_json(self.scenario.setting).encode()

    def _link(self) -> Reply:
        return {"query": fasnb.to_query(self.scenario.setting)}
