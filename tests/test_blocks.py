import itertools
import re

import numpy as np
import pytest

import fasnb
from fasnb import BlockModel, Clarke, Correlation, Jakes, Ports, fit_blocks
from tests.reference import cases, correlation_of

FIG_10 = Correlation(Ports.line(5, 100), Jakes())


def algorithm_1(targets, count, mu2):
    """The paper's pseudocode, line by line; yields the sizes after each round."""
    sizes, growing = [0] * len(targets), set(range(len(targets)))
    while sum(sizes) < count and growing:
        for b in sorted(growing):
            sizes[b] += 1
            if abs((sizes[b] - 1) * mu2 + 1 - targets[b]) <= abs(sizes[b] * mu2 + 1 - targets[b]):
                growing.remove(b)
        yield list(sizes)


@pytest.mark.parametrize("case", cases("blocks"))
@pytest.mark.filterwarnings("ignore:The blocks leave out")
def test_reference_sizes(case):
    blocks = fit_blocks(correlation_of(case), case["mu2"], case["threshold"])
    assert blocks.sizes.tolist() == case["sizes"]


@pytest.mark.parametrize("case", [c for c in cases("figures") if c["figure"] == 2])
def test_reference_constant_model(case):
    assert BlockModel.constant(case["width"], 9).mu2 == pytest.approx(
        case["constant_mu2"], rel=1e-4
    )


@pytest.mark.parametrize("seed", range(25))
def test_rounds_equal_the_pseudocode(seed):
    rng = np.random.default_rng(seed)
    corr = Correlation(Ports.line(rng.uniform(0.2, 6), rng.integers(1, 90)), Jakes())
    mu2, threshold = rng.choice([0, 0.3, 0.9, 0.97, 1]), rng.uniform(0.01, 0.99)
    expected = list(algorithm_1(corr.eigenvalues[corr.eigenvalues > threshold], len(corr), mu2))
    assert fasnb.grow_blocks(corr, mu2, threshold).tolist() == expected


@pytest.mark.parametrize("mu2", [0.5, 0.97, [0.9, 0.6, 1.0]])
@pytest.mark.parametrize("width", [0.9, 1.2])
def test_exact_sizes_beat_every_other_split(mu2, width):
    corr = Correlation(Ports.line(width, 17), Clarke())

    def error(sizes):
        return np.sum(((np.array(sizes) - 1) * mu2 + 1 - corr.eigenvalues[:3]) ** 2)

    sizes = fit_blocks(corr, mu2, sizing="exact").sizes
    splits = [s for s in itertools.product(range(1, 16), repeat=3) if sum(s) == 17]
    assert sizes.sum() == 17
    assert error(sizes) == pytest.approx(min(map(error, splits)))


def test_equal_sizes():
    assert fit_blocks(FIG_10, sizing="equal").sizes.tolist() == [8] * 12


@pytest.mark.parametrize("sizing", ["spectrum", "equal", "exact"])
def test_independent_and_coincident_ports(sizing):
    def sizes(ports, mu2=0.97):
        return fit_blocks(Correlation(ports, Clarke()), mu2, sizing=sizing).sizes.tolist()

    assert sizes(Ports([0.0])) == [1]
    assert sizes(Ports.line(4, 9)) == [1] * 9
    assert sizes(Ports.line(0, 6), mu2=1) == [6]


def test_eigenvalues_are_those_of_the_matrix():
    blocks = BlockModel([4, 1, 3], [0.9, 0.2, 1])
    assert blocks.eigenvalues == pytest.approx(np.linalg.eigvalsh(blocks.matrix())[::-1])
    assert (blocks.matrix([0, 2, 6]) == blocks.matrix()[np.ix_([0, 2, 6], [0, 2, 6])]).all()


@pytest.mark.parametrize(
    "corr",
    [
        FIG_10,
        Correlation(Ports.grid((1, 1), (9, 7)), fasnb.VonMisesFisher(3, 1, 1)),
        Correlation(Ports(np.linspace(0, 2, 400)), Clarke()),
        Correlation.from_matrix(FIG_10.matrix()),
    ],
)
@pytest.mark.parametrize("threshold", [1, 7])
@pytest.mark.filterwarnings("ignore:The blocks leave out")
def test_errors_equal_the_dense_norms(corr, threshold):
    blocks = fit_blocks(corr, threshold=threshold)
    order = max(len(corr), blocks.sizes.sum())
    true, model = (np.pad(m, (0, order - len(m))) for m in (corr.matrix(), blocks.matrix()))
    spectra = np.linalg.eigvalsh(true) - np.linalg.eigvalsh(model)
    scale = np.linalg.norm(true)
    assert fasnb.matrix_error(corr, blocks) == pytest.approx(np.linalg.norm(true - model) / scale)
    assert fasnb.spectral_error(corr, blocks) == pytest.approx(np.linalg.norm(spectra) / scale)


@pytest.mark.parametrize(
    ("make", "reason"),
    [
        (lambda: fit_blocks(FIG_10, mu2=1.2), "mu2 must be from 0 to 1, got 1.2"),
        (lambda: fit_blocks(FIG_10, mu2=np.nan), "NaN"),
        (lambda: fit_blocks(FIG_10, mu2=[0.9, 0.8]), "each of the 12 blocks"),
        (lambda: fit_blocks(FIG_10, threshold=-1), "threshold must be 0 or more"),
        (lambda: fit_blocks(FIG_10, threshold=50), "No eigenvalue is above"),
        (lambda: fit_blocks(FIG_10, sizing="best"), "sizing must be one of"),
        (lambda: BlockModel([], 0.9), "one block or more"),
        (lambda: BlockModel([2.5], 0.9), "whole number"),
        (lambda: BlockModel([0], 0.9), "from 1"),
        (lambda: BlockModel([50_000], 0.9).matrix(), "GB of memory"),
    ],
)
def test_bad_input_names_its_cause(make, reason):
    with pytest.raises(ValueError, match=reason):
        make()


@pytest.mark.parametrize(
    ("ports", "model"),
    [
        (fasnb.Ports.line(15.52, 32), fasnb.Clarke()),
        (fasnb.Ports.line(5, 11), fasnb.Jakes()),
        (fasnb.Ports.grid((2, 1), (5, 3)), fasnb.Clarke()),
    ],
)
def test_blocks_that_lose_much_of_the_power_warn_with_a_remedy_that_works(ports, model):
    setting = fasnb.Setting(ports=ports, propagation=model)
    corr, link, gamma = setting.correlation, setting.link, 2
    with pytest.warns(UserWarning, match=r"leave out \d\d% of the channel's power") as caught:
        lossy = setting.blocks
    remedy = float(re.search(r"from 1 to ([\d.]+),", str(caught[0].message))[1])
    mended = fasnb.fit_blocks(corr, threshold=remedy)
    truth = fasnb.simulate(corr, link, gamma, 20_000, rng=0).value
    assert fasnb.outage(lossy, link, gamma) > 1.5 * truth
    assert fasnb.outage(mended, link, gamma) == pytest.approx(truth, rel=0.25)
