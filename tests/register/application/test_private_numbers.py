"""The station's sheet of Private Numbers (BWM A 3.22)."""

from register.catalogue import commands as do
from register.station.private_numbers import PrivateNumberGiven, PrivateNumberSkipped
from register.station.state import station_stream
from tests.support.memory import DOWN, NEXT, UP, MemoryRailway, X, Y


def sheet(line, station):
    facts = [event.fact for event in line.service.ledger.archive.stream(station_stream(station))]
    kinds = {PrivateNumberGiven: "given", PrivateNumberSkipped: "skipped"}
    return [(fact.line, fact.pn, kinds[type(fact)]) for fact in facts if type(fact) in kinds]


def give(line, sender, train, pn=None):
    line.do(sender, do.AskLineClear(train, "goods"))
    return line.attempt(Y, do.GiveLineClear(train, pn))


def codes(answer):
    return [violation["code"] for violation in answer.body["violations"]]


def test_numbers_are_drawn_in_order_and_one_equal_to_the_last_is_skipped_and_marked():
    line = MemoryRailway(iter([2500, 2500, 3200]).__next__).line("daido")
    line.run(UP)
    line.run(NEXT)
    assert sheet(line, Y) == [(1, 2500, "given"), (2, 2500, "skipped"), (3, 3200, "given")]
    assert sheet(line, X) == []


def test_a_typed_number_uses_no_line_of_the_sheet_and_is_not_drawn_next():
    line = MemoryRailway(iter([24, 25]).__next__).line("daido")
    give(line, X, UP, 24)
    line.follow()
    assert give(line, X, NEXT).body["pn"] == 25
    assert sheet(line, Y) == [(None, 24, "given"), (1, 24, "skipped"), (2, 25, "given")]


def test_a_number_is_struck_out_against_its_train_and_entry(railway):
    line = railway.line("daido")
    answer = give(line, X, UP).body
    *_, event = line.service.ledger.archive.stream(station_stream(Y))
    assert event.fact == PrivateNumberGiven(answer["pn"], 1, "line_clear", line.id, answer["entry"], 1, UP)


def test_the_last_number_given_to_anyone_or_on_this_section_is_refused():
    railway = MemoryRailway()
    west, east = railway.line("daido"), railway.line("daido", Y, "Z")
    give(west, X, UP, 24)
    assert codes(give(east, "Z", DOWN, 24)) == ["pn_same_as_last"]
    east.do(Y, do.GiveLineClear(DOWN, 25))
    west.follow()
    assert codes(give(west, X, NEXT, 24)) == ["pn_same_as_last"]


def test_the_other_station_may_give_the_same_number(line):
    give(line, X, UP, 24)
    assert line.do(X, do.AskCancellation(UP, "Not ready", 24))["pn"] == 24
