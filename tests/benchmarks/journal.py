"""What a journal costs beside the same steps sent in batches, and what it does to reading the past."""

from contextlib import closing
from itertools import count, cycle
from statistics import median

from api.bootstrap import open_service
from api.service import Caller, Sent
from register.application.journal import MOST_ENTRIES
from register.application.stating import JournalEntry
from register.kernel.clock import SimulatedClock
from register.section.instruments import INSTRUMENTS
from register.section.taking import is_presumable
from tests.benchmarks.bench import interleaved, seconds
from tests.benchmarks.traffic import LONG_AGO, as_logged_by, open_sections, timed_steps

BATCH, ROUNDS = 50, 5
LATE, QUIET_SECONDS = 200, 6 * 3600  # the steps in each outage of a long history, and the time between outages

_ids = count()


def measure(bench):
    """Each round has two new sections of one instrument, which take the same steps in batches and by journal."""
    clock, times = SimulatedClock(LONG_AGO), {name: [] for name in INSTRUMENTS}
    with closing(open_service(bench.new_database(), clock=clock, migrate=True)) as service:
        desks = open_sections(service, 2 * ROUNDS * len(INSTRUMENTS))
        clock.advance(2 * 86400)
        half = len(desks) // 2
        for live, late in zip(desks[:half], desks[half:], strict=True):
            times[live.instrument].append(_round(service, live, late))
    for column, name in ((1, "A journal of 1,000 new steps"), (2, "A journal that only confirms 1,000 steps")):
        ratios = {key: median(each[column] / each[0] for each in rounds) for key, rounds in times.items()}
        worst = max(ratios, key=ratios.get)
        batches, journal = (median(x[each] for rounds in times.values() for x in rounds) for each in (0, column))
        result = f"{median(ratios.values()):.2f}× ({journal * 1000:.0f} against {batches * 1000:.0f} ms); "
        result += f"{ratios[worst]:.2f}× on {worst}"
        bench.report(f"{name}, against batches of {BATCH}", result, "≤ 2×", ratios[worst] <= 2)


def _round(service, live, late):
    steps = timed_steps(live.instrument, 2 * MOST_ENTRIES, LONG_AGO)
    by_x = as_logged_by("X", steps)[:MOST_ENTRIES]
    batches = seconds(lambda: _in_batches(service, live, "X", by_x))
    journal = seconds(lambda: _write_up(service, late, "X", by_x, {"recorded"}))
    _in_batches(service, live, "X", as_logged_by("X", steps)[MOST_ENTRIES:])
    by_y = [action for action in as_logged_by("Y", steps) if not is_presumable(action)][:MOST_ENTRIES]
    return batches, journal, seconds(lambda: _write_up(service, live, "Y", by_y, {"confirms"}))


def _in_batches(service, desk, end, actions):
    for start in range(0, len(actions), BATCH):
        answer = service.act(Caller(desk.tokens[end]), desk.section, actions[start : start + BATCH])
        assert answer.status == 201, answer


def _write_up(service, desk, end, actions, expected):
    journal = [Sent(next(_ids), JournalEntry(action, desk.section)) for action in actions]
    results = service.write_up(Caller(desk.tokens[end]), desk.staff[end], journal).body["results"]
    assert {each["outcome"] for each in results} <= expected


def measure_the_past(bench):
    sizes = bench.longest // 100, bench.longest // 10
    with _written_up_late(bench, sizes[0]) as short, _written_up_late(bench, sizes[1]) as long:
        few, many = interleaved(300, *map(_reading_the_past, (short, long)))
    result = f"{many / few:.2f}× ({many * 1000:.2f} against {few * 1000:.2f} ms)"
    name = f"The state at a past time among late journals, at {sizes[1]:,} events against {sizes[0]:,}"
    bench.report(name, result, "≤ 1.2×", many <= 1.2 * few)


def _written_up_late(bench, events):
    """X logs both ends throughout. Y is only ever heard from by journal, so every stretch of the past is rewritten."""
    clock = SimulatedClock(LONG_AGO)
    service = open_service(bench.new_database(), clock=clock, migrate=True)
    [desk] = open_sections(service, 1)
    while service.ledger.archive.section(desk.section).version < events:
        steps = timed_steps(desk.instrument, LATE, clock.now)
        clock.now = steps[-1][1].at
        clock.advance(QUIET_SECONDS)
        _in_batches(service, desk, "X", as_logged_by("X", steps))
        _write_up(service, desk, "Y", as_logged_by("Y", steps), {"confirms", "recorded"})
    service.record.index.catch_up()
    if bench.dialect == "postgresql":
        service.record.archive.database.query("VACUUM ANALYZE")
    return closing(service)


def _reading_the_past(service):
    """Over the middle third of the history, so that every reading has days of journals on both sides of it."""
    span = service.ledger.clock() - LONG_AGO
    times = cycle(LONG_AGO + span * step / 900 for step in range(300, 600))
    return lambda: service.record.section_at("S0", next(times))
