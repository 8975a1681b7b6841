"""What every chapter promises to have."""

import pytest

from tests.course.chapters import CHAPTERS, cells, prose


def test_there_are_twelve_chapters():
    assert [name[:2] for name in CHAPTERS] == [f"{number:02}" for number in range(12)]


@pytest.mark.parametrize("name", CHAPTERS)
def test_a_chapter_has_its_parts_and_links_to_its_neighbours(name):
    text, number = prose(name), CHAPTERS.index(name)
    for part in (
        "**Goals.**",
        "**Prerequisites.**",
        "**Time.**",
        "Predict, then try",
        "## Summary",
    ):
        assert part in text
    assert text.count("<details>") == text.count("</details>") > 6
    neighbours = set(CHAPTERS[max(number - 1, 0) : number + 2]) - {name}
    for target in ("index.ipynb", *neighbours):
        assert f"]({target})" in cells(name)[0].source
        assert f"]({target})" in cells(name)[-1].source


@pytest.mark.parametrize("name", CHAPTERS)
def test_a_live_view_comes_within_the_first_code_cells(name):
    first = [cell for cell in cells(name) if cell.cell_type == "code"][:2]
    assert "a live view" in str([cell.outputs for cell in first])
