"""What a benchmark yields, and its Markdown."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Table:
    """Any table. `failed` marks a wrong answer or a missed target."""

    header: Sequence[str]
    rows: Sequence[Sequence[object]]
    failed: bool = False

    def __str__(self) -> str:
        lines = [self.header, ["---"] * len(self.header), *self.rows]
        return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


@dataclass(frozen=True)
class Row:
    """A job and its baseline, timed in the same run.

    `target` is the least acceptable `baseline_seconds / seconds`: 100 for "100 times faster", 1/5
    for "at most 5 times as long", None for no target. `answers` says how the two results compare,
    and `agree` whether that, and any other condition such as a memory bound, is good enough.
    """

    job: str
    seconds: float
    baseline: str
    baseline_seconds: float
    target: float | None
    answers: str
    agree: bool = True

    @property
    def speedup(self) -> float:
        """The baseline's time over the job's."""
        return self.baseline_seconds / self.seconds

    @property
    def met(self) -> bool:
        """Whether the job is both right and fast enough."""
        return bool(self.agree and self.speedup >= (self.target or 0))


def timings(rows: Iterable[Row]) -> Table:
    """Set rows out as a table, which gives each measurement once."""
    rows, shown = list(rows), set()

    def once(seconds: float) -> str:
        repeated = seconds in shown
        shown.add(seconds)
        return "as above" if repeated else duration(seconds)

    header = ["Job", "Time", "Baseline", "Its time", "Ratio", "Target", "Answers", "Met"]
    cells = [
        [
            row.job,
            once(row.seconds),
            row.baseline,
            once(row.baseline_seconds),
            _ratio(row.speedup),
            "" if row.target is None else _ratio(row.target),
            row.answers,
            verdict(row.met),
        ]
        for row in rows
    ]
    return Table(header, cells, failed=not all(row.met for row in rows))


def duration(seconds: float) -> str:
    """Return a time to three digits, with its unit."""
    return f"{_digits(seconds * 1e3)} ms" if seconds < 1 else f"{_digits(seconds)} s"


def verdict(met: bool) -> str:
    """Return the word for a table's last column."""
    return "yes" if met else "**no**"


def _ratio(speedup: float) -> str:
    if speedup == 1:
        return "no slower"
    return f"{_digits(speedup)}× faster" if speedup > 1 else f"{_digits(1 / speedup)}× as long"


def _digits(value: float) -> str:
    return f"{float(f'{value:.3g}'):,g}"
