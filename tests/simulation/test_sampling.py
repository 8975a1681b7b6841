"""The draws that are handed over, rules of one's own, and the rates."""

import h5py
import numpy as np
import pytest
import scipy.io
from scipy import integrate, special

import fasnb
from fasnb import BlockModel, Link, Receiver, Setting, sample_channels, sample_sinr, simulate
from fasnb.cli import main
from tests.simulation.plain import LINKS, MODELS

CORR, THREE, PORT = MODELS["real"], Link(3), BlockModel([1], 0)
REAL = Receiver([0, 3, 7, 10], 20, True, 0.95)


def sinr_of(channels, link):
    wanted, others = np.split(channels.astype(complex), [link.m * link.antennas], axis=1)
    if link.switching == "fast":
        others = others.reshape(len(others), -1, link.m, others.shape[2]).sum(axis=1)
    interference = link.interference * (abs(others) ** 2).sum(axis=1)
    return (abs(wanted) ** 2).sum(axis=1) / (interference + wanted.shape[1] * link.noise)


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
@pytest.mark.parametrize("link", [*LINKS, Link(3, 5, 2, antennas=2, interference=0.2)])
def test_the_sinr_is_that_of_the_channels_with_the_same_seed(model, link):
    sinr = sinr_of(sample_channels(model, link, 200, rng=4), link)
    assert sample_sinr(model, link, 200, rng=4) == pytest.approx(sinr.max(axis=1), rel=1e-3)
    chosen = sample_sinr(model, link, 200, receiver=REAL, rng=4)
    assert np.isclose(sinr, chosen[:, None], rtol=1e-3, atol=0).any(axis=1).all()


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize("switching", ["slow", "fast"])
def test_users_are_independent_circular_and_have_the_correlation(name, switching):
    channels = sample_channels(MODELS[name], Link(4, switching=switching), 8000, rng=0)
    flat = channels[:, :, :11:2].reshape(8000, -1)
    expected = np.kron(np.eye(4), MODELS[name].matrix()[:11:2, :11:2])
    assert abs(flat.T @ flat.conj() / 8000 - expected).max() < 5 / np.sqrt(8000)
    assert abs(flat.T @ flat / 8000).max() < 7 / np.sqrt(8000)


@pytest.mark.parametrize("receiver", [None, REAL])
def test_batches_are_the_same_set_and_simulate_counts_among_it(receiver):
    whole = sample_sinr(CORR, THREE, 40_000, receiver=receiver, rng=1)
    batches = list(sample_sinr(CORR, THREE, 40_000, receiver=receiver, batch=999, rng=1))
    assert np.array_equal(np.concatenate(batches), whole)
    assert {len(each) for each in batches[:-1]} == {999}
    counted = simulate(CORR, THREE, 2, 40_000, receiver=receiver, rng=1).outages
    assert abs(counted - (whole < 2).sum()) <= 1


def test_a_set_too_large_to_hold_is_refused_but_comes_in_batches():
    for batch in (None, 10**9):
        with pytest.raises(ValueError, match=r"GB of memory.*batch="):
            sample_channels(CORR, THREE, 10**12, batch=batch)
    assert next(sample_channels(CORR, THREE, 10**12, batch=5)).shape == (5, 3, 40)


@pytest.mark.parametrize("receiver", [None, Receiver([2, 9, 30], 5, ageing=0.9), REAL])
def test_a_rule_that_takes_the_best_sinr_is_the_receivers_own(receiver):
    def best(seen):
        assert seen.sinr == pytest.approx(sinr_of(seen.channels, THREE), rel=1e-3)
        return seen.ports[seen.sinr.argmax(axis=1)]

    own, built_in = (
        simulate(CORR, THREE, 1, 300, receiver=receiver, select=rule, rng=0)
        for rule in (best, None)
    )
    assert abs(own.outages - built_in.outages) <= 1


def test_a_rule_may_take_a_port_that_was_not_observed():
    sinr = sample_sinr(CORR, THREE, 50, receiver=Receiver([0]), select=lambda _: [17] * 50, rng=0)
    expected = sinr_of(sample_channels(CORR, THREE, 50, rng=0), THREE)[:, 17]
    assert sinr == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(
    ("rule", "reason"),
    [
        (3, "must be a function"),
        (lambda seen: None, "got None"),
        (lambda seen: seen.sinr.argmax(), "for each of its 10 draws"),
        (lambda seen: seen.sinr.max(axis=1), "whole numbers from 0 to 39"),
        (lambda seen: [-1] * 10, "whole numbers from 0 to 39"),
    ],
)
def test_a_bad_rule_is_told_why(rule, reason):
    with pytest.raises((TypeError, ValueError), match=reason):
        simulate(CORR, THREE, 1, 10, select=rule)


def test_the_rates_interval_covers_the_closed_form_95_times_in_100():
    exact = np.exp(0.1) * special.exp1(0.1) / np.log(2)
    rates = [fasnb.simulate_rate(PORT, Link(1, snr=10), 500, rng=seed) for seed in range(200)]
    assert 178 <= sum(each.low < exact < each.high for each in rates) < 200


def test_the_rate_of_a_block_model_is_the_formulas():
    rate = fasnb.simulate_rate(MODELS["blocks"], THREE, rng=0)
    assert abs(rate.value - fasnb.ergodic_rate(MODELS["blocks"], THREE)) < rate.high - rate.low
    late = fasnb.simulate_rate(CORR, Link(2), 20_000, receiver=Receiver(ageing=0), rng=0)
    assert abs(late.value - 1 / np.log(2)) < late.high - late.low


def test_the_error_rate_against_an_integral_and_its_limit():
    def error(snr, rate, n):
        dispersion = (1 - (1 + snr) ** -2) * np.log2(np.e) ** 2
        return special.erfc((np.log2(1 + snr) - rate) * np.sqrt(n / dispersion / 2)) / 2

    link, rates = Link(1, snr=1), [0.05, 1]
    exact = [integrate.quad(lambda x, r: error(x, r, 10) * np.exp(-x), 0, 30, r)[0] for r in rates]
    found = fasnb.simulate_error_rate(PORT, link, rates, 10, 100_000, rng=0)
    assert np.all(abs(found.value - exact) < found.high - found.low)
    long = fasnb.simulate_error_rate(CORR, THREE, 2, 10**14, 3000, receiver=REAL, rng=0)
    outage = simulate(CORR, THREE, 3, 3000, receiver=REAL, rng=0)
    assert (long.value, long.high) == pytest.approx((outage.value, outage.high), rel=1e-3)


def test_an_error_too_rare_to_meet_keeps_an_honest_bound():
    found = fasnb.simulate_error_rate(CORR, Link(1, snr=1e4), 0.1, 100, 1000, rng=0)
    assert found.low <= found.value < 1e-9 < 3e-3 < found.high


READERS = {
    "npz": lambda path: dict(np.load(path)),
    "mat": lambda path: scipy.io.loadmat(path, squeeze_me=True),
    "h5": lambda path: {name: each[()] for name, each in h5py.File(path).items()},
}


@pytest.mark.parametrize("suffix", READERS)
def test_the_command_writes_what_the_functions_return(suffix, tmp_path):
    path, link = tmp_path / f"draws.{suffix}", Link(3, switching="fast")
    flags = "--line 1 10 --switching fast --observed-ports 0 4 9 --draws 4e4 --seed 7"
    assert main(["sample", "--out", str(path), *flags.split()]) == 0
    file = READERS[suffix](path)
    text = file["scenario"]
    setting = fasnb.from_json(text.decode() if isinstance(text, bytes) else str(text))
    assert setting == Setting(fasnb.Ports.line(1, 10), link=link, receiver=Receiver([0, 4, 9]))
    corr, seed = setting.correlation, int(file["seed"])
    assert np.array_equal(file["channels"], sample_channels(corr, link, 40_000, rng=seed))
    sinr = sample_sinr(corr, link, 40_000, receiver=setting.receiver, rng=7)
    assert np.array_equal(file["sinr"], sinr)
    at_port = sinr_of(file["channels"], link)[np.arange(40_000), file["port"]]
    assert np.allclose(at_port, sinr, rtol=1e-2)
    assert np.allclose(file["measured"][:, 0], file["channels"][:, 0, file["observed"]], atol=1e-5)
    assert np.array_equal(file["positions"], setting.ports.positions)


def test_a_refused_or_stopped_write_leaves_the_old_file(tmp_path):
    def stop(share, _):
        raise KeyboardInterrupt

    path = tmp_path / "old.h5"
    path.write_text("old")
    for name, draws, reason in [("a.csv", 1, "'.npz'"), ("a.mat", 1e7, "h5"), (path, 1e14, "disk")]:
        with pytest.raises(ValueError, match=reason):
            fasnb.save_samples(Setting(), tmp_path / name, draws)
    with pytest.raises(KeyboardInterrupt):
        fasnb.save_samples(Setting(), path, 10, progress=stop)
    assert [(each, each.read_text()) for each in tmp_path.iterdir()] == [(path, "old")]
