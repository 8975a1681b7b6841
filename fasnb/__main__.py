"""Runs the `fasnb` command as `python -m fasnb`."""

import sys

from fasnb.cli import main

if __name__ == "__main__":
    sys.exit(main())
