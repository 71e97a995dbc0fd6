from projections.printing.tables import Text
from projections.registers.register import register_rows
from projections.registers.register_pages import register_tables
from projections.registers.scope import Period, Scope
from register.application.access import AUDITOR
from register.catalogue import commands as do
from tests.projections.registers.support import (
    DAY,
    NEXT_DAY,
    at,
    cancel,
    printed,
    rows,
    set_clock,
    table,
    written,
)


def bands(line):
    scope = Scope(Period(line.railway.record, DAY, DAY), line.section.layout, "X", AUDITOR)
    return [band for table in register_tables(scope, register_rows(scope)) for band in table.bands]


def test_a_time_after_midnight_is_corrected_days_later_and_corrected_again(railway):
    line = railway.line("daido")
    set_clock(line, 23, 55)
    line.run("1", minutes=17 * 60)
    entry = rows(line, "train")[0]["entries"]["arrived"]
    set_clock(line, 9, 0, days=4)
    line.do("Y", do.Correct(entry, "time", at("16:50", NEXT_DAY), "Clock misread"))
    line.do("Y", do.Correct(entry, "time", "2025-11-13T11:21:01+00:00", "Checked with Control"))

    (row,) = rows(line, "train")

    assert row["arrived"] == at("16:52", NEXT_DAY)
    assert [(c["was"][11:16], c["value"][11:16], c["name"], c["reason"]) for c in row["corrections"]] == [
        ("16:55", "16:50", "Staff Y", "Clock misread"),
        ("16:50", "16:52", "Staff Y", "Checked with Control"),
    ]
    corrected = [text for band in bands(line) for cell in band.cells for text in cell if text.text[:4] == "16:5"]
    assert corrected[:3] == [Text("16:52 +1 (SY)"), Text("16:50 +1", struck=True), Text("16:55 +1", struck=True)]
    assert "Clock misread" in table(written(line, "csv"))[1]["corrections"]


def test_a_train_number_is_corrected_in_every_register(quick_railway):
    line = quick_railway.line("daido")
    cancel(line, "17663")
    line.do("X", do.Correct(rows(line, "train")[0]["entries"]["asked"], "train", "17636", "Misheard"))

    for name, station in (("tsr", "Y"), ("counters", "X"), ("private_numbers", "Y")):
        row = rows(line, name=name, station=station)[-1]
        assert (row["train"], row["corrections"][0]["was"]) == ("17636", "17663")


def test_a_remark_and_a_description_stay_legible_under_their_corrections(quick_railway):
    line = quick_railway.line("daido")
    asked = line.do("X", do.AskLineClear("1", "goods", "Coal"))["entry"]
    refused = line.do("Y", do.RefuseLineClear("1", "Shunting"))["entry"]
    line.do("X", do.Correct(asked, "description", "Cement", "Wrong rake"))
    line.do("Y", do.Correct(refused, "remark", "Loop occupied", "Wrong cause"))

    (row,) = rows(line, "train")

    assert (row["description"], row["remarks"]) == ("Cement", "10:00 Line Clear refused: Loop occupied")
    assert all(words in printed(line) for words in ("Cement (SX)", "Coal", "Loop occupied (SY)", "Shunting"))


def test_a_correction_to_an_entry_that_paper_omits_still_shows(quick_railway):
    line = quick_railway.line("daido")
    key = line.do("X", do.MoveKey("sm", "out"))["entry"]
    assert rows(line, "occurrence") == []

    line.do("X", do.Correct(key, "time", at("09:58"), "Logged late"))

    (row,) = rows(line, "occurrence")
    assert (row["time"], row["corrections"][0]["entry"]) == (at("09:58"), key)


def test_the_last_train_is_quoted_as_corrected(quick_railway):
    line = quick_railway.line("daido")
    line.run("1")
    entry = rows(line, "train")[0]["entries"]["arrived"]
    line.do("Y", do.Correct(entry, "time", at("10:03"), "Clock"), do.Correct(entry, "train", "7", "Misheard"))
    line.fail()
    line.line_clear("2")

    assert "7 from X" in (remarks := rows(line, "failure")[-1]["remarks"]) and "arrived 10:03" in remarks
    assert "arrived at Y Road at 10:03" in printed(line, "forms")
