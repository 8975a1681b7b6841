"""Outage curves by name, and the settings that lie along an axis."""

import dataclasses
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fasnb import _checks
from fasnb._types import Floats
from fasnb.analysis import block_gain, outage, outage_independent, outage_laguerre, outage_step
from fasnb.blocks import BlockModel
from fasnb.setting import Setting


def constant_model(setting: Setting) -> BlockModel:
    """Return the constant-correlation model of a setting's line, Eq. (10)."""
    if setting.measured is not None or setting.ports.layout != "line":
        raise ValueError("The constant model is defined for a line of ports only.")
    return BlockModel.constant(setting.ports.width[0], len(setting.ports))


def _largest_gain(setting: Setting, gamma: ArrayLike) -> Floats:
    blocks = setting.blocks
    return block_gain(int(blocks.sizes[0]), float(np.ravel(blocks.mu2)[0]), setting.link, gamma)


FORMULAS: dict[str, Callable[[Setting, ArrayLike], Floats]] = {
    "block": lambda s, gamma: outage(s.blocks, s.link, gamma),
    "laguerre": lambda s, gamma: outage_laguerre(s.blocks, s.link, gamma),
    "step": lambda s, gamma: outage_step(s.blocks, s.link, gamma),
    "step_laguerre": lambda s, gamma: outage_step(s.blocks, s.link, gamma, order=30),
    "independent": lambda s, gamma: outage_independent(len(s.blocks.sizes), s.link, gamma),
    "gain": _largest_gain,
    "constant": lambda s, gamma: outage(constant_model(s), s.link, gamma),
}
"""The formulas of a setting and thresholds, under the names that charts give their curves."""


def sweep(setting: Setting, over: str, values: ArrayLike) -> list[Setting]:
    """Return a setting for each value of one quantity, as along the x axis of Figs. 8 to 14.

    Parameters
    ----------
    setting : Setting
        What stays fixed.
    over : {"density", "width", "users"}
        Ports per wavelength at the same size; the size in wavelengths at the same density,
        with a grid's sides in proportion; or the number of users.
    values : array_like, shape (n,)

    Returns
    -------
    list of Setting

    Examples
    --------
    >>> denser = fasnb.sweep(fasnb.Setting(), "density", [2, 20])
    >>> [round(float(fasnb.outage(s.blocks, s.link, s.gamma)), 4) for s in denser]
    [0.4787, 0.0038]
    """
    _checks.instance("setting", setting, Setting)
    _checks.choice("over", over, ("density", "width", "users"))
    points: list[Any] = _checks.real_array("values", values).ravel().tolist()
    if over == "users":
        return [setting.replace(link=dataclasses.replace(setting.link, users=u)) for u in points]
    if setting.measured is not None or setting.ports.layout == "free":
        raise ValueError(
            f"Only a line or a grid has a {over} to vary, not a free layout or a matrix."
        )
    return [setting.replace(ports=setting.ports.resized(**{over: value})) for value in points]
