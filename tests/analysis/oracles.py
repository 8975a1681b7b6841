"""Slow, plain computations of the outage that share no code or method with fasnb.analysis."""

import numpy as np
from scipy import special, stats


def panels(edges, order=12):
    """Composite Gauss-Legendre nodes and weights."""
    x, w = special.roots_legendre(order)
    edges = np.asarray(edges)
    half = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (x + 1)).ravel(), (half * w).ravel()


def root_panels(high, count):
    """A rule over a power from 0 to `high`, even in its root and graded towards 0."""
    edges = np.linspace(0, np.sqrt(high), count + 1)
    roots, weights = panels(np.r_[0, edges[1] * 3.0 ** np.arange(-3, 0), edges[1:]])
    return roots**2, 2 * roots * weights


def equation_30(gamma, r, r_tilde, mu2, users):
    """G from Marcum's Q and Bessel functions, as printed."""
    c = mu2 / ((1 - mu2) * (1 + gamma))
    marcum = stats.ncx2.sf(np.maximum(c * r, 1e-7), 2 * (users - 1), c * gamma * r_tilde)
    z = c * np.sqrt(gamma * r * r_tilde)
    total = 0
    for k in range(users - 1):
        for j in range(users - k - 1):
            factor = special.poch(users - j - k - 1, j) / special.factorial(j)
            factor *= (1 + gamma) ** k * gamma ** ((j - k) / 2)
            total += factor * (r / r_tilde) ** ((j + k) / 2) * special.ive(j + k, z)
    return marcum - (1 + gamma) ** (1 - users) * np.exp(z - c * (gamma * r_tilde + r) / 2) * total


def equation_29(size, mu2, users, gamma, counts):
    """One block's outage on a dense grid of `counts` panels."""
    r, w = root_panels(50, counts[0])
    r_tilde, w_tilde = root_panels(stats.chi2.isf(1e-11, 2 * (users - 1)), counts[1])
    g = np.clip(equation_30(gamma, r[:, None], r_tilde, mu2, users), 0, 1)
    return (w * stats.chi2.pdf(r, 2)) @ g**size @ (w_tilde * stats.chi2.pdf(r_tilde, 2 * users - 2))


def by_densities(size, mu2, link, gamma, tail=1e-14, count=12):
    """One block's outage under any link, by three nested integrals of noncentral χ² laws."""
    m, rice, private = link.m, link.rice, 1 - mu2
    fast = link.switching == "fast"
    dof, power = 2 * m * (1 if fast else link.users - 1), link.users - 1 if fast else 1
    sight = 2 * m * rice / mu2
    common = stats.ncx2(2 * m, sight) if rice else stats.chi2(2 * m)
    r, w = root_panels(common.isf(1e-12), count)

    def below(level):  # P(wanted power < level), with a row an r
        scaled = level * 2 * m * (rice + 1) / private
        return special.chndtr(scaled, 2 * m, r[:, None] * mu2 / private)

    if link.users == 1:
        return (w * common.pdf(r)) @ below(gamma * link.noise)[:, 0] ** size
    s, w_s = root_panels(stats.chi2.isf(tail, dof), count)
    y, w_y = root_panels(stats.chi2.isf(tail * 1e-4, dof) / private, 2 * count)
    given = w_y[:, None] * stats.ncx2.pdf(y[:, None], dof, s * mu2 / private)
    g = below(gamma * (y * private * power / (2 * m) + link.noise)) @ given
    return (w * common.pdf(r)) @ g**size @ (w_s * stats.chi2.pdf(s, dof))


def best_sinr(sizes, mu2, link, samples, rng):
    """Draw the block model port by port, and return each draw's best SINR."""

    def normal(*shape):
        return rng.standard_normal((*shape, 2)).view(complex)[..., 0] / np.sqrt(2)

    best = np.zeros(samples)
    for size, share in zip(sizes, np.broadcast_to(mu2, len(sizes)), strict=True):
        h = np.sqrt(share) * normal(link.users, link.m, 1, samples)
        h = h + np.sqrt(1 - share) * normal(link.users, link.m, size, samples)
        wanted = (np.sqrt(link.rice) + h[0]) / np.sqrt(link.rice + 1)
        others = h[1:].sum(axis=0, keepdims=True) if link.switching == "fast" else h[1:]
        interference = (abs(others) ** 2).mean(axis=1).sum(axis=0)
        sinr = (abs(wanted) ** 2).mean(axis=0) / (interference + link.noise)
        best = np.maximum(best, sinr.max(axis=0))
    return best
