"""Quadrature rules for the outage integral.

Every integrand there is smooth, and about equally wide everywhere once it is written over an
amplitude, the square root of a power or a count. The trapezoidal rule converges exponentially on
such functions, so each rule here is that one, after a smooth change of variable.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import special

from fasnb import _checks
from fasnb._types import Floats

_MAX_ENTRIES = 12_000_000  # of any one table
_LOG_TINY = -700.0  # exp is many times slower where it underflows
_COUNT_STEP = 0.32  # in √count, where a product of two Poisson laws has a deviation of 0.35
_PITCH = 0.25  # relative spacing of the nodes on their way down to 0
_PROBE = 0.85 * math.pi  # radians a node: just below the highest frequency that nodes can show


class TooFineError(Exception):
    """The integral needs more nodes than memory allows."""


class Rule(NamedTuple):
    """Ascending nodes and their weights."""

    nodes: Floats
    weights: Floats

    def between(self, low: float, high: float) -> slice:
        """Return the positions of the nodes from `low` to `high`."""
        return slice(self.nodes.searchsorted(low), self.nodes.searchsorted(high, side="right"))


def point(at: float) -> Rule:
    """Return the rule of a variable that is not random."""
    return Rule(np.array([at]), np.ones(1))


def check_size(entries: float) -> None:
    """Refuse a table that is too large."""
    if not entries <= _MAX_ENTRIES:
        raise TooFineError


def amplitude_rule(
    low: float,
    high: float,
    step: float,
    *,
    detail: float = math.inf,
    coarse: tuple[float, float] = (math.inf, 0.0),
    density: float = 1.0,
) -> Rule:
    """Return a rule from `low` ≥ 0 to `high` for a function that vanishes at both.

    The nodes are `step` apart. Towards 0 they close up geometrically, to resolve features as
    small as `detail`, and then doubly exponentially, which hides the end of the half line.
    `coarse` is a place and the wider step that will do beyond it. `density` multiplies the
    number of nodes everywhere.
    """
    knee, wide = coarse
    if knee <= low:
        step, knee = wide, math.inf
    scale = step / _PITCH
    onset = min(math.log(detail / scale), 0.0) - 0.5
    first = low / scale if low > 2 * scale else onset - 2.6
    last = high / scale + 1
    widens = knee < high and wide > 1.5 * step
    if widens:
        bend = knee / scale + math.log(wide / step) + 1
        last = min(last, bend + high * _PITCH / wide + 1)
    check_size(100 * (last - first) * density / _PITCH)
    s = np.arange(first - _PITCH, last, _PITCH / density)
    squeeze = np.exp(np.maximum(onset - s, _LOG_TINY))
    nodes, slope = _softplus(s - squeeze)
    slope *= 1 + squeeze
    if widens:
        extra, extra_slope = _softplus(nodes - bend)
        origin = math.log1p(math.exp(-bend))
        small = nodes < 1  # where the plain difference would cancel
        extra -= origin
        extra[small] = np.log1p(np.expm1(nodes[small]) * special.expit(-bend))
        nodes = nodes + (wide / step - 1) * extra
        slope *= 1 + (wide / step - 1) * extra_slope
    rule = Rule(scale * nodes, step / density * slope)
    kept = rule.between(low, high)
    return Rule(rule.nodes[kept], rule.weights[kept])


def _softplus(x: Floats) -> tuple[Floats, Floats]:
    return np.logaddexp(0, x), special.expit(x)


def roughness(terms: Floats) -> Floats:
    """Return how much of each row's sum sits at the highest frequency that its nodes resolve.

    The rule's error is the content at 2π a node. The spectrum falls at least exponentially, so
    that error is below the square of this.
    """
    if terms.shape[-1] == 1:
        return np.zeros(len(terms))
    return np.asarray(np.abs(terms @ np.exp(1j * _PROBE * np.arange(terms.shape[-1]))))


class Counts(NamedTuple):
    """A rule that sums a smooth function over the whole numbers, from a few real ones."""

    nodes: Floats
    log_weights: Floats

    def poisson(self, means: Floats, shift: int = 0) -> Floats:
        """Return P(Poisson(mean) = count + shift), with a row a count and a column a mean."""
        return _poisson(self.nodes + shift, 0.0, means)

    def weighted_poisson(self, means: Floats) -> Floats:
        """Return `poisson` times the weights, so that each column adds up to 1."""
        return _poisson(self.nodes, self.log_weights, means)

    def around(self, low: float, high: float) -> tuple[slice, "Counts"]:
        """Return the positions and the rule of the counts whose roots lie from `low` to `high`."""
        start, stop = self.nodes.searchsorted([max(low, 0) ** 2 - 0.5, high**2])
        kept = slice(start, stop + 1)
        return kept, Counts(self.nodes[kept], self.log_weights[kept])


def count_rule(high: float, exact: int = 0) -> Counts:
    """Return the rule for the counts up to `high`², whose first `exact` nodes are 0, 1, 2, ..."""
    needed = high / _COUNT_STEP + exact + 20
    check_size(10 * needed)
    return _count_rule(2 ** math.ceil(math.log2(needed)), exact).around(0, high)[1]


@lru_cache(maxsize=16)
def _count_rule(size: int, exact: int) -> Counts:
    # The spacing is 1 at first, where a Poisson law is too narrow for anything else, and then
    # grows along a ramp whose corner is rounded by a Gaussian.
    width = 2.0
    index = np.arange(size, dtype=np.float64)
    x = (index - exact) / width - 7
    below, bell = special.ndtr(x), np.exp(-(x**2) / 2) / math.sqrt(2 * math.pi)
    stretch = (_COUNT_STEP * width) ** 2 * ((x**2 + 1) * below + x * bell)
    spacing = 1 + 2 * _COUNT_STEP**2 * width * (x * below + bell)
    nodes = np.where(x > -7, index + stretch, index)
    return Counts(_checks.frozen(nodes), _checks.frozen(np.log(spacing)))


def _poisson(counts: Floats, log_weights: Floats | float, means: Floats) -> Floats:
    check_size(len(counts) * len(means))
    left, right = np.ones((len(counts), 3)), np.ones((3, len(means)))
    left[:, 0], left[:, 1] = counts, log_weights - special.gammaln(counts + 1)
    right[0], right[2] = np.log(np.maximum(means, 1e-305)), -means
    return fast_exp(left @ right)


def fast_exp(exponents: Floats) -> Floats:
    """Exponentiate in place, with a floor of 1e-304."""
    return np.exp(np.maximum(exponents, _LOG_TINY, out=exponents), out=exponents)
