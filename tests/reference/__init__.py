"""Loads the reference values."""

import json
from pathlib import Path

import numpy as np

import fasnb


def cases(name):
    return json.loads((Path(__file__).parent / f"{name}.json").read_text())


def correlation_of(case):
    make = fasnb.Ports.grid if isinstance(case["width"], list) else fasnb.Ports.line
    model = {"jakes": fasnb.Jakes, "clarke": fasnb.Clarke}[case["model"]]
    return fasnb.Correlation(make(case["width"], case["count"]), model())


def true_curves(name):
    """Yield each stored curve's setting, linear thresholds and true outage."""
    for case in cases(name):
        if "scenario" in case:
            setting = fasnb.from_json(json.dumps(case["scenario"]))
            gamma = fasnb.from_db(case["gamma_db"])
        else:
            corr = correlation_of(case)
            setting = fasnb.Setting(corr.ports, corr.model, link=fasnb.Link(case["users"]))
            gamma = np.array(case["gamma"])
        yield setting, gamma, np.array(case["outage"])


def overlap_bound(ports, link):
    """Return the largest factor from a true curve that `outage_overlap` is allowed."""
    if ports.layout == "line":
        return 2 if link.users == 2 else 1.6
    return 4 if link.users in (2, 3) else 2.5
