"""Run notebooks and store their outputs: the text that nbval compares, and finished pictures.

Usage: python tools/refresh_notebooks.py [NOTEBOOK ...]
"""

import os
import re
import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient

NOTEBOOKS = Path(__file__).parent.parent / "notebooks"
METADATA = {
    "kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"},
    "language_info": {"name": "python"},
}
UNFINISHED = re.compile('<p class="fasnb-unfinished">(.*?)</p>', re.DOTALL)


def refresh(path: Path) -> None:
    """Run one notebook, and save it with nothing that depends on the machine or the time."""
    notebook = nbformat.read(path, as_version=4)
    environment = {name: value for name, value in os.environ.items() if name != "FASNB_PICTURES"}
    NotebookClient(notebook, record_timing=False, coalesce_streams=True).execute(env=environment)
    notebook.metadata = nbformat.from_dict(METADATA)
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number}"
        for output in cell.get("outputs", []):
            data = output.get("data", {})
            # The widget's model ends with this kernel; its notice and its picture stay.
            data.pop("application/vnd.jupyter.widget-view+json", None)
            if fault := UNFINISHED.search(data.get("text/html", "")):
                sys.exit(f"{path.name} is left as it was. The view in cell {number}: {fault[1]}")
    nbformat.write(notebook, path)


if __name__ == "__main__":
    for name in sys.argv[1:] or sorted(NOTEBOOKS.glob("*.ipynb")):
        refresh(Path(name))
