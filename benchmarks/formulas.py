"""The outage formulas."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy import special, stats

import fasnb
from benchmarks import Row, timed

GAMMA = fasnb.from_db(np.linspace(-10, 10, 41))
REPEATS = 15


def run() -> Iterator[Row]:
    """Time whole curves from the block sizes on, with no table kept from an earlier call."""
    line = fasnb.fit_blocks(fasnb.Correlation(fasnb.Ports.line(5, 100), fasnb.Jakes()))
    plane = fasnb.fit_blocks(fasnb.Correlation(fasnb.Ports.grid((4, 3), (60, 45)), fasnb.Clarke()))
    first = _against_order_30("Fig. 10", line, 3)
    yield first
    yield _against_order_30("Fig. 11, 4 × 3", plane, 6)

    paper = fasnb.Link(users=3)
    paper_seconds, curve = first.seconds, fasnb.outage(line, paper, GAMMA)
    same = "Fig. 10's curve, the paper's link"
    for link in (fasnb.Link(3, snr=10), fasnb.Link(3, m=4), fasnb.Link(3, snr=10, m=4)):
        yield _against_simulation(
            f"Fig. 10 with `{link!r}`", line, link, same, paper_seconds, 1 / 5
        )
    link = fasnb.Link(3, snr=10, m=2, rice=5, switching="fast")
    yield _against_simulation(f"Fig. 10 with `{link!r}`", line, link, same, paper_seconds)
    huge = fasnb.BlockModel([5000, 2000, 100, 3], mu2=0.999)
    name = "μ² = 0.999, 64 users, blocks of up to 5,000 ports, −30 to −10 dB"
    link = fasnb.Link(users=64)
    yield _against_simulation(name, huge, link, same, paper_seconds, gamma=GAMMA / 100, samples=400)

    many = fasnb.from_db(np.linspace(-10, 10, 401))
    seconds, finer = timed(partial(fasnb.outage, line, paper, many), REPEATS)
    gap = np.abs(finer[::10] / curve - 1).max()
    answers = f"the shared points differ by {gap:.0e}"
    yield Row(
        "Fig. 10 at 401 thresholds", seconds, same, paper_seconds, 1 / 10, answers, gap < 1e-9
    )


def _against_order_30(name, blocks, users):
    plain_seconds, plain = timed(partial(_equation_31, blocks, users), REPEATS)
    seconds, curve = timed(partial(fasnb.outage, blocks, fasnb.Link(users), GAMMA), REPEATS)
    dense = _product(blocks, users, GAMMA[::5], _dense_rule(1), _dense_rule(users - 1))
    gap = np.abs(curve[::5] / dense - 1).max()
    return Row(
        f"Converged 41-point curve, {name}, {users} users",
        seconds,
        "Eq. (31) at order 30, from `ncx2.sf` and `ive`",
        plain_seconds,
        target=3,
        answers=(
            f"within {gap:.0e} of Eq. (29) on a dense grid; "
            f"order 30 is up to {np.abs(plain / curve - 1).max():.0%} off"
        ),
        agree=gap < 1e-6,
    )


def _against_simulation(
    name, blocks, link, baseline, baseline_seconds, target=None, gamma=GAMMA, samples=200_000
):
    seconds, curve = timed(partial(fasnb.outage, blocks, link, gamma), REPEATS)
    counted = fasnb.simulate(blocks, link, gamma, samples, rng=0, progress=False).value
    usable = np.minimum(curve, 1 - curve) * samples > 20
    errors = (counted - curve)[usable] / np.sqrt(curve * (1 - curve) / samples)[usable]
    worst = np.abs(errors).max()
    answers = f"within {worst:.1f} standard errors of a simulation"
    return Row(name, seconds, baseline, baseline_seconds, target, answers, worst < 4)


def _equation_31(blocks, users):
    x, w = special.roots_laguerre(30)
    y, v = special.roots_genlaguerre(30, users - 2)
    return _product(blocks, users, GAMMA, (2 * x, w), (2 * y, v / special.gamma(users - 1)))


def _dense_rule(branches):
    """Gauss-Legendre nodes in the root of a χ² variable, weighted by its density."""
    x, w = special.roots_legendre(220)
    top = np.sqrt(stats.chi2.isf(1e-15, 2 * branches))
    root = top * (x + 1) / 2
    return root**2, top * w * root * stats.chi2.pdf(root**2, 2 * branches)


def _product(blocks, users, gamma, wanted, others):
    """Eq. (29) by a product rule, with G, each Bessel order and each size computed once."""
    gamma, r, r_tilde = gamma[:, None, None], wanted[0][:, None], others[0]
    c = blocks.mu2 / ((1 - blocks.mu2) * (1 + gamma))
    z = c * np.sqrt(gamma * r * r_tilde)
    bessel_sum = 0
    for order in range(users - 1):
        factor = sum(
            special.poch(users - order - 1, j)
            / special.factorial(j)
            * (1 + gamma) ** (order - j)
            * gamma ** (j - order / 2)
            for j in range(order + 1)
        )
        bessel_sum += factor * (r / r_tilde) ** (order / 2) * special.ive(order, z)
    # The floor keeps ncx2.sf from overflowing at the dense rule's first nodes.
    g = stats.ncx2.sf(np.maximum(c * r, 1e-7), 2 * (users - 1), c * gamma * r_tilde)
    g -= (1 + gamma) ** (1 - users) * np.exp(z - c * (gamma * r_tilde + r) / 2) * bessel_sum
    sizes, repeats = np.unique(blocks.sizes, return_counts=True)
    each = np.array([wanted[1] @ g**size @ others[1] for size in sizes])
    return np.prod(each ** repeats[:, None], axis=0)
