import io
import math

import numpy as np
import pytest

import fasnb
from fasnb import Ports
from fasnb_widgets import CorrelationViewer, PortDesigner, Scenario, Studio


def panel(opened, scenario, *controls):
    return opened(PortDesigner(scenario, controls=controls, plots=[])).controls


@pytest.mark.parametrize(
    ("name", "typed", "reason"),
    [
        ("users", 0, "users must be from 1"),
        ("users", 2.5, "whole number"),
        ("mu2", 1.2, "mu2 must be from 0 to 1"),
        ("mu2", math.nan, "NaN"),
        ("threshold", -1, "0 or more"),
        ("threshold", 99, "No eigenvalue"),
        ("width", 0, "above 0"),
        ("width", 900, "the size in λ must be from 0 to 50"),
        ("count", 1e9, "count must be"),
        ("gamma", 1e6, "in dB"),
    ],
)
def test_bad_input_shows_by_its_control_and_the_last_good_state_stays(
    scenario, opened, name, typed, reason
):
    control, before = panel(opened, scenario, name)[name], scenario.setting
    good = control.box.value
    control.box.value = typed
    assert reason in control.message
    assert "fasnb-refusal" in control.message
    assert (control.box.value, scenario.setting) == (good, before)
    control.slider.value += control.slider.step
    assert control.message == ""


def test_the_density_does_not_drift_as_the_size_changes(opened):
    scenario = Scenario(ports=Ports.line(4, 60))
    width = panel(opened, scenario, "width")["width"]
    for value in (0.1, 0.3, 0.7, 10):
        width.slider.value = value
    assert scenario.ports == Ports.line(10, 150)


def test_a_view_with_a_count_and_no_density_keeps_the_count(scenario, opened):
    panel(opened, scenario, "width", "count")["width"].slider.value = 2
    assert scenario.ports == Ports.line(2, 100)


def test_the_browsers_echo_of_a_slider_does_not_round_the_scenario(scenario, opened):
    slider = panel(opened, scenario, "mu2")["mu2"].slider
    scenario.mu2 = 0.9123
    scenario.mu2 = 0.9567
    for echo in (0.912, 0.957):
        slider.value = echo + 2e-16
    assert (scenario.mu2, round(slider.value, 9)) == (0.9567, 0.957)
    slider.value = 0.912 + 2e-16
    assert scenario.mu2 == 0.912


def test_leaving_a_layout_loses_nothing(scenario, opened):
    layout = panel(opened, scenario, "layout")["layout"]
    layout.menu.value = "grid"
    assert scenario.propagation == fasnb.Clarke()
    assert "now Clarke" in layout.message
    layout.menu.value = "free"
    scenario.ports = own = Ports([[0, 0], [0.3, 0.2]])
    layout.menu.value = "line"
    assert scenario.ports == Ports.line(5, 100)
    layout.menu.value = "free"
    assert scenario.ports == own


def test_a_models_parameters_appear_with_it_in_degrees(scenario, opened):
    controls = panel(opened, scenario, "propagation")
    assert "fasnb-hidden" in controls["span"]._dom_classes
    controls["propagation"].menu.value = fasnb.Sector
    controls["span"].slider.value = 45
    assert "fasnb-hidden" not in controls["span"]._dom_classes
    assert scenario.propagation == fasnb.Sector(math.pi / 4)


def test_the_link_controls_make_the_link(scenario, opened):
    controls = panel(opened, scenario, "noise", "m", "rice", "switching", "gamma")
    controls["noise"].menu.value = True
    for name, value in {"snr": 20, "m": 2, "rice": 3, "gamma": 10}.items():
        controls[name].slider.value = value
    controls["switching"].menu.value = "fast"
    assert (scenario.link, scenario.gamma) == (fasnb.Link(3, 100, 2, 3, "fast"), 10)


def test_an_upload_in_millimetres_waits_for_its_carrier(scenario, opened):
    control = panel(opened, scenario, "ports_file")["ports_file"]
    control.receive("<b>mine</b>.csv", b"x (mm)\n0\n50\n")
    assert "frequency" in control.message
    assert "<b>" not in control.message
    assert len(scenario.ports) == 100
    control.inputs[1].value = "2,99792458"
    assert scenario.ports.positions[:, 0] == pytest.approx([0, 0.5])


def test_an_uploaded_matrix_is_noted_and_can_be_chosen_again(scenario, opened):
    controls = opened(CorrelationViewer(scenario)).controls
    file = io.BytesIO()
    np.save(file, [[4, 1], [1, 1]])
    controls["matrix_file"].receive("covariance.npy", file.getvalue())
    assert "diagonal" in controls["matrix_file"].message
    controls["propagation"].menu.value = fasnb.Clarke
    assert len(scenario.correlation) == 100
    controls["propagation"].menu.value = fasnb.Correlation
    assert scenario.correlation.eigenvalues == pytest.approx([1.5, 0.5])


def test_every_control_of_the_studio_has_a_line_of_help(opened):
    for view in opened(Studio())._views:
        assert all("fasnb-help" in control._caption.value for control in view.controls.values())


def test_an_unknown_name_lists_the_known_ones():
    with pytest.raises(ValueError, match=r"'layout'.*got 'size'"):
        PortDesigner(controls=["size"])
