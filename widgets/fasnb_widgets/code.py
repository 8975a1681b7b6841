"""The lines of Python that rebuild a setting, for "Show the code"."""

import dataclasses
import textwrap
from typing import Any

from fasnb import AngularDensity, Ports, Setting

_MOST_POSITIONS = 200


def opening(setting: Setting) -> list[str]:
    """Return the lines that define `setting`, exactly."""
    imports = ["import numpy as np", "import fasnb", ""]
    if setting.measured or (not setting.ports.count and len(setting.ports) > _MOST_POSITIONS):
        return [
            *imports,
            "# The data are too long to print. Save them first, with Save in the studio",
            '# or with fasnb.save_setting(scenario.setting, "scenario.json").',
            'setting = fasnb.read_setting("scenario.json")',
        ]
    own_model = isinstance(setting.propagation, AngularDensity)
    fields = {
        "ports": _ports(setting.ports),
        "propagation": "model" if own_model else _call(setting.propagation),
        **{name: repr(getattr(setting, name)) for name in ("mu2", "threshold", "sizing")},
        "link": _call(setting.link),
        **{name: repr(getattr(setting, name)) for name in ("gamma", "target")},
    }
    return [
        *imports,
        *(["# model is the AngularDensity that you gave the scenario."] if own_model else []),
        "setting = fasnb.Setting(",
        *(f"    {name}={value}," for name, value in fields.items()),
        ")",
    ]


def _ports(ports: Ports) -> str:
    if ports.layout == "line":
        return f"fasnb.Ports.line({ports.width[0]!r}, {len(ports)})"
    if ports.layout == "grid":
        return f"fasnb.Ports.grid({ports.width!r}, {ports.count!r})"
    listed = textwrap.wrap(repr(ports.positions.tolist()), 80, break_on_hyphens=False)
    return "fasnb.Ports(\n        " + "\n        ".join(listed) + "\n    )"


def _call(value: Any) -> str:
    """Return the call that makes a dataclass, without the arguments left at their defaults."""
    arguments = [
        f"{field.name}={getattr(value, field.name)!r}"
        for field in dataclasses.fields(value)
        if getattr(value, field.name) != field.default
    ]
    package = "fasnb." if type(value).__module__.startswith("fasnb.") else ""
    return f"{package}{type(value).__name__}({', '.join(arguments)})"
