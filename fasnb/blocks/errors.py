"""How far a block model's matrix lies from the true one."""

import numpy as np

from fasnb import _checks
from fasnb.blocks.model import BlockModel
from fasnb.correlation import Correlation


def spectral_error(corr: Correlation, blocks: BlockModel) -> float:
    """Return ‖ρ − ρ̂‖₂ / ‖ρ‖₂ for the two sorted spectra, which Eq. (22) aims to keep small.

    The shorter spectrum is padded with zeros.

    Parameters
    ----------
    corr : Correlation
    blocks : BlockModel

    Examples
    --------
    >>> corr = fasnb.Correlation(fasnb.Ports.line(5, 100), fasnb.Jakes())
    >>> round(fasnb.spectral_error(corr, fasnb.fit_blocks(corr)), 2)
    0.08
    """
    _check(corr, blocks)
    true, model = corr.eigenvalues, blocks.eigenvalues
    difference = np.zeros(max(len(true), len(model)))
    difference[: len(true)] += true
    difference[: len(model)] -= model
    return float(np.linalg.norm(difference) / np.linalg.norm(true))


def matrix_error(corr: Correlation, blocks: BlockModel) -> float:
    """Return ‖Σ − Σ̂‖ / ‖Σ‖ in the Frobenius norm, for Σ̂ of Eq. (18), building neither.

    The blocks take the ports in their order. If the sizes do not add up to N, the smaller
    matrix is padded with zeros.

    Parameters
    ----------
    corr : Correlation
    blocks : BlockModel

    Examples
    --------
    >>> corr = fasnb.Correlation(fasnb.Ports.line(5, 100), fasnb.Jakes())
    >>> round(fasnb.matrix_error(corr, fasnb.fit_blocks(corr)), 2)
    0.86
    """
    _check(corr, blocks)
    edges = np.minimum(np.cumsum([0, *blocks.sizes]), len(corr))
    mu2 = np.broadcast_to(blocks.mu2, blocks.sizes.shape)
    overlap = sum(
        share * corr._spectrum.total(np.arange(start, stop)) + (1 - share) * (stop - start)
        for share, start, stop in zip(mu2, edges[:-1], edges[1:], strict=True)
    )
    true, model = np.sum(corr.eigenvalues**2), np.sum(blocks.eigenvalues**2)
    return float(np.sqrt(max(true - 2 * overlap + model, 0) / true))


def truncation_error(corr: Correlation, rank: int) -> float:
    """Return the error of keeping only the `rank` largest eigenvalues of Σ, Section III-B.

    It is both the spectral error and the matrix error, and no matrix of that rank has less.

    Parameters
    ----------
    corr : Correlation
    rank : int

    Examples
    --------
    >>> corr = fasnb.Correlation(fasnb.Ports.line(5, 100), fasnb.Jakes())
    >>> round(fasnb.truncation_error(corr, 12), 3)
    0.007
    """
    _checks.instance("corr", corr, Correlation)
    dropped = corr.eigenvalues[_checks.whole("rank", rank) :]
    return float(np.linalg.norm(dropped) / np.linalg.norm(corr.eigenvalues))


def _check(corr: Correlation, blocks: BlockModel) -> None:
    _checks.instance("corr", corr, Correlation)
    _checks.instance("blocks", blocks, BlockModel)
