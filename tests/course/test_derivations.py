"""The steps of the chapters' derivations, each written out as printed and checked numerically."""

import math

import numpy as np
import pytest
from scipy import integrate, special, stats

import fasnb
from tests.course.chapters import function

PORTS = pytest.mark.parametrize(
    ("gamma", "r", "r_tilde", "mu2", "users"),
    [(1, 2, 2.5, 0.9, 3), (3, 4, 1, 0.8, 5), (0.4, 1, 3, 0.97, 2), (2, 9, 6, 0.6, 7)],
)


def area(integrand, low=0, high=np.inf):
    return integrate.quad(integrand, low, high)[0]


def marcum(k, xi, beta):
    return stats.ncx2.sf(beta**2, 2 * k, xi**2)


def failure(gamma, r, r_tilde, mu2, users):
    """Return Pr[X < γY] from SciPy's noncentral chi-square, which no derivation uses."""
    ratio = mu2 / (1 - mu2)
    signal, interference = stats.ncx2(2, ratio * r), stats.ncx2(2 * users - 2, ratio * r_tilde)
    t, weights = special.roots_sh_legendre(200)
    end = interference.isf(1e-14)
    return end * weights @ (signal.cdf(gamma * end * t) * interference.pdf(end * t))


def test_the_densities_of_the_directions_give_the_two_correlations():
    d = 0.37
    sphere = integrate.dblquad(
        lambda phi, theta: (
            np.cos(2 * np.pi * d * np.sin(theta) * np.cos(phi)) * np.sin(theta) / (4 * np.pi)
        ),
        *(0, np.pi, 0, 2 * np.pi),
    )[0]
    ring = area(lambda u: np.cos(2 * np.pi * d * u) / (np.pi * np.sqrt(1 - u**2)), -1, 1)
    assert [sphere, ring] == pytest.approx([np.sinc(2 * d), special.j0(2 * np.pi * d)])


def test_the_fourier_series_of_a_row_is_the_density_over_the_spacing():
    spacing, n = 0.1, np.arange(-4000, 4001)
    u, taper = np.array([0, 0.6, 1.5, 4]), np.hanning(len(n))
    waves = taper * np.exp(-2j * np.pi * np.outer(u, n) * spacing)
    clarke, jakes = waves @ np.sinc(2 * n * spacing), waves @ special.j0(2 * np.pi * n * spacing)
    assert clarke * spacing == pytest.approx([0.5, 0.5, 0, 0], abs=1e-4)
    assert jakes * spacing == pytest.approx([1 / np.pi, 1 / (0.8 * np.pi), 0, 0], abs=1e-4)


def test_a_smooth_step_counts_the_eigenvalues_of_a_long_line():
    spacing = 0.1
    values = fasnb.Correlation(fasnb.Ports.line(40, 401), fasnb.Clarke()).eigenvalues
    low, high = special.expit(np.array([0, 1 / (2 * spacing)]) - 2.5)
    expected = (1 - 2 * spacing) * low + 2 * spacing * high
    assert special.expit(values - 2.5).mean() == pytest.approx(expected, rel=0.01)


def test_appendix_a_leaves_a_triangle():
    size, mu2, rho = 5, 0.8, 0.7
    matrix = fasnb.BlockModel([size], mu2).matrix() - rho * np.eye(size)
    determinant = np.linalg.det(matrix)
    matrix[:-1] -= matrix[1:].copy()
    matrix = matrix.cumsum(axis=1)
    assert np.triu(matrix, 1) == pytest.approx(0)
    assert np.diag(matrix) == pytest.approx([1 - mu2 - rho] * 4 + [(size - 1) * mu2 + 1 - rho])
    assert np.diag(matrix).prod() == pytest.approx(determinant)


@pytest.mark.parametrize(("k", "xi", "beta"), [(1, 1.5, 2), (4, 3, 3.5)])
def test_the_marcum_function_as_an_integral_a_mixture_and_two_counts(k, xi, beta):
    def density(t):
        bessel = special.iv(k - 1, xi * t)
        return t * (t / xi) ** (k - 1) * np.exp(-(t**2 + xi**2) / 2) * bessel

    i = np.arange(80)
    extra = stats.poisson.pmf(i, xi**2 / 2)
    mixture = extra @ stats.gamma.sf(beta**2 / 2, k + i)
    counts = extra @ stats.poisson.cdf(i + k - 1, beta**2 / 2)
    assert [area(density, beta, 30), mixture, counts] == pytest.approx([marcum(k, xi, beta)] * 3)


@PORTS
def test_appendix_bs_integral_is_g(gamma, r, r_tilde, mu2, users):
    kappa = mu2 / (2 * (1 - mu2))
    mean = 2 * kappa * r_tilde

    def integrand(t):
        bessel = special.iv(users - 2, np.sqrt(mean * t))
        density = (t / mean) ** ((users - 2) / 2) * np.exp(-(t + mean) / 2) * bessel / 2
        return marcum(1, np.sqrt(2 * kappa * r), np.sqrt(gamma * t)) * density

    assert 1 - area(integrand, 0, 400) == pytest.approx(failure(gamma, r, r_tilde, mu2, users))


@PORTS
def test_the_chapters_formulas_for_g(gamma, r, r_tilde, mu2, users):
    names = {"np": np, "stats": stats, "special": special}
    found = [
        function(5, "port_fails", **names)(gamma, np.array([r]), np.array([r_tilde]), mu2, users),
        function(5, "port_fails_by_marcum", **names)(gamma, r, r_tilde, mu2, users),
        function(6, "port_failure", **names)(r, r_tilde, mu2, users, gamma),
    ]
    expected = failure(gamma, r, r_tilde, mu2, users)
    assert [value.item() for value in found] == pytest.approx([expected] * 3)


@PORTS
def test_the_double_sum_is_g(gamma, r, r_tilde, mu2, users):
    kappa, q = mu2 / (2 * (1 - mu2)), gamma / (1 + gamma)
    xi, beta = np.sqrt(2 * q * kappa * r_tilde), np.sqrt(2 * (1 - q) * kappa * r)
    total = 0
    for k in range(users - 1):
        terms = [math.comb(users - 2 - k + i, i) * q**i for i in range(k + 1)]
        assert sum(terms) * (1 - q) ** (users - 1 - k) == pytest.approx(
            stats.binom.cdf(k, users - 1, q)
        )
        for i in range(users - 1 - k):
            coefficient = math.comb(users - 2 - k, i)
            assert special.poch(users - i - k - 1, i) / math.factorial(i) == coefficient
            powers = (r / r_tilde) ** ((i + k) / 2) * (1 + gamma) ** k * gamma ** ((i - k) / 2)
            total += coefficient * powers * special.iv(i + k, xi * beta)
    dropped = np.exp(-(xi**2 + beta**2) / 2) / (1 + gamma) ** (users - 1) * total
    expected = failure(gamma, r, r_tilde, mu2, users)
    assert marcum(users - 1, xi, beta) - dropped == pytest.approx(expected)


def test_the_sum_that_equation_34_drops_vanishes_as_mu2_nears_1():
    dropped = []
    for mu2 in (0.9, 0.99, 0.999):
        xi = np.sqrt(mu2 / (1 - mu2) * 3)
        dropped.append(marcum(4, xi, xi) - failure(1, 6, 6, mu2, 5))
    assert dropped[0] > 3 * dropped[1] > 9 * dropped[2] > 0


@pytest.mark.parametrize("users", [2, 5])
def test_the_weights_with_their_squares(users):
    order = 12
    nodes, weights = special.roots_genlaguerre(order, users - 2)
    polynomial = special.eval_genlaguerre(order + 1, users - 2, nodes)
    factor = math.gamma(order + users - 1) / (math.factorial(order) * (order + 1) ** 2)
    assert factor * nodes / polynomial**2 == pytest.approx(weights)


def test_appendix_cs_tangent_gives_the_edge():
    gamma, r_tilde, mu2, users, size = 2, 6, 0.99, 5, 15
    a, sigma = np.sqrt(gamma * r_tilde), np.sqrt((1 - mu2) * (1 + gamma) / mu2)
    xi, ell, nu, step = a / sigma, (size - 1) / np.sqrt(2 * np.pi), users - 1.5, 1e-5
    assert xi**2 == pytest.approx(gamma / (1 + gamma) * mu2 / (1 - mu2) * r_tilde)

    def density(beta):
        return (beta / xi) ** nu * np.exp(-((beta - xi) ** 2) / 2) / np.sqrt(2 * np.pi)

    def left_side(beta):
        return -(size - 1) * density(beta) + nu / beta + xi - beta

    slope = (marcum(4, xi, xi - 1 - step) - marcum(4, xi, xi - 1 + step)) / (2 * step)
    assert density(xi - 1) == pytest.approx(slope, rel=0.02)
    assert left_side(xi) == pytest.approx(nu / xi - ell)
    tangent = (left_side(xi + step) - left_side(xi - step)) / (2 * step)
    assert tangent == pytest.approx(-(ell * nu / xi + nu / xi**2 + 1))
    beta = xi - left_side(xi) / (tangent + nu / xi**2)
    assert beta == pytest.approx(xi + (nu - ell * xi) / (ell * nu + xi))
    assert sigma * beta == pytest.approx(a + (nu * sigma - ell * a) / (ell * nu + a / sigma))


def test_one_users_integral_is_the_packages():
    gamma, mu2, size = 5, 0.95, 9

    def integrand(r):
        one = 1 - marcum(1, np.sqrt(mu2 * r / (1 - mu2)), np.sqrt(gamma / (1 - mu2)))
        return np.exp(-r / 2) / 2 * one**size

    expected = fasnb.outage(fasnb.BlockModel([size], mu2), fasnb.Link(1), gamma)
    assert area(integrand, 0, 15) == pytest.approx(expected, rel=1e-5)


def test_the_strongest_of_seven_has_a_harmonic_mean_power():
    mean = area(lambda t: 1 - (1 - np.exp(-t)) ** 7)
    assert mean == pytest.approx(np.sum(1 / np.arange(1, 8)))
