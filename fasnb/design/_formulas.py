"""The formulas that can predict an answer, before simulation checks it."""

from collections.abc import Callable
from typing import NamedTuple

from fasnb import _checks
from fasnb.analysis import outage, outage_threshold
from fasnb.blocks import BlockModel
from fasnb.blocks.fit import fit_quietly
from fasnb.overlap.formula import outage_overlap, overlap_threshold
from fasnb.setting import Setting


class Formula(NamedTuple):
    """A formula's name in a sentence, and what it says of a setting."""

    title: str
    outage: Callable[[Setting], float]  # at `setting.gamma`
    threshold: Callable[[Setting], float]  # at which the outage is `setting.target`


def formula_named(name: str) -> Formula:
    """Return the formula of a curve's name."""
    return _FORMULAS[_checks.choice("formula", name, tuple(_FORMULAS))]


def _blocks(setting: Setting) -> BlockModel:
    """Return a candidate's block model, which keeps a block however small the antenna."""
    corr = setting.correlation
    threshold = min(setting.threshold, corr.eigenvalues[0])
    return fit_quietly(corr, setting.mu2, threshold, setting.sizing)


_FORMULAS = {
    "block": Formula(
        "block model",
        lambda s: float(outage(_blocks(s), s.link, s.gamma)),
        lambda s: float(outage_threshold(_blocks(s), s.link, s.target)),
    ),
    "overlap": Formula(
        "overlap formula",
        lambda s: float(outage_overlap(s.correlation, s.link, s.gamma)),
        lambda s: overlap_threshold(s.correlation, s.link, s.target),
    ),
}
