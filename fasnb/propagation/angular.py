"""Eq. (5) by quadrature over the arrival angles."""

import math
from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from fasnb import _checks, _notes
from fasnb._about import about
from fasnb._types import Array, Floats
from fasnb.ports import Ports
from fasnb.propagation.base import Propagation, steering, unit_vectors

AngularFunction: TypeAlias = Callable[[Floats, Floats], ArrayLike]
Interval: TypeAlias = tuple[float, float]

_TOLERANCE = 1e-9
_SPARE_NODES = (16, 32, 64, 128, 256)  # on each angle, beyond those that the waves need
_MAX_DIRECTIONS = 2_000_000
_CHUNK = 2_000_000  # steering entries held at a time


class _Integrated(Propagation):
    """A model whose correlation is a weighted sum of plane waves."""

    @abstractmethod
    def _waves(self, reach: float) -> tuple[Floats, Floats]:
        """Return directions and powers that integrate Eq. (5) up to `reach` wavelengths."""

    def between(self, first: Floats, second: Floats) -> Array:
        ends = np.maximum(first.max(0) - second.min(0), second.max(0) - first.min(0))
        directions, powers = self._waves(float(np.linalg.norm(ends)))
        total = np.zeros((len(first), len(second)), complex)
        step = max(1, _CHUNK // max(total.shape))
        for start in range(0, len(powers), step):
            some = slice(start, start + step)
            weighted = steering(second, -directions[some]) * powers[some]
            total += steering(first, directions[some]) @ weighted.T
        return total

    def directions(self, count: int, ports: Ports, rng: np.random.Generator) -> Floats:
        directions, powers = self._waves(float(np.linalg.norm(ports.extent)))
        return rng.choice(directions, count, p=powers)


@dataclass(frozen=True)
class Sector(_Integrated):
    """Clarke's model with the azimuth kept to a sector about broadside, as in Fig. 4.

    Parameters
    ----------
    span : float
        φ_s, the sector's full angle in radians, above 0 and at most 2π. The azimuth is uniform
        from π/2 − φ_s/2 to π/2 + φ_s/2.

    Examples
    --------
    >>> round(float(fasnb.Sector(np.pi / 2).correlation([0.5, 0, 0]).real), 3)
    0.513
    """

    label = "An azimuth sector"

    span: float = field(
        metadata=about(
            "Azimuth span",
            "φs",
            "°",
            help="The sector's full angle, about broadside; 360° is Clarke.",
            span=(5, 360, 5),
            usual=(15, 30, 45, 60, 90, 120, 150, 180, 240, 300, 360),
        )
    )

    def __post_init__(self) -> None:
        self._set(span=_checks.angle("span", self.span, 0, 2 * math.pi, above=True))

    def _waves(self, reach: float) -> tuple[Floats, Floats]:
        azimuth = ((math.pi - self.span) / 2, (math.pi + self.span) / 2)
        return _quadrature(lambda _phi, theta: np.sin(theta), azimuth, (0, math.pi), reach, 16)


@dataclass(frozen=True)
class AngularDensity(_Integrated):
    """Any density of arrival angles seen through any antenna pattern, Eq. (5).

    The result is divided by E|G|², so neither function need be normalised.

    Parameters
    ----------
    density : callable
        f(φ, θ), the joint density of the azimuth and polar angles, given as arrays in radians.
        As in Eq. (6) it includes the sphere's sin θ: waves from everywhere alike are sin θ.
    pattern : callable, optional
        G(φ, θ), the antenna's amplitude pattern, real or complex. The default is isotropic.
    azimuth, polar : (float, float)
        The ranges of φ and θ, in radians, outside which no power arrives. Give a sharp edge
        here and not inside `density`, where quadrature cannot resolve it.

    Warns
    -----
    UserWarning
        If the integral does not settle to 1e-9, with the accuracy reached.

    Examples
    --------
    >>> dipole = fasnb.AngularDensity(lambda phi, theta: np.sin(theta),
    ...                               pattern=lambda phi, theta: np.sin(theta))
    >>> round(float(dipole.correlation([0.5, 0, 0]).real), 3)
    -0.152
    """

    density: AngularFunction
    pattern: AngularFunction | None = None
    azimuth: Interval = (0, 2 * math.pi)
    polar: Interval = (0, math.pi)
    _spare: int = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        if not callable(self.density) or not (self.pattern is None or callable(self.pattern)):
            raise TypeError(
                "density and pattern must be functions of (phi, theta), "
                f"got {_checks.shown(self.density)} and {_checks.shown(self.pattern)}."
            )
        self._set(
            azimuth=_interval("azimuth", self.azimuth, -2 * math.pi, 2 * math.pi),
            polar=_interval("polar", self.polar, 0, math.pi),
        )
        self._set(_spare=self._settle())

    def _settle(self) -> int:
        """Return how many spare nodes the functions need, judged against a finer rule."""
        probes = np.array([[0.3, 0, 0], [0, 0.3, 0], [0, 0, 0.3], [0.6, 0.5, 0.4]])

        def probe(spare: int) -> Array:
            directions, powers = _quadrature(self._power, self.azimuth, self.polar, 1, spare)
            return np.asarray(steering(probes, directions) @ powers)

        fine = probe(401)
        for spare in _SPARE_NODES:
            try:
                error = np.abs(probe(spare) - fine).max()
            except _NoPowerError:  # a narrow beam fell between the nodes
                error = 1.0
            if error < _TOLERANCE:
                return spare
        _notes.warn(
            f"The correlation is good to about {error:.0e} only: density or pattern has a jump, "
            "a kink or a very narrow peak. Give its edges as the azimuth and polar ranges.",
            stacklevel=4,
        )
        return _SPARE_NODES[-1]

    def _power(self, phi: Floats, theta: Floats) -> Floats:
        density = _checks.real_array("The values of density", self.density(phi, theta))
        gain = 1.0 if self.pattern is None else np.abs(self.pattern(phi, theta)) ** 2
        if (density < 0).any():
            raise ValueError(f"density must be 0 or more, got {density.min():g}.")
        if not (np.isfinite(density).all() and np.isfinite(gain).all()):
            raise ValueError("density and pattern must be finite, got NaN or infinity.")
        return np.asarray(density * gain)

    def _waves(self, reach: float) -> tuple[Floats, Floats]:
        return _quadrature(self._power, self.azimuth, self.polar, reach, self._spare)

    def __repr__(self) -> str:
        return f"AngularDensity({', '.join(f'{k}={v}' for k, v in self._summary().items())})"

    def _summary(self) -> dict[str, object]:
        functions = {"density": self.density, "pattern": self.pattern}
        return {name: getattr(f, "__name__", f) for name, f in functions.items()}


class _NoPowerError(ValueError):
    """The density and the pattern vanish at every node."""


def _quadrature(
    power: AngularFunction, azimuth: Interval, polar: Interval, reach: float, spare: int
) -> tuple[Floats, Floats]:
    """Return the directions and normalised powers of a Gauss-Legendre rule on both angles."""
    # A wave turns at most `reach` times a radian, and Gauss-Legendre needs π/2 nodes a turn.
    orders = [spare + math.ceil(1.8 * (reach + 1) * (high - low)) for low, high in (azimuth, polar)]
    if math.prod(orders) > _MAX_DIRECTIONS:
        raise ValueError(
            f"An antenna {reach:.4g} wavelengths across is too large to integrate over all angles. "
            "Use Clarke, Jakes or VonMisesFisher, which have closed forms."
        )
    nodes, weights = [], []
    for order, (low, high) in zip(orders, (azimuth, polar), strict=True):
        roots, weight = special.roots_legendre(order)
        nodes.append(low + (high - low) * (roots + 1) / 2)
        weights.append(weight)
    phi, theta = np.meshgrid(*nodes, indexing="ij")
    powers = np.outer(*weights) * np.asarray(power(phi, theta))
    if not powers.any():
        raise _NoPowerError("density and pattern must let some power through, got 0 everywhere.")
    lit = powers > 1e-18 * powers.max()
    return unit_vectors(phi[lit], theta[lit]), powers[lit] / powers[lit].sum()


def _interval(name: str, value: Interval, low: float, high: float) -> Interval:
    if np.shape(value) != (2,):
        raise ValueError(f"{name} must be a pair (from, to), got {_checks.shown(value)}.")
    start, stop = (_checks.angle(name, end, low, high) for end in value)
    if not 0 < stop - start <= 2 * math.pi:
        raise ValueError(f"{name} must rise, by at most 2π, got {_checks.shown(value)}.")
    return start, stop
