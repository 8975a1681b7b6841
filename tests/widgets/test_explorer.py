import numpy as np
import pytest

import fasnb
from fasnb import Link, Ports
from fasnb_widgets import OutageExplorer, Scenario
from tests.reference import cases

FORMULAS = ["block", "laguerre", "step", "step_laguerre", "independent", "gain", "constant"]


@pytest.fixture
def explore(opened):
    def make(scenario=None, **options):
        explorer = opened(OutageExplorer(scenario, **options))
        explorer.wait()
        return explorer, explorer.plots["outage"]

    return make


def test_it_opens_on_figure_10_with_the_reference_values(explore):
    explorer, plot = explore(curves=[*FORMULAS, "truth"])
    (case,) = [c for c in cases("outage") if (c["figure"], c["users"], c["gamma"]) == (10, 3, 1)]
    names = {"block": "converged", "laguerre": "laguerre30", "step_laguerre": "step_laguerre30"}
    for curve, key in names.items():
        assert plot[curve].y[20] == pytest.approx(case[key], rel=1e-6)
    assert plot["independent"].y[20] == pytest.approx(0.75**12)
    assert plot["truth"].y[20] == pytest.approx(2.742e-3, rel=0.2)
    assert "gives 0.00376" in explorer._readout.value
    assert "times the truth" in explorer._readout.value


@pytest.mark.parametrize("over", ["gamma", "density", "users", "width"])
def test_the_code_reproduces_every_curve(explore, over):
    scenario = Scenario(ports=Ports.line(1.3, 17), gamma=1.7, link=Link(4))
    explorer, plot = explore(scenario, over=over, curves=[*FORMULAS, "truth"], samples=500)
    namespace = {}
    exec(explorer.code, namespace)
    for name in FORMULAS:
        assert np.array(namespace[name]) == pytest.approx(plot[name].y)
    truth = namespace["truth"]
    values = truth.value if over == "gamma" else [estimate.value for estimate in truth]
    assert values == pytest.approx(plot["truth"].y)


def test_the_tail_takes_over_where_outages_are_scarce(explore):
    scenario = Scenario(ports=Ports.line(2, 5), propagation=fasnb.Clarke(), gamma=0.01)
    explorer, plot = explore(scenario, curves=["tail"], decibels=(-20, 0), samples=2000)
    tail, truth = plot["tail"], plot["truth"]
    assert tail.y[0] == pytest.approx((1 - 1.01**-2) ** 5, rel=0.4)
    assert (np.isnan(tail.y) != np.isnan(truth.y)).all()
    assert plot.chart.y.limits[0] < 1e-12
    assert "The truth is" in explorer._readout.value


def test_a_simulation_with_no_outage_leaves_the_axes_intact(explore):
    explorer, plot = explore(Scenario(link=Link(2), gamma=0.01), decibels=(-30, -20), samples=500)
    assert not plot["truth"].y.any()
    low, high = plot.chart.y.limits
    assert 0 < low < plot["block"].y.max() < high
    assert not len(plot._canvas.marks["truth", "markers"].y)
    assert "saw no outage" in explorer._readout.value


def test_a_formula_that_does_not_apply_says_why_and_spares_the_rest(explore):
    _, plot = explore(Scenario(link=Link(3, snr=5)), curves=["block", "step"])
    assert np.isnan(plot["step"].y).all()
    assert "Step form" in plot.chart.note
    assert np.isfinite(plot["block"].y).all()


def test_a_free_layout_has_no_density_axis(explore):
    _, plot = explore(Scenario(ports=Ports([0, 0.2])), over="density", curves=["block"])
    assert "free layout" in plot.chart.note
    assert plot.chart.x.label == "Threshold γ (dB)"


def test_a_pin_keeps_its_curve_and_its_label_stays_text(explore, scenario):
    explorer, plot = explore(scenario, curves=["block"])
    before = plot["block"].y
    explorer.pin("<img src=x>")
    scenario.link = Link(5)
    explorer.wait()
    assert (plot["pin 1"].y == before).all()
    assert (plot["block"].y > before).all()
    assert "<img" not in plot._legend.value
    explorer.unpin()
    assert "pin 1" not in plot.chart


def test_the_truth_is_not_simulated_again_for_a_new_block_model(explore, scenario):
    explorer, plot = explore(scenario, samples=1000)
    truth = plot["truth"]
    scenario.mu2 = 0.9
    explorer.curves = ["block", "step", "truth"]
    explorer.wait()
    assert plot["truth"] is truth


def test_cancel_keeps_the_formulas(opened):
    explorer = opened(OutageExplorer(samples=10**9))
    explorer._jobs["formulas"].wait()
    explorer.cancel()
    explorer.wait(30)
    assert "block" in explorer.plots["outage"].chart


def test_the_answers_come_with_the_target_and_go_with_the_scenario(explore):
    scenario = Scenario(ports=Ports.line(2, 16), target=0.1)
    explorer, plot = explore(scenario, curves=["block"])
    explorer.answer()
    explorer.wait()
    assert plot["target"].y.tolist() == [0.1, 0.1]
    assert explorer._answers[1] == fasnb.most_users(scenario.setting, rng=0).message
    assert len(explorer._answers) == 4
    scenario.target = 0.01
    assert "ergodic" not in explorer._readout.value


def test_sparse_ports_that_the_blocks_leave_out_are_pointed_out(explore, scenario):
    explorer, plot = explore(scenario, over="density", curves=["block"])
    assert "lower eigenvalue threshold" in plot.chart.note
    scenario.threshold = 0.1
    explorer.wait()
    assert plot.chart.note == ""
