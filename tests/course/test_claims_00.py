"""What the prose of chapter 0 says."""

import numpy as np
import pytest

import fasnb

SETTING = fasnb.Setting()


def truth(setting, samples=100_000):
    return fasnb.simulate(setting.correlation, setting.link, 1, samples, rng=0).value


def test_the_best_port_owes_more_to_the_interference_than_to_the_signal():
    draws = [fasnb.draw_channel(SETTING.correlation, SETTING.link, rng=s) for s in range(1000)]
    in_dip = np.mean([abs(d.best - d.interference.argmin()) <= 2 for d in draws])
    on_peak = np.mean([abs(d.best - d.signal.argmax()) <= 2 for d in draws])
    assert in_dip > 1.5 * on_peak
    assert np.mean([d.interference.min() < d.interference.mean() / 10 for d in draws]) > 0.3
    assert np.mean([d.sir.max() < fasnb.from_db(5) for d in draws]) == pytest.approx(0.16, abs=0.02)


def test_outage_against_users_and_length():
    three, five = truth(SETTING), truth(SETTING.replace(link=fasnb.Link(5)))
    assert (round(three, 3), round(five, 2)) == (0.003, 0.21)
    assert five / three == pytest.approx(80, rel=0.15)
    assert 50 < three / truth(SETTING.replace(ports=fasnb.Ports.line(10, 200)), 10**6) < 250
