"""The outage probability of the block model, converged, for any link."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from fasnb import _checks
from fasnb._types import Floats
from fasnb.analysis._arguments import check_blocks, check_link, distinct_blocks, shaped
from fasnb.analysis._block import BlockIntegral, Interference
from fasnb.analysis._rules import TooFineError
from fasnb.blocks import BlockModel
from fasnb.limits import MAX_PORTS
from fasnb.link import Link


def outage(blocks: BlockModel, link: Link, gamma: ArrayLike) -> Floats:
    """Return the block model's outage probability, Eq. (29), or Eq. (43) for one user.

    It is the probability that no port's SINR reaches `gamma`. Noise, Nakagami and Rician fading
    and fast switching are all covered. The integrals are refined until the result is good to
    1e-6 relative; a value below 1e-280 may come back as 0.

    Parameters
    ----------
    blocks : BlockModel
    link : Link
    gamma : float or array_like
        γ, the SINR threshold, linear, from 0 to infinity.

    Returns
    -------
    float or ndarray, the shape of `gamma`

    Raises
    ------
    ValueError
        If that precision is out of reach, as for a μ² within about 1e-5 of 1 but not 1.

    Examples
    --------
    >>> blocks = fasnb.BlockModel(sizes=[15, 9, 4], mu2=0.95)
    >>> fasnb.outage(blocks, fasnb.Link(users=3, snr=5), gamma=[1, 2]).round(4).tolist()
    [0.2718, 0.6302]
    """
    check_blocks(blocks)
    check_link(link)
    gamma = _checks.thresholds(gamma)
    levels, positions = np.unique(gamma, return_inverse=True)
    result = np.ones_like(levels)
    for mu2, sizes, repeats in distinct_blocks(blocks):
        # Ports that are all alike, or all unrelated, need no integral over what they share.
        antennas = np.ones_like(sizes) if mu2 == 1 else sizes
        plain = (antennas == 1) | (mu2 == 0)
        if plain.any():
            result *= _port_outage(link, levels) ** (antennas[plain] @ repeats[plain])
        if not plain.all():
            each = _block_outage(sizes[~plain], mu2, link, levels)
            result *= np.prod(each ** repeats[~plain], axis=1)
    # Rounding must not let the curve dip where it is flat.
    return shaped(np.maximum.accumulate(result)[positions], gamma)


def outage_independent(count: int, link: Link, gamma: ArrayLike) -> Floats:
    """Return the outage probability of the best of some independent antennas, Eq. (38).

    For the paper's link it is (1 − (1 + γ)^(1 − U))^B. Any other link works too.

    Parameters
    ----------
    count : int
        B, the number of antennas.
    link : Link
    gamma : float or array_like
        γ, the SINR threshold, linear, from 0 to infinity.

    Returns
    -------
    float or ndarray, the shape of `gamma`

    Examples
    --------
    >>> print(fasnb.outage_independent(2, fasnb.Link(users=3), gamma=1))
    0.5625
    """
    count = _checks.whole("count", count, 1, MAX_PORTS)
    return outage(BlockModel([count], 0.0), link, gamma)


def _port_outage(link: Link, levels: Floats) -> Floats:
    """Return the outage of a single port, in closed form where it has one."""
    branches, power = Interference.of(link)
    with np.errstate(over="ignore", divide="ignore"):
        if not link.rice and not link.noise:
            ratio = levels * power
            weak = special.betainc(link.m, branches, 1 / (1 + 1 / ratio))
            return np.where(ratio < 1, weak, special.betaincc(branches, link.m, 1 / (1 + ratio)))
        if not link.rice and not branches:
            return np.asarray(special.gammainc(link.m, levels * link.m * link.noise))
    return _block_outage(np.ones(1), 0.0, link, levels)[:, 0]


def _block_outage(sizes: Floats, mu2: float, link: Link, levels: Floats) -> Floats:
    """Return the outage with a row a threshold and a column a size."""
    result = np.zeros((len(levels), len(sizes)))
    with _within_reach(mu2, link):
        integral = BlockIntegral(sizes, mu2, link)
        for row, level in enumerate(levels.tolist()):
            result[row] = integral(level) if 0 < level < np.inf else level > 0
    return result


@contextmanager
def _within_reach(mu2: float, link: Link) -> Iterator[None]:
    try:
        with np.errstate(under="ignore"):
            yield
    except TooFineError:
        cause = "mu2 is too close to 1" + (" or rice too large" if link.rice else "")
        raise ValueError(
            f"The outage cannot be computed to six digits at mu2 = {mu2:.12g} for {link!r}: "
            f"{cause}. Use fasnb.simulate, which has no such limit."
        ) from None
