"""What the outage is plotted against, and the computations along that axis."""

from dataclasses import dataclass
from typing import Any

import numpy as np

import fasnb
from fasnb import Estimate, Setting
from fasnb._progress import Report
from fasnb._types import Floats
from fasnb.charts import Axis, Series
from fasnb.sweeps import FORMULAS
from fasnb_widgets.job import Run

AXES = {
    "gamma": "Threshold γ (dB)",
    "density": "Port density N/W (per λ)",
    "users": "Users U",
    "width": "Length W (λ)",
}
FEW_OUTAGES = 50  # below this count the rare-event estimate takes over
_FEW_PORTS = (
    "Where ports are sparse, the blocks leave out over a quarter of them: "
    "a lower eigenvalue threshold ρth keeps more."
)
TAIL_FLOOR = 1e-14
TAIL_ERROR = 0.2  # relative; invisible on an axis of fourteen decades


@dataclass(frozen=True)
class Span:
    """The points of an outage curve.

    Attributes
    ----------
    over : str
        One of `AXES`.
    x : ndarray
    here : int
        The index of the scenario's own value in `x`.
    stops : list of (Setting, ndarray)
        Each setting along the axis with its linear thresholds; together they match `x`.
    """

    over: str
    x: Floats
    here: int
    stops: list[tuple[Setting, Floats]]

    @classmethod
    def of(cls, setting: Setting, over: str, decibels: tuple[float, float]) -> "Span":
        """Choose the points for a setting, its own among them."""
        if over != "gamma":
            fasnb.sweep(setting, over, [])  # refuses a layout that has no such quantity
        own, usual = _values(setting, over, decibels)
        x = np.union1d(np.round(usual, 9), round(own, 9))
        if over == "gamma":
            stops = [(setting, fasnb.from_db(x))]
        else:
            stops = [(each, np.array([setting.gamma])) for each in fasnb.sweep(setting, over, x)]
        return cls(over, x, int(np.searchsorted(x, round(own, 9))), stops)

    @property
    def axis(self) -> Axis:
        """The chart's x axis."""
        pad = np.ptp(self.x) / 60
        return Axis(
            AXES[self.over], (self.x[0] - pad, self.x[-1] + pad), whole=self.over == "users"
        )

    def inputs(self, *fields: str) -> list[Any]:
        """Return all that the truth depends on, and some more fields of each setting."""
        fields = ("ports", "propagation", "measured", "link", *fields)
        return [(*(getattr(s, f) for f in fields), gamma.tobytes()) for s, gamma in self.stops]


class Curves:
    """Curves along a span, which one job fills in and the view reads."""

    def __init__(self, span: Span) -> None:
        self.span = span
        self.series: dict[str, Series] = {}
        self.gaps: dict[str, str] = {}  # why a formula is missing, wholly or in part
        self.caution = ""

    def evaluate(self, names: list[str], run: Run, show: Any) -> None:
        """Fill in formulas, leaving a gap and a reason wherever one does not apply."""
        values = {name: np.full(len(self.span.x), np.nan) for name in names}
        for index, (setting, gamma) in enumerate(self.span.stops):
            for order, name in enumerate(names):
                try:
                    values[name][index : index + len(gamma)] = FORMULAS[name](setting, gamma)
                    if setting.blocks.sizes.sum() < 0.75 * len(setting.correlation):
                        self.caution = _FEW_PORTS
                except ValueError as error:
                    self.gaps[name] = str(error)
                self.series = self.series | {name: Series(name, self.span.x, values[name])}
                run.report((index + (order + 1) / len(names)) / len(self.span.stops), show)
        run.publish(show)

    def simulate(self, samples: int, tail: bool, run: Run, show: Any) -> None:
        """Fill in the truth, and then its tail where few outages were seen."""
        stops = self.span.stops
        points = np.full((3, len(self.span.x)), np.nan)
        scarce = np.zeros(len(self.span.x), bool)

        def filling(name: str, step: int, where: Any) -> Report:
            def fill(share: float, estimate: Estimate | None) -> None:
                if estimate is not None:
                    points[:, where] = estimate.value, estimate.low, estimate.high
                    value, low, high = points
                    series = Series(name, self.span.x, value, low=low, high=high)
                    self.series = self.series | {name: series}
                run.report((step + share) / len(stops) / (1 + tail), show)

            return fill

        for index, (setting, gamma) in enumerate(stops):
            where = slice(index, index + len(gamma))
            fill = filling("truth", index, where)
            corr = setting.correlation
            estimate = fasnb.simulate(corr, setting.link, gamma, samples, rng=0, progress=fill)
            fill(1, estimate)
            scarce[where] = estimate.value * samples < FEW_OUTAGES
        run.publish(show)
        points[:] = np.nan
        for index, (setting, gamma) in enumerate(stops if tail else []):
            (rare,) = np.nonzero(scarce[index : index + len(gamma)])
            if rare.size:
                fill = filling("tail", len(stops) + index, index + rare)
                corr, link = setting.correlation, setting.link
                fill(
                    1,
                    fasnb.simulate_tail(
                        corr, link, gamma[rare], TAIL_ERROR, floor=TAIL_FLOOR, rng=0, progress=fill
                    ),
                )
        run.publish(show)


def usual_samples(setting: Setting) -> int:
    """Return a number of draws that takes a few seconds at most."""
    channels = len(setting.correlation) * setting.link.users * setting.link.m
    return 100_000 if channels <= 10_000 else 10_000


def _values(setting: Setting, over: str, decibels: tuple[float, float]) -> tuple[float, Any]:
    """Return the setting's own value on an axis, and the other values to plot."""
    ports, link = setting.ports, setting.link
    if over == "gamma":
        return float(fasnb.to_db(setting.gamma)), np.linspace(*decibels, 41)
    if over == "users":
        # Without a stated SNR, one user has noise and the others have none: not one curve.
        first = 2 if link.snr is None else 1
        return link.users, np.arange(first, max(10, link.users) + 1, 1 + link.users // 17)
    if not ports.density:
        raise ValueError("An antenna of no length has no size or density to vary.")
    if over == "density":
        return ports.density, [2, 3, 4, 6, 8, 10, 12, 15, 20, 25, 30]
    if ports.layout == "line":
        return ports.width[0], [0.5, *range(1, 11)]
    return ports.width[0], ports.width[0] * np.arange(1, 9) / 8
