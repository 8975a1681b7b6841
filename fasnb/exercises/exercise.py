"""What an exercise consists of."""

import importlib
import pkgutil
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any


@dataclass(frozen=True)
class Exercise:
    """A function for the student to write.

    Attributes
    ----------
    name : str
        The function's name in the chapter; unique in the course.
    solution : callable
    cases : sequence of tuple
        The arguments that it is tried on.
    slips : mapping
        Plausible wrong answers, under the sentence that tells the student what went wrong.
    tolerance : float
        Relative. Values within a millionth of it of zero pass as zero.
    """

    name: str
    solution: Callable[..., Any]
    cases: Sequence[tuple[Any, ...]]
    slips: Mapping[str, Callable[..., Any]]
    tolerance: float = 1e-6


@cache
def catalogue() -> dict[str, Exercise]:
    """Return the `EXERCISES` of every chapter's module, by name."""
    package = importlib.import_module("fasnb.exercises")
    return {
        exercise.name: exercise
        for module in pkgutil.iter_modules(package.__path__)
        if module.name.startswith("chapter_")
        for exercise in importlib.import_module(f"fasnb.exercises.{module.name}").EXERCISES
    }
