"""A class on one `fasnb app`: thirty studios opened in the same instant, then twenty cold loads."""

import contextlib
import statistics
import time
from collections.abc import Iterator

from playwright.sync_api import Browser, expect

import fasnb
from benchmarks._tables import Table, duration, verdict
from tests.browser import pages, servers
from tests.browser.outage_check import READOUT, assert_shows

ON_REQUEST = True  # it takes many minutes and about 8 GB

_PATIENCE_MS = 600_000  # the browsers, which students bring along, share the server's cores
_OPEN_AT = "([url, when]) => void setTimeout(() => location.assign(url), when - Date.now())"


def run(sessions: int = 30, loads: int = 20) -> Iterator[Table]:
    """Yield what the server did. A page that fails to show its own curve raises."""
    with servers.voila_server() as server, pages.chromium() as browser:
        try:
            rows = [*_whole_class(server, browser, sessions), *_cold_loads(server, browser, loads)]
        except AssertionError as error:
            error.add_note(f"The server's log:\n{server.log()}")
            raise
        tracebacks = server.new_tracebacks().count("Traceback")
    rows.append(("Tracebacks in the server's log", tracebacks))
    rows.append(("All well", verdict(not tracebacks)))
    yield Table(["Measure", "Result"], rows, failed=bool(tracebacks))


def _setting(student: int) -> fasnb.Setting:
    """Return a setting whose curve no other student has."""
    width, users = 1 + student // 5 / 2, 3 + student % 5
    return fasnb.Setting(fasnb.Ports.line(width, 20 * width), link=fasnb.Link(users=users))


def _whole_class(server: servers.Server, browser: Browser, count: int) -> list[tuple[str, str]]:
    with contextlib.ExitStack() as stack:
        visits = [pages.guarded_page(browser) for _ in range(count)]
        students = [(stack.enter_context(visit), _setting(n)) for n, visit in enumerate(visits)]
        start = time.time() + 2 + count / 4  # by then every page has its orders
        for page, setting in students:
            url = f"{server.url}/voila/render/studio.ipynb?{fasnb.to_query(setting)}"
            page.evaluate(_OPEN_AT, [url, 1000 * start])
        for page, setting in students:
            assert_shows(page, setting, _PATIENCE_MS)
        drawn = time.time() - start
        asked = [page.evaluate("performance.timeOrigin") / 1000 for page, _ in students]
        for page, _ in students:
            expect(page.locator(READOUT)).to_contain_text("The truth", timeout=120_000)

        kernels = server.kernels()
        memory = [kernel.memory_full_info() for kernel in kernels]
        processor = statistics.mean(sum(kernel.cpu_times()[:2]) for kernel in kernels)
        own, work = server.process.memory_info().rss, sum(server.process.cpu_times()[:2]) / count
        start = time.perf_counter()
        for page, _ in students:
            pages.leave(page)
        servers.wait_until(lambda: not server.kernels(), "the kernels to go", 120)
        gone = time.perf_counter() - start
    return [
        ("From the first page's request to the last one's", duration(max(asked) - min(asked))),
        ("Sessions that drew their own right curve", f"{len(students)}, on {len(kernels)} kernels"),
        ("Until the last had drawn", duration(drawn)),
        ("Processor time of a kernel, until its simulation shows", duration(processor)),
        ("Processor time of the server, for each session", duration(work)),
        ("Memory of a kernel, resident", _megabytes([each.rss for each in memory])),
        ("Memory of a kernel, less what kernels share", _megabytes([each.uss for each in memory])),
        ("Memory of the server", f"{own / 1e6:.0f} MB"),
        ("From closing the first page until no kernel is left", duration(gone)),
    ]


def _cold_loads(server: servers.Server, browser: Browser, count: int) -> list[tuple[str, str]]:
    """Each load is a new visitor: an empty cache, no cookie and a new kernel."""
    times = []
    for _ in range(count):
        with pages.guarded_page(browser) as page:
            start = time.perf_counter()
            pages.open_in_voila(page, server.url, "studio.ipynb")
            assert_shows(page, fasnb.Setting())
            times.append(time.perf_counter() - start)
        servers.wait_until(lambda: not server.kernels(), "the kernel to go")
    spread = f"median {duration(statistics.median(times))}, slowest {duration(max(times))}"
    return [("Cold loads in a row that drew", f"{len(times)}"), ("Time of a cold load", spread)]


def _megabytes(sizes: list[int]) -> str:
    return f"mean {statistics.mean(sizes) / 1e6:.0f} MB, most {max(sizes) / 1e6:.0f} MB"
