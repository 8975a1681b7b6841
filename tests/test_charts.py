import csv
import io
import xml.etree.ElementTree as ET

import numpy as np
import pytest
from PIL import Image

import fasnb
from fasnb.charts import Axis, Chart, Heatmap, Series
from fasnb.charts.axes import limits_of, number, ticks

SETTING = fasnb.Setting(link=fasnb.Link(5), gamma=1 / 3)
LABEL = '=HYPERLINK("x") $a_{$ <b>'
CHART = Chart(
    "Outage",
    Axis("Threshold γ (dB)"),
    Axis("Outage", log=True),
    [
        Series("truth", [-1, 0], [0, 1 / 3], low=[0, 0.3], high=[0.01, 0.4]),
        Series("mine", [-1, 0, 1], [0.02, np.nan, 0.5], label=LABEL),
    ],
    setting=SETTING,
)


def rows(chart):
    return list(csv.DictReader(io.StringIO(chart.export("csv").decode("utf-8-sig"))))


def test_the_csv_has_exact_numbers_and_a_scenario_that_opens():
    first, second, *mine = rows(CHART)
    assert (float(first["Threshold γ (dB)"]), float(second["Outage"])) == (-1, 1 / 3)
    assert (second["low"], second["high"]) == ("0.3", "0.4")
    assert fasnb.from_json(first["settings"]) == SETTING
    assert [row["label"] for row in mine] == ["'" + LABEL] * 2


def test_a_heat_map_is_written_at_its_cells_centres():
    heatmap = Heatmap(np.array([[1.0, 2], [3, 4]]), (0, 2), (10, 30), "v", (0, 4))
    chart = Chart("Map", Axis("x"), Axis("y"), heatmap=heatmap)
    cells = [tuple(float(row[key]) for key in ("x", "y", "value")) for row in rows(chart)]
    assert cells == [(0.5, 15, 1), (1.5, 15, 2), (0.5, 25, 3), (1.5, 25, 4)]
    assert chart.export("pdf").startswith(b"%PDF")


def test_pictures_record_their_settings(tmp_path):
    CHART.save(tmp_path / "chart.PNG")
    with Image.open(tmp_path / "chart.PNG") as image:
        assert fasnb.from_json(image.text["Description"]) == SETTING
    description = ET.fromstring(CHART.export("svg")).find(".//{*}description")
    assert fasnb.from_json(description.text) == SETTING


def test_a_log_axis_fits_the_positive_values_only():
    assert limits_of(CHART)[1] == (0.01, 1)


def test_ticks_and_numbers_read_well():
    assert list(ticks(Axis("x"), (-0.25, 1)).values()) == ["0", "0.5", "1"]
    assert list(ticks(Axis("x", whole=True), (-0.5, 1.5))) == [0, 1]
    assert ticks(Axis("y", log=True), (1e-3, 1.5)) == {
        1e-3: "10⁻³",
        0.01: "10⁻²",
        0.1: "10⁻¹",
        1: "1",
    }
    shown = [number(value).replace("\xa0", " ") for value in (0, -0.01234, 1.26e-11, 21600)]
    assert shown == ["0", "−0.0123", "1.26 × 10⁻¹¹", "21,600"]


@pytest.mark.parametrize(
    ("make", "reason"),
    [
        (lambda: CHART["nothing"], "'truth', 'mine'"),
        (lambda: CHART.save("chart.jpeg"), "'svg', 'png'"),
        (lambda: Series("a", [1], [1j]), "real"),
        (lambda: Series("a", [1], [1], low=[0]), "both low and high"),
        (lambda: Chart("", Axis(""), Axis(""), [Series("a", 1, 1)] * 2), "name of its own"),
    ],
)
def test_bad_input_names_its_cause(make, reason):
    with pytest.raises(ValueError, match=reason):
        make()
