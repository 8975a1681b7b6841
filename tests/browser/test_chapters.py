"""Every page of the course, as a student meets it."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser import pages, views
from tests.course.chapters import CHAPTERS, FOLDER, cells
from tests.tiers import first_always

RAW_LATEX = re.compile(r"\$|\\[a-zA-Z]{2,}")
VISIBLE_PROSE = """page => {
    const copy = page.cloneNode(true);
    copy.querySelectorAll("mjx-container, script, style, pre, code").forEach(part => part.remove());
    return copy.textContent;
}"""


def first_widget_drives_its_plot(page):
    view = page.locator(".fasnb-view", has=page.locator("input[type=range]")).first
    plots = view.locator(".fasnb-plots")
    before = views.wait_for_drawing(plots)
    handle = view.locator("input[type=range]:visible").first
    at_end = handle.evaluate("slider => +slider.value >= +slider.max")
    handle.press("ArrowLeft" if at_end else "ArrowRight")
    views.wait_for_drawing(plots, other_than=before)


def page_is_whole(page, name):
    content = page.locator("#rendered_cells")
    if any("$" in cell.source for cell in cells(name) if cell.cell_type == "markdown"):
        expect(content.locator("mjx-container").first).to_be_attached()
    expect(content.locator("mjx-merror, [data-mjx-error]")).to_have_count(0)
    page.wait_for_function(
        f"() => !/\\$/.test(({VISIBLE_PROSE})(document.querySelector('#rendered_cells')))"
    )
    text = content.evaluate(VISIBLE_PROSE)
    assert not RAW_LATEX.findall(text)
    assert "There was an error" not in text
    for link in set(content.locator("a[href]").evaluate_all("links => links.map(a => a.href)")):
        target = link.split("#")[0].split("?")[0]
        assert "/voila/render/" in target, link
        assert (FOLDER / target.split("/voila/render/")[1]).is_file(), link


def open_every_view(page, voila_url, name):
    """Open a chapter, wait until its views have drawn, and return their number."""
    pages.open_in_voila(page, voila_url, name)
    outputs = [output for cell in cells(name) for output in cell.get("outputs", [])]
    live = sum("a live view" in output.get("data", {}).get("text/plain", "") for output in outputs)
    outermost = (
        ":is(.fasnb-view, .fasnb-plot, .fasnb-studio):not(:is(.fasnb-view, .fasnb-studio) *)"
    )
    expect(page.locator(outermost)).to_have_count(live)
    expect(page.locator(".fasnb-plot-bar")).to_have_count(page.locator(".fasnb-plot").count())
    for plot in page.locator(".fasnb-plot:visible").all():
        views.wait_for_drawing(plot)
    return live


@pytest.mark.parametrize("name", CHAPTERS)
def test_a_chapter_reads_whole_under_voila(page, voila_url, name):
    open_every_view(page, voila_url, name)
    page_is_whole(page, name)
    first_widget_drives_its_plot(page)
    views.assert_no_fault(page)


@pytest.mark.thorough
@pytest.mark.parametrize("name", CHAPTERS)
def test_every_control_of_a_chapter_works(page, voila_url, name):
    live = open_every_view(page, voila_url, name)
    worked, faults = views.work_every_control(page)
    assert len(worked) >= 10 * live
    assert faults == []
    views.assert_no_fault(page)


def test_the_front_page_leads_to_every_chapter(page, voila_url):
    pages.open_in_voila(page, voila_url, "index.ipynb")
    page_is_whole(page, "index.ipynb")
    for name in ["studio.ipynb", *CHAPTERS]:
        expect(page.locator(f"a[href*='{name}']").first).to_be_visible()


@pytest.mark.parametrize("name", first_always(CHAPTERS))
def test_after_run_all_in_lab_the_first_widget_still_works(page, lab_url, name):
    pages.run_all_in_lab(page, lab_url, name)
    page.evaluate("jupyterapp.shell.currentWidget.content.scrollToItem(1, 'start')")
    first_widget_drives_its_plot(page)
    views.assert_no_fault(page)
