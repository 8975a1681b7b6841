"""The states that Undo and Redo go through."""

from typing import Generic, TypeVar

State = TypeVar("State")

_LONGEST = 200  # steps


class History(Generic[State]):
    """A list of states with a current one."""

    def __init__(self, first: State) -> None:
        self._states, self._index = [first], 0
        self._gesture: object = None

    @property
    def current(self) -> State:
        """The state that was last recorded or stepped to."""
        return self._states[self._index]

    def record(self, state: State, gesture: object = None) -> None:
        """Add a state that differs from the current one. All those of one gesture are one step."""
        if state == self.current:
            return
        same = gesture is not None and gesture == self._gesture
        kept = self._states[: self._index if same else self._index + 1]
        self._states = [*kept[-_LONGEST:], state]
        self._index, self._gesture = len(self._states) - 1, gesture

    def can_step(self, by: int) -> bool:
        """Say whether there is a state that many steps ahead, or back if negative."""
        return 0 <= self._index + by < len(self._states)

    def step(self, by: int) -> State:
        """Move ahead or back if there is somewhere to go, and return the current state."""
        if self.can_step(by):
            self._index, self._gesture = self._index + by, None
        return self.current
