"""What the prose of chapter 5 says."""

import numpy as np
import pytest
from scipy import stats

import fasnb
from tests.course.chapters import cells

SETTING = fasnb.Setting()


def test_what_the_antenna_is_worth_in_fixed_ones():
    assert round(fasnb.outage_independent(12, SETTING.link, 1), 3) == 0.032
    assert f"{fasnb.outage_independent(100, SETTING.link, 1):.0e}" == "3e-13"
    truth = fasnb.simulate(SETTING.correlation, SETTING.link, 1, 100_000, rng=0).value
    assert np.log(truth) / np.log(0.75) == pytest.approx(20, abs=1.5)


def test_five_users_need_four_decibels_less():
    gamma = fasnb.from_db([-4.5, -3.5])
    low, high = fasnb.simulate(SETTING.correlation, fasnb.Link(5), gamma, 100_000, rng=0).value
    assert low < 0.0027 < high


@pytest.mark.parametrize(("gamma", "r", "r_tilde", "users"), [(1, 2, 2.5, 3), (3, 4, 1, 5)])
def test_the_race_between_counts_is_one_ports_chance(gamma, r, r_tilde, users):
    (source,) = (c.source for c in cells("05_slow_fama.ipynb") if "def port_fails" in c.source)
    names = {"np": np, "stats": stats}
    exec(source.partition("def weather_map")[0], names)
    race = names["port_fails"](gamma, np.array([r]), np.array([r_tilde]), 0.9, users).item()
    rng = np.random.default_rng(0)
    signal = rng.noncentral_chisquare(2, 9 * r, 200_000)
    interference = rng.noncentral_chisquare(2 * (users - 1), 9 * r_tilde, 200_000)
    assert race == pytest.approx(np.mean(signal < gamma * interference), abs=0.005)


def test_small_gains_multiply():
    eight = fasnb.outage(fasnb.BlockModel([8], 0.97), SETTING.link, 1)
    assert (0.75 / eight) ** 12 == pytest.approx(10, rel=0.15)


def test_figure_7_is_less_than_a_decibel_out_at_5_db():
    setting = SETTING.replace(ports=fasnb.Ports.line(8, 120), mu2=0.96, threshold=1.2)
    gamma = fasnb.from_db(5)
    truth = fasnb.simulate(setting.correlation, setting.link, gamma, 100_000, rng=0).value
    assert truth == pytest.approx(0.06, abs=0.005)
    assert round(fasnb.outage(setting.blocks, setting.link, gamma), 2) == 0.11
    assert 4 < fasnb.to_db(fasnb.outage_threshold(setting.blocks, setting.link, truth)) < 5
