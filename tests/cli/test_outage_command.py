import csv
import io
import json
import shlex
import subprocess
import sys

import numpy as np
import pytest

import fasnb
from fasnb.cli import main


@pytest.fixture
def outage(capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)

    def run(flags, status=0):
        assert main(["outage", *shlex.split(flags)]) == status
        return capsys.readouterr()

    return run


def test_the_table_is_the_curve_of_figure_10(outage):
    header, *rows = outage("").out.splitlines()
    table = np.loadtxt(rows)
    assert header.split() == ["gamma_db", "block"]
    assert table[:, 0].tolist() == list(range(-10, 21, 2))
    setting = fasnb.Setting()
    expected = fasnb.outage(setting.blocks, setting.link, fasnb.from_db(table[:, 0]))
    np.testing.assert_allclose(table[:, 1], expected, rtol=1e-4)


def test_every_flag_reaches_the_setting(outage):
    result = json.loads(
        outage(
            "--grid 2x1 8x4 --model von-mises-fisher --kappa 3 --azimuth 1 --mu2 0.9 --threshold "
            "0.5 --sizing exact --users 4 --snr-db 20 --m 2 --switching fast --db -3 --format json"
        ).out
    )
    setting = fasnb.Setting(
        fasnb.Ports.grid((2, 1), (8, 4)),
        fasnb.VonMisesFisher(3, azimuth=1),
        mu2=0.9,
        threshold=0.5,
        sizing="exact",
        link=fasnb.Link(users=4, snr=100, m=2, switching="fast"),
    )
    assert fasnb.from_json(json.dumps(result["scenario"])) == setting
    assert (
        result["block"] == fasnb.outage(setting.blocks, setting.link, fasnb.from_db([-3])).tolist()
    )


def test_flags_change_a_scenario_file_and_csv_keeps_every_digit(outage):
    saved = fasnb.Setting(fasnb.Ports.line(1, 10), link=fasnb.Link(users=2, snr=10))
    fasnb.save_setting(saved, "lab.json")
    text = outage(
        "lab.json --users 4 --db-range 0 0.3 0.1 --curves simulation block --samples 1e4 --seed 7 "
        "--format csv"
    ).out
    rows = list(csv.DictReader(io.StringIO(text)))
    columns = {name: [float(row[name]) for row in rows] for name in rows[0]}
    link, gamma = fasnb.Link(users=4, snr=10), fasnb.from_db([0, 0.1, 0.2, 0.3])
    estimate = fasnb.simulate(saved.correlation, link, gamma, 10**4, rng=7)
    assert columns == {
        "gamma_db": [0, 0.1, 0.2, 0.3],
        "simulation": estimate.value.tolist(),
        "simulation_low": estimate.low.tolist(),
        "simulation_high": estimate.high.tolist(),
        "block": fasnb.outage(saved.blocks, link, gamma).tolist(),
    }


def test_the_tail_of_one_port_holds_the_exact_answer(outage):
    result = json.loads(outage("--line 0 1 --users 2 --db -30 --curves tail --format json").out)
    assert result["tail"][0] == pytest.approx(1 - 1 / 1.001, rel=0.3)


def test_files_and_their_notes(outage, tmp_path):
    (tmp_path / "covariance.txt").write_text("4 0\n0 9")
    printed = outage("--matrix covariance.txt --users 2 --db 0 --format json")
    assert json.loads(printed.out)["block"] == pytest.approx([0.25])
    assert "note: covariance.txt: The matrix is a covariance" in printed.err

    (tmp_path / "ports.csv").write_text("x\n0\n50")
    printed = outage("--ports ports.csv --unit mm --frequency 2997924580 --format json")
    assert json.loads(printed.out)["scenario"]["ports"]["positions"][1][0] == pytest.approx(0.5)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--users 0", "users must be from 1"),
        ("--line 5 2.5", "count must be a whole number"),
        ("--threshold 500", "No eigenvalue is above"),
        ("--db nan", "--db must be a finite number"),
        ("--db-range 0 10 0", "STEP must be above"),
        ("--db-range 10 0 1", "TO must be from 10"),
        ("--model sector", "needs the field 'span'"),
        ("--model clarke --kappa 1", "clarke has no field 'kappa'"),
        ("--span 1", "--span needs the --model"),
        ("--unit mm", "--unit describes the file of --ports"),
        ("--grid 1x1 4x4 --model clarke --curves constant", "line of ports only"),
        ("missing.json", "missing.json"),
    ],
)
def test_bad_input_gives_one_line_and_no_output(outage, flags, message):
    printed = outage(flags, status=2)
    (line,) = printed.err.splitlines()
    assert message in line
    assert not printed.out


def test_as_a_process_it_loads_no_jupyter_plot_or_file_library():
    command = [sys.executable, "-X", "importtime", "-m", "fasnb", "outage", "--db", "0"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    loaded = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "numpy" in loaded
    assert not loaded & {"h5py", "ipywidgets", "matplotlib", "openpyxl", "traitlets", "voila"}
    assert done.stdout.split()[:3] == ["gamma_db", "block", "0"]
