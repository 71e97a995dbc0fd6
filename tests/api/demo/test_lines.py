"""The demo's trains on its stations' running lines."""

import pytest

from api.tables.grid import BadFile
from register.catalogue import facts
from tests.api.demo.test_day import HEADER, events, findings, opened, work

TWO_LINES = 'code,name,running_lines\nA,Alpha,"M,L"\nB,Beta,"M,L"\nC,Gamma,"M,L"\n'
IRREGULAR = (facts.GearPassed, facts.ReceptionAuthorised, facts.DepartureAuthorised)


def assert_routine(service):
    """No train came in or left but on a signal for a free line, and none is left."""
    recorded = [event.fact for event in events(service)]
    assert not [fact for fact in recorded if isinstance(fact, IRREGULAR) or getattr(fact, "obstructed_by", None)]
    stations = service.ledger.read(lambda draft: list(map(draft.station, service.record.archive.names("station"))))
    assert all(not each.standing and bool(each.lines) != each.on_paper for each in stations)


@pytest.mark.parametrize(
    ("second", "met"),
    [("2,C,,10:06\n2,B,10:16,10:16\n2,A,10:26,\n", (1, 0)), ("2,A,,10:13\n2,B,10:20,10:20\n2,C,10:27,\n", (0, 1))],
)
def test_a_train_waits_on_a_loop_while_another_runs_through_on_the_main_line(sqlite_url, read, second, met):
    worked = work(sqlite_url, read(HEADER + "1,A,,10:00\n1,B,10:08,10:40\n1,C,10:50,\n" + second), "daido")
    assert (worked.crossings, worked.overtakings) == met
    with opened(sqlite_url) as service:
        received = [x.fact for x in events(service) if isinstance(x.fact, facts.ReceivedOnLine) and x.station == "B"]
        assert [(each.train, each.line) for each in received] == [("1", "2"), ("2", "1")]
        assert_routine(service)


@pytest.mark.parametrize("instrument", ["neale_ball", "panel"])
def test_more_trains_than_lines_do_not_lock_each_other_in(sqlite_url, read, instrument):
    routes = ["ABC", "CBA", "ABA", "BAB", "BCB", "CBC"] * 3
    rows = (f"{n},{at},10:{5 * i:02},10:{5 * i:02}\n" for n, route in enumerate(routes) for i, at in enumerate(route))
    worked = work(sqlite_url, read(HEADER + "".join(rows), TWO_LINES), instrument)
    assert worked.hops_completed == 36
    with opened(sqlite_url) as service:
        assert findings(service, worked) == []
        assert_routine(service)


def test_a_station_that_lists_its_lines_needs_a_loop(read):
    with pytest.raises(BadFile, match="row 2: running_lines: Trains cannot cross on one line"):
        read(HEADER + "1,A,,10:00\n1,B,10:10,\n", "code,name,running_lines\nA,Alpha,M\nB,Beta,\n")
