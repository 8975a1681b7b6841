"""Channel samples conditioned on outage, and the steps that take them to a lower threshold."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from fasnb._types import Array, Floats
from fasnb.simulation._channel import Channel

_TINY = np.finfo(float).tiny
_INTERFERERS_SHIFT = 0.3  # their part in a move, against the signal's; tuned on Figs. 10 and 12


@dataclass(frozen=True)
class Level:
    """The event that all ports of the first `stages` are below `gamma`, and how to mix in it."""

    gamma: float
    stages: int
    step: float = 1.0
    moves: int = 0


class Population:
    """Independent islands of samples, all in the event of the current `level`.

    `probability` is each island's estimate of that event's probability. It is unbiased as long as
    the levels were chosen without looking at these samples.
    """

    _energy: Floats  # of each sample's signal weights
    _inside: Floats  # each sample's `_chance` at the current level

    def __init__(
        self, channel: Channel, rng: np.random.Generator, islands: int, size: int, stages: int
    ) -> None:
        self._channel, self._rng, self._shape = channel, rng, (islands, size)
        self.level = Level(np.inf, stages)
        self.probability = np.ones(islands)
        self._samples = channel.draw(rng, islands * size)
        self._best = channel.best_sinr(self._samples, stages=stages)
        self._measure()

    def best_sinr(self, stages: int) -> Floats:
        """Return each sample's largest SINR over the first `stages` stages."""
        if stages == self.level.stages:
            return self._best
        return self._channel.best_sinr(self._samples, stages=stages)

    def weights(self, best: Floats, gamma: float) -> Floats:
        """Return each sample's chance that its `best` is below `gamma`; shape (islands, size)."""
        chance = self._chance(best, gamma)
        ratio = np.divide(chance, self._inside, out=np.zeros(len(best)), where=self._inside > 0)
        return np.minimum(ratio, 1).reshape(self._shape)

    def descend(self, level: Level) -> None:
        """Keep what lies in the smaller event of `level`, multiply it, and mix the copies."""
        best = self.best_sinr(level.stages)
        weights = self.weights(best, level.gamma)
        self.probability = self.probability * weights.mean(axis=1)
        parents = self._resample(weights)
        self._samples, self._best = self._samples.take(parents, axis=1), best[parents]
        self._energy, self.level = self._energy[parents], level
        if not self._channel.link.rice:
            self._redraw_energy()
        self.mix(level.step, level.moves)

    def mix(self, step: float, moves: int) -> float:
        """Make Crank-Nicolson moves, and return the share accepted.

        Such a move keeps the Gaussian law, so it is accepted whenever it stays in outage.
        """
        fresh = self._fresh_share(step)
        new, old = np.sqrt([fresh, 1 - fresh]).astype(np.float32)
        accepted = 0
        for _ in range(moves):
            proposal = self._channel.draw(self._rng, len(self._best))
            proposal *= new
            proposal += old * self._samples
            best = self._channel.best_sinr(proposal, self.level.gamma, self.level.stages)
            inside = np.flatnonzero(best < self.level.gamma)
            self._samples[:, inside], self._best[inside] = proposal[:, inside], best[inside]
            accepted += len(inside)
        self._measure()
        return accepted / max(1, moves * len(self._best))

    def _measure(self) -> None:
        signal = self._samples[: self._channel.signal_rows].view(np.float32)
        self._energy = np.einsum("rnk,rnk->n", signal, signal, dtype=np.float64)
        self._inside = self._chance(self._best, self.level.gamma)

    def _chance(self, best: Floats, gamma: float) -> Floats:
        """Return P(best < gamma), given all about a sample but the energy of its signal's weights.

        Every port's SINR is proportional to that energy, which has a gamma distribution. A line
        of sight breaks the proportion, and the chance is then simply 0 or 1.
        """
        if self._channel.link.rice:
            return (best < gamma).astype(np.float64)
        with np.errstate(over="ignore"):
            limit = np.maximum(self._energy, _TINY) * (gamma / np.maximum(best, _TINY))
        return np.asarray(special.gammainc(self._freedom, limit))

    def _redraw_energy(self) -> None:
        """Rescale each signal to an energy drawn from those that leave it in outage."""
        chance = self._chance(self._best, self.level.gamma)
        quantile = chance * self._rng.uniform(1e-16, 1, len(chance))
        energy = special.gammaincinv(self._freedom, quantile)
        ratio = np.divide(energy, self._energy, out=np.ones(len(energy)), where=energy > 0)
        self._samples[: self._channel.signal_rows] *= np.sqrt(ratio).astype(np.float32)[:, None]
        self._best = self._best * ratio

    @property
    def _freedom(self) -> int:
        return self._channel.link.branches * self._channel.modes

    def _resample(self, weights: Floats) -> Array:
        """Pick parents within each island, systematically. An extinct island just carries on."""
        islands, size = self._shape
        total = np.cumsum(np.where(weights.any(axis=1, keepdims=True), weights, 1), axis=1)
        born = np.floor(size * (total / total[:, -1:]) + self._rng.random((islands, 1)))
        copies = np.diff(np.minimum(born, size), axis=1, prepend=0).astype(np.int64)
        return np.repeat(np.arange(islands * size), copies.ravel())

    def _fresh_share(self, step: float) -> Floats:
        """Return the share of each weight's variance that a move redraws; (rows, 1, modes).

        Each mode may shift a port's SINR by about as much as any other, so weak modes are redrawn
        whole and strong ones barely move.
        """
        channel, link = self._channel, self._channel.link
        interference = max(link.users - 1, 1) * max(channel.fading.interferer_power, 1)
        mean = channel.mean_disturbance
        shift = np.full(
            (channel.rows, 1, 1), _INTERFERERS_SHIFT * min(mean, 1e30) ** 2 / interference
        )
        shift[: channel.signal_rows] = min(self.level.gamma * mean * (1 + link.rice), 1e60)
        power = channel.field.eigenvalues / channel.field.edges[-1]
        return np.asarray(np.minimum(1, step**2 * shift / np.maximum(power, 1e-100)))
