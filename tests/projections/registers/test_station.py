"""The station diary, the station's entries in its registers, and the forms for its signals and gear."""

from datetime import timedelta

import pytest

from api.service import Caller, Sent
from projections.findings.search import Search, search
from projections.registers.documents import register_document
from register.application.access import Viewer
from register.application.journal import JournalEntry
from register.catalogue import commands as do
from register.kernel.errors import NotFound
from tests.projections.registers.support import (
    DAY,
    NEXT_DAY,
    at,
    hand_over,
    pages,
    printed,
    rows,
    set_clock,
    table,
    written,
)
from tests.support.audit import told
from tests.support.stations import Junction


def diary(y, *kinds, station="Y", **which):
    return rows(y.rear, *kinds, name="diary", station=station, section=None, **which)


def forms(y, **which):
    return rows(y.rear, name="forms", station="Y", **which)


def disconnect(y, gear="Points 17", line="2"):
    y.do("M", do.OfferDisconnection(gear, (line,), "Replacing the machine"))
    y.rear.wait(120)
    y.do("Y", do.AcceptDisconnection())


def admit(y, train, form, line):
    y.approach(train)
    y.rear.wait(240)
    y.rear.do("Y", do.LogStop(train), do.AuthoriseReception(train, form, "Attaching", line))


def test_the_diary_has_the_days_entries_in_time_order_with_their_authors(railway):
    y = Junction(railway)
    set_clock(y.rear, 11, 0)
    y.do("Y", do.BlockLine("1", "Wagons stabled"))
    disconnect(y)
    y.refused("Y", do.AcceptReconnection(True))
    y.do("M", do.OfferReconnection())
    y.do("Y", do.AcceptReconnection(True), do.ClearLine("1"), do.PlaceTrain("57001", "1"), do.RemoveTrain("57001"))
    y.rear.wait(600)
    y.do("Y", do.ReportDefect("Home", ("1", "2"), "Lamp out", at=y.clock() - timedelta(minutes=5)))
    y.amend(name="Yadgir")
    y.service.amend_section(railway.admin, "Y-Z", {"running_minutes": 12})

    found = [row for row in diary(y) if row["time"] >= at("11:00")]

    assert [(row["type"], row["red"], row["by"]) for row in found] == [
        ("running_line_blocked", True, "Y"),
        ("disconnection_offered", True, "M"),
        ("disconnection_accepted", True, "Y"),
        ("action_refused", False, "Y"),
        ("reconnection_offered", True, "M"),
        ("reconnection_accepted", True, "Y"),
        ("running_line_cleared", True, "Y"),
        ("train_placed", False, "Y"),
        ("train_removed", False, "Y"),
        ("defect_reported", True, "Y"),
        ("station_amended", False, "admin"),
        ("section_amended", False, "admin"),
    ]
    assert "out of sequence (SR 3.51.6)" in found[3]["text"]
    assert (found[9]["flags"], found[9]["lines"], found[9]["restriction"]) == (["late"], ["1", "2"], 3)
    assert found[9]["text"].endswith("Recorded at 11:12.")


def test_what_stands_is_listed_at_a_handover_and_brought_forward(railway):
    y = Junction(railway)
    y.do("Y", do.BlockLine("2", "Wagons stabled"), do.PlaceTrain("57001", "1"))
    y.ahead.do("Z", do.ImposeCaution("km 7", "Weld", 30))
    hand_over(y.rear, "Y")
    y.do("Y2", do.RemoveTrain("57001"))
    set_clock(y.rear, 0, 0, days=1)
    y.do("Y2", do.ClearLine("2"))
    set_clock(y.rear, 1, 0, days=2)

    taken, (forward, cleared) = diary(y, "duty")[-1], diary(y, first=NEXT_DAY)

    for words in ("Staff Y2 (Y2) from Staff Y (Y)", "line 2 blocked", "57001 stands", "No. 1 on Y-Z"):
        assert words in taken["text"]
    assert (forward["kind"], forward["red"], cleared["type"]) == ("brought_forward", True, "running_line_cleared")
    assert "line 2 blocked" in forward["text"] and "57001" not in forward["text"]
    assert "line 2 blocked" not in diary(y, first=NEXT_DAY + timedelta(days=1))[0]["text"]
    assert diary(y, last=NEXT_DAY) == diary(y) + diary(y, first=NEXT_DAY)
    assert diary(y, "brought_forward") == diary(y, first=DAY + timedelta(days=3)) == []
    for section in (y.rear, y.ahead):
        duty = rows(section, "duty", station="Y")[-1]
        assert len(duty["at_station"]) == 2 and "57001 stands" in duty["remarks"]
        assert "line 2 blocked" in rows(section, "brought_forward", station="Y", first=NEXT_DAY)[0]["remarks"]


def test_a_handover_that_was_not_reconciled_is_in_the_diary_in_red(quick_railway):
    y = Junction(quick_railway)
    y.rear.write_up("Y2", do.TakeOver("ok"))

    [row] = diary(y, "unreconciled")

    assert row["red"] and row["name"] == "Staff Y2" and "Take over" in row["text"]


def test_entries_that_are_written_up_late_take_their_places(quick_railway):
    y = Junction(quick_railway)
    set_clock(y.rear, 11, 0)
    y.do("M", do.OfferDisconnection("Points 17", ("2",), "Renewal"))
    y.rear.do("Y", do.Note("Fog"))
    early = y.clock() - timedelta(minutes=30)
    y.rear.write_up("Y", do.BlockLine("1", "Wagons", at=early), do.ClearLine("2", at=early))
    maintainer = Caller(quick_railway.tokens["M"])
    notice = do.OfferDisconnection("Points 17", ("2",), "Renewal", at=early)
    y.service.write_up(maintainer, "Y", [Sent("a", JournalEntry(notice))])

    found = [(row["kind"], row["flags"]) for row in diary(y) if row["time"] > at("10:00")]

    assert found[:3] == [("running_line", ["late"]), ("unreconciled", ["late"]), ("disconnection", ["late"])]
    assert found[3:] == [("disconnection", []), ("merged", [])]
    assert [row["kind"] for row in rows(y.rear, "running_line", "note", station="Y")] == ["running_line", "note"]
    assert "Into No. 1" in printed(y.rear, "forms", station="Y", only="T351-3")
    report = search(quick_railway.record, Search(DAY, DAY))
    assert [each.section for each in report.findings if each.code == "entry_unreconciled"] == ["X-Y"]
    assert [step["type"] for step in told(quick_railway, "station", "Y")].count("entry_unreconciled") == 1


def test_the_diary_holds_no_private_number_and_keeps_typed_text_as_text(quick_railway):
    y = Junction(quick_railway)
    y.rear.do("X", do.AskLineClear("1", "goods"))
    y.rear.do("Y", do.GiveLineClear("1", 7391))
    y.do("Y", do.ReportDefect("=1+1", ("1",), "<b>{x}</b> [y]"))
    hand_over(y.rear, "Y", occupied_by=("1",), reason="Held")

    def document(format):
        return register_document(quick_railway.record, "diary", format, station="Y", first=DAY, viewer=Viewer()).body

    text = " ".join(pages(document("pdf"))).partition("Checkpoint")[0]
    assert "<b>{x}</b> [y]" in text and "7391" not in text + document("json").decode()
    [defect] = [row for row in table(document("csv")) if row["kind"] == "defect"]
    assert defect["gear"] == "'=1+1" and defect["text"].startswith("'=1+1")
    with pytest.raises(NotFound):
        diary(y, station="Q")
    with pytest.raises(NotFound):
        rows(y.rear, name="diary", station="Y")


def test_a_blocked_line_is_in_red_in_each_register_of_its_own_station(quick_railway):
    y = Junction(quick_railway)
    y.receive("1")
    y.do("Y", do.BlockLine("2", "Wagons stabled"))
    y.rear.wait(1)
    y.rear.do("Y", do.Note("Fog"))
    y.rear.wait(1)
    y.do("Y", do.ClearLine("2"))

    found = rows(y.rear, "train", "running_line", "note", station="Y")

    assert [(row["kind"], row["red"], row.get("running_line")) for row in found] == [
        ("train", False, "1"),
        ("running_line", True, "2"),
        ("note", False, None),
        ("running_line", True, "2"),
    ]
    assert "On line 1 at Y" in found[0]["remarks"] and found[1]["events"] == []
    assert len(rows(y.ahead, "running_line", station="Y")) == 2 and rows(y.rear, "running_line") == []
    assert [row["running_line"] for row in table(written(y.rear, "csv", station="Y")) if row["train"]] == ["1"]
    assert "Line 2 blocked by Staff Y" in printed(y.rear, station="Y")


@pytest.mark.parametrize(
    ("form", "id", "words"), [("T/509", "T509-1", "45 metres"), ("T/369(3b)", "T3693b-1", "15 km/h")]
)
def test_an_authority_to_come_in_is_a_form_until_the_train_is_in(quick_railway, form, id, words):
    y = Junction(quick_railway)
    admit(y, "1", form, "2")
    assert "SPENT" not in printed(y.rear, "forms", station="Y", only=id)
    y.work(y.rear, "1")

    text = printed(y.rear, "forms", station="Y", only=id)

    assert [(row["id"], row["train"], row["pn"]) for row in forms(y)] == [(id, "1", None)]
    assert words in text and "line 2" in text and "SPENT" in text and "Attaching" in text
    assert rows(y.rear, name="forms") == [] and rows(y.rear, "train")[0]["red"]


def test_a_calling_on_signal_needs_no_form(quick_railway):
    admit(y := Junction(quick_railway), "1", "calling_on", "2")
    assert forms(y) == []


def test_an_authority_to_leave_names_the_gear_and_is_spent_once_the_train_has_left(quick_railway):
    y = Junction(quick_railway)
    y.do("Y", do.PlaceTrain("1", "2"), do.ReportDefect("Starter 5", ("2",), "Stuck at on"))
    y.work(y.ahead, "1", lambda movement: movement.place == "inside", "Y")

    text = printed(y.ahead, "forms", station="Y", only="T3693b-1")

    assert "Starter 5" in text and "no authority to pass the Last Stop Signal" in text and "SPENT" in text


def test_a_notice_is_one_form_on_each_day_that_it_was_signed(railway):
    y = Junction(railway)
    y.do("M", do.OfferDisconnection("Points 17", ("2",), "Replacing the machine"))
    assert "NOT YET ACCEPTED" in printed(y.rear, "forms", station="Y")
    disconnect(y)
    y.do("Y", do.ReportDefect("Home", ("1",), "Lamp out"))
    set_clock(y.rear, 9, 0, days=2)
    y.do("M", do.OfferReconnection(restriction=1), do.OfferReconnection(restriction=2))
    y.do("Y", do.AcceptReconnection(True, restriction=1))

    days = [[(row["id"], row["outcome"]) for row in forms(y, first=DAY + timedelta(days=n))] for n in range(3)]
    text = printed(y.ahead, "forms", station="Y", only="T351-1")

    assert days == [[("T351-1", "completed")], [], [("T351-1", "completed"), ("T351-2", "open")]]
    assert text.count("Disconnection Notice given by Staff M (M), at 10:00 on 12 Nov 2025") == 2  # one on each copy
    assert "Disconnection accepted by Staff Y (Y), at 10:02 on 12 Nov 2025" in text
    assert "accepted back by Staff Y (Y), at 09:00 on 14 Nov 2025" in text
