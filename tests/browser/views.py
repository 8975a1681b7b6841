"""Works the widgets as a user does, and reads what they have drawn."""

from pathlib import Path

from playwright.sync_api import Locator, expect

_DRAWING = """plot => [...plot.querySelectorAll("path.line, .object_grp, image")]
    .filter(mark => !mark.closest('[style*="display: none"], [display="none"]'))
    .map(mark => ["d", "transform", "href"].map(name => mark.getAttribute(name) ?? "").join(""))
    .join("")"""


def drawing(plot: Locator) -> str:
    """Return the geometry of all that a plot shows, to compare with another moment's."""
    return plot.evaluate(_DRAWING)


def wait_for_drawing(plot: Locator, other_than: str = "") -> str:
    """Wait until a plot shows something else, and return that."""
    plot.scroll_into_view_if_needed()
    plot.page.wait_for_function(
        f"([plot, old]) => ![old, ''].includes(({_DRAWING})(plot))",
        arg=[plot.element_handle(), other_than],
    )
    return drawing(plot)


def settle(page) -> None:
    """Wait until no request or job is under way, and no plot has changed for a moment."""
    last = None
    for _ in range(200):
        expect(page.locator('[class*="fasnb-"][aria-busy="true"]')).to_have_count(0)
        now = page.locator("body").evaluate(_DRAWING)
        if now == last:
            return
        last = now
        page.wait_for_timeout(200)
    raise TimeoutError("The plots keep changing.")


def control(page, name: str) -> Locator:
    """Return a control by its name."""
    return page.locator(f".fasnb-control-{name}").first


def nudge(control: Locator, key: str = "ArrowRight") -> None:
    """Move a control's slider one step."""
    control.locator("input[type=range]").press(key)


def type_in(control: Locator, value: float | str) -> None:
    """Enter a number in the box beside a slider."""
    box = control.locator("input[type=text]")
    box.fill(str(value))
    box.press("Enter")


def unfold(page, title: str) -> None:
    """Open a fold of a view."""
    page.locator("summary", has_text=title).first.click()


def centre(element: Locator, x: float = 0.5, y: float = 0.5) -> tuple[float, float]:
    """Return a point of an element, by its shares from the upper left."""
    box = element.bounding_box()
    return box["x"] + x * box["width"], box["y"] + y * box["height"]


def drag(page, start: tuple[float, float], *stops: tuple[float, float], steps: int = 10) -> None:
    """Drag the mouse through some points."""
    page.mouse.move(*start)
    page.mouse.down()
    for stop in stops:
        page.mouse.move(*stop, steps=steps)
    page.mouse.up()


def assert_no_fault(page) -> None:
    """Fail if a view or a cell reports a fault."""
    faults = page.locator(".fasnb-crash, .jupyter-widgets-error-widget, [data-mime-type*=stderr]")
    assert faults.all_inner_texts() == []


def work_every_control(page) -> tuple[set[str], list[str]]:
    """Operate all that can be operated. Return the names of those, and the errors that showed."""
    files = {  # with a large eigenvalue each, whatever threshold a fit has left
        "ports_file": ["layout.csv", "x\n" + "".join(f"{n / 200}\n" for n in range(30))],
        "matrix_file": ["matrix.csv", (",".join(["1"] * 30) + "\n") * 30],
        "rays_file": ["rays.csv", "power (dB),azimuth (deg)\n0,60\n-3,100\n"],
        "open": ["scenario.json", '{"format": "fasnb-scenario", "version": 1}'],
    }
    result = page.evaluate(Path(__file__).with_name("operate.js").read_text("utf-8"), files)
    return set(result["worked"]), result["faults"]


def tab(page, name: str) -> None:
    """Show one of the studio's other views."""
    page.get_by_role("tab", name=name).click()


def press(page, label: str) -> None:
    """Press a button."""
    page.get_by_role("button", name=label, exact=True).click()
