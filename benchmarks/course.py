"""The course: each chapter against a notebook that only imports the widgets."""

import time
from collections.abc import Iterator

import nbformat
from nbclient import NotebookClient

from benchmarks._tables import Table, duration, verdict
from tests.course.chapters import CHAPTERS, FOLDER

_SETTLE = """
import ipywidgets
for widget in list(ipywidgets.widgets.widget._instances.values()):
    if hasattr(widget, "scenario"):
        widget.wait()
from benchmarks._measure import own_peak
print(own_peak())
"""


def run() -> Iterator[Table]:
    """Time each from the kernel's start to its last cell, and then until its plots are full."""
    bare = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell("import fasnb_widgets")])
    baseline = min(_measure(bare)[0] for _ in range(3))
    rows, failed = [["imports only", duration(baseline), "", "", "", ""]], False
    for name in CHAPTERS:
        seconds, filled, peak = _measure(nbformat.read(FOLDER / name, as_version=4))
        met = seconds < 15 * baseline and peak < 1000
        failed |= not met
        figures = [duration(seconds), f"{seconds / baseline:.1f}", duration(filled)]
        rows.append([name.removesuffix(".ipynb"), *figures, f"{peak:.0f} MB", verdict(met)])
    header = ["Notebook", "Runs in", "Ratio", "Filled in by", "Peak memory", "Within 15× and 1 GB"]
    yield Table(header, rows, failed)


def _measure(notebook: nbformat.NotebookNode) -> tuple[float, float, float]:
    """Return the seconds to the last cell, those to the last simulation, and the peak MB."""
    cells = [*notebook.cells, nbformat.v4.new_code_cell(_SETTLE)]
    client = NotebookClient(nbformat.v4.new_notebook(cells=cells, metadata=notebook.metadata))
    start, times = time.perf_counter(), []
    with client.setup_kernel():
        client.kc.allow_stdin = True  # as a page does; with none, a cell waits for its pictures
        for index, cell in enumerate(client.nb.cells):
            client.execute_cell(cell, index)
            times.append(time.perf_counter() - start)
    return times[-2], times[-1], int(client.nb.cells[-1].outputs[-1].text) / 1e6
