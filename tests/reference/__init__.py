"""Loads the reference values."""

import json
from pathlib import Path

import fasnb


def cases(name):
    return json.loads((Path(__file__).parent / f"{name}.json").read_text())


def correlation_of(case):
    make = fasnb.Ports.grid if isinstance(case["width"], list) else fasnb.Ports.line
    model = {"jakes": fasnb.Jakes, "clarke": fasnb.Clarke}[case["model"]]
    return fasnb.Correlation(make(case["width"], case["count"]), model())
