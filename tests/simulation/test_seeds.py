"""A seed means the same channels on any processor. `benchmarks.seeds` tries real BLAS kernels."""

import numpy as np

from tests.simulation import seeded


def use_other_solvers(patch, seed):
    """Let rounding choose other eigenvectors, by solving with the rows shuffled and signed."""
    rng, eigh, svd = np.random.default_rng(seed), np.linalg.eigh, np.linalg.svd

    def other_eigh(matrix):
        order = rng.permutation(len(matrix))
        result = eigh(matrix[np.ix_(order, order)])
        signs = rng.choice([-1, 1], len(matrix))
        return result._replace(eigenvectors=result.eigenvectors[np.argsort(order)] * signs)

    def other_svd(matrix, **options):
        order = rng.permutation(len(matrix))
        result = svd(matrix[order], **options)
        signs = rng.choice([-1, 1], len(result.S))
        return result._replace(U=result.U[np.argsort(order)] * signs, Vh=signs[:, None] * result.Vh)

    patch.setattr(np.linalg, "eigh", other_eigh)
    patch.setattr(np.linalg, "svd", other_svd)


def test_a_seed_gives_the_same_channels_whichever_eigenvectors_the_solver_finds(monkeypatch):
    runs = [seeded.results()]
    use_other_solvers(monkeypatch, seed=0)
    runs.append(seeded.results())
    for name in runs[0]:
        outages, signal, cuts = (
            np.array([run[name][key] for run in runs]) for key in ("outages", "signal", "cuts")
        )
        assert 10_000 < outages[0] < 90_000, name  # where other draws would differ by hundreds
        assert np.ptp(outages) <= 10, name
        assert np.ptp(signal, axis=0).max() < 1e-3, name
        assert np.ptp(cuts, axis=0).max() < 1e-4, name


def test_the_canonical_factor_still_holds_the_eigenvectors():
    for name, corr, _ in seeded.correlations():
        factor, values = corr.factor(), corr.eigenvalues[: corr.rank]
        assert np.allclose(factor @ factor.conj().T, corr.matrix(), rtol=0, atol=1e-6), name
        gram = factor.conj().T @ factor
        assert np.allclose(gram, np.diag(values), rtol=0, atol=1e-8), name
