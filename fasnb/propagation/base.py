"""What every propagation model provides."""

import dataclasses
from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import ArrayLike

from fasnb import _checks
from fasnb._types import Array, Floats
from fasnb._value import Value
from fasnb.ports import Ports


class Propagation(Value, ABC):
    """A distribution of arrival directions: the base class of the models."""

    def __init_subclass__(cls, **options: object) -> None:
        super().__init_subclass__(**options)
        for hook in ("between", "directions", "check"):  # each may be spelled with an underscore
            if f"_{hook}" in vars(cls) and hook not in vars(cls):
                setattr(cls, hook, vars(cls)[f"_{hook}"])

    def correlation(self, displacement: ArrayLike) -> Array:
        """Return E[h(r + d) h*(r)] for unit power, Eq. (5).

        Parameters
        ----------
        displacement : array_like, shape (..., 3)
            d as x, y and z, in wavelengths.

        Returns
        -------
        ndarray, shape (...)
            Complex for a model that can favour a direction over its opposite.

        Examples
        --------
        >>> round(float(fasnb.Clarke().correlation([0.25, 0, 0])), 4)
        0.6366
        """
        vectors = _checks.real_array("displacement", displacement)
        if vectors.shape[-1:] != (3,) or not np.isfinite(vectors).all():
            raise ValueError(
                "displacement must be finite, with x, y and z on its last axis, "
                f"got {_checks.shown(displacement)}."
            )
        return self.between(vectors.reshape(-1, 3), np.zeros((1, 3))).reshape(vectors.shape[:-1])

    @abstractmethod
    def between(self, first: Floats, second: Floats) -> Array:
        """Return the (n, m) correlations between positions of shapes (n, 3) and (m, 3)."""

    @abstractmethod
    def directions(self, count: int, ports: Ports, rng: np.random.Generator) -> Floats:
        """Draw the unit vectors, shape (count, 3), of waves that reach these ports."""

    def check(self, ports: Ports) -> None:
        """Refuse, or warn of, ports that the model does not suit."""

    def _summary(self) -> dict[str, object]:
        if dataclasses.is_dataclass(self) and dataclasses.fields(self):
            return {field.name: getattr(self, field.name) for field in dataclasses.fields(self)}
        return {"Parameters": "none"}


def unit_vectors(azimuth: ArrayLike, polar: ArrayLike) -> Floats:
    """Return the directions of Eq. (2), shape (..., 3), for angles in radians."""
    phi, theta = np.broadcast_arrays(azimuth, polar)
    return np.stack([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)], -1)


def steering(positions: Floats, directions: Floats) -> Array:
    """Return exp(j kᵀr) for each position (rows) and direction (columns)."""
    return np.asarray(np.exp(2j * np.pi * (positions @ directions.T)))


def distances(first: Floats, second: Floats) -> Floats:
    """Return the (n, m) distances between two sets of positions."""
    squares = np.zeros((len(first), len(second)))
    for a, b in zip(first.T, second.T, strict=True):
        squares += np.subtract.outer(a, b) ** 2
    return np.sqrt(squares, out=squares)
