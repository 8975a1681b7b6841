"""The model of discrete rays, and its way through scenarios, code and the command line."""

import json
from dataclasses import replace

import numpy as np
import pytest
from scipy import special

import fasnb
from fasnb import Correlation, Link, Ports, Rays, Setting
from fasnb.cli import main
from fasnb.inputs import MODELS, source

THREE = Rays([4, 2, 1], [0.3, 1.9, -2.5], [1.0, 1.6, 2.4])


def waves(ports, rays):
    """Return each ray's amplitude at each port, from Eq. (2)."""
    x, y, z = ports.positions.T[:, :, None]
    phi, theta, powers = map(np.array, (rays.azimuths, rays.polars, rays.powers))
    path = (x * np.cos(phi) + y * np.sin(phi)) * np.sin(theta) + z * np.cos(theta)
    return np.exp(2j * np.pi * path) * np.sqrt(powers / powers.sum())


@pytest.mark.parametrize(
    "ports",
    [
        Ports.line(3, 50),
        Ports.grid((2, 1), (9, 5)),
        Ports(np.random.default_rng(0).random((20, 3))),
    ],
    ids=["line", "grid", "free"],
)
def test_the_matrix_is_the_sum_over_the_rays(ports):
    corr, each = Correlation(ports, THREE), waves(ports, THREE)
    assert corr.matrix() == pytest.approx(each @ each.conj().T, abs=1e-12)
    assert corr.rank == 3


def test_an_even_ring_of_rays_is_jakes():
    ring, along = Rays(np.ones(64), np.arange(64) * np.pi / 32), np.linspace(0, 5, 40)
    found = ring.correlation(np.outer(along, [1, 0, 0]))
    assert found == pytest.approx(special.j0(2 * np.pi * along), abs=1e-10)


def test_a_spread_is_the_rms_angle_along_its_own_axis():
    # Close to broadside, 1 − ρ is half the variance of the phase 2πdφ.
    along_x, along_z = Rays(1, np.pi / 2, azimuth_spread=0.01, polar_spread=0.02).correlation(
        [[0.5, 0, 0], [0, 0, 0.5]]
    )
    spreads = np.sqrt(2 * (1 - np.real([along_x, along_z]))) / np.pi
    assert spreads == pytest.approx([0.01, 0.02], rel=2e-3)


def test_the_outage_is_that_of_rays_that_fade_one_by_one():
    ports, rng = Ports.line(2, 12), np.random.default_rng(0)
    power = abs(rng.normal(size=(20_000, 3, 3, 2)) @ [1, 1j] @ waves(ports, THREE).T) ** 2
    gamma = np.median((power[:, 0] / power[:, 1:].sum(axis=1)).max(axis=1))
    found = fasnb.simulate(Correlation(ports, THREE), Link(3), gamma, 50_000, rng=1).value
    assert found == pytest.approx(0.5, abs=0.017)


def test_one_ray_along_the_line_of_sight_makes_all_ports_alike():
    corr = Correlation(Ports.grid((2, 1), (8, 5)), Rays(1, 0.6, 1.1))
    link = Link(2, snr=5, rice=2, sight_azimuth=0.6, sight_polar=1.1)
    found = fasnb.simulate(corr, link, 1, 50_000, rng=0).value
    assert found == pytest.approx(fasnb.outage_independent(1, link, 1), abs=0.01)


def test_plane_waves_come_from_the_rays_by_their_power():
    ports = Ports.line(1, 4)
    h = fasnb.plane_waves(ports, THREE, 1, 4_000, rng=0)
    assert h.T @ h.conj() / len(h) == pytest.approx(Correlation(ports, THREE).matrix(), abs=0.06)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (([], []), "number of rays"),
        (([0, -3], 1), "from_db"),
        (([0, 0], 1), "not all 0"),
        (([1, np.inf], 1), "finite"),
        (([[1, 2]], 1), "a list"),
        (([1, 2], [1, 2, 3]), "one angle a power"),
        (([1, 2], [1, 45]), "azimuths must.*np.radians"),
        (([1, 2], 1, [1, -0.2]), "polars must"),
        ((1, 1, 1, 11), "azimuth_spread must"),
        ((np.ones(6_000), 1, 1, 0.1, 0.1), "2,400,000"),
    ],
)
def test_bad_rays_are_refused(arguments, words):
    with pytest.raises(ValueError, match=words):
        Rays(*arguments)


def test_a_sum_that_would_take_too_long_is_refused_at_once():
    ports = Ports(np.random.default_rng(0).random((100_000, 2)))
    with pytest.raises(ValueError, match="too long"):
        Correlation(ports, Rays(np.ones(100_000), 1))


@pytest.mark.parametrize(
    "setting",
    [
        Setting(propagation=Rays(1, 0.5)),
        Setting(propagation=Rays(np.arange(1, 24) / 7, np.linspace(-3, 3, 23))),
        Setting(propagation=replace(MODELS["rays"], azimuth_spread=np.radians(11))),
        Setting(link=Link(3, antennas=4)),
        Setting(link=Link(3, interference=fasnb.from_db(-7))),
        Setting(link=Link(3, rice=2, sight_azimuth=0, sight_polar=np.radians(70))),
    ],
    ids=["one ray", "many", "clusters", "antennas", "interference", "sight"],
)
def test_files_links_and_code_give_the_setting_back(setting):
    assert fasnb.from_json(fasnb.to_json(setting)) == setting
    assert fasnb.from_query(fasnb.to_query(setting)) == setting
    names = {"fasnb": fasnb, "np": np}
    exec(source(setting), names)
    assert names["setting"] == setting
    # The first release skips a link's unknown parameters, so only the version can stop it.
    assert fasnb.to_query(setting).endswith("scenario=2")


def test_the_command_line_takes_rays_and_the_links_fields(tmp_path, capsys):
    (table := tmp_path / "rays.csv").write_text("power,azimuth,polar\n0,60,90\n-10,120,45\n")
    flags = "--angles degrees --powers dB --azimuth-spread-deg 5 --antennas 2 --interference-db -10"
    flags += " --rice 1 --sight-azimuth-deg 30 --curves truth --samples 100 --db 9 --format json"
    assert not main(["outage", "--rays", str(table), *flags.split()])
    found = fasnb.from_json(json.dumps(json.loads(capsys.readouterr().out)["scenario"]))
    angles = np.radians([[60, 120], [90, 45]])
    assert found.propagation == Rays([1, 0.1], *angles, np.radians(5))
    assert found.link == Link(3, rice=1, antennas=2, interference=0.1, sight_azimuth=np.radians(30))
