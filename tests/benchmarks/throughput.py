"""Actions a second over HTTP, against the plain library and a bare durable INSERT."""

import re
import sys
from contextlib import closing
from statistics import median, quantiles

from api.bootstrap import open_service
from register.kernel.clock import SimulatedClock
from register.store import schema
from tests.benchmarks import plain
from tests.benchmarks.bench import seconds
from tests.benchmarks.clients import CLIENTS, drive, requests_for
from tests.benchmarks.traffic import LONG_AGO, open_sections, work_trains
from tests.support.http import Server

PLAIN = (sys.executable, "-c", "from tests.benchmarks.plain import main; main()")
SECTIONS, ROUNDS, ACTIONS = 160, 5, 3000
TARGETS = {"sqlite": 2.0, "postgresql": 3.0}


def measure(bench):
    _against_the_tuned_library(bench)
    _against_its_defaults(bench)


def _prepare(bench, sections, events, tuned):
    ours, theirs = bench.new_database(), bench.new_database()
    with closing(open_service(ours, clock=SimulatedClock(LONG_AGO), migrate=True)) as service:
        desks = open_sections(service, sections)
        for desk in desks:
            work_trains(service, desk, events)
        service.record.index.catch_up()
    plain.open_sections(theirs, tuned, desks, max(events, 1))
    return Server(ours), Server(theirs, *["--tuned"] * tuned, command=PLAIN), desks, ours


def _against_the_tuned_library(bench):
    ours, theirs, desks, url = _prepare(bench, SECTIONS, 0, tuned=True)
    clients, runs, lags = {ours: requests_for(desks), theirs: requests_for(desks)}, {ours: [], theirs: []}, []
    inserts = []
    with ours, theirs, closing(schema.connect(bench.new_database())) as bare:
        schema.migrate(bare)
        bare.query("CREATE TABLE bare (state TEXT)")
        for server in clients:
            drive(server.port, clients[server], 1000)
        for _ in range(ROUNDS):
            for server in clients:
                runs[server].append(drive(server.port, clients[server], ACTIONS))
                if server is ours:
                    lags.append(float(re.search(rb"\ntsr_index_lag_events (\S+)", ours.call("", "/metrics")[1])[1]))
            inserts.append(1000 / seconds(lambda: _insert(bare, 1000)))
    rate, plain_rate = (median(run.rate for run in runs[server]) for server in (ours, theirs))
    ratios = sorted(a.rate / b.rate for a, b in zip(runs[ours], runs[theirs], strict=True))
    result = f"{median(ratios):.2f}× ({rate:,.0f} against {plain_rate:,.0f}; rounds {ratios[0]:.2f}–{ratios[-1]:.2f})"
    target = TARGETS[bench.dialect]
    measure = "Actions a second, against the library with cache and snapshots"
    bench.report(measure, result, f"≥ {target}×", median(ratios) >= target)
    bench.report("The index's greatest lag after a round", f"{max(lags):,.0f} events", "keeps up", max(lags) < 2 * rate)
    result = " against ".join(_percentiles(runs[server]) for server in (ours, theirs))
    bench.report("Latency, p50 and p99", result)
    bench.report("Disk for each event, with indexes and the answer kept for a retry", _bytes_an_event(url))
    bench.report("Against one client's bare durable INSERT", f"{rate / median(inserts):.2f}× ({median(inserts):,.0f})")


def _against_its_defaults(bench):
    ours, theirs, desks, _ = _prepare(bench, CLIENTS, 10_000, tuned=False)
    ours_clients, their_clients = requests_for(desks), requests_for(desks)
    with ours, theirs:
        drive(ours.port, ours_clients, 500)
        rounds = [
            (drive(ours.port, ours_clients, ACTIONS).rate, drive(theirs.port, their_clients, 2 * CLIENTS).rate)
            for _ in range(3)
        ]
    rate, plain_rate = map(median, zip(*rounds, strict=True))
    result = f"{rate / plain_rate:.0f}× ({rate:,.0f} against {plain_rate:.1f})"
    bench.report(
        "The same, against its defaults at 10,000 events a section", result, "≥ 100×", rate >= 100 * plain_rate
    )


def _bytes_an_event(url):
    size = {
        "sqlite": "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size",
        "postgresql": "SELECT sum(pg_total_relation_size(relid)) FROM pg_stat_user_tables",
    }
    with closing(schema.connect(url)) as database:
        [(total,)], [(events,)] = map(database.query, (size[database.dialect], "SELECT count(*) FROM stored_events"))
    return f"{total / events:.0f} bytes"


def _insert(database, rows):
    for _ in range(rows):
        database.query("INSERT INTO bare VALUES (?)", ["x" * 300])


def _percentiles(runs):
    cuts = quantiles([latency for run in runs for latency in run.latencies], n=100)
    return f"{cuts[49] * 1000:.0f} and {cuts[98] * 1000:.0f} ms"
