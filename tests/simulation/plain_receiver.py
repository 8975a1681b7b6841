"""A real receiver straight from its definition, which shares no code with the package's."""

import numpy as np


def chosen_sinr(model, link, receiver, samples, seed=0):
    """Measure every user in every branch, choose a port, let the channels age, and use it."""
    rng, sigma, observed = np.random.default_rng(seed), model.matrix(), list(receiver.observed)
    values, vectors = np.linalg.eigh(sigma)
    root = (vectors * np.sqrt(values.clip(0)))[:, values > 1e-9]

    def white(rows, columns):
        return rng.normal(size=(*rows, samples, 2 * columns)).view(complex) / np.sqrt(2)

    def received(rows, mean, power):
        """Return these channels as the receiver takes them to be, and as they are in use."""
        early, fresh = (white(rows, root.shape[1]) @ root.T * np.sqrt(power) for _ in range(2))
        late = receiver.ageing * early + np.sqrt(1 - receiver.ageing**2) * fresh
        y = early[..., observed] + white(rows, len(observed)) / np.sqrt(receiver.pilot_snr)
        if not receiver.predict:
            return mean[observed] + y, mean + late
        of_y = (
            power * sigma[np.ix_(observed, observed)] + np.eye(len(observed)) / receiver.pilot_snr
        )
        return mean + y @ (power * sigma[:, observed] @ np.linalg.inv(of_y)).T, mean + late

    def sinr(wanted, others):
        others = others.sum(axis=0, keepdims=True) if link.switching == "fast" else others
        interference = link.interference * (abs(others) ** 2).sum(axis=(0, 1))
        return (abs(wanted) ** 2).sum(axis=0) / (interference + len(wanted) * link.noise + 1e-99)

    direct = np.full(len(sigma), np.sqrt(link.rice / (link.rice + 1)))
    if link.sight_azimuth is not None:  # in the horizontal plane, onto a line along x
        along = model.ports.positions[:, 0] * np.cos(link.sight_azimuth)
        direct = direct * np.exp(2j * np.pi * along)
    wanted = received([link.m * link.antennas], direct, 1 / (link.rice + 1))
    others = received([link.users - 1, link.m], np.zeros(len(sigma)), 1)
    known, true = map(sinr, wanted, others)
    best = known.argmax(axis=1)
    return true[np.arange(samples), best if receiver.predict else np.take(observed, best)]
