"""The true channel's outage from overlapping blocks: an approximation with nothing to tune."""

from fasnb.overlap.formula import outage_overlap

__all__ = ["outage_overlap"]
