"""Tries a student's function, and says what it found."""

import copy
import inspect
import os
from collections.abc import Callable
from dataclasses import dataclass
from html import escape
from typing import Any

import numpy as np

from fasnb import _checks
from fasnb.charts.style import GREEN, GREY, VERMILION
from fasnb.exercises.exercise import Exercise, catalogue

_LOOKS = {"passed": ("✓", GREEN), "failed": ("✗", VERMILION), "not attempted": ("○", GREY)}


@dataclass(frozen=True)
class Verdict:
    """The result of `check`; true if the exercise is solved.

    Attributes
    ----------
    state : {"passed", "failed", "not attempted"}
    message : str
    """

    state: str
    message: str

    def __bool__(self) -> bool:
        return self.state == "passed"

    def __repr__(self) -> str:
        return self.message

    def _repr_html_(self) -> str:
        sign, color = _LOOKS[self.state]
        look = f"margin:0;padding:6px 10px;border-left:3px solid {color};background:{color}1a"
        return f'<p style="{look};white-space:pre-wrap">{sign} {escape(self.message)}</p>'


def check(function: Callable[..., Any]) -> Verdict:
    """Try an exercise's function on several inputs, and name the slip if it is a usual one.

    Parameters
    ----------
    function : callable
        Your answer, under the name that the chapter gave it.

    Returns
    -------
    Verdict
        Shown as a line in the notebook.

    Examples
    --------
    >>> from fasnb.exercises import check
    >>> def best_port(signal, interference):
    ...     return np.argmax(signal / interference)
    >>> check(best_port)
    best_port is right on all 4 inputs.
    """
    name = getattr(function, "__name__", None)
    if not callable(function) or name not in catalogue():
        raise ValueError(
            "check takes an exercise's function, under the name that the chapter gave it and "
            f"without calling it, got {_checks.shown(name or function)}."
        )
    exercise = catalogue()[name]
    answers = _answers(function, exercise)
    if all(answer is None or answer is ... for answer in answers):
        return Verdict("not attempted", f"{name} is not attempted yet. {_invitation(function)}")
    expected = _answers(exercise.solution, exercise)
    wrong = [
        i
        for i, pair in enumerate(zip(answers, expected, strict=True))
        if not _same(*pair, exercise)
    ]
    if not wrong:
        return Verdict("passed", f"{name} is right on all {len(answers)} inputs.")
    first = wrong[0]
    lines = [_mismatch(function, exercise.cases[first], answers[first], expected[first])]
    for advice, slip in exercise.slips.items():
        if all(
            _same(*pair, exercise) for pair in zip(answers, _answers(slip, exercise), strict=True)
        ):
            lines.append(advice)
    return Verdict("failed", "\n".join(lines))


def _answers(function: Callable[..., Any], exercise: Exercise) -> list[Any]:
    """Return the result for each case, or the exception that it raised."""
    answers = []
    for case in exercise.cases:
        try:
            with np.errstate(all="ignore"):
                answers.append(function(*copy.deepcopy(case)))
        except Exception as error:
            answers.append(error)
    return answers


def _same(answer: Any, expected: Any, exercise: Exercise) -> bool:
    if isinstance(answer, Exception) or isinstance(expected, Exception):
        return type(answer) is type(expected)
    try:
        given, wanted = np.asarray(answer, complex), np.asarray(expected, complex)
    except (TypeError, ValueError):
        return False
    close = {"rtol": exercise.tolerance, "atol": 1e-6 * exercise.tolerance}
    return given.shape == wanted.shape and np.allclose(given, wanted, **close, equal_nan=True)


def _mismatch(function: Callable[..., Any], case: tuple[Any, ...], got: Any, wanted: Any) -> str:
    call = f"{function.__name__}({', '.join(map(_brief, case))})"
    if isinstance(got, Exception):
        return f"{call} raised {type(got).__name__}: {got}"
    text = f"{call} returned {_brief(got)}, but should return {_brief(wanted)}."
    if isinstance(got, np.ndarray | float | int) and np.shape(got) != np.shape(wanted):
        return f"{text} The shape is {np.shape(got)} and should be {np.shape(wanted)}."
    return text


def _brief(value: Any) -> str:
    if isinstance(value, np.ndarray) and value.ndim:
        return " ".join(np.array2string(value, precision=4, threshold=12, separator=", ").split())
    if isinstance(value, float | np.number):
        return f"{value:.7g}"
    return repr(value)


def _invitation(function: Callable[..., Any]) -> str:
    if os.environ.get("SERVER_SOFTWARE", "").startswith("voila"):  # which shows no code
        signature = f"{function.__name__}{inspect.signature(function)}"
        return f"Work out {signature} on paper, or open this chapter in JupyterLab to code it."
    return "Replace the ... with your code, return the result, and run the cell again."
