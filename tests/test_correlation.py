import pickle
import tracemalloc

import numpy as np
import pytest
from scipy import special

import fasnb
from fasnb import Clarke, Correlation, Jakes, Ports, Sector, VonMisesFisher
from tests.reference import cases, correlation_of

RNG = np.random.default_rng(0)
LAYOUTS = {
    "line": Ports.line(3.3, 70),
    "sparse line": Ports.line(12, 9),
    "long line": Ports.line(70, 560),
    "grid": Ports.grid((2, 1.3), (21, 12)),
    "sparse grid": Ports.grid((6, 4), (7, 4)),
    "one column": Ports.grid((1, 2), (1, 15)),
    "few free": Ports(RNG.uniform(0, 2, (30, 3))),
    "many free": Ports(RNG.uniform(0, 1.2, (600, 2))),
}
MODELS = [Clarke(), Sector(1.0), VonMisesFisher(6, azimuth=0.7, polar=1.1)]


@pytest.mark.parametrize("case", cases("blocks"))
def test_reference_eigenvalues(case):
    values = correlation_of(case).eigenvalues
    np.testing.assert_allclose(values[values > case["threshold"]], case["eigenvalues"], atol=1e-6)


@pytest.mark.parametrize("case", [c for c in cases("figures") if c["figure"] == 3])
def test_figure_3_counts(case):
    found = [
        correlation_of({**case, "width": width, "count": 20 * width}).eigenvalues > 20 * width / 100
        for width in case["widths"]
    ]
    assert [above.sum() for above in found] == case["relevant"]


@pytest.mark.parametrize("case", [c for c in cases("figures") if c["figure"] == 4])
def test_figure_4_counts(case):
    model = Sector(np.radians(case["span_degrees"]))
    spectra = [
        Correlation(Ports.grid((width, 4), (10 * width, 40)), model).eigenvalues
        for width in case["widths_x"]
    ]
    assert [(values > 1).sum() for values in spectra] == case["relevant"]
    np.testing.assert_allclose([values[0] for values in spectra], case["largest"], rtol=1e-4)


@pytest.mark.parametrize("model", MODELS, ids=repr)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_route_agrees_with_the_dense_matrix(layout, model):
    ports = LAYOUTS[layout]
    if layout == "long line" and isinstance(model, Sector):
        ports = Ports.line(15, 120)
    corr = Correlation(ports, model)
    dense = model.between(ports.positions, ports.positions)
    np.testing.assert_allclose(corr.matrix(), dense, atol=1e-11)
    np.testing.assert_allclose(corr.with_port(3), dense[:, 3], atol=1e-11)
    np.testing.assert_allclose(corr.eigenvalues, np.linalg.eigvalsh(dense)[::-1], atol=1e-8)
    factor = corr.factor()
    np.testing.assert_allclose(factor @ factor.conj().T, dense, atol=2e-6)
    powers = np.diag(corr.eigenvalues[: corr.rank])
    np.testing.assert_allclose(factor.conj().T @ factor, powers, atol=1e-8)
    np.testing.assert_allclose(corr.factor([4, 1], rank=3), factor[[4, 1], :3], atol=1e-12)
    assert corr.is_complex == (np.abs(dense.imag).max() > 1e-9)


def test_jakes_matrix_is_bessel_of_the_distance():
    x = np.linspace(0, 4, 30)
    expected = special.j0(2 * np.pi * np.abs(x[:, None] - x))
    np.testing.assert_allclose(Correlation(Ports(x), Jakes()).matrix(), expected, atol=1e-14)


@pytest.mark.parametrize(
    "ports", [Ports([0.3]), Ports.line(2, 1), Ports.line(0, 7), Ports(np.ones((400, 3)))]
)
def test_one_port_and_coincident_ports_have_one_mode(ports):
    values = Correlation(ports, Clarke()).eigenvalues
    assert values[0] == pytest.approx(len(ports))
    assert not values[1:].any()


@pytest.mark.parametrize("ports", [Ports.grid((6, 4), (570, 380)), Ports.line(5, 216_000)])
def test_the_eigenvalues_of_a_huge_antenna_add_up_to_its_ports(ports):
    assert Correlation(ports, Clarke()).eigenvalues.sum() == pytest.approx(len(ports), rel=1e-9)


def test_the_largest_antenna_builds_no_large_array():
    tracemalloc.start()
    blocks = fasnb.fit_blocks(Correlation(Ports.grid((6, 4), (180, 120)), Clarke()), 0.96)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert blocks.sizes[0] == 339
    assert peak < 50e6


def test_what_cannot_fit_in_memory_is_refused():
    with pytest.raises(ValueError, match="GB of memory"):
        Correlation(Ports.grid((6, 4), (180, 120)), Clarke()).matrix()
    with pytest.raises(ValueError, match="fit in memory"):
        Correlation(Ports.grid((300, 300), (900, 900)), Clarke())


def test_a_given_matrix_comes_back_unchanged():
    sigma = np.array([[1, 0.6j], [-0.6j, 1]])
    corr = Correlation.from_matrix(sigma)
    sigma[0, 1] = 0
    assert corr.matrix().tolist() == [[1, 0.6j], [-0.6j, 1]]
    assert corr.eigenvalues == pytest.approx([1.6, 0.4])
    assert corr == pickle.loads(pickle.dumps(corr)) != Correlation.from_matrix(np.eye(2))


@pytest.mark.parametrize(
    ("sigma", "reason"),
    [
        (np.ones((2, 3)), "square"),
        ([[1, 0.5], [0.2, 1]], "Hermitian"),
        ([[2, 0], [0, 2]], "unit diagonal"),
        ([[1, 2], [2, 1]], "semidefinite"),
        ([[1, np.nan], [np.nan, 1]], "finite"),
    ],
)
def test_a_bad_matrix_is_refused_with_the_reason(sigma, reason):
    with pytest.raises(ValueError, match=reason):
        Correlation.from_matrix(sigma)


@pytest.mark.parametrize(
    "use",
    [
        lambda corr: corr.eigenvalues,
        lambda corr: corr.factor(),
        lambda corr: fasnb.simulate(corr, fasnb.Link(3), 1),
    ],
)
def test_a_huge_antenna_is_refused_before_the_memory_is_taken(use):
    corr = Correlation(Ports.line(1000, 10**6), Clarke())
    tracemalloc.start()
    with pytest.raises(ValueError, match="GB of memory"):
        use(corr)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 100e6


def test_a_huge_antenna_with_few_modes_is_not_refused():
    corr = Correlation(Ports.line(1000, 100_000), fasnb.VonMisesFisher(1e7))
    assert corr.eigenvalues.sum() == pytest.approx(100_000)


@pytest.mark.parametrize(
    "ports", [Ports.line(300, 6000), Ports(20 * np.random.default_rng(0).random((50_000, 2)))]
)
def test_an_endless_integral_is_refused_at_once(ports):
    with pytest.raises(ValueError, match="to integrate over all angles"):
        Correlation(ports, fasnb.Sector(np.pi))
