import numpy as np
import pytest
from scipy import stats

import fasnb
from fasnb import BlockModel, Link
from fasnb.analysis import _block, _interference, _rules, _wanted
from fasnb.analysis._block import BlockIntegral
from tests.analysis import oracles
from tests.reference import cases

BLOCKS = BlockModel([15, 9, 4], 0.95)
LINKS = [
    Link(1),
    Link(1, snr=3, m=3),
    Link(1, snr=2, rice=4),
    Link(3),
    Link(3, snr=5),
    Link(2, m=4),
    Link(3, rice=3),
    Link(4, switching="fast"),
    Link(3, snr=8, m=2, rice=1.5),
    Link(4, snr=20, m=2, rice=2, switching="fast"),
]


def close(expected, rel):
    return pytest.approx(expected, rel=rel, abs=0)


def random_case(seed, any_link=False):
    """A block size, μ² and link from the whole promised range."""
    rng = np.random.default_rng(seed)
    mu2 = rng.choice([rng.random(), 1 - 1000 ** -rng.random(), 0.999], p=[0.3, 0.6, 0.1])
    users = round(64 ** rng.random())
    link = Link(users)
    if any_link:
        rice, switching = rng.choice([0, 10 * rng.random()]), rng.choice(["slow", "fast"])
        link = Link(users, 1000 ** rng.random(), rng.integers(1, 5), rice, str(switching))
    return round(5000 ** rng.random()) + 1, float(mu2), link


@pytest.mark.parametrize("case", cases("outage"))
def test_matches_the_reference(case):
    blocks, link = BlockModel(case["sizes"], case["mu2"]), Link(case["users"])
    assert fasnb.outage(blocks, link, case["gamma"]) == close(case["converged"], 1e-6)


@pytest.mark.parametrize("case", cases("noise_and_fading"))
def test_matches_the_reference_with_noise_and_fading(case):
    blocks, link = (
        BlockModel(case["sizes"], case["mu2"]),
        Link(case["users"], case["snr"], case["m"]),
    )
    assert fasnb.outage(blocks, link, case["gamma"]) == close(case["converged"], 1e-5)


@pytest.mark.parametrize(
    ("size", "mu2", "users", "gamma", "counts"),
    [(5000, 0.999, 2, 1, (90, 8)), (5000, 0.97, 3, 0.1, (30, 14)), (700, 0.99, 2, 1e4, (8, 60))],
)
def test_matches_marcum_and_bessel_for_large_blocks(size, mu2, users, gamma, counts):
    expected = oracles.equation_29(size, mu2, users, gamma, counts)
    assert fasnb.outage(BlockModel([size], mu2), Link(users), gamma) == close(expected, 1e-6)


@pytest.mark.parametrize("link", LINKS, ids=repr)
@pytest.mark.parametrize(("size", "mu2", "gamma"), [(12, 0.9, 0.7), (3, 0.4, 0.05)])
def test_any_link_matches_nested_integrals(link, size, mu2, gamma):
    expected = oracles.by_densities(size, mu2, link, gamma, tail=1e-24)
    assert fasnb.outage(BlockModel([size], mu2), link, gamma) == close(expected, 1e-6)


@pytest.mark.parametrize(
    ("size", "mu2", "users", "gamma"),
    [(5000, 0.9, 64, 0.02), (5000, 0.08, 3, 10), (40, 0.3, 2, 0.01), (5000, 0.5, 1, 4)],
)
def test_many_users_and_deep_tails_match_nested_integrals(size, mu2, users, gamma):
    expected = oracles.by_densities(size, mu2, Link(users), gamma, tail=1e-80, count=40)
    assert fasnb.outage(BlockModel([size], mu2), Link(users), gamma) == close(expected, 1e-6)


@pytest.mark.parametrize("link", LINKS, ids=repr)
def test_any_link_matches_a_simulation(link):
    sizes, mu2, samples = [5, 3, 1], [0.9, 0.6, 0.9], 40_000
    sinr = oracles.best_sinr(sizes, mu2, link, samples, np.random.default_rng(1))
    shares = np.array([0.01, 0.2, 0.5, 0.9])
    outage = fasnb.outage(BlockModel(sizes, mu2), link, np.quantile(sinr, shares))
    assert (abs(outage - shares) < 4 * np.sqrt(shares * (1 - shares) / samples)).all()


@pytest.mark.parametrize("seed", range(30))
def test_is_monotone_and_bounded_over_the_whole_range(seed):
    size, mu2, link = random_case(seed)
    gamma = fasnb.from_db(np.linspace(-30, 40, 15))
    # One threshold a call, so that nothing can be smoothed over the curve.
    curve = np.array([fasnb.outage(BlockModel([size], mu2), link, level) for level in gamma])
    assert (np.diff(curve) >= -1e-13).all()
    one = -np.expm1(-gamma / 2 if link.users == 1 else (1 - link.users) * np.log1p(gamma))
    assert (curve <= one * (1 + 1e-9)).all()
    assert (curve >= one**size * (1 - 1e-9) - 1e-280).all()


@pytest.mark.parametrize("seed", range(40))
def test_a_finer_grid_changes_nothing(seed, monkeypatch):
    size, mu2, link = random_case(100 + seed, any_link=seed % 2)
    blocks = BlockModel([size, size // 7 + 2, 2], mu2)
    gamma = fasnb.from_db(np.random.default_rng(seed).uniform([-30, -15, 0], [-15, 0, 40]))
    usual = fasnb.outage(blocks, link, gamma)

    def finer(*args, density=1, **kwargs):
        return _rules.amplitude_rule(*args, density=2 * density, **kwargs)

    for module in (_wanted, _interference):
        monkeypatch.setattr(module, "amplitude_rule", finer)
    monkeypatch.setattr(_block, "kept_wanted", _wanted.Wanted)  # not the usual grid's tables
    monkeypatch.setattr(_rules, "_MAX_ENTRIES", 10**8)
    assert usual == close(fasnb.outage(blocks, link, gamma), 1e-7)


@pytest.mark.parametrize("mu2", [1e-12, 0.3, 0.97, 0.999, 0.99999])
@pytest.mark.parametrize(("users", "m", "rice"), [(2, 1, 0), (64, 1, 0), (3, 4, 2), (1000, 64, 0)])
def test_the_integral_gives_one_port_its_f_distribution(mu2, users, m, rice):
    integral = BlockIntegral(np.ones(1), mu2, Link(users, m=m, rice=rice))
    law = stats.ncf(2 * m, 2 * m * (users - 1), 2 * m * rice) if rice else None
    law = law or stats.f(2 * m, 2 * m * (users - 1))
    for probability in (1e-6, 0.9):
        gamma = law.ppf(probability) / ((users - 1) * (1 + rice))
        assert integral(gamma)[0] == close(probability, 1e-6)


def test_errors_do_not_pile_up_over_many_blocks():
    one = oracles.equation_29(2466, 0.9677, 2, 0.9, (30, 30))
    assert fasnb.outage(BlockModel([2466] * 200, 0.9677), Link(2), 0.9) == close(one**200, 1e-6)


@pytest.mark.parametrize(
    ("sizes", "mu2"), [([10**6], 0), ([2] * 500_000, 1e-13)], ids=["one", "many"]
)
def test_a_million_ports_keep_six_digits(sizes, mu2):
    expected = np.exp(-(10**6) * np.log1p(1e-6))
    assert fasnb.outage(BlockModel(sizes, mu2), Link(2, snr=1e20), 1e6) == close(expected, 1e-6)


def test_a_curve_never_dips():
    curve = fasnb.outage(BLOCKS, Link(16), np.geomspace(1e-3, 1e4, 300))
    assert (np.diff(curve) >= 0).all()
    assert curve[-1] == pytest.approx(1, abs=1e-13)


def test_fast_switching_is_two_users_at_a_higher_threshold():
    gamma = np.array([0.05, 0.5, 5])
    fast = fasnb.outage(BLOCKS, Link(6, switching="fast"), gamma)
    assert fast == close(fasnb.outage(BLOCKS, Link(2), 5 * gamma), 1e-9)


@pytest.mark.parametrize("link", [Link(3, snr=1e12), Link(3, rice=1e-12)], ids=repr)
def test_reduces_to_the_paper(link):
    assert fasnb.outage(BLOCKS, link, [0.1, 2]) == close(
        fasnb.outage(BLOCKS, Link(3), [0.1, 2]), 1e-8
    )


@pytest.mark.parametrize("link", LINKS, ids=repr)
def test_mu2_of_0_and_1_are_the_limits(link):
    for mu2, near, antennas, rel in ((0, 1e-12, 5, 1e-8), (1, 1 - 1e-4, 2, 0.1)):
        limit = fasnb.outage(BlockModel([3, 2], mu2), link, 1)
        assert limit == close(fasnb.outage_independent(antennas, link, 1), 1e-12)
        assert limit == close(fasnb.outage(BlockModel([3, 2], near), link, 1), rel)


def test_blocks_multiply_whatever_their_mu2():
    sizes, mu2 = [9, 9, 4, 7, 1, 3, *range(2, 14)], [0.9, 0.9, 0.9, 0, 0.5, 1, *np.arange(12) / 13]
    each = [fasnb.outage(BlockModel([s], m), Link(4), 2) for s, m in zip(sizes, mu2, strict=True)]
    assert fasnb.outage(BlockModel(sizes, mu2), Link(4), 2) == close(np.prod(each), 1e-8)


@pytest.mark.parametrize("link", LINKS, ids=repr)
@pytest.mark.parametrize("mu2", [0, 0.9, 1])
def test_extreme_thresholds(link, mu2):
    gamma = [0, 5e-324, 1e-200, 1e20, 1e200, 1.7e308, np.inf]
    result = fasnb.outage(BlockModel([4, 2], mu2), link, gamma)
    assert result[:3].tolist() == [0, 0, 0]
    assert result[3:] == pytest.approx(1, abs=1e-12)


def test_the_result_has_the_shape_and_order_of_gamma():
    gamma = np.array([[3, 0.5, 3], [1, np.inf, 0]])
    result = fasnb.outage(BLOCKS, Link(3), gamma)
    assert result.tolist() == [[fasnb.outage(BLOCKS, Link(3), g) for g in row] for row in gamma]
    assert isinstance(fasnb.outage(BLOCKS, Link(3), 1), float)
    assert fasnb.outage(BLOCKS, Link(3), np.empty((0, 2))).shape == (0, 2)


def test_independent_antennas_follow_equation_38():
    gamma = np.array([1e-12, 0.3, 40])
    expected = (-np.expm1(-4 * np.log1p(gamma))) ** 7
    assert fasnb.outage_independent(7, Link(5), gamma) == close(expected, 1e-12)
    assert fasnb.outage_independent(3, Link(1), gamma) == close(-(np.expm1(-gamma / 2) ** 3), 1e-12)


@pytest.mark.parametrize(("mu2", "link"), [(1 - 1e-12, Link(3)), (0.999, Link(3, rice=1e6))])
def test_says_when_six_digits_are_out_of_reach(mu2, link):
    with pytest.raises(ValueError, match=r"cannot be computed to six digits.*fasnb\.simulate"):
        fasnb.outage(BlockModel([5], mu2), link, 1)


def test_bad_arguments_are_named():
    with pytest.raises(TypeError, match=r"blocks must be a BlockModel.*fit_blocks"):
        fasnb.outage(fasnb.Setting().correlation, Link(3), 1)
    with pytest.raises(TypeError, match="link must be a Link"):
        fasnb.outage(BLOCKS, 3, 1)
    with pytest.raises(ValueError, match="from_db"):
        fasnb.outage(BLOCKS, Link(3), -5)
    with pytest.raises(ValueError, match="NaN"):
        fasnb.outage(BLOCKS, Link(3), [1, np.nan])
    with pytest.raises(ValueError, match="count must be from 1"):
        fasnb.outage_independent(0, Link(3), 1)
