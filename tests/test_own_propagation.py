"""A user's own propagation model works wherever the built-in ones do."""

from dataclasses import dataclass

import numpy as np
import pytest

import fasnb
from fasnb import Clarke, Correlation, Ports, Propagation, Setting

PORTS = Ports.line(2, 20)


def sinc(first, second):
    return np.sinc(2 * np.linalg.norm(first[:, None] - second, axis=-1))


class Plain(Propagation):
    def __init__(self):
        self.calls = 0

    def between(self, first, second):
        self.calls += 1
        return sinc(first, second)


@dataclass(frozen=True)
class Underscored(Propagation):
    def _between(self, first, second):
        return sinc(first, second)

    def _directions(self, count, ports, rng):
        return np.tile([0.0, 1.0, 0.0], (count, 1))

    def _check(self, ports):
        super()._check(ports)
        if len(ports) > 50:
            raise ValueError("Too many ports.")


class Mixin:
    def _between(self, first, second):
        return sinc(first, second)


class Mixed(Mixin, Propagation):
    pass


@pytest.mark.parametrize("kind", [Plain, Underscored, Mixed])
def test_it_gives_the_spectrum_of_the_same_built_in_model(kind):
    own, clarke = (Correlation(PORTS, model).eigenvalues for model in (kind(), Clarke()))
    assert own == pytest.approx(clarke, abs=1e-9)
    assert repr(kind()) == f"{kind.__name__}()"


def test_hooks_with_an_underscore_are_called_and_may_call_their_parents():
    class Halved(Clarke):
        def _between(self, first, second):
            return (super()._between(first, second) + 1) / 2

    assert Halved().correlation([0.5, 0, 0]) == pytest.approx(0.5)
    assert np.ptp(fasnb.plane_waves(PORTS, Underscored(), 3, rng=0).real) < 1e-12
    with pytest.raises(ValueError, match="Too many ports"):
        Correlation(Ports.line(2, 60), Underscored())


def test_a_missing_hook_is_named():
    with pytest.raises(TypeError, match=r"abstract method '?between"):
        type("Empty", (Propagation,), {})()
    with pytest.raises(ValueError, match=r"Plain gives a correlation .* directions\(self"):
        fasnb.plane_waves(PORTS, Plain(), 3)


@pytest.mark.parametrize("write", [fasnb.to_json, fasnb.to_query])
def test_a_scenario_refuses_it_by_name(write):
    with pytest.raises(ValueError, match="Plain is defined by Python code"):
        write(Setting(PORTS, Plain()))
