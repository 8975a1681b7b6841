"""The settings that lie along an axis."""

from numpy.typing import ArrayLike

from fasnb import _checks
from fasnb.inputs import axis_of
from fasnb.setting import Setting


def sweep(setting: Setting, over: str, values: ArrayLike) -> list[Setting]:
    """Return a setting for each value of one input, as along the x axis of Figs. 8 to 14.

    At the setting's own value it is the setting itself. `outage_curves` computes along these.

    Parameters
    ----------
    setting : Setting
        What stays fixed.
    over : str
        Any numeric input of `fasnb.inputs.inputs_of`, such as "users", "snr" or "mu2".
        "density" is ports per wavelength along x at the same size, and "width" the size in
        wavelengths at the same density; a grid keeps its two densities or sides in proportion.
        The receiver observes as many ports all along, as in `Setting.with_ports`.
    values : array_like, shape (n,)
        Linear, or in radians.

    Returns
    -------
    list of Setting

    Examples
    --------
    >>> denser = fasnb.sweep(fasnb.Setting(), "density", [2, 20])
    >>> [len(each.ports) for each in denser]
    [10, 100]
    """
    axis = axis_of(setting, over)
    points = _checks.real_array("values", values).ravel().tolist()
    return [axis.vary(setting, value) for value in points]
