import pickle

import numpy as np
import pytest

import fasnb
from fasnb import Correlation, Link, Ports
from tests.reference import cases, correlation_of

LINE = Correlation(Ports.line(5, 100), fasnb.Jakes())
LINK = Link(users=3)


def reference(name, **wanted):
    (case,) = (case for case in cases(name) if wanted.items() <= case.items())
    return case


def exact_truth(gamma, value):
    value = np.asarray(value, dtype=float)
    return fasnb.Estimate(gamma, value, value, value, 0 * value, value >= 0, samples=1)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("case", "tolerance"),
    [
        (reference("simulation", figure=10, users=3, gamma=1), 0.2),
        (reference("simulation", figure=11, width=[4, 3], gamma=1), 0.2),
        (reference("simulation", figure=14, width=3, gamma=2), 0.2),
        (reference("tail", users=3, gamma=0.1), 0.4),
    ],
    ids=["fig10", "fig11", "fig14", "fig10-tail"],
)
def test_meets_the_reference_truth(case, tolerance):
    corr, link = correlation_of(case), Link(case["users"])
    truth = case.get("outage") or case["outages"] / case["samples"]
    blocks = fasnb.calibrate(corr, link, case["gamma"], rng=0)
    assert blocks.met
    assert fasnb.outage(blocks, link, case["gamma"]) / truth == pytest.approx(1, abs=tolerance)
    assert blocks == fasnb.fit_blocks(corr, blocks.mu2, blocks.threshold)


@pytest.mark.parametrize("sizing", ["spectrum", "equal", "exact"])
@pytest.mark.parametrize("mu2", [0.2, 0.8, 0.9953])
def test_recovers_the_mu2_behind_a_curve(mu2, sizing):
    gamma = [0.5, 1, 4]
    curve = fasnb.outage(fasnb.fit_blocks(LINE, mu2, 3, sizing), LINK, gamma)
    truth = exact_truth(gamma, curve)
    blocks = fasnb.calibrate(LINE, LINK, gamma, threshold=3, sizing=sizing, truth=truth)
    assert 1 - blocks.mu2 == pytest.approx(1 - mu2, rel=0.01)
    assert blocks.met
    assert blocks.error < 0.02


@pytest.mark.filterwarnings("ignore:The blocks leave out")
def test_a_fitted_threshold_meets_a_curve_of_fewer_blocks():
    gamma, original = [0.3, 1, 4], fasnb.fit_blocks(LINE, 0.9, threshold=7.5)
    truth = exact_truth(gamma, fasnb.outage(original, LINK, gamma))
    assert not fasnb.calibrate(LINE, LINK, gamma, truth=truth).met
    blocks = fasnb.calibrate(LINE, LINK, gamma, truth=truth, fit_threshold=True)
    assert blocks.met
    assert abs(len(blocks.sizes) - len(original.sizes)) <= 1
    assert blocks == fasnb.fit_blocks(LINE, blocks.mu2, blocks.threshold)


def test_a_curve_reports_its_error_and_a_fitted_threshold_lowers_it():
    gamma = fasnb.from_db(np.array([[-4.5, -2], [2, 8]]))
    plain = fasnb.calibrate(LINE, LINK, gamma, rng=0)
    ratio = fasnb.outage(plain, LINK, gamma) / plain.truth.value
    assert plain.ratio == pytest.approx(ratio)
    assert 1 + plain.error == pytest.approx(max(ratio.max(), 1 / ratio.min()))
    assert ratio.max() * ratio.min() == pytest.approx(1, abs=0.05)
    assert not plain.met
    assert plain.message.startswith(f"The best fit is off by a factor of {1 + plain.error:.3g}")
    assert "differ in shape" in plain.message
    richer = fasnb.calibrate(LINE, LINK, gamma, truth=plain.truth, fit_threshold=True)
    assert richer.error < 0.7 * plain.error


def test_a_fit_within_a_quarter_reads_as_good():
    gamma = np.array([1.0, 2.0])
    value = fasnb.outage(fasnb.fit_blocks(LINE, 0.97), LINK, gamma) * [1.15, 1 / 1.15]
    blocks = fasnb.calibrate(LINE, LINK, gamma, truth=exact_truth(gamma, value))
    assert not blocks.met
    assert blocks.message.startswith("A good fit, within 15% of the truth")


def test_says_when_the_blocks_are_too_many():
    blocks = fasnb.calibrate(LINE, LINK, 0.5, threshold=1e-9, relative_error=0.1, rng=0)
    assert (blocks.met, blocks.mu2) == (False, 1)
    assert blocks.ratio < 0.7
    assert "raise the eigenvalue threshold" in blocks.message
    assert fasnb.calibrate(
        LINE, LINK, 0.5, threshold=1e-9, fit_threshold=True, truth=blocks.truth
    ).met


def test_says_when_the_sizes_cannot_reach_the_truth():
    beyond_all_ports = exact_truth(1.0, fasnb.outage_independent(110, LINK, 1))
    blocks = fasnb.calibrate(LINE, LINK, 1, truth=beyond_all_ports)
    assert not blocks.met
    assert blocks.ratio > 1.2
    assert "try another eigenvalue threshold or sizing" in blocks.message


def test_independent_ports_keep_the_usual_mu2():
    blocks = fasnb.calibrate(Correlation.from_matrix(np.eye(4)), LINK, 1, rng=0)
    assert (blocks.mu2, blocks.met) == (0.97, True)


def test_a_complex_matrix_under_a_richer_link():
    corr = Correlation(Ports.line(3, 30), fasnb.VonMisesFisher(4, azimuth=1))
    link = Link(3, snr=10, m=2, rice=1)
    assert corr.is_complex
    blocks = fasnb.calibrate(corr, link, 0.7, relative_error=0.02, fit_threshold=True, rng=0)
    counted = fasnb.simulate(corr, link, 0.7, 50_000, rng=1).value
    assert fasnb.outage(blocks, link, 0.7) == pytest.approx(counted, rel=0.12)


def test_thresholds_without_a_truth_are_left_out_and_named():
    gamma = [0, 0.2, 1, np.inf]
    truth = fasnb.simulate(LINE, LINK, gamma, 50_000, rng=0)
    blocks = fasnb.calibrate(LINE, LINK, gamma, truth=truth)
    assert blocks.ratio == pytest.approx([1, np.nan, 1, 1], abs=0.03, nan_ok=True)
    assert blocks.met
    assert "no outage at 1 of the 4 thresholds" in blocks.message


def test_is_seeded_and_behaves_as_a_value():
    blocks = fasnb.calibrate(LINE, LINK, 2, rng=5)
    assert blocks.truth == fasnb.calibrate(LINE, LINK, 2, rng=5).truth
    assert pickle.loads(pickle.dumps(blocks)).message == blocks.message
    assert repr(blocks).startswith("CalibratedBlocks(sizes=[")
    assert "meets the truth" in blocks._repr_html_()


def test_progress_rises_to_1_and_can_stop_the_fit():
    shares = []
    fasnb.calibrate(LINE, LINK, 2, rng=0, progress=lambda share, _: shares.append(share))
    assert shares == sorted(shares)
    assert shares[-1] == 1

    def cancel(share, _):
        if 0.8 < share < 1:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        fasnb.calibrate(LINE, LINK, 2, rng=0, progress=cancel)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"corr": fasnb.fit_blocks(LINE)}, TypeError, "corr must be a Correlation"),
        ({"link": 3}, TypeError, "link must be a Link"),
        ({"gamma": -5}, ValueError, "from_db"),
        ({"gamma": [0, np.inf]}, ValueError, "finite threshold above 0"),
        ({"threshold": 50}, ValueError, "No eigenvalue is above"),
        ({"truth": 0.1}, TypeError, "truth must be"),
        ({"truth": exact_truth(2.0, 0.1)}, ValueError, "same thresholds"),
        ({"truth": exact_truth(1.0, 0)}, ValueError, "found no outage to fit"),
    ],
)
def test_bad_arguments_are_named(arguments, error, message):
    with pytest.raises(error, match=message):
        fasnb.calibrate(**{"corr": LINE, "link": LINK, "gamma": 1} | arguments)
