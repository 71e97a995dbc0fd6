"""A division's report, a month's register and a year's trends, against the first release on the same events."""

import json
import os
import shutil
import subprocess
import sys
import tarfile
from contextlib import closing, contextmanager
from datetime import timedelta
from functools import partial
from io import BytesIO
from pathlib import Path
from statistics import median

from api.bootstrap import open_service
from projections.findings.table import monday_of
from tests.benchmarks.printing import MONTH_OF_EVENTS
from tests.benchmarks.traffic import LONG_AGO

RELEASED = "9e4f813"
ROOT = Path(__file__).parents[2]
SECTIONS, EVENTS = 92, 3200  # so that the second day is a whole one
DAY = LONG_AGO.date() + timedelta(days=1)


def measure_the_report(bench):
    report = f"/v1/findings?date={DAY}"
    with _both_releases(bench, SECTIONS, EVENTS) as (old, new, url):
        first, found = new(report)
        before, found_before = old(report)
        assert found["sections"] == found_before["sections"] == SECTIONS and found["next"] is None
        assert _kinds(found_before) <= _kinds(found)
        times = [(old(report)[0], median(new(report)[0] for _ in range(9))) for _ in range(2)]
        before, after = median([before, *(each for each, _ in times)]), median(each for _, each in times)
        result = f"{before / after:.0f}× as fast ({after * 1000:.0f} ms against {before:.1f} s)"
        measure = f"A day's report of {found['total']} findings on {SECTIONS} busy sections, against {RELEASED}"
        bench.report(measure, result, "≥ 50×", before >= 50 * after)
        bench.report("The same, with nothing yet stored", f"{before / first:.2f}× as fast")
        _repeat_for_a_year(url)
        for by in ("station", "section", "code", "person", "week"):
            trends = f"/v1/trends?from={DAY}&to={DAY + timedelta(days=365)}&by={by}"
            counted = sum(row["findings"] for row in new(trends)[1]["rows"])
            assert counted == 366 * sum(each["at"].startswith(str(DAY)) for each in found["findings"])
            year, day = map(median, zip(*[(new(trends)[0], new(report)[0]) for _ in range(9)], strict=True))
            result = f"{year / day:.1f} reports ({year * 1000:.0f} ms, {counted:,} findings)"
            bench.report(f"A year's trends for them, by {by}", result, "≤ 20", year <= 20 * day)


def measure_the_register(bench):
    month = f"/v1/sections/S0/registers/X0/{DAY}.pdf?to={DAY + timedelta(days=29)}"
    with _both_releases(bench, 1, MONTH_OF_EVENTS) as (old, new, _):
        old(month)  # fonts are loaded on first use
        new(month.partition("?")[0].replace("X0", "Y0"))
        first = new(month)[0]
        before, after = map(median, zip(*[(old(month)[0], new(month)[0]) for _ in range(5)], strict=True))
    result = f"{before / after:.1f}× as fast ({after:.2f} s against {before:.2f} s)"
    bench.report(f"A month's register as PDF, against {RELEASED}", result, "≥ 2×", before >= 2 * after)
    bench.report("The same, with nothing yet stored", f"{before / first:.2f}× as fast")


def _kinds(report):
    return {(each["section"], each["code"], each["at"]) for each in report["findings"]}


def _repeat_for_a_year(url):
    """A year of such days is a hundred million events. Trends read none of them, so the day's rows are copied."""
    with closing(open_service(url)) as service, service.record.archive.database.transaction() as transaction:
        for table in ("folded_days", "folded_bodies", "findings", "train_counts"):
            transaction.query(f"DELETE FROM {table} WHERE day > ?", [str(DAY)])
        for day in (DAY + timedelta(days=n) for n in range(1, 366)):
            week = f"'{monday_of(day)}'"
            for table, columns in {
                "folded_days": f"part, '{day}', stream, ends, edition, last_id, reach, valid_from, valid_until",
                "train_counts": f"kind, '{day}', stream, name, {week}, trains",
                "findings": f"""'{day}', stream, replace(id, '{DAY:%Y%m%d}', '{day:%Y%m%d}'), review, precedence,
                    counting, ranking, at, tie, {week}, code, section, station, person,
                    trains, entries, body, status""",
            }.items():
                transaction.query(f"INSERT INTO {table} SELECT {columns} FROM {table} WHERE day = ?", [str(DAY)])
        sql = f"INSERT INTO folded_bodies SELECT part, '{day}', stream, body FROM folded_bodies WHERE day = ?"
        transaction.query(sql, [str(DAY)])
    if url.startswith("postgresql"):
        with closing(open_service(url)) as service:
            service.record.archive.database.query("VACUUM ANALYZE")


@contextmanager
def _both_releases(bench, sections, events):
    """The first release works the trains. Each then has its own copy, which this one upgrades."""
    released, original = _installed(bench), bench.originals.resolve() / f"released-{sections}-of-{events}.db"
    if not original.exists():
        assert _run(released, "work", bench.folder / "working.db", sections, events).wait() == 0
        shutil.move(bench.folder / "working.db", original)
    urls = [bench.new_database() for _ in range(2)]
    for url in urls:
        if url.startswith("sqlite"):
            shutil.copy(original, url.removeprefix("sqlite:///"))
        else:
            assert _run(released, "restore", original, url).wait() == 0
    with _run(released, "answer", urls[0]) as old, _run(ROOT, "answer", urls[1], "upgrade") as new:
        yield partial(_ask, old), partial(_ask, new), urls[1]


def _installed(bench):
    """The first release's source, with the packages that it pinned, some of which this one has dropped."""
    released = bench.originals.resolve() / RELEASED
    if not (released / "installed").exists():
        archive = subprocess.run(["git", "archive", RELEASED], cwd=ROOT, capture_output=True, check=True).stdout
        with tarfile.open(fileobj=BytesIO(archive)) as files:
            files.extractall(released)
        subprocess.run(["make", "--silent", ".venv/product", f"PYTHON={sys.executable}"], cwd=released, check=True)
        (released / "installed").touch()
    return released


def _run(tree, *arguments):
    command = [
        sys.executable if tree == ROOT else tree / ".venv/bin/python",
        Path(__file__).with_name("either_release.py"),
        *map(str, arguments),
    ]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    return subprocess.Popen(command, cwd=tree, env=os.environ | {"PYTHONPATH": str(tree)}, **pipes)


def _ask(process, path):
    """The seconds that it took, and the answer."""
    print(path, file=process.stdin, flush=True)
    return json.loads(process.stdout.readline())
