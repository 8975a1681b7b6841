"""The outage probability of one block, for any link: the integral of Eqs. (29) and (43).

In units of the power that is private to a port, the wanted power X and the interference Y are
noncentral gamma variables, independent from port to port once the block's common amplitudes α
and β are given. A port is in outage when X < gY + t, which has the probability

    G(α, β) = P(m + Poisson(α²) ≤ Poisson(gY + t)),    Y ~ Gamma(n + Poisson(β²)),

and a block of L ports with the mean of G^L. On a grid of α and β, G is a chain of matrix products
whose entries are all positive, so nothing cancels however small it is. docs/models.md has more.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import special

from fasnb._types import Floats
from fasnb.analysis._rules import (
    Counts,
    Rule,
    amplitude_rule,
    check_size,
    count_rule,
    fast_exp,
    point,
    roughness,
)
from fasnb.link import Link

SMALLEST = 1e-280  # a block's outage below this is returned as 0
_ROUGHNESS = 1e-4  # the most that is accepted, relative to the integral
_TRUNCATION = 1e-9  # the most probability left outside the grid, relative to the integral
_FIRST_TAIL = 1e-16  # that probability on the first try
_REACH = 6.0  # an amplitude strays this far above its centre with a probability of 1e-16
_NEGLIGIBLE_MU2 = 1e-20


class Interference(NamedTuple):
    """A link's interference: the sum of `branches` Rayleigh powers, each of mean `power` / m."""

    branches: int
    power: int

    @classmethod
    def of(cls, link: Link) -> "Interference":
        """Return the interference of a link."""
        if link.switching == "fast" and link.users > 1:
            return cls(link.m, link.users - 1)
        return cls(link.m * (link.users - 1), 1)


class _Wanted(NamedTuple):
    """The side of the integral that depends on the wanted signal alone, so on no threshold."""

    amplitudes: Rule  # α, with its probabilities
    mass_below: Floats  # their running sum
    ceiling: float  # √X is below this for certain
    counts: Counts
    cdf: Floats  # P(m + Poisson(α²) ≤ count), with a row an α


class BlockIntegral:
    """The outage of blocks that share a link and a μ² below 1, for ascending `sizes`."""

    def __init__(self, sizes: Floats, mu2: float, link: Link) -> None:
        self._sizes = sizes
        self._extremes = np.unique(sizes[[0, -1]])
        self._m = link.m
        self._n, power = Interference.of(link)
        self._kappa = mu2 / (1 - mu2) if mu2 > _NEGLIGIBLE_MU2 else 0.0
        self._sight = math.sqrt(link.m * link.rice / (1 - mu2))
        self._gain = (link.rice + 1) * power if self._n else 0.0
        self._noise = (link.rice + 1) * link.m * link.noise / (1 - mu2)
        # G^L falls from 1 to 0 over a shorter distance than G does, by about this factor.
        self._sharpness = 1 + 0.42 * math.log(sizes[-1])

    def __call__(self, gamma: float) -> Floats:
        """Return the outage of each size at a threshold above 0, refining until it converges."""
        g, t = gamma * self._gain, gamma * self._noise
        tail, wanted_density, interference_density = _FIRST_TAIL, 1.0, 1.0
        while True:
            grid = self._grid(g, t, tail, wanted_density, interference_density)
            if grid is None:
                return np.ones_like(self._sizes)
            log_g, rows, columns = grid
            powers = fast_exp(self._extremes[:, None, None] * log_g)
            by_row, by_column = (powers @ columns) * rows, (rows @ powers) * columns
            extremes = by_row.sum(axis=1)
            least = max(extremes[-1], SMALLEST)
            if tail > _TRUNCATION * least:
                tail = max(0.1 * _TRUNCATION * least, tail**3)
                continue
            allowed = _ROUGHNESS * np.maximum(extremes, SMALLEST)
            rough_rows = (roughness(by_row) > allowed).any()
            rough_columns = (roughness(by_column) > allowed).any()
            if rough_rows:  # which makes the columns look rough too
                wanted_density *= 1.5
            elif rough_columns:
                interference_density *= 1.5
            else:
                break
        outage = extremes
        if len(self._sizes) > 2:
            matters = powers[0] * columns * rows[:, None] > 1e-5 * _TRUNCATION * least
            outage = self._means(log_g[matters], np.outer(rows, columns)[matters])
        return np.where(outage > SMALLEST, np.minimum(outage, 1), 0.0)

    def _means(self, log_g: Floats, weights: Floats) -> Floats:
        """Return the weighted sum of G^L for every size."""
        certain = log_g * self._sizes[-1] > -1e-13
        base, log_g, weights = weights[certain].sum(), log_g[~certain], weights[~certain]
        step = max(1, 50_000 // max(len(log_g), 1))  # what stays in the processor's cache
        parts = [
            fast_exp(self._sizes[start : start + step, None] * log_g) @ weights
            for start in range(0, len(self._sizes), step)
        ]
        return np.asarray(base + np.concatenate(parts))

    def _grid(
        self, g: float, t: float, tail: float, wanted_density: float, interference_density: float
    ) -> tuple[Floats, Floats, Floats] | None:
        """Return log G and the probabilities of its rows and columns; None if G is 1 throughout.

        The grid leaves out events of probability `tail`.
        """
        wanted = _wanted(
            self._m, self._kappa, self._sight, self._sizes[-1], self._sharpness, wanted_density
        )
        room = wanted.ceiling**2 - t  # the most of gY that any port can overcome
        if room <= 0 or (self._n and special.gammainc(self._n, room / g) < 1e-25):
            return None
        reach = math.sqrt(-math.log(tail)) + 0.5
        if self._n:
            y, given, columns = self._interference(g, room / g, tail, interference_density)
        else:
            y, given, columns = np.zeros(1), np.ones((1, 1)), np.ones(1)
        levels = np.minimum(g * y + t, wanted.ceiling**2)
        low, high = math.sqrt(levels[0]), math.sqrt(levels[-1] + self._m)
        used, counts = wanted.counts.around(low - reach, high + reach)
        arrivals = counts.weighted_poisson(levels) @ given
        arrivals /= arrivals.sum(axis=0)
        rows = slice(
            wanted.mass_below.searchsorted(tail * 1e-3),
            wanted.amplitudes.nodes.searchsorted(high + reach) + 1,
        )
        port_outage = wanted.cdf[rows, used] @ arrivals
        return np.log(np.clip(port_outage, 1e-305, 1)), wanted.amplitudes.weights[rows], columns

    def _interference(
        self, g: float, fatal: float, tail: float, density: float
    ) -> tuple[Floats, Floats, Floats]:
        """Return values of Y, their probabilities given each β, and the probabilities of β.

        Above `fatal`, Y puts a port in outage for certain, so few nodes are needed there.
        """
        n, kappa = self._n, self._kappa
        reach = math.sqrt(-math.log(tail)) + 0.5
        # Outage grows with Y, so only the upper tail can matter more than its probability.
        low = math.sqrt(special.gammaincinv(n, 1e-13))
        high = math.sqrt(special.gammainccinv(n, tail))
        common = point(0.0)
        if kappa:
            root = math.sqrt(kappa)
            edge = 1 / self._sharpness**2
            # Averaging over α blurs the edge of G^L, so β needs few nodes even as μ² nears 1.
            step = 0.33 / math.sqrt(1 / kappa + g / (edge * (1 + g) + kappa))
            nodes, weights = amplitude_rule(
                root * low,
                root * high,
                step,
                detail=min(root, 2.0),
                coarse=(math.sqrt(fatal) + _REACH, 0.33 * root),
                density=density,
            )
            common = Rule(nodes, _probabilities(weights, _log_chi(nodes / root, n)))
        spread = math.sqrt(1 + kappa)
        amplitudes, weights = amplitude_rule(
            spread * math.sqrt(special.gammaincinv(n, 1e-13 / self._sizes[-1])),
            spread * math.sqrt(special.gammainccinv(n, tail / self._sizes[-1])),
            0.46 / math.sqrt(1 + g),
            coarse=(math.sqrt(fatal), 0.46),
        )
        top = common.nodes[-1] + (reach if kappa else 0)
        counts = count_rule(top).around(common.nodes[0] - reach, top)[1]
        y = amplitudes**2
        given = counts.poisson(y, n - 1).T @ counts.weighted_poisson(common.nodes**2)
        given *= (amplitudes * weights)[:, None]
        return y, given, common.weights


@lru_cache(maxsize=4)
def _wanted(
    m: int, kappa: float, sight: float, size: float, sharpness: float, density: float
) -> _Wanted:
    """Tabulate the wanted signal; `sight` is the amplitude of its line of sight."""
    amplitudes = point(sight)
    if kappa:
        root = math.sqrt(kappa)
        # Outage falls with α, so only the lower tail can matter more than its probability.
        nodes, weights = amplitude_rule(
            max(sight - 27 * root, 0),
            sight + root * math.sqrt(special.gammainccinv(m, 1e-14)),
            0.42 / math.sqrt(1.5 / kappa + sharpness**2),
            detail=1 / math.sqrt(1 / kappa + size),
            density=density,
        )
        log_density = _log_chi(nodes / root, m, sight / root)
        amplitudes = Rule(nodes, _probabilities(weights, log_density))
    ceiling = math.sqrt(amplitudes.nodes[-1] ** 2 + m) + _REACH
    counts = count_rule(ceiling + _REACH, exact=m)
    check_size(len(amplitudes.nodes) * len(counts.nodes))
    cdf = _poisson_cdf(counts.nodes - m, amplitudes.nodes)
    return _Wanted(amplitudes, np.cumsum(amplitudes.weights), ceiling, counts, cdf)


def _poisson_cdf(counts: Floats, amplitudes: Floats) -> Floats:
    """Return P(Poisson(amplitude²) ≤ count), with a row an amplitude."""
    lead = np.sqrt(np.maximum(counts, 0)) - amplitudes[:, None]
    cdf = (lead > 0).astype(np.float64)
    rows, columns = np.nonzero((lead > -27) & (lead < _REACH) & (counts >= 0))
    cdf[rows, columns] = special.gammaincc(counts[columns] + 1, amplitudes[rows] ** 2)
    return cdf


def _log_chi(x: Floats, branches: int, centre: float = 0.0) -> Floats:
    """Return, up to a constant, the log density of the norm of CN(centre, I) in `branches` axes."""
    log_density = (2 * branches - 1) * np.log(x) - (x - centre) ** 2
    if not centre:
        return log_density
    # The factor e^−z ₀F₁(; branches; z²/4), by whichever form neither overflows nor underflows.
    order, z = branches - 1, 2 * centre * x
    near, far = np.minimum(z, 1), np.maximum(z, 1)
    series = np.log(special.hyp0f1(branches, near**2 / 4)) - near
    capped = np.minimum(far, 1e9)
    bessel = np.log(special.ive(order, capped) * np.sqrt(capped / far))
    bessel += math.lgamma(branches) - order * np.log(far / 2)
    return np.asarray(log_density + np.where(z < 1, series, bessel))


def _probabilities(weights: Floats, log_density: Floats) -> Floats:
    masses = weights * fast_exp(log_density - log_density.max())
    return np.asarray(masses / masses.sum())
