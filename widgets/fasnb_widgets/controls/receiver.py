"""Buttons that work out a part of the receiver: its ports, and its ageing."""

import dataclasses
from functools import partial
from typing import Any

import fasnb
from fasnb_widgets.controls.base import Buttons, Control
from fasnb_widgets.controls.elements import Action, Box
from fasnb_widgets.scenario import Scenario


def placing_control(scenario: Scenario) -> Control:
    """Return the buttons that say which ports are observed, once not all of them are."""

    def spread() -> None:
        count = len(scenario.receiver.observed)
        _change(scenario, observed=fasnb.spread_ports(scenario.correlation, count))

    def choose() -> None:
        count, snr = len(scenario.receiver.observed), scenario.receiver.pilot_snr
        _change(scenario, observed=fasnb.choose_ports(scenario.correlation, count, snr))

    actions: dict[str, Action] = {
        "Spread": spread,
        "Choose well": choose,
        "All": partial(_change, scenario, observed=None),
    }
    control = Buttons(actions, "Evenly, or where they best predict the other ports.")
    control.applies = lambda: scenario.receiver.observed is not None
    return control


def motion_control(scenario: Scenario) -> Control:
    """Return the boxes and the button that find the ageing of a moving receiver."""
    given = {"Speed (m/s)": 1.5, "Carrier (GHz)": 3.5, "Delay (ms)": 2.0}

    def apply() -> None:
        speed, gigahertz, milliseconds = given.values()
        _change(scenario, ageing=fasnb.doppler_ageing(speed, 1e9 * gigahertz, milliseconds / 1e3))

    boxes = [
        Box(name, partial(given.get, name), partial(given.__setitem__, name)) for name in given
    ]
    return Buttons({"Set ρ": apply}, "The ageing between measuring a port and using it.", boxes)


def _change(scenario: Scenario, **fields: Any) -> None:
    scenario.receiver = dataclasses.replace(scenario.receiver, **fields)
