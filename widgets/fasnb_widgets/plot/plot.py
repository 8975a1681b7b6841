"""A live plot with its title, legend, values on hover and downloads."""

import re
from collections.abc import Callable
from typing import Any

import ipywidgets as ipw

from fasnb import _checks
from fasnb.charts import Chart, Series
from fasnb_widgets.browser import PlotBar, Reply
from fasnb_widgets.plot.canvas import Canvas
from fasnb_widgets.plot.legend import legend
from fasnb_widgets.plot.pointer import Pointer
from fasnb_widgets.text import box, explain, html, placeholder


class Plot(ipw.Box):  # type: ignore[misc]
    """Shows a chart, with values on hover and downloads as SVG, PNG and CSV.

    Parameters
    ----------
    chart : fasnb.charts.Chart, optional
    height : int
        Of the figure, in pixels.

    Attributes
    ----------
    chart : fasnb.charts.Chart
        What is drawn; assign another to redraw. `plot[name]` is one of its series, whose `x`
        and `y` are plain arrays.

    Examples
    --------
    >>> from fasnb.charts import Axis, Chart, Series
    >>> from fasnb_widgets import Plot
    >>> plot = Plot(Chart("Squares", Axis("n"), Axis("n²"), [Series("square", [1, 2], [1, 4])]))
    >>> plot["square"].y.tolist()
    [1.0, 4.0]
    """

    def __init__(self, chart: Chart | None = None, *, height: int = 320) -> None:
        self._height = height
        self._chart: Chart | None = None
        self._canvas: Canvas | None = None
        self._legend = html("legend")
        self._bar = PlotBar({"hover": self._hover, "export": self._export})
        self._stage = box("stage")
        self._stage.layout.height = f"{height}px"
        super().__init__([self._bar, self._stage, self._legend], _dom_classes=["fasnb-plot"])
        if chart is not None:
            self.chart = chart

    @property
    def chart(self) -> Chart:
        """What is drawn."""
        if self._chart is None:
            raise ValueError("Nothing is drawn yet: call the view's wait() first.")
        return self._chart

    @chart.setter
    def chart(self, chart: Chart) -> None:
        _checks.instance("chart", chart, Chart)
        log = (chart.x.log, chart.y.log)
        if self._canvas is None or self._canvas.log != log:
            for widget in self._canvas.widgets() if self._canvas else ():
                widget.close()
            self._canvas = Canvas(log, self._height)
        self._canvas.draw(chart)
        self._chart = chart
        self._bar.title = chart.title
        self._legend.value = legend(chart)
        self._stage.children = [self._canvas.figure]

    def __getitem__(self, name: str) -> Series:
        return self.chart[name]

    def __repr__(self) -> str:
        return placeholder(self)

    def _listen(
        self,
        click: Callable[[Pointer], None],
        remove: Callable[[Pointer], None] = lambda _pointer: None,
        drag: Callable[[int, float, float], None] = lambda _index, _x, _y: None,
    ) -> None:
        """Call a handler for a click, for a double click, and for a point that was dragged."""
        self._bar._handlers["click"] = lambda **place: click(Pointer(self.chart, **place))
        self._bar._handlers["remove"] = lambda **place: remove(Pointer(self.chart, **place))
        self._bar.clickable = True
        self._drag = drag

    def _allow_dragging(self, series: str | None) -> None:
        """Let the mouse move the markers of one series, or of none."""
        (self.add_class if series else self.remove_class)("fasnb-editable")
        if series and self._canvas:
            mark = self._canvas.marks[series, "markers"]
            mark.enable_move, mark.drag_size = True, 1.6
            mark.on_drag_end(self._dropped)

    def _dropped(self, _mark: Any, event: dict[str, Any]) -> None:
        message = ""
        try:
            self._drag(event["index"], event["point"]["x"], event["point"]["y"])
        except Exception as error:
            message = explain(error)
        self.chart = self.chart  # puts back a point whose move was refused
        self._legend.value += message

    def _parts(self) -> list[ipw.Widget]:
        """Return the widgets that are no children, but belong to this plot."""
        return self._canvas.widgets() if self._canvas else []

    def _hover(self, **place: float) -> Reply:
        return {"text": Pointer(self.chart, **place).text()}

    def _export(self, format: str) -> Reply:
        stem = re.sub(r"[^a-z0-9]+", "_", self.chart.title.lower()).strip("_") or "plot"
        return {"name": f"{stem}.{format}"}, self.chart.export(format)
