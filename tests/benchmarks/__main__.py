"""Runs the benchmarks, or those named, and prints one table. docs/operations/performance.md has the method."""

import argparse
import os
import platform
import signal
import sys
import tempfile
from pathlib import Path

from tests.benchmarks import (
    admin,
    growth,
    importing,
    journal,
    memory,
    printing,
    signing,
    supervision,
    throughput,
    timetable,
    waiting,
    workers,
)
from tests.benchmarks.bench import Bench
from tests.support.postgres import Postgres

BENCHMARKS = {
    "throughput": throughput.measure,
    "length": growth.measure_length,
    "journal": journal.measure,
    "late": journal.measure_the_past,
    "evidence": growth.measure_evidence,
    "signing": signing.measure,
    "printing": printing.measure,
    "report": supervision.measure_the_report,
    "register": supervision.measure_the_register,
    "memory": memory.measure,
    "waiting": waiting.measure,
    "workers": workers.measure,
    "timetable": timetable.measure,
    "admin": admin.measure,
    "import": importing.measure,
    "formats": importing.measure_formats,
    "limits": importing.measure_limits,
}


def main():
    parser = argparse.ArgumentParser(prog="make bench", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(BENCHMARKS))
    parser.add_argument("--only", choices=["sqlite", "postgresql"])
    parser.add_argument("--longest", type=int, default=1_000_000, help="events in the longest section")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="keep the worked sections there, for the next run")
    given = parser.parse_args()
    if unknown := set(given.names) - set(BENCHMARKS):
        parser.error(f"there is no benchmark {unknown.pop()}")
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that its servers are stopped too
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores\n")
    print("| Database | Measure | Result | Target | Held |\n|---|---|---|---|---|")
    # Beside the checkout, since a temporary folder may be in memory, where a durable commit is free.
    with tempfile.TemporaryDirectory(prefix="bench-", dir=".") as folder, Postgres(durable=True) as postgres:
        dialects = [given.only] if given.only else ["sqlite", "postgresql"]
        scratch = Path(folder).resolve()
        (originals := given.keep or scratch).mkdir(exist_ok=True)
        benches = [Bench(dialect, scratch, postgres, given.longest, originals) for dialect in dialects]
        for name in given.names or BENCHMARKS:
            for bench in benches:
                BENCHMARKS[name](bench)
    return int(any(bench.missed for bench in benches))


if __name__ == "__main__":
    sys.exit(main())
