"""Named outage curves along one axis, and their chart."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fasnb._types import Floats
from fasnb.charts import Axis, Chart, Series, style
from fasnb.inputs import Input
from fasnb.setting import Setting

PAPER_ORDER = 30
_DECADES = 6  # that a chart shows below the top of its curves, unless a simulation goes deeper


@dataclass(frozen=True, eq=False, repr=False)
class Curves(Mapping[str, Floats]):
    """What `outage_curves` returns: `curves["block"]` is an array of the shape of `values`.

    A simulated value is 0 where no outage was seen or reached; `high` then bounds it. NaN is
    where `gaps` gives a reason, and what is still to come in the curves passed to `progress`.

    Attributes
    ----------
    setting : Setting
    axis : fasnb.inputs.Input
        What varies.
    values : ndarray
        Its values, linear or in radians. As in pandas, this is no method: use `items()`.
    low, high : dict of ndarray
        The 95% interval of each simulated curve.
    gaps : dict of str
        Why a curve is missing, wholly or in part.
    notes : tuple of str
        All that was warned of, the gaps included.
    samples, seed, order : int
        As used: the same arguments give the same curves again.

    Examples
    --------
    >>> curves = fasnb.outage_curves(fasnb.Setting(), "snr", [1, 10], ["block", "independent"])
    >>> curves
    Curves(['block', 'independent'], over='snr', <2 values>)
    >>> curves.x.tolist()
    [0.0, 10.0]
    """

    setting: Setting
    axis: Input
    values: Floats = field()  # type: ignore[assignment]
    low: dict[str, Floats]
    high: dict[str, Floats]
    gaps: dict[str, str]
    notes: tuple[str, ...]
    samples: int
    seed: int
    order: int
    _curves: dict[str, Floats]
    _split: NDArray[np.bool_]  # where "tail" is the rare-event estimate, and not the count

    __eq__, __hash__ = object.__eq__, object.__hash__  # a Mapping's cannot compare arrays

    @property
    def over(self) -> str:
        """The name of the input that varies."""
        return self.axis.name

    @property
    def x(self) -> Floats:
        """The values in the unit that people see: dB for gamma and snr, degrees for angles."""
        return np.asarray(self.axis.to_shown(self.values))

    def series(self) -> list[Series]:
        """Return the curves as a chart draws them, against `x`.

        Each simulated point appears once: under "tail" if the rare-event estimate reached it,
        under "truth" if it was counted, and else under "bound", as an upper bound.
        """
        formulas = [name for name in self if name not in self.low]
        x = self.x.ravel()
        lines = [Series(name, x, self[name].ravel(), label=self._label(name)) for name in formulas]
        return lines + list(self._points(x))

    def chart(self) -> Chart:
        """Return the curves on a logarithmic axis, to show, to save or to draw with matplotlib."""
        series = self.series()
        return Chart(
            "Outage probability",
            Axis(self.axis.title, whole=self.axis.whole),
            Axis("Outage probability", (self._foot(series), 1.5), log=True),
            series,
            note=" ".join(self.notes),
            setting=self.setting,
        )

    def __getitem__(self, name: str) -> Floats:
        if name not in self._curves:
            raise KeyError(f"{name!r} was not asked for: these curves are {list(self)}.")
        return self._curves[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._curves)

    def __len__(self) -> int:
        return len(self._curves)

    def __repr__(self) -> str:
        return f"Curves({list(self)}, over={self.over!r}, <{self.values.size} values>)"

    def _repr_mimebundle_(self, **options: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        data, metadata = self.chart()._repr_mimebundle_(**options)
        return data | {"text/plain": repr(self)}, metadata

    def _label(self, name: str) -> str:
        if name in self.gaps and np.isnan(self[name]).all():
            return ""  # a note says why there is no line, so the legend promises none
        return label_of(name).replace(f"Order-{PAPER_ORDER}", f"Order-{self.order}")

    def _points(self, x: Floats) -> Iterator[Series]:
        seen = {name: self[name].ravel() > 0 for name in self.low}
        if "tail" in seen:
            seen["tail"] &= self._split.ravel()
        if "tail" in seen and "truth" in seen:
            seen["truth"] &= ~seen["tail"]
        bound = np.full(len(x), np.nan)
        for name, where in seen.items():
            points = np.reshape([self[name], self.low[name], self.high[name]], (3, len(x)))
            y, low, high = np.where(where, points, np.nan)
            yield Series(name, x, y, low=low, high=high)
            bound = np.fmin(bound, np.where(points[0] == 0, points[2], np.nan))
        for where in seen.values():
            bound[where] = np.nan
        if (bound > 0).any():
            yield Series("bound", x, bound)

    def _foot(self, series: list[Series]) -> float:
        """Return the foot of the axis: it shows some of each curve, and all that was simulated."""
        lowest = [0.1]
        for each in series:
            if (y := each.y[each.y > 0]).size:
                is_formula = each.name in self and each.name not in self.low
                lowest.append(max(y.min(), y.max() / 10**_DECADES) if is_formula else y.min() / 2)
        return 10.0 ** max(math.floor(math.log10(min(lowest))), -307)


def label_of(name: str) -> str:
    """Return what a legend calls a curve."""
    return style.CURVES[name][0] if name in style.CURVES else name
