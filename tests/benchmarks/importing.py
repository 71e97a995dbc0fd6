"""The import: how its time grows with the lists, and what it costs to refuse a file that is past a limit.

Each figure is the CPU time or the peak memory of a process of its own, so a busy machine does not change it.
"""

import json
import subprocess
import sys
from contextlib import closing
from itertools import repeat
from pathlib import Path
from time import process_time

from api.bootstrap import open_service
from api.importing.lists import read_lists
from api.importing.load import load
from api.tables.upload import Upload
from tests.support import oversize
from tests.support.feeds import TIMES, write_feed
from tests.support.http import TSR

STATIONS, SECTIONS, STAFF = 8527, 7000, 40_000
MILLION = 2**20
# A child's peak starts at its parent's size, so a small process stands between.
COST = """import json, resource, subprocess, sys
done = subprocess.run(sys.argv[1:], capture_output=True, text=True)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
peak = used.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
print(json.dumps([done.returncode, done.stdout[-2000:], done.stderr[-2000:], used.ru_utime + used.ru_stime, peak]))"""


def cost(*command):
    """Its exit status, output, errors, CPU time and peak memory."""
    return json.loads(subprocess.check_output([sys.executable, "-c", COST, *command]))


def measure(bench):
    (small, _), (large, peak) = (_phases(bench, "csv", times, bench.new_database()) for times in (1, 10))
    for phase in small:
        _compare(bench, f"{phase} ten times the network's lists, from CSV", small[phase], large[phase])
    bench.report("Memory to import ten times the network's lists", f"{peak / 1e6:.0f} MB")


def measure_formats(bench):
    for form in ("json", "xlsx", "ods") if bench.dialect == "sqlite" else ():
        (small, _), (large, _) = (_phases(bench, form, times, "") for times in (1, 10))
        _compare(bench, f"Reading ten times the network's lists, from {form}", small["Reading"], large["Reading"])


def _compare(bench, name, small, large):
    bench.report(name, f"{large / small:.1f}× ({large:.1f} against {small:.1f} s)", "≤ 13×", large <= 13 * small)


def _phases(bench, form, times, url):
    files = []
    for kind, rows in _network(times).items():
        files.append(bench.folder / f"{kind}.{form}")
        files[-1].write_bytes(oversize.written(form, rows))
    status, output, errors, _, peak = cost(sys.executable, "-m", __name__, url, *files)
    assert status == 0, errors
    return json.loads(output), peak


def _network(times):
    codes = [f"S{number}" for number in range(STATIONS * times)]
    return {
        "stations": [("Station Code", "Station Name", "Hindi Name"), *((x, f"{x} Road", f"{x} रोड") for x in codes)],
        "sections": [
            ("From Stn", "To Stn", "Block Instrument", "Running time (min)"),
            *((codes[at], codes[at + 1], "Daido", str(5 + at % 9)) for at in range(SECTIONS * times)),
        ],
        "staff": [
            ("P.F. No.", "Name", "Designation", "Station", "Competency valid upto"),
            *(
                (f"{at:011}", f"Sample SM {at}", "Dy.SS", codes[at % len(codes)], f"{at % 28 + 1}-{at % 12 + 1}-2099")
                for at in range(STAFF * times)
            ),
        ],
    }


def _import(url, *files):
    """Prints the CPU time of each phase. Each has a service of its own, as a run of `tsr import` has."""
    started, taken = process_time(), {}
    _, requests, remarks = read_lists(Upload(name, Path(name).read_bytes()) for name in files)
    taken["Reading"] = process_time() - started
    assert not remarks.faults, list(map(str, remarks.faults[:3]))
    del _
    for phase, dry_run in (("A dry run of", True), ("Loading", False)) if url else ():
        with closing(open_service(url, migrate=True)) as service:
            started = process_time()
            assert sum(load(service, requests, [], dry_run).counts.values()) == len(requests)
            taken[phase] = process_time() - started
    print(json.dumps(taken))


def measure_limits(bench):
    if bench.dialect != "sqlite":  # no refusal reaches the database
        return
    open_service(url := bench.new_database(), migrate=True).close()
    for name, option, content, words in _past_limits(bench.folder):
        (path := bench.folder / "file").write_bytes(content)
        _, _, errors, seconds, peak = cost(TSR, "import", "--dry-run", "--database", url, option, path)
        assert words in errors, (name, errors)
        bench.report(name, f"{seconds:.1f} s, {peak / 1e6:.0f} MB", "< 10 s, 500 MB", seconds < 10 and peak < 500e6)


def _past_limits(folder):
    """Each file, and words that the import must answer with."""
    top, lists, trains = ("code", "name"), "--stations", "--timetable"
    stations = [top, *((f"S{at}", f"Halt {at}") for at in range(MILLION - 1))]
    for form in ("csv", "json", "xlsx", "ods"):
        yield f"Refusing a million rows of {form}", lists, oversize.written(form, stations), "600,000 rows"
    del stations
    yield "Refusing a million rows of xls", lists, oversize.xls_of_numbers(MILLION), "600,000 rows"
    yield "Refusing a 48 MiB CSV", lists, b"code,name\n" + b"S1,Kalpanapur Jn\n" * (3 * MILLION), "over 40 MB"
    yield "Refusing a CSV of 20 million cells", lists, (b"a," * 199 + b"a\n") * 100_000, "5,000,000 cells"
    yield "Refusing a CSV that is one line", lists, b"a," * 20_000_000, "far too long"
    yield "Refusing JSON of 25 million objects", lists, b"[" + b"{}," * 25_000_000 + b"{}]", "5,000,000 cells"
    yield "Refusing an xlsx that unpacks to 1 GB", lists, oversize.xlsx_of(repeat(" " * MILLION, 1000)), "unpacked"
    yield "Refusing an xlsx of 100 million tags", lists, oversize.xlsx_of(repeat("<c/>" * MILLION, 100)), "cells"
    repeated = oversize.ods_row(top, rows=MILLION)
    yield "Refusing an ods row repeated a million times", lists, oversize.ods_of([repeated]), "600,000 rows"
    repeated = oversize.ods_row(top, rows=MILLION, columns=8192)
    yield "Refusing an ods cell repeated over a whole sheet", lists, oversize.ods_of([repeated]), "256 columns"
    rows = [oversize.xlsx_row(row) for row in ((*top, "zone"), ("XKP", "Kalpanapur", "SC"))]
    rows += (f'<row r="{at}"><c r="C{at}" s="0"/></row>' for at in range(3, MILLION + 1))
    merged = f'<mergeCells><mergeCell ref="C2:C{MILLION}"/></mergeCells>'
    yield "Reading an xlsx with a whole column merged", lists, oversize.xlsx_of(rows, merged), "Stations: 1 new"
    yield "Refusing a CSV timetable of a million rows", trains, _timetable(MILLION), "400,000 rows"
    feed = write_feed(folder / "feed.zip", stop_times=TIMES + "t,10:00:00,,Y,1\n" * 2 * MILLION)
    yield "Refusing a GTFS feed of two million stops", trains, feed.read_bytes(), "1,000,000 rows"
    yield "Reading a CSV timetable of 200,000 rows", trains, _timetable(200_000), "Passed over 200,000"


def _timetable(rows):
    stops = (
        f"{at // 20:05},Sample Express {at // 20},S{at * 7 % STATIONS},{at % 20}:{at // 20 % 58:02},{at % 20}:59\n"
        for at in range(rows)
    )
    return ("train,name,station,arrival,departure\n" + "".join(stops)).encode()


if __name__ == "__main__":
    _import(*sys.argv[1:])
