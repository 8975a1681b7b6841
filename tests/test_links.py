"""Transmit antennas, weaker interferers and the line of sight's direction, in every method."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import fasnb
from fasnb.inputs import inputs_of
from tests.reference import cases

BLOCKS = fasnb.BlockModel([6, 3, 1], 0.9)
LINE = fasnb.Correlation(fasnb.Ports.line(1.5, 40), fasnb.Jakes())
CLUSTER = fasnb.Correlation(fasnb.Ports.grid((1, 0.7), (8, 5)), fasnb.VonMisesFisher(8, 0.7, 1.0))
SLANTED = fasnb.Link(3, rice=4, sight_azimuth=0.7)


def plain_sinr(corr, link, count, seed=0):
    """Beam to each port from every antenna, and return the best SINR of each draw."""
    rng = np.random.default_rng(seed)
    values, vectors = np.linalg.eigh(corr.matrix())
    root = (vectors * np.sqrt(values.clip(0)))[:, values > 1e-7]

    def channels(*shape):
        return (rng.normal(size=(count, *shape, root.shape[1], 2)) @ [1, 1j]) @ root.T / 2**0.5

    phi, theta = (np.pi / 2 if a is None else a for a in (link.sight_azimuth, link.sight_polar))
    towards = [np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)]
    sight = link.rice**0.5 * np.exp(2j * np.pi * corr.ports.positions @ towards)
    h = (sight + channels(link.m, link.antennas)) / (link.rice + 1) ** 0.5
    beam = h.conj() / np.linalg.norm(h, axis=2, keepdims=True)
    wanted = (abs((beam * h).sum(axis=2)) ** 2).sum(axis=1)
    others = channels(link.m, link.users - 1)
    if link.switching == "fast":
        others = others.sum(axis=2, keepdims=True)
    noise = link.m * link.antennas / link.snr if link.snr else 0
    return (wanted / (link.interference * (abs(others) ** 2).sum(axis=(1, 2)) + noise)).max(axis=1)


@pytest.mark.parametrize("case", cases("beamforming"))
def test_reference_beamforming(case):
    blocks, link = fasnb.BlockModel(case["sizes"], case["mu2"]), fasnb.Link(**case["link"])
    gamma, expected = fasnb.from_db(case["gamma_db"]), np.array(case["outage"])
    assert fasnb.outage(blocks, link, gamma) == pytest.approx(expected, rel=1e-4)
    counted = fasnb.simulate(blocks, link, gamma, 20_000, rng=0).value
    assert (abs(counted - expected) < 4 * np.sqrt(expected * (1 - expected) / 20_000) + 1e-4).all()


@pytest.mark.parametrize("antennas", [2, 16, 128])
def test_one_port_follows_the_closed_forms(antennas):
    branches, gamma = 2 * antennas, np.array([0.6, 0.9, 1.2])
    link = fasnb.Link(4, m=2, antennas=antennas, interference=0.1)
    ratio = stats.f.cdf(gamma, 2 * branches, 12)
    assert fasnb.outage_independent(1, link, gamma * antennas / 0.3) == pytest.approx(ratio)
    alone = fasnb.Link(1, snr=5, m=2, rice=0.01, antennas=antennas)
    power = stats.ncx2.cdf(gamma * 2 * branches * 1.01, 2 * branches, 2 * branches * 0.01)
    # Two all but independent ports, so that the integral over their common part is used.
    for mu2 in (0, 1e-5):
        found = fasnb.outage(fasnb.BlockModel([2], mu2), alone, 5 * gamma)
        assert found == pytest.approx(power**2, rel=1e-5)


@pytest.mark.parametrize(
    "link",
    [
        fasnb.Link(3, snr=8, rice=1.5, antennas=3, interference=0.4),
        fasnb.Link(4, m=2, switching="fast", antennas=2, interference=3),
        fasnb.Link(3, snr=20, rice=0.01, antennas=256, interference=10),
    ],
    ids=repr,
)
def test_the_formula_agrees_with_its_simulation(link):
    gamma = fasnb.outage_threshold(BLOCKS, link, [0.1, 0.6])
    counted = fasnb.simulate(BLOCKS, link, gamma, 5_000, rng=1).value
    assert counted == pytest.approx([0.1, 0.6], abs=0.028)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("corr", "link"),
    [
        (LINE, fasnb.Link(3, snr=8, antennas=3, interference=0.4)),
        (LINE, fasnb.Link(3, m=2, switching="fast", antennas=2, interference=3)),
        (LINE, fasnb.Link(1, snr=1, rice=3, antennas=2, sight_azimuth=0.1)),
        (CLUSTER, fasnb.Link(1, snr=1, rice=3, sight_azimuth=0.7, sight_polar=1.0)),
        (CLUSTER, fasnb.Link(2, snr=3, rice=3, antennas=2, sight_polar=2.5)),
    ],
    ids=["beams", "fast", "along the line", "within the cluster", "away from it"],
)
def test_the_simulators_agree_with_plain_beamforming(corr, link):
    shares = np.array([0.05, 0.5])
    gamma = np.quantile(plain_sinr(corr, link, 10_000), shares)
    error = np.sqrt(shares * (1 - shares) / 10_000)
    assert (
        abs(fasnb.simulate(corr, link, gamma, 50_000, rng=1).value - shares) < 4.5 * error
    ).all()
    assert fasnb.simulate_tail(corr, link, gamma[0], 0.03, rng=2).value == pytest.approx(0.05, 0.22)
    drawn = [fasnb.draw_channel(corr, link, seed).sir.max() < gamma[1] for seed in range(300)]
    assert np.mean(drawn) == pytest.approx(0.5, abs=0.12)


def test_the_overlap_formula_follows_the_beams():
    link = fasnb.Link(4, snr=10, antennas=3, interference=0.3)
    gamma = np.quantile(plain_sinr(LINE, link, 10_000), 0.05)
    assert fasnb.outage_overlap(LINE, link, gamma) == pytest.approx(0.05, rel=0.3)


def test_without_a_direction_the_phase_is_the_same_even_along_y():
    corr = fasnb.Correlation(fasnb.Ports([[0, 0, 0], [0, 0.3, 0], [0.2, 0.5, 0]]), fasnb.Clarke())
    matrix, link = fasnb.Correlation.from_matrix(corr.matrix()), fasnb.Link(2, rice=2)
    signal = fasnb.draw_channel(corr, link, 0).signal
    assert signal == pytest.approx(fasnb.draw_channel(matrix, link, 0).signal)
    along_y = fasnb.draw_channel(corr, replace(link, sight_azimuth=np.pi / 2), 0).signal
    assert along_y != pytest.approx(signal)


@pytest.mark.parametrize(
    "call",
    [
        lambda link: fasnb.outage(BLOCKS, link, 1),
        lambda link: fasnb.ergodic_rate(BLOCKS, link),
        lambda link: fasnb.outage_threshold(BLOCKS, link, 0.1),
        lambda link: fasnb.multiplexing_gain(BLOCKS, link, 1),
        lambda link: fasnb.calibrate(LINE, link, [1, 2]),
        lambda link: fasnb.most_users(fasnb.Setting(link=link)),
        lambda link: fasnb.smallest_aperture(fasnb.Setting(link=link)),
        lambda link: fasnb.saturation_density(fasnb.Setting(link=link)),
        lambda link: fasnb.simulate(BLOCKS, link, 1, 10),
        lambda link: fasnb.simulate_tail(BLOCKS, link, 1),
        lambda link: fasnb.draw_channel(BLOCKS, link),
        lambda link: fasnb.simulate(fasnb.Correlation.from_matrix(np.eye(2)), link, 1, 10),
    ],
)
def test_what_has_no_positions_refuses_a_slanted_line_of_sight(call):
    with pytest.raises(ValueError, match=r"no positions.* sight_azimuth = 40.107°"):
        call(SLANTED)


def test_a_direction_that_changes_nothing_is_accepted():
    plain = fasnb.Link(3, rice=4)
    assert fasnb.outage_independent(3, SLANTED, 1) == fasnb.outage_independent(3, plain, 1)
    behind = replace(plain, sight_azimuth=np.radians(270))
    assert fasnb.outage(BLOCKS, behind, 1) == fasnb.outage(BLOCKS, plain, 1)
    unseen = replace(SLANTED, rice=0)
    assert fasnb.outage(BLOCKS, unseen, 1) == fasnb.outage(BLOCKS, fasnb.Link(3), 1)
    assert [link.is_broadside for link in (plain, behind, unseen, SLANTED)] == [True] * 3 + [False]


@pytest.mark.parametrize("field", ["antennas", "interference"])
@pytest.mark.parametrize("formula", [fasnb.outage_laguerre, fasnb.outage_step])
def test_the_papers_approximations_refuse_by_name(formula, field):
    with pytest.raises(ValueError, match=f"does not cover.* {field}"):
        formula(BLOCKS, fasnb.Link(3, **{field: 2}), 1)


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"antennas": 0}, "antennas must"),
        ({"antennas": 1.5}, "antennas must"),
        ({"antennas": 100, "m": 3}, "m × antennas must"),
        ({"interference": 0}, "users=1 for none"),
        ({"interference": -10}, "from_db"),
        ({"sight_azimuth": 45}, "sight_azimuth must.*radians"),
        ({"sight_polar": np.nan}, "sight_polar must"),
    ],
)
def test_bad_fields_are_named(fields, words):
    with pytest.raises(ValueError, match=words):
        fasnb.Link(3, **fields)


def test_the_direction_is_an_input_only_with_a_line_of_sight():
    setting = fasnb.Setting()
    azimuth = inputs_of(setting)["sight_azimuth"]
    assert not azimuth.applies(setting)
    assert azimuth.read(setting.replace(link=fasnb.Link(3, rice=1))) == np.pi / 2
    assert azimuth.read(setting.replace(link=SLANTED)) == 0.7
