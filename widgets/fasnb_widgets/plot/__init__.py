"""Draws a `fasnb.charts.Chart` with bqplot."""

from fasnb_widgets.plot.plot import Plot

__all__ = ["Plot"]
