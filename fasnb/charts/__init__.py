"""Plots as plain data. The widgets draw a `Chart` live, and `Chart.save` writes it to a file."""

from fasnb.charts.chart import Annotation, Axis, Chart, Heatmap, Series
from fasnb.charts.style import Style

__all__ = ["Annotation", "Axis", "Chart", "Heatmap", "Series", "Style"]
