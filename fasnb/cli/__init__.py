"""The `fasnb` command.

Each subcommand is a module with `add_arguments(parser)` and `run(args)`, whose docstring is its
help. It imports Jupyter or matplotlib inside `run`, so that the other commands start quickly.
"""

import argparse
import sys
from collections.abc import Sequence
from importlib.metadata import version

from fasnb.cli import app, assign, figures, lab, mark, outage, sample

_COMMANDS = {
    "app": app,
    "assign": assign,
    "figures": figures,
    "lab": lab,
    "mark": mark,
    "outage": outage,
    "sample": sample,
}


def main(argv: Sequence[str] | None = None) -> int:
    """Run the `fasnb` command, and return its exit status: 0, or 2 after bad input."""
    args = _parse(list(sys.argv[1:] if argv is None else argv))
    try:
        _COMMANDS[args.command].run(args)
    except (OSError, ValueError) as error:
        print(f"fasnb {args.command}: error: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    return 0


def _parse(argv: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="fasnb",
        description="Fluid antenna systems: a studio, a course and their mathematics.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"fasnb {version('fasnb')}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, module in _COMMANDS.items():
        text = module.__doc__ or name
        module.add_arguments(
            commands.add_parser(
                name,
                help=text.splitlines()[0],
                description=text,
                formatter_class=argparse.RawDescriptionHelpFormatter,
                allow_abbrev=False,
            )
        )
    args, unknown = parser.parse_known_args(argv)
    if not unknown or "passed_on" not in args:
        return parser.parse_args(argv)
    # From the first unknown flag on, all is Jupyter's: in "--theme dark", dark is not our DIR.
    first = argv.index(unknown[0])
    args = parser.parse_args(argv[:first])
    args.passed_on = argv[first:]
    return args
