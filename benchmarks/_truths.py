"""Simulates the true curves of a file again: `python -m benchmarks._truths own_curves`.

To add a curve to a file of tests/reference/, give it a line with its "scenario" and the thresholds
"gamma_db", and run this. A curve takes from a second to a few minutes.
"""

import json
import sys
from pathlib import Path

import fasnb
from tests import reference


def simulated(case: dict) -> dict:
    """Return a case with its outage, to a standard error of 5% at every threshold."""
    setting, gamma = fasnb.from_json(json.dumps(case["scenario"])), fasnb.from_db(case["gamma_db"])
    truth = fasnb.simulate_tail(setting.correlation, setting.link, gamma, 0.05, rng=0)
    outage = [float(f"{value:.4g}") for value in truth.value]
    return case | {"outage": outage, "relative_error": truth.relative_error.round(3).tolist()}


if __name__ == "__main__":
    for name in sys.argv[1:]:
        lines = ",\n".join(json.dumps(simulated(case)) for case in reference.cases(name))
        Path(reference.__file__).with_name(f"{name}.json").write_text(f"[\n{lines}\n]\n")
