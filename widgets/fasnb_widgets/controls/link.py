"""Controls for the link and for what is asked of it."""

import dataclasses
from functools import partial
from typing import Any

from fasnb import _checks, from_db, to_db
from fasnb_widgets.controls.base import Choice, Factories, Number, Read, Write, attribute
from fasnb_widgets.scenario import Scenario

_TARGETS = {"10%": 0.1, "1%": 0.01, "0.1%": 1e-3, "10⁻⁴": 1e-4, "10⁻⁵": 1e-5, "10⁻⁶": 1e-6}


def link_controls(scenario: Scenario) -> Factories:
    """Return how to make each control of the link."""

    def change(name: str, value: Any) -> None:
        scenario.link = dataclasses.replace(scenario.link, **{name: value})

    def field(name: str) -> tuple[Read, Write]:
        return lambda: getattr(scenario.link, name), partial(change, name)

    return {
        "users": lambda: Number(
            "Users U", "The wanted user and U − 1 interferers.", (1, 16, 1), *field("users")
        ),
        "gamma": lambda: Number(
            "Threshold γ (dB)",
            "The link is in outage below this SIR.",
            (-20, 20, 0.5),
            lambda: to_db(scenario.gamma),
            lambda db: scenario.update(gamma=_linear("The threshold in dB", db)),
        ),
        "noise": lambda: Choice(
            "Noise",
            "The paper has none, but an SNR of 3 dB for one user.",
            {"As in the paper": False, "At a chosen SNR": True},
            lambda: scenario.link.snr is not None,
            lambda noisy: change("snr", 10.0 if noisy else None),
        ),
        "snr": lambda: Number(
            "Mean SNR (dB)",
            "Of the wanted signal at one port.",
            (-10, 40, 1),
            lambda: to_db(scenario.link.snr),
            lambda db: change("snr", _linear("The SNR in dB", db)),
            lambda: scenario.link.snr is not None,
        ),
        "m": lambda: Number(
            "Nakagami m", "1 is Rayleigh; more is milder fading.", (1, 4, 1), *field("m")
        ),
        "rice": lambda: Number(
            "Rician factor K",
            "Line-of-sight ÷ scattered power of the signal.",
            (0, 10, 0.5),
            *field("rice"),
        ),
        "switching": lambda: Choice(
            "Switching",
            "Once a fade, or once a symbol.",
            {"Slow FAMA": "slow", "Fast FAMA": "fast"},
            *field("switching"),
        ),
        "target": lambda: Choice(
            "Outage target",
            "The most outage that a design may have.",
            _TARGETS,
            *attribute(scenario, "target"),
        ),
    }


def _linear(name: str, db: float) -> float:
    return float(from_db(_checks.number(name, db, -100, 100)))
