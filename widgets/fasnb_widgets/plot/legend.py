"""The legend and colour bar, as HTML under the plot, where they can hide no curve."""

from html import escape

from fasnb.charts import Chart, Heatmap, Style
from fasnb.charts.axes import number
from fasnb.charts.style import COLORMAPS, DASHES
from fasnb_widgets.plot.canvas import css_color
from fasnb_widgets.text import paragraph

_CIRCLE = "M-3.5,0a3.5,3.5 0 1 0 7,0a3.5,3.5 0 1 0 -7,0"
_SHAPES = {
    "square": "M-3,-3h6v6h-6z",
    "diamond": "M0,-5l3.5,5l-3.5,5l-3.5,-5z",
    "triangle-up": "M0,-4.5l4.5,8h-9z",
    "cross": "M-1.3,-4h2.6v2.7h2.7v2.6h-2.7v2.7h-2.6v-2.7h-2.7v-2.6h2.7z",
}


def legend(chart: Chart) -> str:
    """Return a chart's colour bar, keys and note."""
    keys = "".join(
        f"<span>{_key(style)}{escape(label)}</span>" for label, style in chart._legend().items()
    )
    bar = "" if chart.heatmap is None else _colorbar(chart.heatmap)
    return f'{bar}<div class="fasnb-keys">{keys}</div>{paragraph(chart.note, "help")}'


def _key(style: Style) -> str:
    color, parts = escape(css_color(style.color)), ""
    if style.dash:
        dashes = " ".join(f"{length * style.width * 0.8:g}" for length in DASHES[style.dash])
        look = f"stroke:{color};stroke-width:{style.width};stroke-dasharray:{dashes or 'none'}"
        parts += f'<path d="M-13,0h26" style="{look}"/>'
    if style.marker:
        parts += f'<path d="{_SHAPES.get(style.marker, _CIRCLE)}" style="fill:{color}"/>'
    half = 13 if style.dash else 5
    return f'<svg width="{2 * half}" height="12" viewBox="{-half} -6 {2 * half} 12">{parts}</svg>'


def _colorbar(heatmap: Heatmap) -> str:
    low, high = map(number, heatmap.limits)
    gradient = f"linear-gradient(to right,{','.join(COLORMAPS[heatmap.colors])})"
    return (
        f'<div class="fasnb-colorbar"><div style="background:{gradient}"></div>'
        f"<div><span>{low}</span><span>{escape(heatmap.label)}</span><span>{high}</span></div></div>"
    )
