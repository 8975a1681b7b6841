import numpy as np
import pytest
from scipy import stats

import fasnb
from tests.simulation.plain import LINKS, MODELS, best_sinr


@pytest.mark.slow
@pytest.mark.parametrize("link", LINKS, ids=repr)
@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_the_best_port_follows_a_direct_simulation(model, link):
    rng = np.random.default_rng(1)
    draws = [fasnb.draw_channel(model, link, rng) for _ in range(500)]
    best = [draw.sir[draw.best] for draw in draws]
    assert stats.ks_2samp(best, best_sinr(model.matrix(), link, 3000)).pvalue > 1e-4


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_ports_keep_their_order(model):
    rng = np.random.default_rng(0)
    signals = [fasnb.draw_channel(model, fasnb.Link(1, m=8), rng).signal for _ in range(2000)]
    assert np.allclose(np.corrcoef(signals, rowvar=False), abs(model.matrix()) ** 2, atol=0.1)


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_another_user_only_adds_interference(model):
    two, three = (fasnb.draw_channel(model, fasnb.Link(users), 0) for users in (2, 3))
    assert np.allclose(two.signal, three.signal)
    assert np.all(three.interference > two.interference)


def test_one_user_sees_only_noise():
    draw = fasnb.draw_channel(MODELS["real"], fasnb.Link(1, snr=4), 0)
    assert np.all(draw.interference == 0.25)
    assert np.allclose(draw.sir, 4 * draw.signal)


def test_a_large_antenna_is_smooth_across_its_chunks():
    corr = fasnb.Correlation(fasnb.Ports.line(2, 100_000), fasnb.Clarke())
    assert abs(np.diff(fasnb.draw_channel(corr, fasnb.Link(2), 0).signal)).max() < 1e-2


def test_a_draw_is_a_value():
    draw = fasnb.draw_channel(MODELS["blocks"], fasnb.Link(2), 0)
    assert repr(draw) == f"ChannelDraw(<11 ports>, best={draw.best})"
    assert "Best port" in draw._repr_html_()
    with pytest.raises(ValueError, match="read-only"):
        draw.signal[0] = 0
    with pytest.raises(ValueError, match="shape"):
        fasnb.ChannelDraw(np.ones(2), np.ones(3))
