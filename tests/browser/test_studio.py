"""The studio, worked with the mouse and the keyboard under Voila and in JupyterLab."""

import csv
import io
import re
import xml.etree.ElementTree as ET

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

import fasnb
from tests.browser import pages, views
from tests.browser.views import centre, control, drawing, nudge, type_in, unfold, wait_for_drawing
from tests.tiers import first_always

READOUT = ".fasnb-outage .fasnb-readout"


def plot(page, name):
    return page.locator(f".fasnb-plot-{name}")


@pytest.fixture(params=first_always(["voila", "lab"]))
def studio(request, page):
    url = request.getfixturevalue(f"{request.param}_url")
    opener = pages.open_in_voila if request.param == "voila" else pages.run_all_in_lab
    page.set_viewport_size({"width": 1440, "height": 2600})
    opener(page, url, "studio.ipynb")
    expect(page.locator(READOUT)).to_contain_text(re.compile("gives 0.00376.*The truth is"))
    views.settle(page)
    yield page
    views.assert_no_fault(page)


def test_a_session_with_every_view(studio):
    """One page serves several checks, since loading it takes longer than they do."""
    for step in (controls_drive_their_plots, a_fast_drag_settles, bad_input_keeps_the_state):
        step(studio)
    for step in (
        a_simulation_is_cancelled,
        ports_follow_the_mouse,
        a_dragged_box_zooms,
        plots_download,
    ):
        step(studio)


def controls_drive_their_plots(page):
    expect_changes = [
        ("Correlation", "width", ["matrix", "eigenvalues", "outage"], []),
        ("Correlation", "port", ["aperture"], ["matrix", "outage"]),
        ("Block model", "mu2", ["spectra", "ratio", "outage"], ["true"]),
        ("Block model", "users", ["outage", "ratio"], ["true", "spectra"]),
    ]
    for tab, name, dependent, independent in expect_changes:
        views.tab(page, tab)
        for each in [*dependent, *independent]:
            wait_for_drawing(plot(page, each))
        views.settle(page)
        before = {each: drawing(plot(page, each)) for each in [*dependent, *independent]}
        nudge(control(page, name))
        for each in dependent:
            wait_for_drawing(plot(page, each), other_than=before[each])
        views.settle(page)
        assert all(drawing(plot(page, each)) == before[each] for each in independent)
    views.tab(page, "Antenna")
    expect(page.locator(".fasnb-designer .fasnb-readout")).to_contain_text("N = 102 on 5.1 λ")
    page.mouse.move(*centre(plot(page, "outage").locator(".plotarea_background")))
    expect(plot(page, "outage").locator(".fasnb-tip")).to_contain_text("Block model: 0.0")


def a_fast_drag_settles(page):
    width = control(page, "width")
    track, box = width.get_by_role("slider"), width.get_by_role("textbox")
    views.drag(page, centre(track, 0.26), centre(track, -0.1), centre(track, 1.1))
    box.evaluate("box => { window.seen = []; setInterval(() => seen.push(+box.value), 5) }")
    expect(page.locator(".fasnb-designer .fasnb-readout")).to_contain_text("N = 400 on 20 λ")
    views.settle(page)
    seen = page.evaluate("seen")
    assert set(seen[seen.index(20) :]) == {20}
    expect(track).to_have_value("20")
    views.press(page, "Undo")  # the whole drag
    expect(box).to_have_value("5.1")
    views.press(page, "Redo")
    expected = fasnb.Setting(ports=fasnb.Ports.line(20, 400), mu2=0.971, link=fasnb.Link(4))
    value = fasnb.outage(expected.blocks, expected.link, 1)
    expect(page.locator(READOUT)).to_contain_text(f"gives {value:.2e}"[:10])


def bad_input_keeps_the_state(page):
    mu2 = control(page, "mu2")
    type_in(mu2, 1.5)
    expect(mu2.locator(".fasnb-refusal")).to_contain_text("μ² must be from 0 to 1, got 1.5")
    expect(mu2.get_by_role("textbox")).to_have_value("0.971")
    type_in(mu2, 0.9634)  # between two steps of the slider, which must not round it
    expect(mu2.locator(".fasnb-refusal")).to_have_count(0)
    views.settle(page)
    expect(mu2.get_by_role("textbox")).to_have_value("0.9634")


def a_simulation_is_cancelled(page):
    unfold(page, "Range and samples")
    samples = control(page, "samples").locator("select")
    samples.select_option(label="100,000,000")
    job = page.locator(".fasnb-outage .fasnb-job", has_text="Simulating")
    expect(job).to_contain_text("%")
    expect(page.locator(READOUT)).to_contain_text("truth")
    job.get_by_role("button", name="Cancel").click()
    expect(job).to_contain_text("cancelled")
    expect(job.get_by_role("button", name="Run again")).to_be_visible()
    views.settle(page)
    assert plot(page, "outage").locator(".object_grp").count() > 10
    samples.select_option(label="10,000")


def ports_follow_the_mouse(page):
    type_in(control(page, "width"), 1)
    summary = page.locator(".fasnb-designer .fasnb-readout")
    expect(summary).to_contain_text("N = 20 on 1 λ")
    control(page, "propagation").locator("select").select_option(label="Clarke: a sphere")
    control(page, "layout").locator("select").select_option(label="Free")
    ports = plot(page, "ports").locator(".object_grp")
    expect(ports).to_have_count(20)
    views.settle(page)
    before = drawing(plot(page, "outage"))
    area = plot(page, "ports").locator(".plotarea_background")
    start = np.subtract(centre(ports.last), centre(area))

    def at(right, down):  # the plot moves when the text above it changes
        views.settle(page)
        return tuple(start + centre(area) + (right, down))

    views.drag(page, at(0, 0), at(40, -40))
    expect(summary).to_contain_text(re.compile(r"N = 20 on 1\.\d+ × 0\.\d+ λ"))
    wait_for_drawing(plot(page, "outage"), other_than=before)
    assert pytest.approx(at(40, -40), abs=3) == centre(ports.last)
    page.mouse.click(*at(0, 50))
    expect(summary).to_contain_text("N = 21")
    expect(ports).to_have_count(21)
    page.wait_for_timeout(700)  # or the next click would belong to the last one
    page.mouse.dblclick(*at(40, -40))
    expect(summary).to_contain_text("N = 20")


def a_dragged_box_zooms(page):
    outage = plot(page, "outage")
    area, ticks = outage.locator(".plotarea_background"), outage.locator(".tick text")
    views.drag(page, centre(area, 0.5, 0.5), centre(area, 0.6, 0.5))
    expect(ticks.filter(has_text="1.5")).to_be_visible()
    unfold(outage, "Zoomed")
    views.press(outage, "Reset zoom")
    expect(ticks.filter(has_text="−10")).to_be_visible()
    unfold(outage, "Zoom")


def plots_download(page):
    def download(format):
        with page.expect_download() as event:
            plot(page, "outage").get_by_role("button", name=format.upper()).click()
        assert event.value.suggested_filename == f"outage_probability.{format}"
        return event.value.path().read_bytes()

    views.settle(page)
    rows = list(csv.DictReader(io.StringIO(download("csv").decode("utf-8-sig"))))
    block = [row for row in rows if row["series"] == "block"]
    setting = fasnb.from_json(block[0]["settings"])
    gamma = fasnb.from_db([float(row["Threshold γ (dB)"]) for row in block])
    values = [float(row["Outage probability"]) for row in block]
    assert values == pytest.approx(fasnb.outage(setting.blocks, setting.link, gamma))
    assert fasnb.from_json(Image.open(io.BytesIO(download("png"))).text["Description"]) == setting
    assert fasnb.from_json(ET.fromstring(download("svg")).find(".//{*}description").text) == setting


def test_files_go_in_and_scenarios_come_back(studio, tmp_path):
    page = studio

    def upload(within, path):
        within.locator("input[type=file]").set_input_files(path)

    layout = tmp_path / "layout.csv"
    layout.write_text("x;z\n0;0\n0,25;0\n0,7;0\n", encoding="utf-16")
    unfold(page, "Your own layout")
    upload(control(page, "ports_file"), layout)
    expect(page.locator(".fasnb-designer .fasnb-readout")).to_contain_text("N = 3 on 0.7 λ")

    with page.expect_download() as saved:
        page.get_by_role("button", name="Save", exact=True).click()
    assert fasnb.read_setting(saved.value.path()).ports == fasnb.Ports([0, 0.25, 0.7])
    page.get_by_role("button", name="Get link").click()
    link = page.locator(".fasnb-address").input_value()

    matrix, x = tmp_path / "matrix.npy", np.linspace(0, 3, 1250)
    np.save(matrix, np.sinc(2 * (x[:, None] - x)))
    assert matrix.stat().st_size > 12e6
    unfold(page, "Your own matrix")
    upload(control(page, "matrix_file"), matrix)
    views.tab(page, "Correlation")
    correlation = page.locator(".fasnb-correlation .fasnb-readout")
    expect(correlation).to_contain_text("of 1,250")

    with matrix.open("wb") as file:
        file.truncate(fasnb.limits.MAX_FILE_BYTES + 1)
    upload(control(page, "matrix_file"), matrix)
    expect(control(page, "matrix_file")).to_contain_text("the limit for a file is 100 MB")
    masthead = page.locator(".fasnb-masthead")
    upload(masthead, layout)
    expect(masthead.locator(".fasnb-refusal")).to_contain_text("layout.csv")
    expect(correlation).to_contain_text("of 1,250")
    upload(masthead, saved.value.path())
    expect(page.locator(".fasnb-designer .fasnb-readout")).to_contain_text("N = 3 on 0.7 λ")
    views.tab(page, "Correlation")
    expect(correlation).to_contain_text("of 3,")

    visitor = page.context.new_page()
    visitor.goto(link)
    expect(visitor.locator(".fasnb-designer .fasnb-readout")).to_contain_text("N = 3 on 0.7 λ")
