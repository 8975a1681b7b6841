"""Fluid antenna systems and their spatial block-correlation model."""

from importlib import import_module
from importlib.util import find_spec
from typing import Any

_MODULES = (
    "units ports link propagation correlation blocks setting analysis simulation "
    "calibration waves sweeps design files"
).split()


def __getattr__(name: str) -> Any:
    private = name.startswith("_") or find_spec(f"fasnb.{name}") is not None
    for module in [] if private else _MODULES:
        try:
            found = import_module(f"fasnb.{module}")
        except ModuleNotFoundError:
            continue
        if hasattr(found, name):
            return getattr(found, name)
    raise AttributeError(f"module 'fasnb' has no attribute {name!r}")
