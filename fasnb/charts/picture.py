"""Charts as SVG, PNG and PDF files, by matplotlib."""

import io
import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from fasnb.charts.axes import drawable, limits_of, ticks
from fasnb.charts.chart import Chart
from fasnb.charts.record import describe, record
from fasnb.charts.style import COLORMAPS, DASHES, Style

_POINTS = 0.75  # in a pixel
_MARKERS = {"square": "s", "diamond": "D", "triangle-up": "^", "cross": "P"}
_ALIGNMENTS = {"start": "left", "middle": "center", "end": "right"}


def to_picture(charts: Sequence[Chart], format: str, title: str = "") -> bytes:
    """Draw charts side by side, with their settings in small print and in the file's metadata."""
    figure = Figure(figsize=(6.4 * len(charts), 5.2), dpi=200, layout="constrained")
    if title:
        figure.suptitle(_plain(title), fontweight="bold")
    for chart, panel in zip(
        charts, figure.subfigures(1, len(charts), squeeze=False)[0], strict=True
    ):
        _draw(chart, panel.subplots())
        lines = [chart.note, describe(chart.setting) if chart.setting else ""]
        small_print = "\n".join(textwrap.fill(line, 115, max_lines=4) for line in lines if line)
        panel.supxlabel(_plain(small_print), fontsize=6.5, color="0.35")
    settings = "\n".join(record(chart.setting) if chart.setting else chart.note for chart in charts)
    file = io.BytesIO()
    key = "Subject" if format == "pdf" else "Description"
    figure.savefig(file, format=format, metadata={"Title": title or charts[0].title, key: settings})
    return file.getvalue()


def _draw(chart: Chart, axes: Axes) -> None:
    x_limits, y_limits = limits_of(chart)
    axes.set(
        title=_plain(chart.title),
        xlabel=_plain(chart.x.label),
        ylabel=_plain(chart.y.label),
        xscale="log" if chart.x.log else "linear",
        yscale="log" if chart.y.log else "linear",
    )
    if (heatmap := chart.heatmap) is not None:
        colors = LinearSegmentedColormap.from_list(heatmap.colors, COLORMAPS[heatmap.colors])
        image = axes.imshow(
            heatmap.values, colors, origin="lower", extent=(*heatmap.x, *heatmap.y), aspect="auto"
        )
        image.set(clim=heatmap.limits, interpolation="nearest")
        axes.figure.colorbar(image, ax=axes, label=_plain(heatmap.label), shrink=0.8)
    elif not chart.to_scale:
        axes.grid(color="0.9", linewidth=0.6)
    for series, style in chart._styled():
        x = drawable(chart.x, series.x)
        axes.plot(x, drawable(chart.y, series.y), **_line(style))
        if series.low is not None and series.high is not None:
            low = np.maximum(series.low, min(y_limits))
            axes.vlines(x, low, series.high, color=style.color, linewidth=0.8)
    for note in chart.annotations:
        axes.text(
            note.x, note.y, _plain(note.text), ha=_ALIGNMENTS[note.align], va="center", size=9
        )
    for side, axis, limits in ((axes.xaxis, chart.x, x_limits), (axes.yaxis, chart.y, y_limits)):
        labels = ticks(axis, limits, most=8)
        side.set_ticks(list(labels), list(labels.values()))
        side.set_visible(not axis.hidden)
    axes.set_frame_on(not (chart.x.hidden and chart.y.hidden))
    axes.minorticks_off()
    axes.set(xlim=x_limits, ylim=y_limits, aspect="equal" if chart.to_scale else "auto")
    if legend := chart._legend():
        axes.legend(
            [Line2D([], [], **_line(style)) for style in legend.values()],
            [_plain(label) for label in legend],
            loc="upper center",
            bbox_to_anchor=(0.5, 0),
            borderaxespad=0.5 if chart.x.hidden else 4.5,
            ncols=2,
            fontsize=8.5,
            frameon=False,
            handlelength=3,
        )


def _line(style: Style) -> dict[str, Any]:
    return {
        "color": style.color,
        "linestyle": (0, DASHES[style.dash]) if style.dash else "none",
        "linewidth": style.width * _POINTS,
        "marker": _MARKERS.get(style.marker, "o") if style.marker else "none",
        "markersize": style.size * _POINTS,
        "markeredgewidth": 0,
    }


def _plain(text: str) -> str:
    """Keep matplotlib from reading text between dollar signs as mathematics."""
    return text.replace("$", r"\$")
