"""The administrator's console with the whole network's lists. Each figure is this process's CPU time."""

from contextlib import closing
from time import process_time

from tests.api.console.admin import Administrator
from tests.benchmarks.importing import STAFF, STATIONS, _network
from tests.support import oversize
from tests.support.railway import Railway

PAGES = ("", "stations", "sections?q=road", "staff?page=400", "staff?q=s12&access=none", "slips", "certificates")


def measure(bench):
    with closing((railway := Railway(bench.new_database())).service):
        admin = Administrator(railway)
        files = [oversize.written("csv", rows) for rows in _network(1).values()]
        took = _cpu(lambda: [admin.imports(file) for file in files])
        bench.report(
            f"Previewing and confirming {STATIONS:,} stations, their sections and {STAFF:,} staff", f"{took:.1f} s"
        )
        bench.report("A process's first list of them", f"{_cpu(lambda: admin.get('/admin/staff')):.1f} s")
        took = max(min(_cpu(lambda page=page: admin.get(f"/admin/{page}")) for _ in range(3)) for page in PAGES)
        bench.report("The slowest of the administrator's lists after that", f"{took * 1000:.0f} ms")


def _cpu(work):
    started = process_time()
    work()
    return process_time() - started
