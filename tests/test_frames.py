"""Ports from tables whose columns have names."""

import numpy as np
import pandas as pd
import pytest

from fasnb import Ports

X, Z = [0, 0.5, 2, 3], [1, 0.25, 0, -1]
EXPECTED = Ports(np.column_stack([X, Z]))


@pytest.mark.parametrize(
    "table",
    [
        pd.DataFrame({"z": Z, "x": X}),
        pd.DataFrame({"Port no": range(4), "Z (λ)": Z, "name": list("abcd"), "X position": X}),
        pd.DataFrame({"z": Z, "x": X, "unit": "wavelength"}, index=[7, 5, 3, 1]),
        pd.DataFrame({"z": Z, "x": X}).T,
        pd.DataFrame({"z": Z, "x": X}).convert_dtypes(),
        pd.DataFrame(np.column_stack([X, Z])),
        {"z": Z, "x": X},
        np.rec.fromarrays([Z, X], names="z,x"),
    ],
)
def test_columns_are_taken_by_name(table):
    assert Ports(table) == EXPECTED


def test_y_and_z_stay_y_and_z():
    assert Ports(pd.DataFrame({"x": [1], "y": [2]})) == Ports([[1, 2, 0]])
    assert Ports(pd.Series([1], name="z")) == Ports([[0, 0, 1]])


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"x": X, "gain": Z, "z": Z}, "Only x, y and z were read, not 'gain'"),
        ({"across": X, "up": Z}, "'across', 'up' were read as x and z"),
    ],
)
def test_other_names_are_noted(columns, message):
    with pytest.warns(UserWarning, match=message) as notes:
        assert Ports(pd.DataFrame(columns)) == EXPECTED
    assert notes[0].filename == __file__


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (pd.DataFrame({"x_mm": X}), "in wavelengths, but column 'x_mm' says mm"),
        (pd.Series(X, name="position (m)"), "says m"),
        (pd.DataFrame({"x": X, "unit": "cm"}), "says cm"),
        (pd.DataFrame({"x": X, "X": Z}), "'x' and 'X' are both x"),
        (pd.DataFrame({"x": [0, None]}), "Column 'x' must be numbers, got NaN"),
        (pd.DataFrame({"x": X, "z (yard)": Z}), r"unit of column 'z \(yard\)'"),
        ({"x": X, "z": Z[:2]}, "one value a port"),
    ],
)
def test_lengths_and_faults_are_refused(table, message):
    with pytest.raises(ValueError, match=message):
        Ports(table)
