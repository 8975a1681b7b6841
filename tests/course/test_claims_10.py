"""What the prose of chapter 10 says."""

import numpy as np
import pytest

import fasnb

SETTING = fasnb.Setting()
CORR, BLOCKS, LINK = SETTING.correlation, SETTING.blocks, SETTING.link


@pytest.fixture(scope="module")
def truth():
    """The true outage, by threshold in dB."""
    decibels = [-10, -5, -2.5, -1, 0, 5]
    tail = fasnb.simulate_tail(CORR, LINK, fasnb.from_db(decibels[:4]), rng=0)
    plain = fasnb.simulate(CORR, LINK, fasnb.from_db(decibels[4:]), 300_000, rng=0)
    return dict(zip(decibels, [*tail.value, *plain.value], strict=True))


def model(db, mu2=0.97):
    return fasnb.outage(fasnb.fit_blocks(CORR, mu2), LINK, fasnb.from_db(db))


def test_mending_one_threshold_spoils_another(truth):
    assert truth[0] == pytest.approx(0.0027, rel=0.12)
    assert model(5) / truth[5] == pytest.approx(1.5, abs=0.07)
    assert model(0, 0.93) / truth[0] < 0.5


@pytest.mark.parametrize(("density", "ratio"), [(2, 6), (40, 0.75)])
def test_more_ports_take_the_model_through_the_truth(density, ratio):
    setting = SETTING.replace(ports=SETTING.ports.resized(density=density))
    simulated = fasnb.simulate(setting.correlation, LINK, 1, 500_000, rng=0).value
    assert fasnb.outage(setting.blocks, LINK, 1) / simulated == pytest.approx(ratio, rel=0.15)


def test_the_quadrature_error():
    def ratio(mu2, order):
        return fasnb.outage_laguerre(fasnb.fit_blocks(CORR, mu2), LINK, 1, order) / model(0, mu2)

    assert ratio(0.9, 30) == pytest.approx(1, abs=1e-3)
    assert [round(ratio(0.999, order), 2) for order in (30, 100)] == [1.58, 1.33]


def test_the_model_turns_optimistic_in_the_tail(truth):
    assert model(-2.5) < truth[-2.5]
    assert model(-1) > 0.95 * truth[-1]
    assert truth[-5] == pytest.approx(1e-6, rel=0.3)
    assert model(-5) / truth[-5] == pytest.approx(0.2, rel=0.35)
    assert round(np.log10(truth[-10])) == -11
    assert 400 < truth[-10] / model(-10) < 1500
    assert np.sum(np.isclose(BLOCKS.eigenvalues, 0.03)) == 89


def test_the_gap_in_decibels(truth):
    reached = fasnb.to_db(fasnb.outage_threshold(BLOCKS, LINK, [1e-6, truth[-10]]))
    assert round(reached[0], 1) == -4.4
    assert -10 < reached[1] < -8


@pytest.mark.parametrize(("db", "mu2"), [(5, 0.93), (0, 0.96), (-5, 0.98)])
def test_the_calibrated_mu2_depends_on_the_threshold(truth, db, mu2):
    assert model(db, mu2 - 0.01) < truth[db] < model(db, mu2 + 0.01)


def test_a_fit_of_the_whole_curve_gives_up_the_spectrum():
    gamma = fasnb.outage_threshold(BLOCKS, LINK, [1e-4, 1e-3, 0.01, 0.1, 0.3, 0.6, 0.9])
    fitted = fasnb.calibrate(CORR, LINK, gamma, fit_threshold=True, rng=0)
    assert len(fitted.sizes) <= 2
    assert fitted.mu2 < 0.8
    assert fitted.error < 0.15
    assert fasnb.spectral_error(CORR, fitted) > 0.5


def test_a_calibration_on_the_sheet_carries_over_to_other_users():
    sheet = fasnb.Correlation(fasnb.Ports.grid((2, 1), (12, 6)), fasnb.Clarke())
    tuned = fasnb.calibrate(sheet, fasnb.Link(4), 1, relative_error=0.03, rng=0)
    assert tuned.mu2 == pytest.approx(0.87, abs=0.01)
    assert fasnb.outage(fasnb.fit_blocks(sheet), fasnb.Link(4), 1) > 4 * tuned.truth.value
    for users, samples in [(3, 1_500_000), (5, 10_000), (6, 5_000), (7, 5_000)]:
        link = fasnb.Link(users)
        simulated = fasnb.simulate(sheet, link, 1, samples, rng=0).value
        assert fasnb.outage(tuned, link, 1) == pytest.approx(simulated, rel=0.2)
