"""What the prose of chapter 11 says."""

import numpy as np
import pytest

import fasnb
from fasnb.exercises.exercise import catalogue

LINK, WEAK = fasnb.Link(3, snr=10), fasnb.Link(3, snr=fasnb.from_db(5))
HALL, AISLE = fasnb.Clarke(), fasnb.Sector(np.pi / 2)


def grid(*count):
    return fasnb.Ports.grid((2, 1), count)


def truth(ports, link=LINK, model=HALL, samples=100_000):
    return fasnb.simulate(fasnb.Correlation(ports, model), link, 1, samples, rng=0)


def assert_near(estimate, quoted, rounding):
    assert abs(estimate.value - quoted) < rounding + 3.5 * estimate.value * estimate.relative_error


@pytest.mark.parametrize(
    ("count", "quoted"),
    [((5, 3), 0.025), ((6, 4), 0.0055), ((12, 2), 0.022), ((4, 6), 0.016), ((5, 4), 0.011)],
)
def test_the_grids(count, quoted):
    assert_near(truth(grid(*count)), quoted, quoted / 30)


def test_21_ports_pass_by_a_hair():
    assert 0.0096 < truth(grid(7, 3), samples=3_000_000).value < 0.01


def test_the_block_model_is_four_times_out_until_calibrated():
    corr = fasnb.Correlation(grid(6, 4), HALL)
    assert round(fasnb.outage(fasnb.fit_blocks(corr), LINK, 1), 3) == 0.021
    tuned = fasnb.calibrate(corr, LINK, 1, rng=0)
    assert round(tuned.mu2, 1) == 0.7
    links = [fasnb.Link(users, snr=10) for users in (3, 4, 5)]
    gains = [link.users * (1 - truth(grid(6, 4), link, samples=20_000).value) for link in links]
    assert (np.argmax(gains), round(gains[1], 1), round(1 - gains[1] / 4, 2)) == (1, 3.7, 0.08)
    assert [fasnb.multiplexing_gain(tuned, k, 1) for k in links] == pytest.approx(gains, rel=0.03)


def test_the_envelope():
    needed = catalogue()["envelope_port_count"].solution
    counts = [needed(0.01, 0, snr, users) for snr, users in [(10, 3), (10, 4), (5, 3), (20, 3)]]
    assert counts == [18, 39, 23, 17]
    assert fasnb.outage(fasnb.BlockModel([1], 0), LINK, 1) == pytest.approx(0.774, abs=5e-4)


def test_the_line_saturates():
    for count, quoted in ((12, 0.14), (200, 0.12)):
        assert_near(truth(fasnb.Ports.line(2, count), samples=20_000), quoted, 0.005)


def test_the_frame_passes_with_30_ports():
    walked, corners = np.arange(30) / 5, [0, 2, 3, 5, 6]
    sides = [np.interp(walked, corners, turns) for turns in ([0, 2, 2, 0, 0], [0, 0, 1, 1, 0])]
    assert truth(fasnb.Ports(np.transpose(sides))).high < 0.01


@pytest.mark.parametrize("port", [0, 1, 2, 6, 7, 8])  # the others are their mirror images
def test_the_grid_can_spare_any_one_port(port):
    assert truth(fasnb.Ports(np.delete(grid(6, 4).positions, port, axis=0))).high < 0.01


@pytest.mark.parametrize(
    ("link", "model", "quoted"),
    [
        (fasnb.Link(3, snr=10, m=2), HALL, 0.025),
        (fasnb.Link(3, snr=10, rice=5), HALL, 0.0035),
        (fasnb.Link(3, snr=10, switching="fast"), HALL, 0.0007),
        (WEAK, HALL, 0.017),
        (LINK, AISLE, 0.014),
    ],
)
def test_the_attempts_to_break_it(link, model, quoted):
    assert_near(truth(grid(6, 4), link, model), quoted, quoted / 30)


def test_the_revised_brief():
    assert_near(truth(grid(7, 5), model=AISLE), 0.008, 2e-4)
    assert_near(truth(grid(7, 5), WEAK), 0.008, 2e-4)
    assert_near(truth(grid(7, 5), WEAK, AISLE), 0.022, 5e-4)
    assert_near(truth(grid(20, 10), WEAK, AISLE), 0.009, 5e-4)
