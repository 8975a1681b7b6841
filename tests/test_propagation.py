import re

import numpy as np
import pytest
from scipy import integrate, special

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


def test_a_sharp_edge_may_be_in_the_density_or_given_as_a_range():
    rough = AngularDensity(lambda phi, theta: np.sin(theta) * (abs(phi - np.pi / 2) < 0.5))
    exact = AngularDensity(isotropic, azimuth=(np.pi / 2 - 0.5, np.pi / 2 + 0.5))
    expected = Sector(1).correlation(SHIFTS[:25])
    np.testing.assert_allclose(exact.correlation(SHIFTS[:25]), expected, atol=1e-10)
    np.testing.assert_allclose(rough.correlation(SHIFTS[:25]), expected, atol=1e-9)


@pytest.mark.parametrize("shape", [1, 2], ids=["Laplacian", "Gaussian"])
@pytest.mark.parametrize(
    ("mean", "degrees", "floor"),
    [(np.pi / 2, 10, 0), (np.pi, 2, 0), (1.0, 0.3, 0), (2.2, 0.1, 1e-4)],
)
def test_cusps_and_narrow_peaks_settle(shape, mean, degrees, floor):
    def profile(phi):
        return np.exp(-((abs(phi - mean) / np.radians(degrees)) ** shape)) + floor

    def integral(distance):
        def wave(phi):  # over θ in closed form, for a displacement along x
            z = 2 * np.pi * distance * np.cos(phi)
            return profile(phi) * (special.j0(z) + 1j * special.struve(0, z))

        points = mean + np.radians(degrees) * np.array([-5, -1, 0, 1, 5])
        options = {"complex_func": True, "points": points, "limit": 500, "epsabs": 1e-12}
        return integrate.quad(wave, 0, 2 * np.pi, epsrel=1e-10, **options)[0]

    model = AngularDensity(lambda phi, theta: profile(phi))
    for distance in (0.5, 4):
        expected = integral(distance) / integral(0)
        assert model.correlation([distance, 0, 0]) == pytest.approx(expected, abs=1e-9)


def test_an_edge_across_both_angles_warns_with_a_bound_that_holds():
    def cone(phi, theta):  # about the y axis
        return np.sin(theta) * (np.sin(theta) * np.sin(phi) > 0.8)

    with pytest.warns(UserWarning, match="good to about") as caught:
        model = AngularDensity(cone)
    claimed = float(re.search(r"about (\S+)", str(caught[0].message))[1])
    for distance in (0.5, 3, 12):
        exact = np.exp(1.8j * np.pi * distance) * np.sinc(0.2 * distance)
        assert abs(model.correlation([0, distance, 0]) - exact) < claimed < 0.05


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
