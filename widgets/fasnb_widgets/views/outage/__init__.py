"""The outage explorer: its axis, its curves, its readout, its pins and its design answers."""

from fasnb_widgets.views.outage.explorer import OutageExplorer

__all__ = ["OutageExplorer"]
