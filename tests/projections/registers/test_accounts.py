"""The counter register, token account, PN sheet and failure register."""

from datetime import timedelta

import pytest

from register.application.access import Viewer
from register.catalogue import commands as do
from register.kernel.errors import NotFound
from tests.projections.registers.support import (
    DAY,
    NEXT_DAY,
    at,
    book,
    cancel,
    printed,
    push_back,
    restore,
    rows,
    set_clock,
)
from tests.support.railway import Railway


def picked(found, *names):
    return [tuple(row[name] for name in names) for row in found]


def test_each_counter_step_has_its_train_reason_and_author(railway):
    line = railway.line("daido")
    cancel(line, "1", "Engine failed")
    push_back(line, "2", "Stalled")

    counters = book(line, "counters")

    assert picked(counters["rows"], "counter", "reading", "train", "purpose", "reason", "name") == [
        ("s1", 1, "1", "cancellation", "Engine failed", "Staff X"),
        ("s2", 1, "2", "push_back", "Stalled", "Staff X"),
    ]
    assert (counters["opening"], counters["closing"]) == ({"s1": 0, "s2": 0}, {"s1": 1, "s2": 1})
    assert rows(line, name="counters", station="Y") == []


def test_a_steps_reason_is_found_on_the_day_before(quick_railway):
    line = quick_railway.line("daido")
    line.line_clear("1")
    line.do("X", do.AskCancellation("1", "Engine failed"))
    set_clock(line, 6, 0, days=1)
    line.follow()

    assert picked(rows(line, name="counters", first=NEXT_DAY), "reason") == [("Engine failed",)]


def test_an_axle_counter_reset_is_in_the_register_and_both_accounts(quick_railway):
    line = quick_railway.line("panel")
    line.do("Y", do.ReportAxleCounter("Shows occupied after a storm", "X"))
    line.do("X", do.VerifyClear(611, "X"))
    line.do("Y", do.VerifyClear(722, "X"))
    line.wait(240)
    line.do("X", do.PressButton("reset_coop"))
    line.do("Y", do.PressButton("reset"))

    steps, failures = rows(line, name="counters", station="Y"), rows(line, name="failures")

    assert picked(steps, "counter", "purpose", "reason") == [("reset", "reset", "Shows occupied after a storm")]
    assert picked(failures, "kind", "line", "minutes") == [("axle_counter", "up", 4)]
    remarks = [row["remarks"] for row in rows(line, "failure", viewer=Viewer("X"))]
    assert remarks[1].endswith("PN 611") and remarks[2].endswith("PN withheld") and "reset" in remarks[3]


def test_every_token_is_tallied_at_midnight(quick_railway):
    line = quick_railway.line("neale_ball")
    line.run("1", "Y")
    line.do("M", do.MoveTokens(tuple(range(1, 13)), "Y", "Balancing"), do.RemoveToken(13, "damaged", "Cracked"))
    line.do("M", do.AddToken(40, "X", "New"))
    line.despatch("2")
    set_clock(line, 1, 0, days=1)

    account = book(line, "tokens")

    assert picked(account["rows"], "kind", "change", "balance", "red") == [
        ("inserted", 1, 19, False),
        ("moved", -12, 7, True),
        ("removed_damaged", -1, 6, True),
        ("added", 1, 7, True),
        ("drawn", -1, 6, False),
        ("midnight_tally", None, 6, False),
    ]
    tally = account["rows"][-1]
    assert (tally["other_balance"], tally["elsewhere"], tally["total"]) == (29, {"13": "damaged", "14": "out"}, 37)
    assert "advise the Signal Inspector" in tally["remarks"]
    assert tally["tokens"] == account["closing"] == book(line, "tokens", first=NEXT_DAY)["opening"]
    assert len(rows(line, "tokens")) == 3


def test_an_account_of_what_the_instrument_lacks_is_not_found(quick_railway):
    with pytest.raises(NotFound, match="hold no tokens"):
        book(quick_railway.line("daido"), "tokens")
    with pytest.raises(NotFound, match="have no counters"):
        book(quick_railway.line("neale_ball", "Y", "Z"), "counters")


def test_the_pn_sheet_shows_each_number_used_skipped_or_typed(sqlite_url):
    sheet = iter([1111, 1111, 2222])
    railway = Railway(sqlite_url, draw_pn=lambda: next(sheet))
    first, second = railway.line("daido"), railway.line("panel", "Z", "Y")
    first.run("1")
    second.run("2")
    first.do("X", do.AskLineClear("3", "goods"))
    first.do("Y", do.GiveLineClear("3", 24))

    assert picked(rows(first, name="private_numbers", station="Y"), "sheet_line", "pn", "kind", "train", "section") == [
        (1, 1111, "drawn", "1", "X-Y"),
        (2, 1111, "skipped", None, None),
        (3, 2222, "drawn", "2", "Z-Y"),
        (None, 24, "typed", "3", "X-Y"),
    ]
    assert {row["pn"] for row in rows(first, name="private_numbers", station="Y", viewer=Viewer("X"))} == {None}
    railway.service.close()


def test_a_failure_is_one_row_on_every_day_that_it_stood(railway):
    line = railway.line("daido")
    line.despatch("1")
    line.fail()
    line.follow()
    line.do("Y", do.Suspend("link_failure", "Cable cut too"))
    assert "Not yet ended" in printed(line, "failures")
    set_clock(line, 10, 0, days=2)
    line.run("2", minutes=30)
    restore(line)
    set_clock(line, 10, 0, days=4)

    days = [rows(line, name="failures", first=DAY + timedelta(days=n)) for n in range(-1, 4)]

    assert days[0] == days[4] == [] and days[1] == days[2] == days[3]
    (row,) = days[1]
    assert (row["time"], row["minutes"], row["cause"]) == (at("10:00"), 2 * 24 * 60 + 30, "instrument_failure")
    assert (row["means"], row["trains"], row["certified"]) == ("block_phone", ["1", "2"], row["ended"])
    assert "Cable cut too" in row["remarks"] and "Line wire repaired" in row["remarks"]


def test_a_failed_last_stop_signal_is_a_failure_with_a_ticket_and_no_message(quick_railway):
    line = quick_railway.line("daido")
    line.line_clear("1")
    line.do("X", do.IssueTicket("1", lss_failed=True))

    assert picked(rows(line, name="failures"), "kind", "trains") == [("signal", ["1"])]
    assert picked(rows(line, name="forms"), "form") == [("T/C 1425",)]
    assert "obtained by block instrument" in printed(line, "forms")


def test_a_failure_is_found_on_a_day_whose_only_entry_was_dated_back(quick_railway):
    line = quick_railway.line("daido")
    line.fail()
    set_clock(line, 10, 0, days=3)
    restore(line)
    line.wait(-2 * 24 * 3600)
    line.do("X", do.Note("Made while the server's clock was two days slow"))
    line.wait(2 * 24 * 3600)

    assert picked(rows(line, name="failures", first=NEXT_DAY), "cause") == [("instrument_failure",)]
