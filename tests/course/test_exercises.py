"""Every exercise, as the notebooks print it: the stub, the folded solution and the usual slips."""

import itertools
import re

import numpy as np
import pytest

from fasnb.exercises import check
from fasnb.exercises.exercise import catalogue
from tests.course.chapters import CHAPTERS, cells


def exercises_of(chapter):
    """Yield the name, the imports, the stub's cell and the text that follows it."""
    found = cells(chapter)
    code = "\n".join(cell.source for cell in found if cell.cell_type == "code")
    imports = "\n".join(
        re.findall(r"^(?:import \S+.*|from (?!fasnb_w)\S+ import [^(]+?)$", code, re.M)
    )
    for cell, after in itertools.pairwise(found):
        if cell.cell_type == "code" and (call := re.search(r"^check\((\w+)\)$", cell.source, re.M)):
            yield call[1], imports, cell.source, after.source


PRINTED = {name: rest for chapter in CHAPTERS for name, *rest in exercises_of(chapter)}


def defined(name, *sources):
    namespace = {}
    exec("\n".join(sources), namespace)
    return namespace[name]


def named(name, function):
    def answer(*arguments):
        return function(*arguments)

    answer.__name__ = name
    return answer


def test_the_notebooks_set_exactly_the_exercises_that_have_checks():
    assert set(PRINTED) == set(catalogue())
    assert len(PRINTED) == sum(len(list(exercises_of(chapter))) for chapter in CHAPTERS)


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_each_chapter_has_three_exercises_or_more(chapter):
    assert len(list(exercises_of(chapter))) >= 3


@pytest.mark.parametrize("name", PRINTED)
def test_the_stub_is_not_attempted(name):
    imports, stub, _ = PRINTED[name]
    verdict = check(defined(name, imports, stub))
    assert not verdict
    assert "not attempted yet" in verdict.message


@pytest.mark.parametrize("name", PRINTED)
def test_the_folded_solution_passes(name):
    imports, _, folds = PRINTED[name]
    assert "<summary>Hint</summary>" in folds
    solution = re.search(r"<summary>Solution</summary>.*?```python\n(.*?)```", folds, re.S)[1]
    verdict = check(defined(name, imports, solution))
    assert verdict, verdict


@pytest.mark.parametrize("name", PRINTED)
def test_each_slip_fails_and_is_named(name):
    exercise = catalogue()[name]
    assert len(exercise.cases) >= 3
    assert exercise.slips
    for case in exercise.cases:
        assert np.isfinite(np.asarray(exercise.solution(*case), complex)).all()
    for advice, slip in exercise.slips.items():
        verdict = check(named(name, slip))
        assert verdict.state == "failed"
        assert verdict.message.splitlines()[1:] == [advice]


def test_an_error_or_a_wrong_shape_is_reported_and_not_raised():
    assert "raised ZeroDivisionError" in check(named("best_port", lambda *_: 1 / 0)).message
    assert "shape is (4,)" in check(named("best_port", lambda a, b: a / b)).message
    assert "&lt;b&gt;" in check(named("best_port", lambda *_: "<b>"))._repr_html_()


def test_a_renamed_function_is_refused():
    with pytest.raises(ValueError, match="the name that the chapter gave it"):
        check(lambda: 0)
