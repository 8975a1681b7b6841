import numpy as np
import pytest
from scipy import stats

import fasnb
from fasnb.simulation._field import _spread_order, field_of
from fasnb.simulation._normals import normals, stream


def covariance(field):
    identity = np.eye(len(field.eigenvalues), dtype=np.float32)
    rows = np.hstack([field.amplitudes(identity, stage) for stage in range(len(field.edges) - 1)])
    return rows.T @ rows.conj()


def test_a_block_field_has_the_block_matrix():
    blocks = fasnb.BlockModel([5, 1, 3, 2, 40], [0.9, 0.5, 1, 0, 0.97])
    assert np.allclose(covariance(field_of(blocks)), blocks.matrix(), atol=1e-6)


@pytest.mark.parametrize("model", [fasnb.Clarke(), fasnb.Sector(1.0)])
def test_a_factor_field_has_every_port_once(model):
    positions = np.random.default_rng(0).random((700, 3)).round(1)  # some coincide
    corr = fasnb.Correlation(fasnb.Ports(positions), model)
    field = field_of(corr)
    order = _spread_order(corr, 8 * len(field.eigenvalues))
    assert sorted(order) == list(range(700))
    assert np.allclose(covariance(field), corr.matrix(order), atol=1e-5)


def test_normals_are_gaussian_and_independent():
    values = normals(stream(0, 0), (2**20 + 1,), False).astype(float) * np.sqrt(2)
    assert stats.kstest(values, "norm").pvalue > 1e-3
    assert stats.binomtest((abs(values) > 4).sum(), len(values), 2 * stats.norm.sf(4)).pvalue > 1e-3
    for series in (values[1:], values[1:] ** 2 - 1):  # at every lag, the transform's pairs included
        autocorrelation = np.fft.irfft(abs(np.fft.rfft(series)) ** 2)
        assert abs(autocorrelation[1:] / autocorrelation[0]).max() < 6 / np.sqrt(len(series))
