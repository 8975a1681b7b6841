"""The one state that all views share."""

import threading
from typing import Any

from traitlets import Bunch, HasTraits, TraitType

from fasnb import Setting, _checks, _notes
from fasnb.correlation.correlation import modes_of

# Tighter than the package's limits, so that a page answers at once and stays under 1 GB.
MAX_USERS = 64
MAX_M = 8
MAX_WIDTH = 50
MAX_MODES = 2_500
MAX_PORTS_TIMES_MODES = 50_000_000


class _Field(TraitType[Any, Any]):
    """A trait that reads and writes the field of that name in the scenario's setting."""

    def get(self, obj: Any, cls: Any = None) -> Any:
        return getattr(obj.setting, str(self.name))

    def set(self, obj: Any, value: Any) -> None:
        if not self.read_only:
            obj.update(**{str(self.name): value})


class _Whole(TraitType[Setting, Setting]):
    """The trait for the setting itself."""

    def get(self, obj: Any, cls: Any = None) -> Any:
        return obj._setting

    def set(self, obj: Any, value: Setting) -> None:
        obj._adopt(value)


class Scenario(HasTraits):
    """An antenna, its surroundings, its block model and its link, as observable traits.

    Setting a trait moves the controls of every view on this scenario, and they move the traits.
    A change that is not valid raises, and leaves everything as it was.

    Parameters
    ----------
    setting : fasnb.Setting, optional
        Where to start; the default is Fig. 10's setting.
    **changes
        Any of the traits below, but the derived ones.

    Attributes
    ----------
    ports, propagation, mu2, threshold, sizing, link, gamma, target, measured
        As in `fasnb.Setting`. New ports or a new propagation put a measured matrix aside.
    setting : fasnb.Setting
        All of them in one value, to save or to load.
    correlation, blocks
        Derived and read-only; computed once for each change of what they depend on.

    Examples
    --------
    >>> from fasnb_widgets import Scenario
    >>> scenario = Scenario(mu2=0.95)
    >>> scenario.ports = fasnb.Ports.line(2, 40)
    >>> len(scenario.blocks.sizes)
    5
    """

    ports = _Field()
    propagation = _Field()
    mu2 = _Field()
    threshold = _Field()
    sizing = _Field()
    link = _Field()
    gamma = _Field()
    target = _Field()
    measured = _Field()
    correlation = _Field(read_only=True)
    blocks = _Field(read_only=True)
    setting = _Whole()

    def __init__(self, setting: Setting | None = None, **changes: Any) -> None:
        super().__init__()
        # Cells, controls and background jobs run in different threads; all take this lock.
        self._lock = threading.RLock()
        start = Setting() if setting is None else setting
        _checks.instance("setting", start, Setting)
        self._setting = start.replace(**changes)
        self._notes = _prepare(self._setting)

    def update(self, **changes: Any) -> None:
        """Change several traits at once, so that no view sees a state in between.

        Examples
        --------
        >>> from fasnb_widgets import Scenario
        >>> scenario = Scenario()
        >>> scenario.update(ports=fasnb.Ports.grid((2, 1), (40, 20)), propagation=fasnb.Clarke())
        >>> len(scenario.correlation)
        800
        """
        if changes.keys() & {"ports", "propagation"}:
            changes.setdefault("measured", None)
        with self._lock:
            self._adopt(self._setting.replace(**changes))

    def _adopt(self, new: Setting) -> None:
        _checks.instance("setting", new, Setting)
        with self._lock:
            old = self._setting
            if new == old:
                return
            notes = _prepare(new)
            if new.correlation is not old.correlation:
                self._notes = notes
            self._setting = new
            changes = {
                name: (getattr(old, name), getattr(new, name))
                for name, trait in self.traits().items()
                if isinstance(trait, _Field)
            }
            for name, (before, after) in {"setting": (old, new), **changes}.items():
                if before != after:
                    change = Bunch(name=name, old=before, new=after, owner=self, type="change")
                    self.notify_change(change)


def _prepare(setting: Setting) -> list[str]:
    """Compute what the views need, or raise; return the notes that this gave."""
    count = len(setting.measured or setting.ports)
    modes = count if setting.measured else modes_of(setting.ports)
    if modes > MAX_MODES or count * modes > MAX_PORTS_TIMES_MODES:
        raise ValueError(
            f"{count:,} ports with up to {modes:,} modes would not fit in a live page's memory. "
            "Use a smaller aperture or fewer ports, or call fasnb without the widgets."
        )
    _checks.number("In a live page, the size in λ", setting.ports.extent.max(), 0, MAX_WIDTH)
    _checks.whole("In a live page, users", setting.link.users, 1, MAX_USERS)
    _checks.whole("In a live page, m", setting.link.m, 1, MAX_M)
    with _notes.collected() as notes:
        _ = setting.blocks
    return notes
