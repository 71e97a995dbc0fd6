"""The caution order register, and the forms and rows of cautions and abnormal working."""

import re
from datetime import date, timedelta

import pytest

from register.application.access import Viewer
from register.catalogue import commands as do
from register.section.model.layout import Gate
from tests.projections.registers.support import DAY, NEXT_DAY, book, pages, printed, rows, set_clock, table, written

MONDAY = DAY + timedelta(days=5)


def cautioned(railway, instrument="panel", **options):
    line = railway.line(instrument, **options)
    for place, speed in (("km 141/2", 30), ("Near the bridge", 45), ("km 41/12-14", 10), ("KM 41/2", 20)):
        line.do("X", do.ImposeCaution(place, "=Packing", speed))
        line.do("Y", do.AcknowledgeCaution())
    return line


def entries(line, *fields, **which):
    return [tuple(row[name] for name in fields) for row in rows(line, name="cautions", **which)]


def form(line, id, **which):
    return pages(written(line, "pdf", "forms", only=id, **which))[0]


def test_the_register_has_both_ends_messages_and_its_own_orders(railway):
    line = railway.line("panel")
    line.do("Y", do.ImposeCaution("km 9", "Slip", 20, "X", 601))
    line.do("X", do.AcknowledgeCaution(602))
    line.line_clear("1")
    line.do("X", do.IssueCautionOrder("1"), do.AdviseNoticeStation(603), do.CancelCaution("Repaired", 604))
    line.do("Y", do.AcknowledgeCaution(605))
    assert entries(line, "kind", "caution", "line", "pn", "train", viewer=Viewer("X")) == [
        ("imposed", 1, "up", None, None),
        ("acknowledged", 1, "up", 602, None),
        ("order_issued", None, None, None, "1"),
        ("notice_station_advised", 1, "up", 603, None),
        ("cancelled", 1, "up", 604, None),
        ("acknowledged", 1, "up", None, None),
        ("ended", 1, "up", None, None),
    ]
    assert ("order_issued",) not in entries(line, "kind", station="Y")
    assert all(row["red"] for row in rows(line, "train", "occurrence"))


def test_those_in_force_are_brought_forward_each_monday_by_kilometre(quick_railway):
    line = cautioned(quick_railway)
    set_clock(line, 1, 0, days=13)
    forward = entries(line, "date", "kind", "caution", first=NEXT_DAY, last=DAY + timedelta(days=20))
    mondays = (str(MONDAY), str(MONDAY + timedelta(days=7)))
    assert forward == [(day, "brought_forward", serial) for day in mondays for serial in (4, 3, 1, 2)]
    assert "In force at the start: No. 4, KM 41/2, 20 km/h" in printed(line, "cautions", first=NEXT_DAY)
    assert {row["reason"] for row in table(written(line, "csv", "cautions"))} == {"'=Packing"}
    assert "caution 1; caution 2" in rows(line, "brought_forward", first=NEXT_DAY)[0]["remarks"]


@pytest.mark.parametrize("worked_since", [False, True])
def test_the_new_year_numbers_them_again_with_their_old_serials(quick_railway, worked_since):
    line = cautioned(quick_railway)
    line.do("X", do.CancelCaution("Done", caution=1))
    line.do("Y", do.AcknowledgeCaution())
    set_clock(line, 9, 0, days=51)
    if worked_since:
        line.do("X", do.Note("Fog"))
    assert entries(line, "caution", "remarks", first=date(2026, 1, 1)) == [
        (serial, f"Imposed on 12 Nov 2025; No. {serial + 1} of last year") for serial in (3, 2, 1)
    ]


def test_a_caution_order_lists_its_lines_cautions_and_a_later_one_replaces_it(quick_railway):
    line = cautioned(quick_railway, gates=(Gate("7", "Y"),))
    line.do("Y", do.ReportGateFailure("7", "Barrier stuck"), do.ImposeCaution("km 1", "Other line", from_="Y"))
    line.line_clear("1")
    line.do("X", do.IssueCautionOrder("1", printed_serial="A 4417"), do.IssueCautionOrder("1"))
    first, second = form(line, "T409-1"), form(line, "T409-2")
    assert re.findall(r"No\. (\d)\. ", first) == ["4", "3", "1", "2", "5"]
    assert "CAUTION ORDER" in first and "Gate 7 has failed" in first and "Guard’s signature" in first
    assert "REPLACED" in first and "A 4417" in first and "REPLACED" not in second and "A 4417" not in second
    assert [row["printed_serial"] for row in rows(line, name="forms")] == ["A 4417", None]


@pytest.mark.parametrize("instrument", ["panel", "sge"])
@pytest.mark.parametrize(("x", "y"), [("X", "Y"), ("Y", "X")])
def test_single_line_working_is_in_red_and_each_first_train_is_slowed(quick_railway, instrument, x, y):
    line = quick_railway.line(instrument)
    line.do(x, do.Suspend("obstruction", "Derailment", x), do.ProposeSingleLine(y, "Derailment", "block_phone"))
    line.do(y, do.AcceptSingleLine())
    for train, sender in (("1", x), ("2", y), ("3", x)):
        line.do(sender, do.AskLineClear(train, "goods"))
        line.follow()
    usable = "up" if y == "X" else "down"
    assert [(row["line"], row["red"], "Wrong line" in row["remarks"]) for row in rows(line, "train")] == [
        (usable, True, wrong) for wrong in (True, False, True)
    ]
    wrong, right, later = (
        form(line, "TD602-1", station=x),
        form(line, "TD602-1", station=y),
        form(line, "TD602-2", station=x),
    )
    assert ["25 km/h" in each for each in (wrong, right, later)] == [True, True, False]
    assert ["wrong direction" in each for each in (wrong, right, later)] == [True, False, True]
    assert [row["form"] for row in rows(line, name="forms", station=y)] == ["T/B 1425", "T/D 602", "T/B 1425"]
    assert line.state()["single_line"] == y
    assert "Single line working introduced" in rows(line, name="failures")[0]["remarks"]


def test_the_forms_of_a_total_interruption(quick_railway):
    line = quick_railway.line("daido")
    line.do("X", do.ReportTotalInterruption("Cable cut"))
    for station, train, name in (
        ("X", "LE1", "T/B 602"),
        ("Y", "LE1", "T/H 602"),
        ("X", "1", "T/G 602"),
        ("X", "2", "T/G 602"),
    ):
        line.do(station, do.WorkSignal("reception", "on"), do.IssueAuthority(train, name, "No communication"))
        line.follow()
        line.wait(1800)
    line.do("X", do.ReportCommunicationRestored(607, printed_serial="17"))
    assert "15 km/h" in form(line, "TB602-1") and "to open communication" in form(line, "TB602-1")
    assert ["25 km/h" in form(line, id) for id in ("TG602-2", "TG602-3")] == [False, True]
    assert "conditional Line Clear" in form(line, "TH602-1", station="Y")
    message = form(line, "TI602-4")
    assert "six hundred and seven" in message and "printed form 17" in message and "2 Up left" in message
    assert "607" not in str(book(line, "forms", viewer=Viewer("Y"))["rows"])
    assert "No authority" not in printed(line)


def test_the_guard_who_vouched_for_an_arrival_is_named(quick_railway):
    line = quick_railway.line("daido")
    line.despatch("1")
    line.do("Y", do.LogArrival("1", True, guard="An invented Guard", guard_pn=77))
    assert "Guard, An invented Guard, Guard’s PN 77" in rows(line, "train")[0]["remarks"]
