"""The curves that a setting has, under the names that charts give them."""

import math
from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from fasnb import _checks
from fasnb._progress import Report
from fasnb._types import Floats
from fasnb.analysis import block_gain, outage, outage_independent, outage_laguerre, outage_step
from fasnb.blocks import BlockModel
from fasnb.overlap import outage_overlap
from fasnb.propagation import Jakes
from fasnb.setting import Setting
from fasnb.simulation import Estimate, simulate, simulate_tail


@dataclass(frozen=True)
class Method:
    """The arguments of `outage_curves` that say how a curve is computed."""

    order: int
    samples: int
    relative_error: float
    floor: float
    seed: int
    executor: Executor | None = None
    progress: Report | bool = False


@dataclass(frozen=True)
class Curve:
    """An entry of `CURVES`: how to compute one kind of curve.

    Attributes
    ----------
    compute : callable
        Takes a setting, linear thresholds of shape (n,) and the options of `outage_curves`, and
        returns n values. It raises a ValueError where it does not apply.
    simulated : bool
        Whether it draws channels, and so returns an `Estimate` with an interval.
    any_receiver : bool
        Whether it honours the setting's receiver. If not, it applies to the paper's only.
    """

    compute: Callable[[Setting, Floats, Method], Any]
    simulated: bool = False
    any_receiver: bool = False


def constant_model(setting: Setting) -> BlockModel:
    """Return the constant-correlation model of a setting's line, Eq. (10).

    It is one block whose μ² is the mean correlation of two points on the line under the
    setting's own propagation, (2/W²) ∫₀ᵂ (W − x) Re ρ(x) dx. The paper's ρ is Jakes's.

    Parameters
    ----------
    setting : Setting
        With a line of ports.

    Examples
    --------
    >>> fasnb.curves.constant_model(fasnb.Setting(propagation=fasnb.Clarke()))
    BlockModel(sizes=[100], mu2=0.0979776)
    """
    _checks.instance("setting", setting, Setting)
    if setting.measured is not None or setting.ports.layout != "line":
        raise ValueError("The constant model is defined for a line of ports only.")
    width, count = setting.ports.width[0], len(setting.ports)
    if type(setting.propagation) is Jakes:
        return BlockModel.constant(width, count)
    # ρ turns at most W times along the line, and Gauss-Legendre needs π/2 nodes a turn.
    shares, weights = special.roots_sh_legendre(32 + math.ceil(2 * width))
    rho = setting.propagation.correlation(np.outer(width * shares, [1, 0, 0])).real
    return BlockModel([count], np.clip(2 * np.sum(weights * (1 - shares) * rho), 0, 1))


def _largest_gain(setting: Setting, gamma: Floats, _: Method) -> Floats:
    blocks = setting.blocks
    return block_gain(int(blocks.sizes[0]), float(np.ravel(blocks.mu2)[0]), setting.link, gamma)


def _truth(setting: Setting, gamma: Floats, how: Method) -> Estimate:
    corr, link = setting.correlation, setting.link
    return simulate(corr, link, gamma, how.samples, receiver=setting.receiver, **_running(how))


def _tail(setting: Setting, gamma: Floats, how: Method) -> Estimate:
    corr, link = setting.correlation, setting.link
    return simulate_tail(corr, link, gamma, how.relative_error, floor=how.floor, **_running(how))


def _running(how: Method) -> dict[str, Any]:
    return {"rng": how.seed, "executor": how.executor, "progress": how.progress}


CURVES: dict[str, Curve] = {
    "block": Curve(lambda s, gamma, _: outage(s.blocks, s.link, gamma)),
    "laguerre": Curve(lambda s, gamma, how: outage_laguerre(s.blocks, s.link, gamma, how.order)),
    "step": Curve(lambda s, gamma, _: outage_step(s.blocks, s.link, gamma)),
    "step_laguerre": Curve(lambda s, gamma, how: outage_step(s.blocks, s.link, gamma, how.order)),
    "independent": Curve(
        lambda s, gamma, _: outage_independent(len(s.blocks.sizes), s.link, gamma)
    ),
    "gain": Curve(_largest_gain),
    "constant": Curve(lambda s, gamma, _: outage(constant_model(s), s.link, gamma)),
    "overlap": Curve(lambda s, gamma, _: outage_overlap(s.correlation, s.link, gamma)),
    "truth": Curve(_truth, simulated=True, any_receiver=True),
    "tail": Curve(_tail, simulated=True),
}
"""Every curve by name, in the order in which they are computed and drawn."""
