import gc

import ipywidgets as ipw
import numpy as np
import pytest
from scipy import special

import fasnb
from fasnb import Clarke, Link, Ports
from fasnb.charts import Axis, Chart, Series
from fasnb_widgets import (
    BlockComparator,
    ChannelViewer,
    CorrelationViewer,
    Knob,
    LivePlot,
    OutageExplorer,
    PortDesigner,
    Scenario,
    Studio,
    WaveField,
)
from fasnb_widgets.plot.pointer import Pointer

GRID = {"ports": Ports.grid((2, 1), (30, 15)), "propagation": Clarke()}
AWKWARD = {
    "one port": {"ports": Ports.line(1, 1)},
    "coincident": {"ports": Ports.line(0, 5)},
    "one row": {"ports": Ports.grid((2, 1), (9, 1)), "propagation": Clarke()},
    "grid": GRID,
    "complex grid": GRID | {"propagation": fasnb.VonMisesFisher(4, 1, 1)},
    "complex line": {"propagation": fasnb.VonMisesFisher(4, 1, 1)},
    "in space": {"ports": Ports(np.eye(3) / 3), "propagation": fasnb.Sector(1)},
    "measured": {"measured": fasnb.Correlation.from_matrix([[1, 0.5j], [-0.5j, 1]])},
    "one user": {"link": Link(1), "threshold": 0, "mu2": 1},
    "every link": {"link": Link(4, 10, 2, 1, "fast"), "ports": Ports.line(1, 8), "mu2": 0},
    "a mu2 a block": {"ports": Ports.line(1, 20), "mu2": [0.9, 0.95, 0.99]},
    "own density": {"propagation": fasnb.AngularDensity(lambda phi, theta: np.sin(theta))},
}


def pointer_at(plot, x, y):
    chart = plot.chart
    (left, right), (bottom, top) = chart.x.limits, chart.y.limits
    return Pointer(chart, (x - left) / (right - left), (y - bottom) / (top - bottom), 500, 200)


@pytest.mark.parametrize("name", AWKWARD)
def test_every_view_draws_and_exports_awkward_scenarios(
    name, scenario, opened, tmp_path, monkeypatch
):
    curves = ["block", "laguerre", "step", "step_laguerre", "independent", "gain", "constant"]
    views = [
        *(kind(scenario) for kind in (PortDesigner, CorrelationViewer, WaveField, ChannelViewer)),
        BlockComparator(scenario, plots=["true", "model", "spectra"], rival="rank"),
        OutageExplorer(scenario, curves=[*curves, "truth"], samples=200),
        OutageExplorer(scenario, curves=["block"], over="users"),
        OutageExplorer(scenario, curves=["block"], over="width"),
    ]
    scenario.update(**AWKWARD[name])
    monkeypatch.chdir(tmp_path)
    if scenario.measured:
        fasnb.save_setting(scenario.setting, "scenario.json")
    for view in map(opened, views):
        view.wait()
        for plot in view.plots.values():
            if plot.layout.display != "none":
                assert len(plot.chart.export("csv").splitlines()) > 1
                assert isinstance(Pointer(plot.chart, 0.5, 0.5, 400, 300).text(), str)
        namespace = {"model": scenario.propagation}
        exec(view.code if view in views[:5] else view.code.split("\nx = ")[0], namespace)
        assert namespace["setting"] == scenario.setting


def test_ports_are_added_dragged_within_the_axes_and_removed(opened):
    designer = opened(PortDesigner(Scenario(ports=Ports([0.0]), propagation=Clarke())))
    plot = designer.plots["ports"]
    designer._add(pointer_at(plot, 0.5, 0.25))
    designer._move(0, 0.1, 99)
    top = plot.chart.y.limits[1]
    assert designer.scenario.ports == Ports([[0.1, top], [0.5, 0.25]])
    designer._remove(pointer_at(plot, 0.5, 0.25))
    assert designer.scenario.ports == Ports([[0.1, top]])
    with pytest.raises(ValueError, match="at least one port"):
        designer._remove(pointer_at(plot, 0.1, top))


def test_the_viewer_plots_bessel_and_says_when_it_reduces(scenario, opened):
    viewer = opened(CorrelationViewer(scenario, port=10))
    curve = viewer.plots["aperture"]["real"]
    assert curve.y == pytest.approx(special.j0(2 * np.pi * (curve.x - curve.x[10])))
    assert viewer.plots["eigenvalues"]["rule"].x[0] == 10
    assert "Reduced" not in viewer.plots["matrix"].chart.note
    scenario.update(**GRID)
    assert "Reduced to 120 of 450" in viewer.plots["matrix"].chart.note
    viewer._choose(pointer_at(viewer.plots["aperture"], 2, 1))
    assert viewer.plots["aperture"].chart.heatmap.values[-1, -1] == pytest.approx(1)


def test_jakes_on_a_plane_is_a_note_and_no_warning(scenario, opened):
    viewer = opened(CorrelationViewer(scenario))
    scenario.ports = GRID["ports"]
    scenario.mu2 = 0.9
    assert "planar antenna" in viewer._notes.value


def test_the_comparator_shares_one_colour_scale_and_states_the_sizes(opened):
    view = opened(BlockComparator())
    view.wait()
    true, model = (view.plots[name].chart.heatmap for name in ("true", "model"))
    assert (true.limits, true.colors) == (model.limits, model.colors)
    assert model.values == pytest.approx(view.scenario.blocks.matrix()[:100, :100])
    assert "B = 12 blocks hold 101 ports, against N = 100" in view._readout.value
    ratio = view.plots["ratio"]["ratio"]
    assert ratio.y[ratio.x == 5] == pytest.approx(0.2370 / 0.1616, rel=0.03)
    namespace = {}
    exec(view.code, namespace)
    assert namespace["ratio"] == pytest.approx(ratio.y)


def test_calibrating_brings_the_model_to_the_truth(scenario, opened):
    view = opened(BlockComparator(scenario, plots=[]))
    view.controls["calibrate"].buttons["Calibrate"].click()
    view.wait()
    assert fasnb.outage(scenario.blocks, scenario.link, 1) == pytest.approx(2.742e-3, rel=0.2)
    assert view._verdict() in view._readout.value.replace("&#x27;", "'")
    assert view._verdict()
    scenario.mu2 = 0.9
    assert not view._verdict()


def test_the_channel_viewer_hides_the_answer_until_asked(opened):
    view = opened(ChannelViewer(controls=["port", "reveal", "draw"], reveal=False))
    assert "best" not in view.plots["sir"].chart
    view.controls["reveal"].boxes["reveal"].value = True
    powers, sir = view.plots["powers"], view.plots["sir"]
    assert sir["sir"].y == pytest.approx(powers["signal"].y - powers["interference"].y)
    assert sir["array"].x == pytest.approx(np.arange(11) / 2, abs=0.03)
    first = powers["signal"].y
    view.controls["draw"].buttons["Draw again"].click()
    assert not view.reveal
    assert (powers["signal"].y != first).all()


def test_the_measured_correlation_converges(opened):
    view = opened(WaveField(paths=3))
    view.draw(300)
    view.wait()
    measured = view.plots["measured"]["truth"]
    assert measured.y == pytest.approx(special.j0(2 * np.pi * measured.x), abs=0.2)
    view.paths = 4
    assert view.draws == 1


def test_a_live_plot_keeps_its_chart_when_the_function_refuses(opened):
    def draw(users):
        return Chart("Users", Axis("x"), Axis("y"), [Series("u", 0, Link(users).users)])

    view = opened(LivePlot(draw, users=Knob("Users U", 0, 5, 1, value=2)))
    view.controls["users"].slider.value = 4
    view.controls["users"].slider.value = 0
    assert view.plots["chart"]["u"].y == [4]
    assert "users must be" in view.controls["users"].message


def test_a_link_sets_the_studio_and_a_bad_one_says_so(opened, monkeypatch):
    setting = fasnb.Setting(**GRID, link=Link(5))
    monkeypatch.setenv("QUERY_STRING", fasnb.to_query(setting))
    assert opened(Studio()).scenario.setting == setting
    monkeypatch.setenv("QUERY_STRING", fasnb.to_query(setting.replace(threshold=1e4)))
    studio = opened(Studio())
    assert studio.scenario.setting == fasnb.Setting()
    assert "No eigenvalue" in studio._notice.value


def test_changes_and_closing_leave_no_widgets_behind():
    def live_widgets():
        gc.collect()
        return len(ipw.widgets.widget._instances)

    def change(times):
        for step in range(times):
            studio.scenario.ports = Ports.line(2 + step % 2, 20)
        studio.wait()
        return live_widgets()

    before, studio = live_widgets(), Studio()
    assert change(12) == change(12)
    studio.close()
    assert live_widgets() <= before + 1  # ipywidgets keeps the studio's own layout


def test_ports_in_the_xy_plane_are_drawn_and_edited_there(opened):
    designer = opened(PortDesigner(Scenario(ports=Ports([[0, 0, 0], [1, 0.5, 0]]))))
    plot = designer.plots["ports"]
    designer._move(0, 0.1, 0.2)
    assert (plot.chart.y.label, plot["ports"].y.tolist()) == ("Position y (λ)", [0.2, 0.5])
    assert not designer.scenario.ports.extent[2]
