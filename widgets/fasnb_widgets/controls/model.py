"""Controls for the propagation and for the block model."""

import dataclasses
import math
from typing import Any

import numpy as np

from fasnb import Clarke, Correlation, Jakes, Sector, VonMisesFisher, _checks
from fasnb_widgets.controls.base import Choice, Control, Factories, Number, attribute
from fasnb_widgets.scenario import Scenario

_SIZINGS = {"Algorithm 1": "spectrum", "Equal sizes": "equal", "Adding up to N": "exact"}
_LABELS: dict[type, str] = {
    Jakes: "Jakes: a ring",
    Clarke: "Clarke: a sphere",
    Sector: "An azimuth sector",
    VonMisesFisher: "A directional cluster",
    Correlation: "The measured matrix",
}


def propagation_controls(scenario: Scenario) -> Factories:
    """Return how to make the menu of models, and the control of each model's parameters."""
    starts = [Jakes(), Clarke(), Sector(math.pi / 2), VonMisesFisher(5, azimuth=math.pi / 3)]
    known: dict[type, Any] = {type(model): model for model in starts}

    def current() -> Any:
        return scenario.measured or scenario.propagation

    def options() -> dict[str, type]:
        known[type(current())] = current()  # so that choosing it again brings it back
        return {_LABELS.get(kind, f"Your {kind.__name__}"): kind for kind in known}

    def choose(kind: type) -> None:
        scenario.update(**{"measured" if kind is Correlation else "propagation": known[kind]})

    def change(name: str, value: float) -> None:
        scenario.propagation = dataclasses.replace(current(), **{name: value})

    def degrees(kind: type, name: str, label: str, help: str, low: int, high: int) -> Control:
        return Number(
            label,
            help,
            (low, high, 5),
            lambda: math.degrees(getattr(current(), name)),
            lambda value: change(name, math.radians(_checks.number(label, value, low, high))),
            lambda: isinstance(current(), kind),
        )

    return {
        "propagation": lambda: Choice(
            "Propagation",
            "Where the waves come from.",
            options,
            lambda: type(current()),
            choose,
        ),
        "span": lambda: degrees(
            Sector, "span", "Azimuth span φs (°)", "About broadside; 360° is Clarke.", 5, 360
        ),
        "kappa": lambda: Number(
            "Concentration κ",
            "0 is Clarke; a larger κ is a narrower cluster.",
            (0, 100, 0.5),
            lambda: current().kappa,
            lambda value: change("kappa", value),
            lambda: isinstance(current(), VonMisesFisher),
        ),
        "azimuth": lambda: degrees(
            VonMisesFisher, "azimuth", "Azimuth φ (°)", "0° is along x, 90° is broadside.", 0, 360
        ),
        "polar": lambda: degrees(
            VonMisesFisher, "polar", "Polar angle θ (°)", "0° is along z, 90° is level.", 0, 180
        ),
    }


def block_controls(scenario: Scenario) -> Factories:
    """Return how to make each control of the block model."""
    return {
        "mu2": lambda: Number(
            "Block correlation μ²",
            "Within a block; the paper suggests 0.95 to 0.99.",
            (0.8, 0.999, 0.001),
            lambda: float(np.mean(scenario.mu2)),
            lambda value: scenario.update(mu2=value),
        ),
        "threshold": lambda: Number(
            "Eigenvalue threshold ρth",
            "Eigenvalues above it count: one block each.",
            (0.1, 20, 0.1),
            *attribute(scenario, "threshold"),
        ),
        "sizing": lambda: Choice(
            "Block sizes L",
            "How the ports are shared among the blocks.",
            _SIZINGS,
            *attribute(scenario, "sizing"),
        ),
    }
