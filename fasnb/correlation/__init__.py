"""The correlation matrix of an antenna's ports and its spectrum, Sections II-B and III-A."""

from fasnb.correlation.correlation import Correlation

__all__ = ["Correlation"]
