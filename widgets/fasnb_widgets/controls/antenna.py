"""Controls for the ports: layout, size, and density or count."""

from functools import partial

from fasnb import Clarke, Jakes, Ports, _checks, _notes
from fasnb_widgets.controls.base import Choice, Control, Factories, Number, attribute
from fasnb_widgets.scenario import Scenario

_LAYOUTS = {"Line (1D)": "line", "Grid (2D)": "grid", "Free": "free"}
_WIDEST = {"line": (20,), "grid": (8, 6)}  # the sliders' ends, in wavelengths
_DENSEST = 30
_MOST_TO_GRAB = 60


class _Antenna:
    """Turns one changed number into new ports, and remembers the layouts that were left."""

    def __init__(self, scenario: Scenario, keep_count: bool) -> None:
        self.scenario = scenario
        self.keep_count = keep_count
        self._density = 20.0
        self._left: dict[str, Ports] = {}
        self._offered: Ports | None = None

    @property
    def ports(self) -> Ports:
        ports: Ports = self.scenario.ports
        return ports

    def has_axis(self, axis: int) -> bool:
        return self.scenario.measured is None and axis < len(self.ports.count)

    @property
    def density(self) -> float:
        # Counts are rounded. Keeping the density that was asked for, for as long as it explains
        # them, stops it drifting while the size slider moves.
        ports = self.ports
        if ports.density and max(1, round(self._density * ports.width[0])) != ports.count[0]:
            self._density = ports.density
        return self._density

    @density.setter
    def density(self, value: float) -> None:
        self.scenario.ports = self.ports.resized(density=value)
        self._density = value

    def set_width(self, axis: int, value: float) -> None:
        width = list(self.ports.width)
        width[axis] = _checks.number("The size", value, 0, above=True)
        counts = [max(1, round(self.density * side)) for side in width]
        self.scenario.ports = Ports._regular(width, self.ports.count if self.keep_count else counts)

    def set_count(self, axis: int, value: int) -> None:
        count = list(self.ports.count)
        count[axis] = value
        self.scenario.ports = Ports._regular(self.ports.width, count)

    @property
    def layout(self) -> str:
        return str(self.ports.layout)

    @layout.setter
    def layout(self, layout: str) -> None:
        if self.ports == self._offered:  # untouched, so next time start from the latest layout
            self._left.pop(self.layout, None)
        else:
            self._left[self.layout] = self.ports
        self._offered = None if layout in self._left else self._first(layout)
        changes = {"ports": self._offered or self._left[layout]}
        if layout == "grid" and isinstance(self.scenario.propagation, Jakes):
            self.scenario.update(**changes, propagation=Clarke())
            _notes.warn("The propagation is now Clarke's: Jakes's ring does not suit a plane.")
        else:
            self.scenario.update(**changes)

    def _first(self, layout: str) -> Ports:
        """Return a layout of a new kind that resembles the current one."""
        ports = self.ports
        if layout == "free":
            if len(ports) > _MOST_TO_GRAB and all(ports.width):
                ports = ports.resized(density=4 if ports.layout == "line" else 2)
            return Ports(ports.positions)
        length = min(max(round(float(ports.extent[0]), 1), 1), _WIDEST[layout][0])
        width = [length, 1.0][: len(_WIDEST[layout])]
        density = min(self.density, _DENSEST)
        return Ports._regular(width, [max(1, round(density * side)) for side in width])


def antenna_controls(scenario: Scenario, keep_count: bool) -> Factories:
    """Return how to make each control of the ports."""
    antenna = _Antenna(scenario, keep_count)

    def widest(axis: int) -> float:
        return _WIDEST[antenna.layout][axis]

    def width(axis: int, label: str, help: str) -> Control:
        return Number(
            label,
            help,
            lambda: (0.1, widest(axis), 0.1),
            lambda: antenna.ports.width[axis],
            partial(antenna.set_width, axis),
            lambda: antenna.has_axis(axis),
        )

    def count(axis: int, label: str, help: str) -> Control:
        return Number(
            label,
            help,
            lambda: (1, _DENSEST * widest(axis), 1),
            lambda: antenna.ports.count[axis],
            partial(antenna.set_count, axis),
            lambda: antenna.has_axis(axis),
        )

    return {
        "layout": lambda: Choice(
            "Layout",
            "Evenly spaced, or a few ports placed with the mouse.",
            _LAYOUTS,
            *attribute(antenna, "layout"),
        ),
        "width": lambda: width(0, "Length W (λ)", "The antenna's size along x, in wavelengths."),
        "height": lambda: width(1, "Height Wz (λ)", "The grid's size along z, in wavelengths."),
        "density": lambda: Number(
            "Port density N/W (per λ)",
            "Ports in a wavelength. A λ/2 array has 2.",
            (1, _DENSEST, 1),
            *attribute(antenna, "density"),
            lambda: antenna.has_axis(0),
        ),
        "count": lambda: count(0, "Ports N along x", "From end to end, both ends included."),
        "rows": lambda: count(1, "Rows Nz along z", "From the bottom edge to the top one."),
        "keep": lambda: Choice(
            "When the size changes, keep",
            "Whether a longer antenna gains ports or spreads them.",
            {"the port density": False, "the port count": True},
            *attribute(antenna, "keep_count"),
            lambda: antenna.has_axis(0),
        ),
    }
