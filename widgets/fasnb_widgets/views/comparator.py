"""The block model beside the truth."""

import math
from functools import partial
from typing import Any, ClassVar

import numpy as np
from traitlets import Enum

import fasnb
from fasnb import BlockModel, Estimate, Setting
from fasnb._types import Array, Floats, Ints
from fasnb.charts import Axis, Chart, Series, Style
from fasnb.charts.style import BLUE
from fasnb.sweeps import constant_model
from fasnb_widgets.controls.base import Buttons, Choice, Factories, attribute
from fasnb_widgets.job import Run
from fasnb_widgets.scenario import Scenario
from fasnb_widgets.text import paragraph, table
from fasnb_widgets.views import matrices
from fasnb_widgets.views.base import Names, View
from fasnb_widgets.views.outage_axis import usual_samples

_RIVALS = {"block": "Block model", "constant": "Constant model", "rank": "Rank-B truncation"}
_DECIBELS = np.arange(-30.0, 41)
_FEWEST_OUTAGES = 10  # for a ratio worth drawing
_POINTS = Style(BLUE, "solid", "circle", width=1.5, size=5)


class BlockComparator(View):
    """Compares the block model with the true correlation: matrices, spectra and outage.

    Parameters
    ----------
    scenario : Scenario, optional
        By default the view makes one of its own.
    controls, plots : list of str, optional
        Which to show, by the names in docs/widgets.md. The plots are "true", "model", "spectra"
        and "ratio"; the last one simulates in the background.
    rival : {"block", "constant", "rank"}
        What stands beside the truth: the block model, or for contrast the constant model or Σ
        cut to its B largest eigenvalues.

    Examples
    --------
    >>> from fasnb_widgets import BlockComparator
    >>> view = BlockComparator(plots=["spectra"])
    >>> view.plots["spectra"]["block"].y[:3].round(2).tolist()
    [14.58, 14.58, 9.73]
    """

    _KIND, _TITLE = "blocks", "Block model"
    _SUBTITLE = "One independent block of ports for each large eigenvalue."
    _PLOTS: ClassVar = {"true": 270, "model": 270, "spectra": 250, "ratio": 250}
    _CONTROLS = ("mu2", "threshold", "sizing", "rival", "calibrate")
    _JOBS: ClassVar = {"ratio": "Simulating block ÷ true", "calibrate": "Calibrating"}

    rival = Enum(list(_RIVALS), "block").tag(option=True)

    def __init__(
        self,
        scenario: Scenario | None = None,
        *,
        controls: Names = None,
        plots: Names = None,
        rival: str = "block",
    ) -> None:
        self._calibration: tuple[Setting, str] | None = None
        self._truth: Estimate | None = None
        super().__init__(scenario, controls, plots, rival=rival)

    def calibrate(self, gamma: Any = None) -> None:
        """Set μ² in the background, so that the block model meets the simulated truth.

        Parameters
        ----------
        gamma : float or array_like, optional
            Linear thresholds to meet it at; by default the scenario's. Over several, the
            eigenvalue threshold is fitted too.
        """
        with self._lock:
            at = self._setting.gamma if gamma is None else gamma
            self._jobs["calibrate"].start(partial(self._run_calibration, self._setting, at))

    def _own_controls(self) -> Factories:
        return {
            "rival": lambda: Choice(
                "Beside the truth",
                "Two other approximations, for contrast.",
                {label: name for name, label in _RIVALS.items()},
                *attribute(self, "rival"),
            ),
            "calibrate": lambda: Buttons(
                {"Calibrate": self.calibrate, "Fit the whole curve": self._fit_curve},
                "Calibrate sets μ² to meet the simulated outage at γ. The fit sets ρth too, for "
                "all γ.",
            ),
        }

    def _draw(self) -> None:
        setting = self._setting
        corr, blocks = setting.correlation, setting.blocks
        part = "magnitude" if corr.is_complex else "real"
        rival = self.rival if self.rival == "rank" or self.rival in self._models() else "block"
        if self._changed("calibration", setting):
            self._jobs["calibrate"].drop()
        if self._due("true", corr):
            matrix = corr.matrix(matrices.shown_ports(corr))
            self.plots["true"].chart = matrices.matrix_chart("True Σ", matrix, part, setting)
        if self._due("model", corr, blocks, rival):
            matrix = self._rival_matrix(rival, matrices.shown_ports(corr))
            self.plots["model"].chart = matrices.matrix_chart(_RIVALS[rival], matrix, part, setting)
        if self._due("spectra", corr, blocks, rival):
            self.plots["spectra"].chart = self._spectra(rival)
        if self._changed("readout", corr, blocks, self._verdict()):
            errors = self._errors() if self.plots.keys() - {"ratio"} else ""
            self._readout.value = self._sizes() + errors + paragraph(self._verdict())
        if self._due("ratio", corr, blocks, setting.link):
            if self._changed("truth", corr, setting.link):
                self._truth = None
                self._show_ratio(setting, *np.empty((4, 0)), note="Waiting for the simulation.")
            self._jobs["ratio"].start(partial(self._run_ratio, setting, self._truth))

    def _models(self) -> dict[str, BlockModel]:
        setting = self._setting
        on_line = setting.measured is None and setting.ports.layout == "line"
        return {"block": setting.blocks} | (
            {"constant": constant_model(setting)} if on_line else {}
        )

    def _remarks(self) -> list[str]:
        if self.rival == "constant" and "constant" not in self._models():
            return ["The constant model is defined for a line only, so the block model is shown."]
        return super()._remarks()

    def _rival_matrix(self, rival: str, shown: Ints) -> Array:
        if rival == "rank":
            factor = self._setting.correlation.factor(shown, rank=len(self._setting.blocks.sizes))
            return np.asarray(factor @ factor.conj().T)
        model = self._models()[rival]
        # Blocks follow the ports' numbers, not their places, so they are sampled evenly.
        shown = np.linspace(0, len(self._setting.correlation) - 1, len(shown)).round().astype(int)
        covered = shown[shown < model.sizes.sum()]
        return np.pad(model.matrix(covered), (0, len(shown) - len(covered)))

    def _spectra(self, rival: str) -> Chart:
        setting = self._setting
        true, count = setting.correlation.eigenvalues, matrices.modes_shown(setting)
        series = [matrices.spectrum("block", setting.blocks.eigenvalues, count)]
        if rival == "constant":
            series.append(matrices.spectrum(rival, self._models()[rival].eigenvalues, count))
        elif rival == "rank":
            kept = np.arange(len(true)) < len(setting.blocks.sizes)
            series.append(matrices.spectrum(rival, true * kept, count))
        series.append(matrices.spectrum("eigenvalues", true, count))
        x, y = (
            Axis(matrices.RANK_LABEL, (0, count + 1), whole=True),
            Axis(matrices.EIGENVALUE_LABEL),
        )
        return Chart("Spectra", x, y, series, setting=setting)

    def _sizes(self) -> str:
        sizes, count = self._setting.blocks.sizes.tolist(), len(self._setting.correlation)
        listed = sizes if len(sizes) <= 40 else [*sizes[:25], "…", *sizes[-12:]]
        return paragraph(
            f"B = {len(sizes):,} blocks hold {sum(sizes):,} ports, against N = {count:,}. "
            f"Sizes L: {' '.join(map(str, listed))}."
        )

    def _errors(self) -> str:
        corr = self._setting.correlation
        errors = {
            name: (fasnb.spectral_error(corr, model), fasnb.matrix_error(corr, model))
            for name, model in self._models().items()
        }
        errors["rank"] = (fasnb.truncation_error(corr, len(self._setting.blocks.sizes)),) * 2
        rows = [[_RIVALS[name], *(f"{e:.1%}" for e in pair)] for name, pair in errors.items()]
        return table(["", "Spectral error", "Matrix error"], rows)

    def _run_ratio(self, setting: Setting, truth: Estimate | None, run: Run) -> None:
        gamma = fasnb.from_db(_DECIBELS)
        if truth is None:
            run.pause()
            corr, link = setting.correlation, setting.link
            truth = fasnb.simulate(
                corr, link, gamma, usual_samples(setting), rng=0, progress=run.progress
            )
            run.publish(lambda: setattr(self, "_truth", truth))
        seen = _measurable(truth)
        model = fasnb.outage(setting.blocks, setting.link, gamma[seen])
        ratios = (model / each[seen] for each in (truth.value, truth.high, truth.low))
        note = f"Where {truth.samples:,} draws saw {_FEWEST_OUTAGES} outages or more."
        run.publish(lambda: self._show_ratio(setting, _DECIBELS[seen], *ratios, note=note))

    def _show_ratio(
        self, setting: Setting, db: Floats, ratio: Floats, low: Floats, high: Floats, *, note: str
    ) -> None:
        ends = (db[0] - 1, db[-1] + 1) if len(db) else (-10, 10)
        worst = np.abs(np.log10(np.clip(ratio, 1e-6, 1e6))).max(initial=0)
        reach = 5 if worst < 0.65 else 10 ** math.ceil(worst)
        series = [
            Series("guide", ends, 1),
            Series("target", [*ends, np.nan, *ends], [1.25, 1.25, 1, 0.75, 0.75], label="±25%"),
            Series("ratio", db, ratio, low=low, high=high, label="Block ÷ true", style=_POINTS),
        ]
        x, y = Axis("Threshold γ (dB)", ends), Axis("Outage ratio", (1 / reach, reach), log=True)
        self.plots["ratio"].chart = Chart("Block ÷ true", x, y, series, note=note, setting=setting)

    def _fit_curve(self) -> None:
        blocks, link = self._setting.blocks, self._setting.link
        self.calibrate(fasnb.outage_threshold(blocks, link, [1e-4, 1e-3, 0.01, 0.1, 0.3, 0.6, 0.9]))

    def _run_calibration(self, setting: Setting, gamma: Any, run: Run) -> None:
        fitted = fasnb.calibrate(
            setting.correlation,
            setting.link,
            gamma,
            threshold=setting.threshold,
            sizing=setting.sizing,
            fit_threshold=np.size(gamma) > 1,
            rng=0,
            progress=run.progress,
        )
        calibrated = setting.replace(mu2=fitted.mu2, threshold=fitted.threshold)

        def adopt() -> None:
            self._calibration = (calibrated, fitted.message)
            self.scenario.setting = calibrated
            self._refresh()

        run.publish(adopt)

    def _verdict(self) -> str:
        """Return what the last calibration reached, for as long as it describes the scenario."""
        return (
            self._calibration[1]
            if self._calibration and self._calibration[0] == self._setting
            else ""
        )

    def _code(self) -> list[str]:
        lines = [
            "corr, blocks, link = setting.correlation, setting.blocks, setting.link",
            "errors = fasnb.spectral_error(corr, blocks), fasnb.matrix_error(corr, blocks)",
        ]
        return lines + ("ratio" in self.plots) * [
            f"gamma = fasnb.from_db(np.arange({_DECIBELS[0]:g}, {_DECIBELS[-1] + 1:g}))",
            f"truth = fasnb.simulate(corr, link, gamma, {usual_samples(self._setting):_}, rng=0)",
            f"seen = (truth.outages >= {_FEWEST_OUTAGES}) & (truth.value < 0.99)",
            "ratio = fasnb.outage(blocks, link, gamma[seen]) / truth.value[seen]",
        ]


def _measurable(truth: Estimate) -> Array:
    assert truth.outages is not None
    return np.asarray((truth.outages >= _FEWEST_OUTAGES) & (truth.value < 0.99))
