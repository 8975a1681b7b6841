"""Menus that put a part of the scenario aside, and bring it back as it was."""

import dataclasses
from typing import Any

from fasnb import Correlation
from fasnb.inputs import MODELS
from fasnb_widgets.controls.base import Choice, Control
from fasnb_widgets.scenario import Scenario

_USUAL_SNR = 10.0


def propagation_control(scenario: Scenario) -> Control:
    """Return the menu of models, which holds a measured matrix and a user's own model too."""
    known: dict[type, Any] = {type(model): model for model in MODELS.values()}

    def current() -> type:
        for each in filter(None, (scenario.propagation, scenario.measured)):
            known[type(each)] = each
        return type(scenario.measured or scenario.propagation)

    def options() -> dict[str, type]:
        current()
        return {getattr(each, "label", "The measured matrix"): kind for kind, each in known.items()}

    def choose(kind: type) -> None:
        current()
        scenario.update(**{"measured" if kind is Correlation else "propagation": known[kind]})

    return Choice("Propagation", "Where the waves come from.", options, current, choose)


def noise_control(scenario: Scenario) -> Control:
    """Return the choice between the paper's noise and a stated SNR."""
    last = _USUAL_SNR

    def choose(noisy: bool) -> None:
        nonlocal last
        last = scenario.link.snr or last
        scenario.link = dataclasses.replace(scenario.link, snr=last if noisy else None)

    return Choice(
        "Noise",
        "The paper has none, but an SNR of 3 dB for one user.",
        {"As in the paper": False, "At a chosen SNR": True},
        lambda: scenario.link.snr is not None,
        choose,
    )
