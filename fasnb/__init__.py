"""Fluid antenna systems and their spatial block-correlation model."""

from importlib import import_module
from typing import Any

_MODULES = (
    "units ports link propagation correlation blocks setting analysis simulation "
    "calibration sweeps design files"
).split()


def __getattr__(name: str) -> Any:
    for module in _MODULES:
        try:
            found = import_module(f"fasnb.{module}")
        except ModuleNotFoundError:
            continue
        if not name.startswith("_") and hasattr(found, name):
            return getattr(found, name)
    raise AttributeError(f"module 'fasnb' has no attribute {name!r}")
