import numpy as np
import pytest

import fasnb
from fasnb import Ports

TILTED = Ports(np.array([[0, 0], [0.3, 0], [0.1, 0.4]]) @ [[1, 0, 0], [0, 0.6, 0.8]])


@pytest.mark.parametrize(
    "model",
    [fasnb.Clarke(), fasnb.Jakes(), fasnb.Sector(1.5), fasnb.VonMisesFisher(3, 0.5, 1)],
    ids=repr,
)
def test_many_draws_average_to_the_correlation(model):
    h = fasnb.plane_waves(TILTED, model, paths=4, draws=8000, rng=0)
    expected = model.correlation(TILTED.positions[:, None] - TILTED.positions)
    np.testing.assert_allclose(h.T @ h.conj() / len(h), expected, atol=0.04)


def test_the_half_wavelength_array_of_a_grid():
    ports = Ports.grid((1.2, 0.5), (13, 6))
    chosen = ports.positions[ports.half_wavelength(), ::2]
    np.testing.assert_allclose(chosen, [[x, z] for z in (0, 0.5) for x in (0, 0.5, 1)])
