"""Each job of fasnb beside a plain baseline: `python -m benchmarks [names]`.

To add a benchmark, add a module here whose name has no leading underscore. The first line of its
docstring is its title, and its `run()` yields `Row`s, which make one table of timings, and any
free-form `Table`s. With `ON_REQUEST = True` it runs only when it is named.
"""

from benchmarks._measure import peak_memory, timed
from benchmarks._tables import Row, Table, duration, verdict

__all__ = ["Row", "Table", "duration", "peak_memory", "timed", "verdict"]
