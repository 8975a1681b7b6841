"""docs/paper.md leads from each of the paper's results to its place in the course."""

import operator
import re

import pytest

import fasnb
from tests.course.chapters import CHAPTERS, FOLDER, cells, prose

PAGE = (FOLDER.parent / "docs" / "paper.md").read_text(encoding="utf-8")
RESULTS = {
    *(f"({number})" for number in range(1, 44)),
    *(f"{kind} {number}" for kind in ("Lemma", "Corollary", "Remark") for number in (1, 2)),
    *(f"Appendix {letter}" for letter in "ABCD"),
    "Algorithm 1",
}


def rows(heading):
    section = PAGE.split(f"## {heading}\n")[1].split("\n## ")[0]
    lines = [line for line in section.splitlines() if line.startswith("|")][2:]
    return [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines]


MAP = rows("Equations and results")


def chapter(link):
    name = CHAPTERS[int(link.strip("[]"))]
    assert f"\n{link}: ../notebooks/{name}\n" in PAGE
    return name


def beside(name, number):
    """Return the two paragraphs on either side of a numbered equation."""
    paragraphs = prose(name).split("\n\n")
    (at,) = [i for i, text in enumerate(paragraphs) if rf"\tag{{{number}}}" in text]
    return " ".join(paragraphs[at - 2 : at + 3])


def test_every_result_is_mapped_to_equations_of_the_course():
    assert {item for row in MAP if row[4] for item in row[0].split(", ")} == RESULTS


@pytest.mark.parametrize("row", MAP, ids=lambda row: row[0])
def test_a_result_is_named_where_the_map_puts_it(row):
    items, _, code, link, places = row
    name, numbers = chapter(link), re.findall(r"\((\d+\.\d+)\)", places)
    nearby = " ".join(beside(name, number) for number in numbers)
    for item in items.split(", "):
        if item.startswith("Section"):
            assert item.split()[1] in re.findall(r"[IV]+(?:-[A-C])?", cells(name)[0].source)
        elif item.startswith("("):
            assert re.search(rf"Eqs?\. (\(\d+\) and )?{re.escape(item)}", nearby), item
        else:
            assert item in prose(name).removeprefix(cells(name)[0].source)
    for public in re.findall(r"`([\w.]+)[^`]*`", code):
        assert callable(operator.attrgetter(public.split(".")[0])(fasnb))


def test_each_figure_is_shown_in_the_chapter_that_the_map_names():
    figures = rows("Figures")
    assert [int(row[0]) for row in figures] == list(range(1, 15))
    for number, *_, link in figures:
        assert f"PaperFigure({number})" in [cell.source for cell in cells(chapter(link))]
