"""Eigenvalues and eigenvectors of Σ, from matrices much smaller than Σ."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from fasnb._types import Array, Floats, Ints

_NEGLIGIBLE = 1e-12  # of the largest eigenvalue


class Spectrum(ABC):
    """Σ = Σ_k Q_k C_k Q_kᴴ, with small Hermitian cores C_k and orthonormal columns in the Q_k.

    Attributes
    ----------
    values : ndarray
        The eigenvalues that are not negligible, descending.
    lowest : float
        The smallest eigenvalue of any core, which may be negative.
    """

    def __init__(self, cores: list[Array]) -> None:
        self.cores = cores
        values = np.concatenate([np.linalg.eigvalsh(core) for core in cores])
        order = np.argsort(-values, kind="stable")
        self.lowest = float(values.min())
        self._order = order[values[order] > _NEGLIGIBLE * values.max()]
        self.values: Floats = values[self._order]

    @abstractmethod
    def _lift(self, part: int, ports: Ints, vectors: Array) -> Array:
        """Return Q[ports] @ vectors for one core's basis Q."""

    @abstractmethod
    def total(self, ports: Ints) -> float:
        """Return the sum of all correlations among some ports."""

    @cached_property
    def _vectors(self) -> list[Array]:
        return [np.linalg.eigh(core).eigenvectors for core in self.cores]

    def factor(self, ports: Ints, rank: int) -> Array:
        """Return the leading eigenvectors at some ports, each times √eigenvalue."""
        result = np.empty((len(ports), rank), self.cores[0].dtype)
        for part, columns, vectors in self._leading(rank):
            for start in range(0, len(ports), 4096):
                some = slice(start, start + 4096)
                result[some, columns] = self._lift(part, ports[some], vectors)
        return result

    def _leading(self, rank: int) -> Iterator[tuple[int, Ints, Array]]:
        """Yield each core's share of the leading modes: their columns and scaled vectors."""
        local = self._order[:rank]
        for part, vectors in enumerate(self._vectors):
            (columns,) = np.nonzero((local >= 0) & (local < len(vectors)))
            yield part, columns, vectors[:, local[columns]] * np.sqrt(self.values[columns])
            local = local - len(vectors)


class DenseSpectrum(Spectrum):
    """The plain way, for a matrix that is small or of high rank."""

    def __init__(self, matrix: Array) -> None:
        super().__init__([matrix])

    def _lift(self, part: int, ports: Ints, vectors: Array) -> Array:
        return vectors[ports]

    def total(self, ports: Ints) -> float:
        """Return the sum of all correlations among some ports."""
        return float(self.cores[0][np.ix_(ports, ports)].sum().real)
