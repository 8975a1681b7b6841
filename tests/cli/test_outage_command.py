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


def test_a_tail_that_was_not_reached_is_a_bound_and_never_0(outage):
    flags = "--line 0 1 --users 2 --db -90 -10 --curves tail --floor 1e-4 --format "
    printed = outage(flags + "json")
    result = json.loads(printed.out)
    assert result["tail"] == [None, pytest.approx(1 / 11, rel=0.4)]
    assert 1e-9 < result["tail_high"][0] < 1e-3
    assert "tail reached no outage at 1 of 2 values" in printed.err
    assert outage(flags + "csv").out.splitlines()[1].startswith("-90.0,,0.0,")
    assert outage(flags + "table").out.splitlines()[1].split()[1].startswith("<")


def test_a_sweep_records_what_it_takes_to_repeat_it(outage):
    fasnb.save_setting(fasnb.Setting(propagation=fasnb.VonMisesFisher(1)), "lab.json")
    result = json.loads(
        outage(
            "lab.json --width 2 --density 5 --kappa 2 --polar-deg 60 --over azimuth --values 30 90 "
            "--db 10 --curves truth block --samples 500 --seed 4 --format json"
        ).out
    )
    setting = fasnb.from_json(json.dumps(result["scenario"]))
    model = fasnb.VonMisesFisher(2, polar=np.radians(60))
    assert setting == fasnb.Setting(fasnb.Ports.line(2, 10), model, gamma=10)
    assert (result["seed"], result["fasnb_version"]) == (4, fasnb.__version__)
    values, how = np.radians(result["azimuth_deg"]), {"samples": result["samples"], "rng": 4}
    curves = fasnb.outage_curves(setting, "azimuth", values, ["block", "truth"], **how)
    assert [result[name] for name in curves] == [curves[name].tolist() for name in curves]


def test_a_gap_in_a_sweep_is_an_empty_cell_and_a_note(outage):
    printed = outage("--over threshold --values 1 500 --format csv")
    assert printed.out.splitlines()[2] == "500.0,"
    assert "note: At ρth = 500: Block model: No eigenvalue" in printed.err


def test_the_constant_model_follows_the_propagation(outage):
    jakes, clarke = (
        float(outage(f"--model {model} --db 5 --curves constant").out.split()[-1])
        for model in ("jakes", "clarke")
    )
    assert clarke > 1.01 * jakes


def test_a_workspace_a_stack_and_snapshots_are_read(outage, tmp_path):
    setting = fasnb.Setting(mu2=0.9)
    (tmp_path / "lab.json").write_text(fasnb.Workspace(setting, {"tab": "outage"}).to_json())
    assert outage("lab.json").out == outage("--mu2 0.9").out
    np.save("stack.npy", [np.ones((2, 2)), np.eye(2), np.ones((2, 2))])
    np.save("snapshots.npy", np.tile([[1, 1], [1, -1], [-1, 1], [-1, -1]], (100, 1)))
    for flags in ("stack.npy --index 1", "snapshots.npy --snapshots rows"):
        printed = outage(f"--matrix {flags} --users 2 --db 0")
        assert float(printed.out.split()[-1]) == pytest.approx(0.25)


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
        ("--db-range 10 0 1", "TO must be 10 or more"),
        ("--model sector", "needs the field 'span'"),
        ("--model clarke --kappa 1", "clarke has no field 'kappa'"),
        ("--span 1", "--span needs the --model"),
        ("--unit mm", "--unit describes the file of --ports"),
        ("--grid 1x1 4x4 --model clarke --curves constant", "line of ports only"),
        ("--grid 1x1 4x4 --model clarke --curves block constant", "line of ports only"),
        ("--index 1", "--index describes the file of --matrix"),
        ("--height 2", "Only a grid has a height"),
        ("--over users --db 0 3", "there is one threshold"),
        ("--values 1 2 --db 0", "add --over"),
        ("--over kappa", "kappa belongs to VonMisesFisher"),
        ("--snr-db 1e9", "Mean SNR (dB) must be from -300 to 300"),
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


def test_a_reader_that_closes_the_pipe_gets_no_complaint():
    command = [sys.executable, "-m", "fasnb", "outage", "--db", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)
