"""Ports, links, settings and units."""

import dataclasses
import subprocess
import sys

import numpy as np
import pytest

import fasnb
from fasnb import Link, Ports, Setting


def test_positions_are_always_x_y_z():
    assert Ports([1, 2]).positions.tolist() == [[1, 0, 0], [2, 0, 0]]
    assert Ports([[1, 2]]).positions.tolist() == [[1, 0, 2]]
    assert Ports([[1, 2, 3]]).positions.tolist() == [[1, 2, 3]]
    assert Ports.grid((1, 2), (2, 2)).positions.tolist() == [
        [0, 0, 0],
        [1, 0, 0],
        [0, 0, 2],
        [1, 0, 2],
    ]


def test_resizing_keeps_the_other_quantity():
    grid = Ports.grid((4, 3), (60, 45))
    assert grid.resized(density=2) == Ports.grid((4, 3), (8, 6))
    assert grid.resized(width=(1, 2)) == Ports.grid((1, 2), (15, 30))
    assert Ports.line(5, 100).resized(width=2, density=7.5) == Ports.line(2, 15)


def test_noise_follows_the_paper_unless_given():
    assert [Link(1).noise, Link(2).noise, Link(2, snr=4).noise] == [0.5, 0, 0.25]


def test_decibels_round_trip_to_the_ends():
    assert fasnb.to_db(fasnb.from_db([-np.inf, -3, np.inf])) == pytest.approx([-np.inf, -3, np.inf])


def test_a_setting_recomputes_only_what_a_change_touches():
    first = Setting()
    blocks = first.blocks
    assert first.replace(gamma=2).blocks is blocks
    assert first.replace(mu2=0.9).correlation is first.correlation
    assert first.replace(mu2=0.9).blocks.mu2 == 0.9
    assert len(first.replace(ports=Ports.line(1, 7)).correlation) == 7


@pytest.mark.parametrize(
    "value", [Ports.line(5, 100), Link(3), fasnb.Sector(1), Setting().blocks, Setting().correlation]
)
def test_values_are_immutable_hashable_and_brief(value):
    with pytest.raises(dataclasses.FrozenInstanceError):
        setattr(value, dataclasses.fields(value)[0].name, None)
    assert {value: 1}[value] == 1
    assert len(repr(value)) < 80
    assert "<td>" in value._repr_html_()


def test_arrays_of_values_are_read_only():
    setting = Setting()
    for array in (setting.ports.positions, setting.correlation.eigenvalues, setting.blocks.sizes):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0


@pytest.mark.parametrize(
    ("make", "reason"),
    [
        (lambda: Link(users=0), "users must be from 1 to 1,000, got 0"),
        (lambda: Link(users=2.5), "whole number"),
        (lambda: Link(users=True), "real number"),
        (lambda: Link(rice=1e30), "rice must be from 0 to 1,000,000"),
        (lambda: Link(snr=-3), "from_db"),
        (lambda: Link(switching="quick"), "'slow', 'fast'"),
        (lambda: Ports([]), "number of ports"),
        (lambda: Ports([0, np.nan]), "NaN"),
        (lambda: Ports([0, np.inf]), "finite"),
        (lambda: Ports([[0, 1], [2]]), "equal length"),
        (lambda: Ports(["a"]), "real numbers"),
        (lambda: Ports(np.zeros((2, 4))), "shape"),
        (lambda: Ports([0, 5000]), "in wavelengths"),
        (lambda: Ports.line(-1, 5), "width"),
        (lambda: Ports.grid(3, (2, 2)), "pair"),
        (lambda: Ports.grid((1, 1), (10**5, 10**5)), "number of ports"),
        (lambda: Ports([0, 1]).resized(density=3), "line or a grid"),
        (lambda: Setting(gamma=-5), r"from_db\(-5\)"),
        (lambda: Setting(target=1), "target"),
        (lambda: Setting(propagation=fasnb.Clarke), "Propagation"),
        (lambda: fasnb.to_db(-1), "0 or more"),
    ],
)
def test_bad_input_names_its_cause(make, reason):
    with pytest.raises((TypeError, ValueError), match=reason):
        make()


def test_importing_the_package_loads_no_widget_plot_or_jupyter_module():
    code = "import sys; from fasnb import *; print(*{name.split('.')[0] for name in sys.modules})"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "numpy" in loaded
    assert not {"ipywidgets", "bqplot", "matplotlib", "IPython", "traitlets", "h5py"} & set(loaded)
