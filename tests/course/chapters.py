"""Reads the course's notebooks."""

from pathlib import Path

import nbformat

FOLDER = Path(__file__).parents[2] / "notebooks"
CHAPTERS = sorted(path.name for path in FOLDER.glob("[01][0-9]_*.ipynb"))


def cells(name):
    return nbformat.read(FOLDER / name, as_version=4).cells


def prose(name):
    return "\n\n".join(cell.source for cell in cells(name) if cell.cell_type == "markdown")
