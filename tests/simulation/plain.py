"""A direct simulation from the full matrix, which shares no code with the package's."""

import numpy as np

import fasnb

LINKS = [
    fasnb.Link(1),
    fasnb.Link(1, snr=5, m=2, rice=1.5),
    fasnb.Link(2),
    fasnb.Link(4, snr=0.1),
    fasnb.Link(3, m=3),
    fasnb.Link(3, snr=4, rice=3),
    fasnb.Link(4, switching="fast"),
    fasnb.Link(3, snr=10, m=2, rice=0.5, switching="fast"),
]

_X = np.linspace(0, 1.5, 40)
_LAG = _X[:, None] - _X
MODELS = {
    "real": fasnb.Correlation(fasnb.Ports.line(1.5, 40), fasnb.Jakes()),
    "complex": fasnb.Correlation.from_matrix(np.sinc(_LAG) * np.exp(2j * _LAG)),
    "blocks": fasnb.BlockModel([5, 1, 3, 2], [0.9, 0.5, 1, 0]),
}


def best_sinr(sigma, link, samples, seed=0):
    """Draw every user's channel in every branch, and follow the definitions in Link."""
    rng = np.random.default_rng(seed)
    values, vectors = np.linalg.eigh(sigma)
    root = (vectors * np.sqrt(values.clip(0) / 2))[:, values > 1e-9]
    white = rng.standard_normal((link.users, link.m, samples, 2 * root.shape[1])).view(complex)
    h = white @ root.T
    wanted = (np.sqrt(link.rice) + h[0]) / np.sqrt(link.rice + 1)
    others = h[1:].sum(axis=0, keepdims=True) if link.switching == "fast" else h[1:]
    interference = (abs(others) ** 2).sum(axis=0).mean(axis=0)
    return ((abs(wanted) ** 2).mean(axis=0) / (interference + link.noise)).max(axis=1)


def standard_errors_apart(outages, samples, other_outages, other_samples):
    pooled = (outages + other_outages) / (samples + other_samples)
    error = np.sqrt(pooled * (1 - pooled) * (1 / samples + 1 / other_samples))
    return np.max(abs(outages / samples - other_outages / other_samples) / error)
