"""Caution serials begin again each year, at midnight in the register's zone (Appendix I 12.4)."""

from datetime import datetime, timedelta

from api.bootstrap import open_service
from register.catalogue import commands as do
from register.catalogue import facts as f
from register.section.evolve import evolve
from tests.support.memory import UP, X, Y
from tests.support.railway import IST, START

SLACK = do.ImposeCaution("km 7/3", "Sleepers being changed")
SECOND = timedelta(seconds=1)


def midnight(year):
    return datetime(year, 1, 1, tzinfo=IST)


def leave_second_and_third(line):
    line.do(X, SLACK, SLACK, SLACK, do.CancelCaution("Fit", caution=1))
    line.do(Y, do.AcknowledgeCaution(caution=1))


def serials(line):
    return [caution.serial for caution in line.section.cautions]


def renumberings(line):
    return [(e.at, e.by, e.fact.were) for e in line.events() if isinstance(e.fact, f.CautionsRenumbered)]


def test_those_in_force_are_brought_forward_from_one_and_new_ones_follow(line):
    leave_second_and_third(line)
    line.clock.now = midnight(2026) - SECOND
    assert line.do(Y, SLACK)["caution"] == 4
    line.wait(1)
    assert serials(line) == [1, 2, 3]
    assert line.refused(X, do.CancelCaution("Fit", caution=4)) == ["caution_not_found"]
    assert line.do(X, do.AcknowledgeCaution())["caution"] == 3
    assert line.do(X, SLACK)["caution"] == 4
    assert renumberings(line) == [(midnight(2026), None, (2, 3, 4))]


def test_with_none_in_force_the_year_simply_begins_at_one(line):
    line.do(X, SLACK, do.CancelCaution("Fit"))
    line.do(Y, do.AcknowledgeCaution())
    line.clock.now = midnight(2027)
    assert [line.do(X, SLACK)["caution"] for _ in range(2)] == [1, 2]
    assert renumberings(line) == []


def test_an_order_issued_before_midnight_holds_good_and_covers_no_caution_that_takes_its_old_serial(line):
    leave_second_and_third(line)
    line.clock.now = midnight(2026) - SECOND
    line.line_clear(UP)
    line.do(X, do.IssueCautionOrder(UP))
    line.wait(1)
    line.do(X, do.WorkSignal("lss", "off"), do.WorkSignal("lss", "on"))
    assert line.do(Y, SLACK)["caution"] == 3
    assert line.refused(X, do.WorkSignal("lss", "off")) == ["caution_order_not_issued"]


def test_a_caution_with_a_wild_time_is_numbered_in_the_year_that_it_was_recorded(line):
    for days in (-400, 400):
        line.do(X, do.ImposeCaution("km 2", "Packing", at=START + timedelta(days=days)))
    line.do(X, do.Note("Seen"))
    assert (serials(line), renumberings(line)) == ([1, 2], [])


def test_each_of_two_years_is_stored_once_and_reads_back_the_same_after_reopening(quick_railway):
    def reopen():
        line.service.close()
        line.service = quick_railway.service = open_service(quick_railway.url, clock=line.clock)

    line = quick_railway.line("daido")
    leave_second_and_third(line)
    line.clock.now = midnight(2027) + SECOND
    reopen()
    assert line.do(X, SLACK)["caution"] == 3
    before = line.section
    reopen()
    replayed = None
    for event in line.events():
        replayed = evolve(replayed, event)
    assert line.section == replayed == before
    line.clock.now = midnight(2028)
    assert line.do(X, SLACK)["caution"] == 4
    brought_forward = {2026: (2, 3), 2027: (1, 2), 2028: (1, 2, 3)}
    assert renumberings(line) == [(midnight(year), None, were) for year, were in brought_forward.items()]
