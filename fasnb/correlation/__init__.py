"""The correlation matrix of an antenna's ports and its spectrum, Sections II-B and III-A."""

from fasnb.correlation.correlation import Correlation
from fasnb.correlation.size import modes_of

__all__ = ["Correlation", "modes_of"]
