"""Long work, off the kernel's main thread: the newest request wins."""

import atexit
import os
import threading
import time
import weakref
from collections.abc import Callable
from typing import Any

import ipywidgets as ipw

from fasnb import _notes
from fasnb_widgets.text import explain, html, paragraph, paragraphs

_INTERVAL = 0.2  # seconds between updates of the page, and before the progress bar appears


class _CancelledError(Exception):
    """Unwinds work that nobody wants any more."""


class Run:
    """One request's line back to the page. Each method stops the work if it is out of date."""

    def __init__(self, job: "Job", work: Callable[["Run"], None]) -> None:
        self._job = job
        self.work = work
        self.dropped = threading.Event()
        self._next_update = time.monotonic() + _INTERVAL

    def publish(self, show: Callable[[], object]) -> None:
        """Call `show`, which may touch the view, while no control or other job does."""
        with self._job.lock:
            self.pause(0)
            show()

    def report(self, share: float, show: Callable[[], object] | None = None) -> None:
        """Move the progress bar and publish a partial result, a few times a second at most."""
        self.pause(0)
        if time.monotonic() >= self._next_update:
            self.publish(lambda: self._job.show_progress(share))
            if show is not None:
                self.publish(show)
            self._next_update = time.monotonic() + _INTERVAL

    def progress(self, share: float, _partial: object) -> None:
        """Serve as the `progress` argument of a fasnb function."""
        self.report(share)

    def pause(self, seconds: float = _INTERVAL) -> None:
        """Wait, so that a slider that is still moving does not start heavy work."""
        if self.dropped.wait(seconds):
            raise _CancelledError


class Job(ipw.Box):  # type: ignore[misc]
    """Runs one kind of work for a view, and is its progress bar, Cancel button and error line."""

    def __init__(self, title: str, lock: threading.RLock) -> None:
        self.lock = lock
        self.error: Exception | None = None
        self._title = title
        self._latest: Run | None = None
        self._pending: Run | None = None
        self._stopped = False
        # Voila runs the cells first and loads the widgets afterwards. A mark that is made in
        # between reaches the browser before its scales, and breaks the plot for good.
        self._held = os.environ.get("SERVER_SOFTWARE", "").startswith("voila")
        self._idle = threading.Event()
        self._idle.set()
        self._text = html("job-text")
        self._bar = ipw.FloatProgress(max=1)
        self._button = ipw.Button(description="Cancel")
        self._button.on_click(self._press)
        super().__init__([self._bar, self._text, self._button])
        self._show("idle")
        _JOBS.add(self)

    @property
    def busy(self) -> bool:
        """Whether work is running or waiting to."""
        return not self._idle.is_set()

    def start(self, work: Callable[[Run], None]) -> None:
        """Run `work` in the background, in place of whatever is running."""
        with self.lock:
            self.drop()
            self._latest = self._pending = Run(self, work)
            if not self._held:
                self.release()

    def release(self) -> None:
        """Let work begin, now that the page is ready for its results."""
        with self.lock:
            self._held = False
            if self._pending is not None and not self.busy:
                self._idle.clear()
                threading.Thread(target=self._serve, name=self._title, daemon=True).start()

    def drop(self) -> None:
        """Abandon the current work without a word."""
        with self.lock:
            if self._latest is not None:
                self._latest.dropped.set()
            self._pending = self.error = None
            self._show("idle")

    def cancel(self) -> None:
        """Stop the current work, keep what it has shown, and offer to run it again."""
        with self.lock:
            if self.busy and self._latest is not None and not self._latest.dropped.is_set():
                self.drop()
                self._show("stopped", paragraph(f"{self._title}: cancelled."))

    def wait(self, timeout: float | None = None) -> None:
        """Block until the work is over, and raise its error if it had one."""
        self.release()
        if not self._idle.wait(timeout):
            raise TimeoutError(f"{self._title}: still running after {timeout:g} s.")
        if self.error is not None:
            raise self.error

    def show_progress(self, share: float) -> None:
        """Show the bar at a share from 0 to 1."""
        self._bar.value = share
        self._show("running", paragraph(f"{self._title}: {share:.0%}"))

    def _serve(self) -> None:
        while True:
            with self.lock:
                run, self._pending = self._pending, None
                if run is None:
                    self._idle.set()
                    return
            error = None
            try:
                with _notes.collected() as notes:
                    run.work(run)
                message = paragraphs(notes, "note")
            except _CancelledError:
                continue
            except Exception as caught:
                if isinstance(caught, RuntimeError) and "shutdown" in str(caught):  # Python ends
                    continue
                error, message = caught, explain(caught)
            with self.lock:
                if not run.dropped.is_set():
                    self.error = error
                    self._show("done" if message else "idle", message)

    def _show(self, state: str, message: str = "") -> None:
        self._stopped = state == "stopped"
        self._text.value = message
        self._button.description = "Run again" if self._stopped else "Cancel"
        self._dom_classes = ["fasnb-job", f"fasnb-job-{state}"]

    def _press(self, _button: Any) -> None:
        if self._stopped and self._latest is not None:
            self.start(self._latest.work)
        else:
            self.cancel()


_JOBS: "weakref.WeakSet[Job]" = weakref.WeakSet()


@atexit.register
def _stop_all() -> None:
    """Let no thread be inside NumPy when Python is torn down."""
    for job in list(_JOBS):
        if job.busy and job._latest is not None:
            job._latest.dropped.set()
            job._idle.wait(2)
