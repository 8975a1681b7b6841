"""What one seed gives on antennas whose eigenvectors a solver is free to choose."""

import numpy as np

import fasnb
from fasnb import Clarke, Correlation, Jakes, Ports, Sector


def correlations():
    """Yield each case's name, its correlation and a threshold where outage is common."""
    square = Correlation(Ports.grid((1, 1), (7, 7)), Clarke())
    angles = np.linspace(0, 2 * np.pi, 320, endpoint=False)
    ring = Ports(0.7 * np.column_stack([np.cos(angles), np.sin(angles)]))
    yield "line", Correlation(Ports.line(5, 100), Jakes()), 8
    yield "plateau of near-equal eigenvalues", Correlation(Ports.line(12, 50), Clarke()), 12
    yield "independent ports", Correlation(Ports.line(7.5, 16), Clarke()), 4
    yield "square", square, 10
    yield "nearly square", Correlation(Ports.grid((1, 1 + 1e-7), (7, 7)), Clarke()), 10
    yield "complex", Correlation(Ports.grid((1, 1), (6, 6)), Sector(1.0)), 4
    yield "free ring, all in pairs", Correlation(ring, Clarke()), 10
    yield "measured", Correlation.from_matrix(square.matrix()), 10
    yield "measured blocks", Correlation.from_matrix(fasnb.BlockModel([4] * 4, 0.9).matrix()), 3


def results():
    """Return each case's outages in 1e5 samples, one channel, and sums of its factor's modes."""
    link = fasnb.Link(users=3)
    return {
        name: {
            "outages": int(fasnb.simulate(corr, link, gamma, 10**5, rng=0).outages),
            "signal": fasnb.draw_channel(corr, link, rng=0).signal.tolist(),
            "cuts": [corr.factor([1], rank).sum().real for rank in range(1, 13)],
        }
        for name, corr, gamma in correlations()
    }
