"""How the cost of each operation grows with the record."""

import multiprocessing
import os
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import closing, contextmanager
from datetime import timedelta
from itertools import cycle
from statistics import mean
from threading import Event, Thread

import psutil

from api.bootstrap import open_service
from projections.evidence.rebuild import rebuild
from projections.evidence.verify import verify_database
from projections.findings.search import section_findings
from projections.registers.documents import register_document
from register.application import actions
from register.application.access import AUDITOR
from tests.benchmarks.bench import interleaved, seconds
from tests.benchmarks.traffic import Desk, endless_steps

SHORT = 10_000


def measure_length(bench):
    with (
        closing(open_service(bench.worked(SHORT))) as short,
        closing(open_service(bench.worked(bench.longest))) as long,
    ):
        both = [_operations(service) for service in (short, long)]
        for name, (rounds, _) in both[0].items():
            few, many = interleaved(rounds, *(operations[name][1] for operations in both))
            result = f"{many / few:.2f}× ({many * 1000:.2f} against {few * 1000:.2f} ms)"
            bench.report(f"{name}, at {bench.longest:,} events against {SHORT:,}", result, "≤ 1.2×", many <= 1.2 * few)


def _operations(service):
    archive, record = service.ledger.archive, service.record
    section = archive.section("S0")
    steps = endless_steps(Desk("S0", section.layout.instrument, {}, {}))
    # Every distance from a snapshot in turn, since that is what decides one load's cost.
    versions = cycle(range(section.version - 500, section.version, 5))
    middle = archive.section("S0", section.version // 2).last_at
    times = cycle(middle + timedelta(minutes=7 * step) for step in range(100))

    def act():
        end, action = next(steps)
        outcome = service.ledger.record(lambda draft: actions.act(draft, draft.staff(f"{end}0"), "S0", [action]))
        assert isinstance(outcome, list)

    def register():
        register_document(
            record, "tsr", "json", station="X0", first=record.day_of(middle), section="S0", viewer=AUDITOR
        )

    return {
        "A cold load": (300, lambda: archive.section("S0", next(versions))),
        "A day's register": (15, register),
        "A day's findings": (15, lambda: section_findings(record, "S0", record.day_of(middle))),
        "The state at a past time": (300, lambda: record.section_at("S0", next(times))),
        "An action": (1000, act),
    }


def measure_evidence(bench):
    sizes = bench.longest // 10, bench.longest
    urls = [bench.worked(events) for events in sizes]
    for name, work in (("Verify", _verify), ("Rebuild", _rebuild)):
        # The short run is repeated for as long as the long one lasts, on the same core, so both meet the same noise.
        with _on_one_core(), ThreadPoolExecutor(1) as pool:
            long, shorts = pool.submit(_alone, work, urls[1]), []
            while not long.done():
                shorts.append(_alone(work, urls[0]))
        (many, large), (few, small) = long.result(), map(mean, zip(*shorts[:-1] or shorts, strict=True))
        ratio = many / few
        result = (
            f"{ratio:.1f}× the time ({many:.0f} s on a shared core); {large / 1e6:.0f} MB against {small / 1e6:.0f} MB"
        )
        held = ratio <= 11 and large <= 1.25 * small
        bench.report(f"{name}, at {sizes[1]:,} events against {sizes[0]:,}", result, "≤ 11×, flat memory", held)


@contextmanager
def _on_one_core():
    """For this thread and whatever it starts, where the system allows it."""
    if not hasattr(os, "sched_setaffinity"):
        yield
        return
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


def _verify(service):
    assert verify_database(service.record).sound


def _rebuild(service):
    rebuild(service.record.archive)


def _alone(work, url):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_time_and_peak_memory, work, url).result()


def _time_and_peak_memory(work, url):
    peak, done = [0], Event()

    def watch():
        while not done.wait(0.1):
            peak[0] = max(peak[0], psutil.Process().memory_info().rss)

    with closing(open_service(url)) as service:
        if work is _rebuild:
            for table in ("stored_snapshots", "section_hours", "station_hours", "train_hours", "amendments"):
                service.record.archive.database.query(f"DELETE FROM {table}")
        Thread(target=watch).start()
        try:
            return seconds(lambda: work(service)), peak[0]
        finally:
            done.set()
