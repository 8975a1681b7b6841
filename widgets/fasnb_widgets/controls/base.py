"""Inputs with a label, a line of help and a place for the reason why a value was refused."""

from collections import deque
from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from typing import Any, TypeAlias

import ipywidgets as ipw

from fasnb import _notes
from fasnb_widgets.text import explain, html, paragraph, paragraphs

Read: TypeAlias = Callable[[], Any]
Write: TypeAlias = Callable[[Any], object]
Factories: TypeAlias = dict[str, Callable[[], "Control"]]


def always() -> bool:
    """Say that a control applies to every scenario."""
    return True


class Control(ipw.Box):  # type: ignore[misc]
    """Inputs and their caption. It holds no state: it reads and writes its view's or scenario's."""

    lock: AbstractContextManager[Any] = nullcontext()
    after: Callable[[], None]

    def __init__(
        self, inputs: Sequence[ipw.Widget], help: str, applies: Read = always, wide: bool = False
    ) -> None:
        self.inputs = list(inputs)
        self.after = self.refresh
        self._help = paragraph(help, "help")
        self._applies = applies
        self._caption = html("caption", self._help)
        self._moving: ipw.Widget | None = None
        self._refreshing = False
        super().__init__([*inputs, self._caption])
        self._dom_classes = ["fasnb-control", *["fasnb-wide"] * wide]

    @property
    def message(self) -> str:
        """The HTML of the last refusal or notes, until the next change."""
        return str(self._caption.value).removeprefix(self._help)

    def attempt(self, action: Callable[[], object]) -> None:
        """Do what the user asked, or go back to the last good state and say why."""
        with self.lock:
            try:
                with _notes.collected() as notes:
                    action()
                message = paragraphs(notes, "note")
            except Exception as error:
                self._moving, message = None, explain(error)
            self.after()
            self._caption.value = self._help + message

    def refresh(self) -> None:
        """Show the current state."""
        self._caption.value = self._help
        if not self._applies():
            self.add_class("fasnb-hidden")
            return
        self.remove_class("fasnb-hidden")
        self._refreshing = True
        try:
            self._display()
        finally:
            self._refreshing = False

    def _display(self) -> None:
        """Put the current value in the inputs."""

    def _bind(self, widget: ipw.Widget, write: Write) -> None:
        def changed(change: Any) -> None:
            with self.lock:
                if not self._refreshing:
                    self._moving = widget
                    self.attempt(partial(write, change.new))
                    self._moving = None

        widget.observe(changed, "value")


class Number(Control):
    """A slider, and a box in which any other value can be typed."""

    def __init__(
        self,
        label: str,
        help: str,
        span: tuple[float, float, float] | Callable[[], tuple[float, float, float]],
        read: Read,
        write: Write,
        applies: Read = always,
    ) -> None:
        self._span = span if callable(span) else lambda: span
        self._read = read
        self.slider = ipw.FloatSlider(description=label, readout=False)
        self.box = ipw.FloatText(description=label)
        super().__init__([self.slider, self.box], help, applies)
        self._sent: deque[float] = deque(maxlen=50)
        self._bind(self.slider, partial(self._slide, write))
        self._bind(self.box, write)

    def _display(self) -> None:
        value = float(f"{self._read():.5g}")
        low, high, step = self._span()
        self.box.value, self.box.step = value, step
        if self._moving is self.slider:  # never tug at a slider in the user's hand
            return
        # The browser moves a slider to its nearest step and reports that as the user's choice.
        notch = round(low + step * round((value - low) / step), 9)
        with self.slider.hold_sync(), self.slider.hold_trait_notifications():
            self.slider.min, self.slider.max = min(low, notch), max(high, notch)
            self.slider.step = step
            if round(self.slider.value, 9) != notch:
                self.slider.value = notch
                self._sent.append(notch)

    def _slide(self, write: Write, value: float) -> None:
        notch = round(value, 9)
        if notch != value and notch in self._sent:
            # Our own value, sent back by the browser with a rounding error: no move at all.
            while self._sent.popleft() != notch:
                pass
            self._moving = None
        else:
            self._sent.clear()
            write(notch)


class Choice(Control):
    """A menu of labelled values."""

    def __init__(
        self,
        label: str,
        help: str,
        options: Mapping[str, Any] | Callable[[], Mapping[str, Any]],
        read: Read,
        write: Write,
        applies: Read = always,
    ) -> None:
        self._options = options if callable(options) else lambda: options
        self._read = read
        self.menu = ipw.Dropdown(description=label)
        super().__init__([self.menu], help, applies)
        self._bind(self.menu, write)

    def _display(self) -> None:
        options, value = dict(self._options()), self._read()
        if value not in options.values():
            options[str(value)] = value
        if self.menu.options != tuple(options.items()):
            self.menu.options = tuple(options.items())
        self.menu.value = value


class Checks(Control):
    """A tick box for each of some names; the state is the tuple of those that are ticked."""

    def __init__(self, labels: Mapping[str, str], help: str, read: Read, write: Write) -> None:
        self._read = read
        self.boxes = {n: ipw.Checkbox(description=text, indent=False) for n, text in labels.items()}
        super().__init__(list(self.boxes.values()), help, wide=len(labels) > 1)

        def tick(name: str, on: bool) -> None:
            write((*(other for other in read() if other != name), *[name] * on))

        for name, box in self.boxes.items():
            self._bind(box, partial(tick, name))

    def _display(self) -> None:
        for name, box in self.boxes.items():
            box.value = name in self._read()


class Buttons(Control):
    """A button for each labelled action, after any other inputs."""

    def __init__(
        self,
        actions: Mapping[str, Callable[[], object]],
        help: str,
        before: Sequence[ipw.Widget] = (),
    ) -> None:
        self.buttons = {label: ipw.Button(description=label) for label in actions}
        super().__init__([*before, *self.buttons.values()], help, wide=True)
        for button in self.buttons.values():
            button.on_click(lambda button: self.attempt(actions[button.description]))


def attribute(owner: object, name: str) -> tuple[Read, Write]:
    """Return the functions that read and write an attribute."""
    return partial(getattr, owner, name), partial(setattr, owner, name)
