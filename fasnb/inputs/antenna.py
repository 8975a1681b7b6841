"""The inputs of a line or a grid, which are no fields: each changes the ports as a whole."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fasnb import _checks
from fasnb._about import Span
from fasnb.inputs.input import Input
from fasnb.limits import MAX_PORTS, MAX_WIDTH
from fasnb.ports import Ports
from fasnb.setting import Setting

_DENSEST = 30


@dataclass(frozen=True)
class _OfAxis(Input):
    """An input of the x axis (0) or the z axis (1)."""

    axis: int

    def _obstacle(self, setting: Setting) -> str:
        if setting.measured is not None or setting.ports.layout == "free":
            return (
                f"Only a line or a grid has a {self._noun} to vary, not a free layout or a matrix."
            )
        if self.axis >= len(setting.ports.count):
            return f"Only a grid has a {self._noun} to vary, not a line."
        return ""

    @property
    def _noun(self) -> str:
        return "number of rows" if self.name == "rows" else self.name

    def _widest(self, setting: Setting) -> int:
        return (8, 6)[self.axis] if self.axis or setting.ports.layout == "grid" else 20


class _Side(_OfAxis):
    """One side, at the same density."""

    def span(self, setting: Setting) -> Span:
        return 0.1, self._widest(setting), 0.1

    def _read(self, setting: Setting) -> float:
        return setting.ports.width[self.axis]

    def _write(self, setting: Setting, value: float) -> Setting:
        width, count = list(setting.ports.width), list(setting.ports.count)
        side = _checks.number(self.name, value, 0, MAX_WIDTH, above=True)
        if width[self.axis]:
            count[self.axis] = _rounded(count[self.axis] / width[self.axis] * side)
        width[self.axis] = side
        return _with_ports(setting, width, count)

    def _vary(self, setting: Setting, value: float) -> Setting:
        if self.axis or not all(setting.ports.width):
            return self._write(setting, value)
        return setting.with_ports(setting.ports.resized(width=value))  # a grid keeps its shape

    def _usual(self, setting: Setting) -> ArrayLike:
        if setting.ports.layout == "line":
            return [0.5, *range(1, 11)]
        return (self._read(setting) or 1) * np.arange(1, 9) / 8


class _Count(_OfAxis):
    """The ports along one side, at the same size."""

    def span(self, setting: Setting) -> Span:
        return 1, _DENSEST * self._widest(setting), 1

    @property
    def _named(self) -> str:
        return self.label.replace(" along", f" {self.symbol} along")

    def _read(self, setting: Setting) -> int:
        return setting.ports.count[self.axis]

    def _write(self, setting: Setting, value: int) -> Setting:
        count = list(setting.ports.count)
        count[self.axis] = _checks.whole(self.name, value, 1, MAX_PORTS)
        return _with_ports(setting, setting.ports.width, count)

    def _usual(self, setting: Setting) -> ArrayLike:
        side = setting.ports.width[self.axis] or 1
        return [_rounded(density * side) for density in _Density.USUAL]


class _Density(_OfAxis):
    """The ports per wavelength along x. A grid's two densities stay in proportion."""

    USUAL = (2, 3, 4, 6, 8, 10, 12, 15, 20, 25, 30)

    def span(self, setting: Setting) -> Span:
        return 1, _DENSEST, 1

    def _obstacle(self, setting: Setting) -> str:
        obstacle = super()._obstacle(setting)
        if not obstacle and setting.ports.density is None:
            return "An antenna of no length has no density to vary."
        return obstacle

    def _read(self, setting: Setting) -> float:
        return setting.ports.count[0] / setting.ports.width[0]

    def _write(self, setting: Setting, value: float) -> Setting:
        density = _checks.number(self.name, value, 0, MAX_PORTS, above=True)
        if self._is_own(setting, density):
            return setting
        ports, scale = setting.ports, density / self._read(setting)
        if _is_even(ports):
            return setting.with_ports(ports.resized(density=density))
        sides = zip(ports.width, ports.count, strict=True)
        return _with_ports(
            setting, ports.width, [_rounded(n * scale) if w else n for w, n in sides]
        )

    def _usual(self, setting: Setting) -> ArrayLike:
        return self.USUAL


def _is_even(ports: Ports) -> bool:
    """Return whether one density explains every axis's count, so that they differ by rounding."""
    if not all(ports.width):
        return False
    count, width = np.array(ports.count), np.array(ports.width)
    return bool(((count - 0.5) / width).max() <= ((count + 0.5) / width).min())


def _rounded(count: float) -> int:
    return max(1, round(count))


def _with_ports(setting: Setting, width: Sequence[float], count: Sequence[int]) -> Setting:
    ports = Ports.line(width[0], count[0]) if len(count) == 1 else Ports.grid(width, count)
    return setting.with_ports(ports)


ANTENNA = [
    kind(name, label, symbol, unit, help, "antenna", kind is _Count, None, axis)
    for kind, axis, name, label, symbol, unit, help in [
        (_Side, 0, "width", "Length", "W", "λ", "The antenna's size along x, in wavelengths."),
        (_Side, 1, "height", "Height", "Wz", "λ", "The grid's size along z, in wavelengths."),
        (_Density, 0, "density", "Port density", "N/W", "per λ", "A λ/2 array has 2 a wavelength."),
        (_Count, 0, "count", "Ports along x", "N", "", "From end to end, both ends included."),
        (_Count, 1, "rows", "Rows along z", "Nz", "", "From the bottom edge to the top one."),
    ]
]
