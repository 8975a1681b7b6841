import numpy as np
import pytest
from scipy import integrate

from fasnb import AngularDensity, Clarke, Correlation, Jakes, Ports, Sector, VonMisesFisher

SHIFTS = np.random.default_rng(1).normal(size=(40, 3)) * np.geomspace(0.01, 8, 40)[:, None]


def isotropic(phi, theta):
    return np.sin(theta)


@pytest.mark.parametrize("model", [Sector(2 * np.pi), AngularDensity(isotropic), VonMisesFisher(0)])
@pytest.mark.parametrize("reach", [5, 20, 30, 40])
def test_waves_from_everywhere_give_clarke(model, reach):
    distance = np.linalg.norm(SHIFTS[:reach], axis=1)
    np.testing.assert_allclose(model.correlation(SHIFTS[:reach]), np.sinc(2 * distance), atol=1e-10)


@pytest.mark.parametrize("kappa", [0.5, 8, 300])
def test_von_mises_fisher_closed_form_equals_its_integral(kappa):
    def density(phi, theta):
        cosine = np.sin(theta) * np.sin(1.0) * np.cos(phi - 2.0) + np.cos(theta) * np.cos(1.0)
        return np.exp(kappa * (cosine - 1)) * np.sin(theta)

    closed = VonMisesFisher(kappa, azimuth=2.0, polar=1.0).correlation(SHIFTS)
    np.testing.assert_allclose(closed, AngularDensity(density).correlation(SHIFTS), atol=1e-8)


def test_a_narrow_cluster_is_one_plane_wave():
    value = VonMisesFisher(1e9, azimuth=0).correlation([0.25, 0, 0])
    assert value == pytest.approx(1j, abs=1e-7)


def test_a_pattern_weights_the_waves_and_keeps_a_unit_diagonal():
    model = AngularDensity(isotropic, pattern=lambda phi, theta: 3j * (1 + np.cos(theta)))
    wave = integrate.quad(
        lambda u: (1 + u) ** 2 * np.exp(1.4j * np.pi * u), -1, 1, complex_func=True
    )
    assert model.correlation([[0, 0, 0], [0, 0, 0.7]]) == pytest.approx([1, wave[0] / (8 / 3)])


def test_a_sharp_edge_warns_unless_it_is_given_as_a_range():
    with pytest.warns(UserWarning, match="good to about"):
        rough = AngularDensity(lambda phi, theta: np.sin(theta) * (abs(phi - np.pi / 2) < 0.5))
    exact = AngularDensity(isotropic, azimuth=(np.pi / 2 - 0.5, np.pi / 2 + 0.5))
    expected = Sector(1).correlation(SHIFTS[:25])
    np.testing.assert_allclose(exact.correlation(SHIFTS[:25]), expected, atol=1e-10)
    np.testing.assert_allclose(rough.correlation(SHIFTS[:25]), expected, atol=0.02)


def test_jakes_warns_on_a_plane_and_refuses_a_volume():
    Correlation(Ports(np.outer(np.arange(5), [0.3, 0.2, 0.1])), Jakes())
    with pytest.warns(UserWarning, match="planar"):
        Correlation(Ports.grid((1, 1), (3, 3)), Jakes())
    with pytest.raises(ValueError, match="three dimensions"):
        Correlation(Ports(np.vstack([np.eye(3), np.zeros(3)])), Jakes())


@pytest.mark.parametrize(
    ("make", "reason"),
    [
        (lambda: Sector(90), "radians"),
        (lambda: Sector(0), "above 0"),
        (lambda: VonMisesFisher(-1), "kappa"),
        (lambda: AngularDensity(lambda phi, theta: np.cos(phi)), "0 or more"),
        (lambda: AngularDensity(lambda phi, theta: 0), "some power"),
        (lambda: AngularDensity(lambda phi, theta: np.nan), "NaN"),
        (lambda: AngularDensity(isotropic, polar=(2, 1)), "must rise"),
        (lambda: Clarke().correlation([1, 2]), "last axis"),
    ],
)
def test_bad_input_names_its_cause(make, reason):
    with pytest.raises(ValueError, match=reason):
        make()
