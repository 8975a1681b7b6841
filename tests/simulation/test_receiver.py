"""Real receivers against reference counts, closed forms and a direct simulation."""

import pickle
from concurrent.futures import ProcessPoolExecutor

import mpmath
import numpy as np
import pytest
from scipy import special

import fasnb
from fasnb import Clarke, Correlation, Link, Ports, Receiver, simulate
from tests import reference
from tests.simulation.plain import LINKS, MODELS, standard_errors_apart
from tests.simulation.plain_receiver import chosen_sinr

CORR, THREE = MODELS["real"], Link(3)
REAL = Receiver([0, 3, 7, 10], 20, True, 0.95)


def apart(estimate, sinr):
    outages = (sinr[:, None] < estimate.gamma).sum(axis=0)
    return standard_errors_apart(estimate.outages, estimate.samples, outages, len(sinr))


@pytest.mark.parametrize("case", reference.cases("receivers"))
def test_reference_counts(case):
    corr, link = reference.correlation_of(case), Link(case["users"], case["snr"])
    receiver = Receiver(*(case[name] for name in ("observed", "pilot_snr", "predict", "ageing")))
    found = simulate(corr, link, case["gamma"], 100_000, receiver=receiver, rng=0)
    assert standard_errors_apart(found.outages, 100_000, case["outages"], case["samples"]) < 4


@pytest.mark.parametrize("predict", [False, True])
@pytest.mark.parametrize(("index", "link"), list(enumerate(LINKS)))
def test_every_link_against_a_direct_simulation(index, link, predict):
    model = list(MODELS.values())[(index + predict) % 3]
    count = len(model.matrix())
    receiver = Receiver([0, count // 3, 5, count - 2], 4, predict, 0.9)
    sinr = chosen_sinr(model, link, receiver, 3000)
    found = simulate(model, link, np.quantile(sinr, [0.1, 0.6]), 20_000, receiver=receiver, rng=1)
    assert apart(found, sinr) < 4


@pytest.mark.parametrize("predict", [False, True])
def test_beamforming_and_a_slanted_line_of_sight(predict):
    link = Link(4, 3, rice=2, antennas=2, interference=0.3, sight_azimuth=0.7)
    receiver = Receiver([0, 13, 26, 39], 4, predict, 0.9)
    sinr = chosen_sinr(CORR, link, receiver, 3000)
    found = simulate(CORR, link, np.quantile(sinr, [0.1, 0.6]), 20_000, receiver=receiver, rng=1)
    assert apart(found, sinr) < 4
    ideal, nearly = (
        simulate(CORR, link, found.gamma, 3000, receiver=each, rng=0).outages
        for each in (None, Receiver(None, 1e14, predict))
    )
    assert abs(nearly - ideal).max() <= 1


def test_a_noisy_late_choice_of_two_independent_ports_has_its_closed_form():
    # Given y the channel is Gaussian, and the larger of two exponentials is a mixture of two.
    known = 0.9**2 * 5 / (5 + 1)
    gamma = np.array([0.1, 1, 3])
    expected = 1 - 2 * np.exp(-gamma) + np.exp(-gamma / (1 - known / 2))
    receiver, corr = Receiver(pilot_snr=5, ageing=-0.9), Correlation.from_matrix(np.eye(2))
    found = simulate(corr, Link(1, snr=1), gamma, 200_000, receiver=receiver, rng=0)
    assert np.all(abs(found.value / expected - 1) < 4 * found.relative_error)


@pytest.mark.parametrize("receiver", [Receiver([7]), Receiver([7], 3, True), Receiver(ageing=0)])
def test_a_blind_choice_is_a_fixed_port(receiver):
    found = simulate(CORR, THREE, 1, 20_000, receiver=receiver, rng=0)
    assert abs(found.value / 0.75 - 1) < 4 * found.relative_error


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_an_ideal_receiver_gives_exactly_the_ideal_result(model):
    count, gamma = len(model.matrix()), [1, 3]
    ideal = simulate(model, THREE, gamma, 5000, rng=3)
    for receiver in (Receiver(), Receiver(range(count), predict=True)):
        assert simulate(model, THREE, gamma, 5000, receiver=receiver, rng=3) == ideal
    for predict in (False, True):  # by the other route, on the same channels
        nearly = simulate(model, THREE, gamma, 5000, receiver=Receiver(None, 1e14, predict), rng=3)
        assert abs(nearly.outages - ideal.outages).max() <= 1


def test_ports_in_one_place_tell_no_more_than_one_of_them():
    corr = Correlation(Ports([0, 0, 0, 0.2, 0.4, 0.6, 0.6]), Clarke())
    twice, once = (
        simulate(corr, THREE, [0.3, 1, 3], 5000, receiver=Receiver(ports, predict=True), rng=0)
        for ports in ([0, 1, 2, 5, 6], [0, 5])
    )
    assert abs(twice.outages - once.outages).max() <= 1


def test_ports_too_close_for_double_precision_predict_as_exact_arithmetic_does():
    corr, observed = Correlation(Ports.line(1, 101), Clarke()), list(range(48, 53))
    assert np.linalg.cond(corr.matrix(observed)) > 1e14
    with mpmath.workdps(60):
        rows = mpmath.matrix(
            [[mpmath.sincpi(mpmath.mpf(n - m) / 50) for m in observed] for n in range(101)]
        )
        root = mpmath.cholesky(rows[48:53, :])
        gain = np.array((rows * mpmath.inverse(root.T)).tolist(), float)
    rng = np.random.default_rng(0)
    predicted = rng.normal(size=(20_000, 10)).view(complex) @ gain.T / np.sqrt(2)
    port = abs(predicted).argmax(axis=1)
    rest = np.sqrt((1 - (gain**2).sum(axis=1)).clip(0) / 2)[port]
    true = predicted[np.arange(20_000), port] + rest * rng.normal(size=40_000).view(complex)
    receiver = Receiver(observed, predict=True)
    found = simulate(corr, Link(1, snr=1), [0.5, 1.5], 50_000, receiver=receiver, rng=0)
    assert apart(found, abs(true) ** 2) < 4


def test_a_tie_in_predicted_sir_goes_to_the_observed_port():
    blocks, ports = fasnb.BlockModel([4, 4, 4], 0.8), [1, 6]
    predicted, measured = (
        simulate(blocks, THREE, 1, 5000, receiver=Receiver(ports, predict=predict), rng=0)
        for predict in (True, False)
    )
    assert predicted == measured


def test_executors_progress_and_cancel():
    expected = simulate(CORR, THREE, 1, 40_000, receiver=REAL, rng=0)
    with ProcessPoolExecutor(1) as pool:
        assert simulate(CORR, THREE, 1, 40_000, receiver=REAL, rng=0, executor=pool) == expected

    def cancel(share, estimate):
        if estimate is not None:
            assert not estimate.converged
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        simulate(CORR, THREE, 1, 10**12, receiver=REAL, progress=cancel)


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
@pytest.mark.parametrize("link", LINKS)
def test_one_reception_has_the_channel_of_draw_channel(model, link):
    true = fasnb.draw_channel(model, link, rng=5).sir
    seen = fasnb.draw_reception(model, link, REAL, rng=5)
    assert seen.true == pytest.approx(true, rel=1e-3)
    assert seen.predicted[seen.chosen] == pytest.approx(seen.predicted.max(), rel=3e-3)
    exact = fasnb.draw_reception(model, link, Receiver(REAL.observed, predict=True), rng=5)
    for values in (exact.measured, exact.predicted[exact.observed]):
        assert values == pytest.approx(true[exact.observed], rel=1e-3)
    plain = fasnb.draw_reception(model, link, Receiver(REAL.observed, 20), rng=5)
    assert plain.predicted is None
    assert plain.chosen == plain.observed[plain.measured.argmax()]


def test_a_receiver_is_a_value():
    assert Receiver(np.array([7, 0.0, 10, 3]), 20, np.True_, 0.95) == REAL
    assert {pickle.loads(pickle.dumps(REAL)): 1}[REAL] == 1
    assert repr(Receiver(range(50))) == "Receiver(observed=<50 ports>)"


def test_ageing_from_speed():
    wavelength, first_zero = 299_792_458 / 28e9, special.jn_zeros(0, 1)[0] / (2 * np.pi)
    assert fasnb.doppler_ageing(2, 28e9, first_zero * wavelength / 2) == pytest.approx(0, abs=1e-12)
    assert fasnb.doppler_ageing(0, 28e9, 1) == 1


@pytest.mark.parametrize(
    ("make", "reason"),
    [
        (lambda: Receiver([]), "at least one port"),
        (lambda: Receiver([1, 4, 1]), "port 1 2 times"),
        (lambda: Receiver([-1]), "whole numbers from 0"),
        (lambda: Receiver([0.5]), "whole numbers from 0"),
        (lambda: Receiver([True, False]), "real numbers"),
        (lambda: Receiver(9), "spread_ports"),
        (lambda: Receiver(pilot_snr=-3), "from_db"),
        (lambda: Receiver(predict="no"), "True or False"),
        (lambda: Receiver(ageing=1.01), "ageing must be from -1 to 1"),
        (lambda: fasnb.doppler_ageing(-1, 1e9, 1), "speed"),
        (lambda: simulate(CORR, THREE, 1, receiver=Receiver([40])), "larger antenna"),
        (lambda: simulate(CORR, THREE, 1, receiver=[1, 2]), "must be a Receiver"),
        (lambda: simulate(fasnb.BlockModel([10**5], 0.9), THREE, 1, receiver=REAL), "memory"),
    ],
)
def test_bad_input_names_its_cause(make, reason):
    with pytest.raises((TypeError, ValueError), match=reason):
        make()
