"""A past day reads as it was, whatever has been renamed or replaced since."""

import zipfile
from contextlib import suppress
from datetime import timedelta
from io import BytesIO

import pytest

from projections.evidence.export import export_bundle
from projections.evidence.rebuild import rebuild
from projections.evidence.verify import verify_database
from projections.registers.documents import graph_document
from projections.registers.graph import line_of
from projections.sealing.keys import ensure_key
from register.catalogue import commands as do
from register.kernel.errors import NotFound
from register.section.model.layout import Gate
from tests.projections.registers.support import DAY, NEXT_DAY, book, cancel, pages, restore, rows, set_clock, written
from tests.support.audit import findings, told
from tests.support.evidence import tsr
from tests.support.railway import START, Railway
from tests.support.stations import Junction

BOOKS = ("tsr", "counters", "tokens", "failures", "cautions", "forms", "private_numbers", "diary")


def amend(line, **changes):
    assert line.service.amend_section(line.railway.admin, line.id, changes).status == 200
    for code in (line.x, line.y) if "instrument" in changes else ():
        line.do(code, do.MoveKey("sm", "in"))


def rename(line, name, code="X"):
    line.service.amend_station(line.railway.admin, code, {"name": name})


def work_a_day(line):
    line.run("1", minutes=25)
    cancel(line, "2")
    line.fail()
    line.run("3", "Y")
    restore(line)
    line.do("X", do.ImposeCaution("km 7", "Weld", 30, "X" if line.section.layout.double_line else None))
    line.do("Y", do.AcknowledgeCaution())
    line.do("X", do.CancelCaution("Done"))
    line.do("Y", do.AcknowledgeCaution())


def everything(line, day=DAY):
    record, read = line.railway.record, {}
    for name in BOOKS:
        which = {"first": day} | ({"section": None} if name == "diary" else {})
        with suppress(NotFound):
            on_paper = [page.partition("Printed from")[0] for page in pages(written(line, "pdf", name, **which))]
            read[name] = book(line, name, **which), on_paper
    start = START + (day - DAY)
    read["graph"] = graph_document(record, line_of(record, sections=[line.id]), day, "json").body
    return read | {
        "findings": findings(line, day=day),
        "replay": told(line.railway, "station", "X", start, start + timedelta(hours=13)),
    }


@pytest.mark.parametrize(("old", "new"), [("neale_ball", "panel"), ("panel", "neale_ball"), ("daido", "sge")])
def test_each_day_keeps_its_own_names_and_settings(quick_railway, old, new):
    line = quick_railway.line(old, gates=(Gate("14", "X"),), length_km=8)
    work_a_day(line)
    set_clock(line, 13, 0, days=1)
    first = everything(line)
    rename(line, "Ambur")
    amend(line, instrument=new, gates=(), running_minutes=40, length_km=9)
    set_clock(line, 10, 0, days=2)
    work_a_day(line)
    set_clock(line, 13, 0, days=3)
    third = everything(line, DAY + timedelta(days=2))
    rename(line, "Bodhan")
    amend(line, instrument=old, running_minutes=10, closed=True)

    assert everything(line) == first and everything(line, DAY + timedelta(days=2)) == third
    for read, instrument, name, other in ((first, old, "X Road", "Ambur"), (third, new, "Ambur", "X Road")):
        text = " ".join(page for each in BOOKS if each in read for page in read[each][1])
        assert name in text and other not in text and name.encode() in read["graph"]
        assert "diary" in read
        assert ("tokens" in read) == (instrument == "neale_ball")
        assert ("Down line" in read["tsr"][1][-1]) == (instrument in ("panel", "sge"))
        assert ("train_overdue" in [each.code for each in read["findings"]]) == (read is first)


def change_at_noon(railway):
    line = railway.line("neale_ball", gates=(Gate("14", "X"),))
    line.run("1")
    set_clock(line, 12, 0)
    amend(line, instrument="panel", gates=(), running_minutes=60)
    rename(line, "Ambur")
    line.run("2", "Y", minutes=40)
    cancel(line, "3")
    set_clock(line, 1, 0, days=1)
    return line


def test_the_day_of_a_change_shows_both_halves(railway):
    line = change_at_noon(railway)

    single, up, down = pages(written(line, "pdf"))

    assert "Single line" in single and "Token or ticket" in single and "The day goes on" in single
    assert "Up line" in up and "Token or ticket" not in up and "From Y" in down and "Day closed" in down
    assert "X Road (X), renamed Ambur (X) at 12:00" in single
    assert [(row["kind"], row["balance"]) for row in rows(line, name="tokens")] == [("drawn", 17), ("settings", 0)]
    counters = [(row["purpose"], row["previous"], row["reading"]) for row in rows(line, name="counters")]
    assert counters[0] == ("new_instruments", None, 0) and rows(line, "day_end")[0]["token_balance"] is None
    assert [each.code for each in findings(line)] == ["gate_answer_too_quick"]


def test_an_entry_timed_before_the_change_that_it_follows_has_the_new_settings(quick_railway):
    line = quick_railway.line("neale_ball")
    set_clock(line, 0, 0, 20, days=1)
    line.service.amend_section(line.railway.admin, line.id, {"instrument": "panel"})
    before_midnight = line.clock() - timedelta(seconds=30)
    line.do("Y", do.MoveKey("sm", "in", at=before_midnight), do.AskLineClear("1", "goods", at=before_midnight))

    single, _, down = pages(written(line, "pdf"))

    assert "From Y" in down and "From Y" not in single
    assert len(pages(written(line, "pdf", first=NEXT_DAY))) == 2


def test_a_station_and_its_changes_verify_rebuild_and_export(database_url, tmp_path):
    ensure_key(key := tmp_path / "signing.key")
    railway = Railway(database_url, signing_key=key)
    y = Junction(railway, "neale_ball", "panel")
    y.receive("1")
    for _ in range(50):  # past a snapshot
        y.do("Y", do.BlockLine("2", "Wagons"), do.ClearLine("2"))
    y.do("M", do.OfferDisconnection("Points 17", ("2",), "Renewal"))
    y.do("Y", do.AcceptDisconnection())
    y.work(y.ahead, "1", sender="Y")
    set_clock(y.rear, 10, 0, days=1)
    amend(y.rear, instrument="panel")
    before = book(y.rear, "diary", "Y", section=None)

    rebuild(railway.record.archive)
    export_bundle(railway.record, file := BytesIO(), ["X-Y"], DAY, DAY)
    (bundle := tmp_path / "bundle.zip").write_bytes(file.getvalue())

    assert verify_database(railway.record).sound and book(y.rear, "diary", "Y", section=None) == before
    assert tsr("verify", bundle, "--public-key", f"{key}.pub").exit_code == 0
    names = zipfile.ZipFile(file).namelist()
    assert {"registers/diary-Y.pdf", "registers/tokens-X-Y-X.pdf"} <= {*names}
    assert "registers/counters-X-Y-X.pdf" not in names
    railway.service.close()
