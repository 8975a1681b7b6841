"""Print an outage curve, as a table, CSV or JSON.

The setting is that of Fig. 10, or of the scenario file, changed by the flags. For example:

  fasnb outage --grid 4x3 60x45 --model clarke --users 5 --db -10 0 10
  fasnb outage lab.json --curves block simulation --format csv
"""

import argparse
import csv
import dataclasses
import json
import math
import sys
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from fasnb import _checks, _notes
from fasnb._types import Floats
from fasnb.blocks import SIZINGS
from fasnb.files import read_correlation, read_ports, read_setting, to_json
from fasnb.files._document import model_from_document
from fasnb.files.ports import UNITS
from fasnb.link import SWITCHINGS
from fasnb.ports import Ports
from fasnb.propagation import MODELS
from fasnb.setting import Setting
from fasnb.simulation import simulate, simulate_tail
from fasnb.sweeps import FORMULAS
from fasnb.units import from_db

Columns: TypeAlias = dict[str, Floats]

_MAX_THRESHOLDS = 10_000
_CURVES = [*(name for name in FORMULAS if name != "gain"), "simulation", "tail"]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the arguments of `fasnb outage`."""
    parser.add_argument("scenario", nargs="?", metavar="SCENARIO", help="a scenario file (JSON)")

    group = parser.add_argument_group("antenna")
    add = group.add_mutually_exclusive_group().add_argument
    add("--line", nargs=2, type=float, metavar=("W", "N"), help="N ports on W wavelengths")
    add("--grid", nargs=2, type=_pair, metavar=("WXxWZ", "NXxNZ"), help="such as 4x3 60x45")
    add("--ports", metavar="FILE", help="a file of port positions")
    add("--matrix", metavar="FILE", help="a file with a correlation matrix")
    add = group.add_argument
    add("--unit", choices=UNITS, help="the unit of --ports")
    add("--frequency", type=float, metavar="HZ", help="the carrier, for --ports in mm, cm or m")
    add("--variable", metavar="NAME", help="the array or sheet to read from the file")

    add = parser.add_argument_group("propagation").add_argument
    add("--model", choices=MODELS)
    add("--span", type=float, metavar="RAD", help="the full angle of a sector")
    add("--kappa", type=float, help="the concentration of von-mises-fisher")
    add("--azimuth", type=float, metavar="RAD", help="its mean azimuth (default: pi/2)")
    add("--polar", type=float, metavar="RAD", help="its mean polar angle (default: pi/2)")

    add = parser.add_argument_group("block model").add_argument
    add("--mu2", type=float, help="the correlation inside a block")
    add("--threshold", type=float, help="each eigenvalue above this gets a block")
    add("--sizing", choices=SIZINGS)

    add = parser.add_argument_group("link").add_argument
    add("--users", type=int, metavar="U")
    add("--snr-db", type=float, metavar="DB", help="the mean SNR at a port")
    add("--m", type=int, help="the Nakagami parameter")
    add("--rice", type=float, metavar="K", help="the Rician K factor, linear")
    add("--switching", choices=SWITCHINGS)

    group = parser.add_argument_group("output")
    add = group.add_mutually_exclusive_group().add_argument
    add("--db", nargs="+", type=float, help="SIR thresholds in dB")
    add(
        "--db-range",
        nargs=3,
        type=float,
        default=[-10, 20, 2],
        metavar=("FROM", "TO", "STEP"),
        help="evenly spaced thresholds in dB (default: -10 20 2)",
    )
    add = group.add_argument
    add(
        "--curves",
        nargs="+",
        choices=_CURVES,
        default=["block"],
        metavar="NAME",
        help=f"any of {', '.join(_CURVES)} (default: block)",
    )
    add("--samples", type=float, default=1e6, help="draws for simulation (default: 1e6)")
    add("--seed", type=int, default=0, help="for simulation and tail (default: 0)")
    add("--format", choices=_WRITERS, default="table")


def run(args: argparse.Namespace) -> None:
    """Print the curves. Notes go to standard error."""
    with _notes.collected() as notes:
        setting = _with_propagation(_with_antenna(_with_link_and_blocks(args), args), args)
        columns = _columns(setting, args)
    for note in notes:
        print(f"fasnb outage: note: {note}", file=sys.stderr)
    _WRITERS[args.format](columns, setting)


def _pair(text: str) -> tuple[float, float]:
    try:
        x, z = map(float, text.lower().split("x"))
    except ValueError:
        raise argparse.ArgumentTypeError(f"must be two numbers as in 4x3, got {text!r}") from None
    return x, z


def _given(args: argparse.Namespace, *names: str) -> dict[str, Any]:
    return {name: getattr(args, name) for name in names if getattr(args, name) is not None}


def _with_link_and_blocks(args: argparse.Namespace) -> Setting:
    setting = Setting() if args.scenario is None else read_setting(args.scenario)
    link = _given(args, "users", "m", "rice", "switching")
    if args.snr_db is not None:
        link["snr"] = float(from_db(_checks.number("--snr-db", args.snr_db, -300, 300)))
    return setting.replace(
        link=dataclasses.replace(setting.link, **link), **_given(args, "mu2", "threshold", "sizing")
    )


def _with_antenna(setting: Setting, args: argparse.Namespace) -> Setting:
    options = _given(args, "unit", "frequency", "variable")
    if args.ports is not None:
        return setting.replace(ports=read_ports(args.ports, **options), measured=None)
    if args.matrix is not None:
        setting = setting.replace(
            measured=read_correlation(args.matrix, variable=options.pop("variable", None))
        )
    if options:
        raise ValueError(
            f"--{next(iter(options))} describes the file of --ports, but none is given."
        )
    if args.line or args.grid:
        ports = Ports.line(*args.line) if args.line else Ports.grid(*args.grid)
        return setting.replace(ports=ports, measured=None)
    return setting


def _with_propagation(setting: Setting, args: argparse.Namespace) -> Setting:
    given = _given(args, "model", "span", "kappa", "azimuth", "polar")
    if not given:
        return setting
    if setting.measured is not None:
        raise ValueError(f"--{next(iter(given))} has no effect on a matrix from a file.")
    if "model" not in given:
        raise ValueError(f"--{next(iter(given))} needs the --model that it belongs to.")
    return setting.replace(propagation=model_from_document(given))


def _thresholds_db(args: argparse.Namespace) -> Floats:
    if args.db:
        return np.array([_checks.number("--db", each, -300, 300) for each in args.db])
    start = _checks.number("FROM", args.db_range[0], -300, 300)
    stop = _checks.number("TO", args.db_range[1], start, 300)
    step = _checks.number("STEP", args.db_range[2], (stop - start) / _MAX_THRESHOLDS, above=True)
    steps = np.arange(math.floor((stop - start) / step + 1e-9) + 1)
    return np.asarray(np.round(start + step * steps, 12) + 0.0, float)  # + 0.0 makes -0 into 0


def _columns(setting: Setting, args: argparse.Namespace) -> Columns:
    columns = {"gamma_db": _thresholds_db(args)}
    gamma = from_db(columns["gamma_db"])
    for name in dict.fromkeys(args.curves):
        if name in FORMULAS:
            columns[name] = FORMULAS[name](setting, gamma)
            continue
        channel = setting.correlation, setting.link, gamma
        if name == "simulation":
            estimate = simulate(*channel, args.samples, rng=args.seed)
        else:
            estimate = simulate_tail(*channel, rng=args.seed)
        columns |= {
            name: estimate.value,
            f"{name}_low": estimate.low,
            f"{name}_high": estimate.high,
        }
    return columns


def _write_table(columns: Columns, _setting: Setting) -> None:
    cells = [
        [name, *(format(value, "g" if name == "gamma_db" else ".4e") for value in values)]
        for name, values in columns.items()
    ]
    aligned = [[cell.rjust(max(map(len, column))) for cell in column] for column in cells]
    print("\n".join("  ".join(row) for row in zip(*aligned, strict=True)))


def _write_csv(columns: Columns, _setting: Setting) -> None:
    rows = np.column_stack(list(columns.values())).tolist()
    csv.writer(sys.stdout, lineterminator="\n").writerows([columns, *rows])


def _write_json(columns: Columns, setting: Setting) -> None:
    lists = {
        name: [value if math.isfinite(value) else None for value in values.tolist()]
        for name, values in columns.items()
    }
    print(json.dumps(lists | {"scenario": json.loads(to_json(setting))}))


_WRITERS: dict[str, Callable[[Columns, Setting], None]] = {
    "table": _write_table,
    "csv": _write_csv,
    "json": _write_json,
}
