"""A whole network's timetable: the memory that its import takes, and what it adds to asking for one station."""

from contextlib import closing
from datetime import date
from random import Random

from api.bootstrap import open_service
from projections.due import due_trains
from tests.benchmarks.bench import interleaved
from tests.benchmarks.importing import cost
from tests.support.feeds import TIMES, WEEK, write_feed
from tests.support.http import TSR

STATIONS, TRAINS, STOPS, FEW = 8500, 10_500, 20, 10
CODES = [f"S{number}" for number in range(STATIONS)]


def measure(bench):
    feed = _network(bench.folder / "network.zip")
    (small, _), (large, peak) = (_imported(bench, feed, codes) for codes in (CODES[:FEW], CODES))
    name = f"Memory to import {STATIONS:,} stations and {TRAINS * STOPS:,} stops"
    bench.report(name, f"{peak / 1e6:.0f} MB", "< 500 MB", peak < 500e6)
    with closing(open_service(small)) as some, closing(open_service(large)) as every:
        assert _ask(some) == _ask(every)
        assert all(_ask(some))
        few, many = (each / FEW for each in interleaved(300, lambda: _ask(some), lambda: _ask(every)))
    result = f"{many / few:.2f}× ({many * 1000:.2f} against {few * 1000:.2f} ms)"
    bench.report(f"A station's due trains, with {STATIONS:,} set up against {FEW}", result, "≤ 1.2×", many <= 1.2 * few)


def _ask(service):
    return [due_trains(service.record, code, date(2025, 11, 12)) for code in CODES[:FEW]]


def _imported(bench, feed, codes):
    url, stations = bench.new_database(), bench.folder / "stations.csv"
    open_service(url, migrate=True).close()
    stations.write_text("code,name\n" + "".join(f"{code},{code} Road\n" for code in codes))
    status, _, errors, _, peak = cost(TSR, "import", "--database", url, stations, "--timetable", feed)
    assert status == 0, errors
    return url, peak


def _network(path):
    random, times = Random(1), []
    for train in range(TRAINS):
        hour = random.randrange(24)
        for at, code in enumerate(random.sample(CODES, STOPS)):
            times.append(f"{train},{hour + 3 * at}:00:00,{hour + 3 * at}:0{at % 8}:00,{code},{at}\n")
    return write_feed(
        path,
        calendar=WEEK + "".join(f"{days},{','.join(f'{days:07b}')},20250101,20251231\n" for days in range(1, 128)),
        stops="\n".join(["stop_id", *CODES]),
        trips="route_id,service_id,trip_id,trip_short_name\n"
        + "".join(f"r,{train % 127 + 1},{train},{train:05}\n" for train in range(TRAINS)),
        stop_times=TIMES + "".join(times),
    )
