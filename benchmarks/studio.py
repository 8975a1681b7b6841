"""The studio under Voila: from a slider to the redrawn plots, and the kernel's memory."""

import gc
import statistics
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import nbformat
import psutil

import fasnb
from benchmarks._measure import peak_memory
from benchmarks._tables import Row, Table, verdict
from tests.browser import pages, servers, views

_BARE = """
import bqplot as bq, ipywidgets as ipw, numpy as np
x, scales = np.linspace(-10, 10, 41), {"x": bq.LinearScale(), "y": bq.LinearScale(min=-1, max=1)}
line, slider = bq.Lines(x=x, y=np.sin(x), scales=scales), ipw.IntSlider(3, min=1, max=16)
slider.observe(lambda change: setattr(line, "y", np.sin(x + change.new)), "value")
axes = [bq.Axis(scale=scales["x"]), bq.Axis(scale=scales["y"], side="left")]
ipw.VBox([slider.add_class("slider"), bq.Figure(marks=[line], axes=axes).add_class("plot")])
"""
_STUDIO = "from fasnb_widgets import Studio\nStudio()"

# Presses a key on a slider, and resolves when every plot has new data and a frame is painted.
_TIME_A_STEP = """async ([slider, key, selectors]) => {
    const marks = (selector) => [...document.querySelectorAll(selector)]
        .map((mark) => mark.getAttribute("d") ?? mark.getAttribute("href")).join();
    const before = selectors.map(marks);
    const start = performance.now();
    document.querySelector(`${slider} .noUi-handle`)
        .dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
    await new Promise((resolve) => {
        const watcher = new MutationObserver(() => {
            if (selectors.some((selector, i) => marks(selector) === before[i])) return;
            watcher.disconnect();
            requestAnimationFrame(() => setTimeout(resolve));
        });
        watcher.observe(document.body, { subtree: true, attributeFilter: ["d", "href"] });
    });
    return (performance.now() - start) / 1000;
}"""
_CURVE = '.fasnb-plot-outage path.line[style*="stroke-width: 2.5"][style*="dasharray: none"]'
_ALL_VIEWS = [
    _CURVE,
    *(f".fasnb-plot-{name} path.line" for name in ("ports", "spectra")),
    *(f".fasnb-plot-{name} image" for name in ("matrix", "aperture", "true", "model")),
]
_STEPS = 20


def run() -> Iterator[Row | Table]:
    """Yield the two slider rows and the memory table."""
    yield from _sliders()
    yield _memory()


def _sliders() -> Iterator[Row]:
    large = fasnb.Setting(fasnb.Ports.grid((5, 3), (100, 60)), fasnb.Clarke(), link=fasnb.Link(5))
    with tempfile.TemporaryDirectory() as folder:
        for name, code in {"bare": _BARE, "studio": _STUDIO}.items():
            notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)])
            nbformat.write(notebook, Path(folder, f"{name}.ipynb"))
        with servers.voila_server(folder) as server, pages.chromium() as browser:

            def median(notebook: str, query: str, slider: str, plots: list[str]) -> float:
                with pages.guarded_page(browser, viewport={"width": 1440, "height": 2400}) as page:
                    pages.open_in_voila(page, server.url, notebook, query)
                    page.wait_for_selector(plots[0], state="attached")
                    views.settle(page)
                    seconds = []
                    for step in range(_STEPS):
                        key = ("ArrowRight", "ArrowLeft")[step % 2]
                        seconds.append(page.evaluate(_TIME_A_STEP, [slider, key, plots]))
                        page.wait_for_timeout(500)  # the simulations start, as they do for a user
                    return statistics.median(seconds)

            bare = median("bare.ipynb", "", ".slider", [".plot path.line"])
            users = median("studio.ipynb", "", ".fasnb-control-users", [_CURVE])
            size = median("studio.ipynb", fasnb.to_query(large), ".fasnb-control-width", _ALL_VIEWS)
    baseline, answers = "a bare bqplot line on a slider", f"redrawn in all {_STEPS} steps"
    yield Row("Users slider to redrawn curve", users, baseline, bare, 1 / 5, answers)
    yield Row("Size slider at 6,000 ports, all four views", size, baseline, bare, 1 / 20, answers)


def _memory() -> Table:
    peak, (early, late) = peak_memory(_everything_at_its_maximum), _over_many_changes()
    rows = [
        ["Peak with every control at its maximum", f"{peak:.0f} MB", "under 1 GB", peak < 1000],
        [
            "After 200 and 1,200 changes",
            f"{early:.0f} and {late:.0f} MB",
            "no growth",
            late < 1.05 * early,
        ],
    ]
    cells = [[*row[:3], verdict(row[3])] for row in rows]
    return Table(["Studio", "Memory", "Target", "Met"], cells, not all(row[3] for row in rows))


def _everything_at_its_maximum() -> None:
    import ipykernel.zmqshell  # noqa: F401  (a kernel's own share of the memory)

    from fasnb_widgets import Studio

    studio = Studio()
    controls = {name: c for view in studio._views for name, c in view.controls.items()}
    controls["layout"].menu.value = "grid"
    controls["propagation"].menu.value = fasnb.VonMisesFisher  # complex, so twice the memory
    controls["noise"].menu.value = True
    controls["samples"].menu.value = 10**8
    for name in ("width", "height", "density", "kappa", "mu2", "users", "snr", "m", "rice"):
        controls[name].slider.value = controls[name].slider.max
    for box in controls["curves"].boxes.values():
        box.value = True
    assert len(studio.scenario.ports) == 43_200
    studio.comparator.calibrate()
    studio.explorer.answer()
    time.sleep(45)
    studio.cancel()
    studio.wait()


def _over_many_changes() -> tuple[float, float]:
    from fasnb_widgets import Studio

    studio = Studio()

    def after(changes: int) -> float:
        for step in range(changes):
            ports = fasnb.Ports.line(1 + step % 50 / 10, 20 + step % 100)
            studio.scenario.update(ports=ports, link=fasnb.Link(2 + step % 5))
            if step % 50 == 49:
                studio.wait()
        gc.collect()
        return psutil.Process().memory_info().rss / 1e6

    readings = after(200), after(1000)
    studio.close()
    return readings
