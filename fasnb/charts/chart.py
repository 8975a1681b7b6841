"""What a plot shows, free of any plotting library."""

import dataclasses
import itertools
import os
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from fasnb import _checks
from fasnb._types import Floats
from fasnb.charts.style import COLORMAPS, CURVES, OTHERS, Style
from fasnb.setting import Setting


@dataclass(frozen=True)
class Axis:
    """A chart's axis.

    Parameters
    ----------
    label : str
        In words, with symbol and unit.
    limits : (float, float), optional
        The values at its start and end. By default they fit the data.
    log : bool
        Whether it is logarithmic; values of 0 or less are then left out.
    whole : bool
        Whether ticks fall on whole numbers only.
    hidden : bool
        Whether to leave out its line, ticks and label, as in a drawing.
    """

    label: str
    limits: tuple[float, float] | None = None
    _: KW_ONLY
    log: bool = False
    whole: bool = False
    hidden: bool = False


@dataclass(frozen=True, eq=False, init=False)
class Series:
    """One curve or set of points.

    Parameters
    ----------
    name : str
        Unique in its chart. A name with a meaning, such as "block" or "truth", brings its own
        label and style, also with a suffix: "block: U = 3".
    x, y : array_like, shape (n,)
        Broadcast against each other. NaN makes a gap.
    low, high : array_like, shape (n,), optional
        An interval about each y.
    label : str, optional
        The legend's text; an empty one leaves the series out of it.
    style : Style, optional
    setting : Setting, optional
        What the series was computed from, where that is not the chart's setting.
    """

    name: str
    x: Floats
    y: Floats
    low: Floats | None
    high: Floats | None
    label: str
    style: Style | None
    setting: Setting | None

    def __init__(
        self,
        name: str,
        x: ArrayLike,
        y: ArrayLike,
        *,
        low: ArrayLike | None = None,
        high: ArrayLike | None = None,
        label: str | None = None,
        style: Style | None = None,
        setting: Setting | None = None,
    ) -> None:
        if (low is None) != (high is None):
            raise ValueError(f"Series {name!r} needs both low and high, or neither.")
        given = {
            k: v for k, v in {"x": x, "y": y, "low": low, "high": high}.items() if v is not None
        }
        if any(np.iscomplexobj(values) or np.ndim(values) > 1 for values in given.values()):
            raise ValueError(f"Series {name!r} must be real numbers along one axis.")
        arrays = np.broadcast_arrays(*(np.array(v, float, ndmin=1) for v in given.values()))
        own_label, own_style = CURVES.get(name.partition(":")[0], (name, None))
        vars(self).update(
            {"low": None, "high": None},
            **{key: _checks.frozen(a.copy()) for key, a in zip(given, arrays, strict=True)},
            name=name,
            label=own_label if label is None else label,
            style=style or own_style,
            setting=setting,
        )

    def __repr__(self) -> str:
        return f"Series({self.name!r}, <{len(self.x)} points>)"


@dataclass(frozen=True, eq=False)
class Heatmap:
    """A table of values drawn as colours.

    Parameters
    ----------
    values : ndarray, shape (rows, columns)
    x, y : (float, float)
        The outer edges of the first and last column, and of the first and last row.
    label : str
        The colour bar's text.
    limits : (float, float)
        The values at the ends of the colour bar.
    colors : {"sequential", "diverging", "cyclic"}
    """

    values: Floats = dataclasses.field(repr=False)
    x: tuple[float, float]
    y: tuple[float, float]
    label: str
    limits: tuple[float, float]
    colors: str = "sequential"

    def __post_init__(self) -> None:
        _checks.choice("colors", self.colors, COLORMAPS)

    @property
    def centres(self) -> tuple[Floats, Floats]:
        """The x of each column and the y of each row."""
        rows, columns = self.values.shape
        return np.linspace(*self.x, 2 * columns + 1)[1::2], np.linspace(*self.y, 2 * rows + 1)[1::2]


@dataclass(frozen=True)
class Annotation:
    """A few words at a point of the plot; `align` is "start", "middle" or "end"."""

    x: float
    y: float
    text: str
    align: str = "middle"


@dataclass(frozen=True, eq=False)
class Chart:
    """A plot: axes, series and perhaps a heat map. `chart[name]` is a series.

    Parameters
    ----------
    title : str
    x, y : Axis
    series : sequence of Series
    heatmap : Heatmap, optional
    annotations : sequence of Annotation
    to_scale : bool
        Whether a unit is as long on both axes.
    note : str
        A line under the plot.
    setting : Setting, optional
        Recorded in the files that the chart is saved to.

    Examples
    --------
    >>> from fasnb.charts import Axis, Chart, Series
    >>> chart = Chart("Squares", Axis("n"), Axis("n²"), [Series("square", [1, 2], [1, 4])])
    >>> chart["square"].y.tolist()
    [1.0, 4.0]
    """

    title: str
    x: Axis
    y: Axis
    series: Sequence[Series] = ()
    _: KW_ONLY
    heatmap: Heatmap | None = None
    annotations: Sequence[Annotation] = ()
    to_scale: bool = False
    note: str = ""
    setting: Setting | None = None

    def __post_init__(self) -> None:
        names = [series.name for series in self.series]
        if len(set(names)) < len(names):
            raise ValueError(f"Each series needs a name of its own, got {names}.")

    def __getitem__(self, name: str) -> Series:
        named = {series.name: series for series in self.series}
        return named[_checks.choice("name", name, named)]

    def __contains__(self, name: object) -> bool:
        return any(series.name == name for series in self.series)

    def __repr__(self) -> str:
        return f"Chart({self.title!r}, series={[series.name for series in self.series]})"

    def _styled(self) -> list[tuple[Series, Style]]:
        """Return each series with its style, handing out spare ones where there is none."""
        spare = itertools.cycle(OTHERS)
        return [(series, series.style or next(spare)) for series in self.series]

    def _legend(self) -> dict[str, Style]:
        """Return the style of each label, once."""
        return {series.label: style for series, style in self._styled() if series.label}

    def export(self, format: str) -> bytes:
        """Return the chart as a "svg", "png", "pdf" or "csv" file, with its settings recorded."""
        # The writers import this module, and the picture's loads matplotlib.
        if _checks.choice("format", format, ("svg", "png", "pdf", "csv")) == "csv":
            from fasnb.charts.table import to_csv

            return to_csv(self)
        from fasnb.charts.picture import to_picture

        return to_picture([self], format)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the chart to a file, in the format that its suffix names."""
        Path(path).write_bytes(self.export(Path(path).suffix.lstrip(".").lower()))
