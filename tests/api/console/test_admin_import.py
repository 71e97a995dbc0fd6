"""An administrator imports a file: what is confirmed is what was previewed, and it is done once."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, nullcontext
from copy import copy
from datetime import date
from io import BytesIO
from itertools import product

import pytest
from openpyxl import load_workbook

from api.bootstrap import open_service
from api.console.admin import uploads
from api.importing import confirming
from projections.due import due_trains
from tests.api.console.admin import DIVISION, TRAINS, Administrator, events, hidden, words, workbook
from tests.api.console.support import MARKUP
from tests.support.feeds import write_feed

STATIONS = b"code,name\nXKP,Example Junction\nXSG,Sample Road\n"
CORRECTIONS = {
    "Sections": {"columns": {3: ["time_release_seconds", "minutes"]}},
    "Staff": {"columns": {3: ["stations", None]}},
}
FILLED_IN = {
    "stations": [
        {"code": "XKP", "name": "Example", "local_name": "उदाहरण", "running_lines": "1, 2, Up Loop", "on_paper": "no"},
        {"code": "XSG", "name": "Sample"},
    ],
    "sections": [
        {"from": "XKP", "to": "XSG", "instrument": "daido", "running_minutes": "8", "gates": "12 at XKP, 14 at XSG"}
    ],
    "staff": [
        {"id": "007", "name": "N", "role": "maintainer", "stations": "XKP, XSG", "competency_expires": "31 Mar 2030"}
    ],
    "timetable": [
        {"train": "00101", "station": "XKP", "departure": "17:07"},
        {"train": "00101", "station": "XSG", "arrival": "17:15"},
    ],
}


@pytest.fixture
def admin(quick_railway):
    return Administrator(quick_railway)


def due(railway, code):
    return [each.train for each in due_trains(railway.record, code, date(2025, 11, 12))]


def test_a_doubt_is_settled_and_the_preview_says_what_will_be_recorded(quick_railway, admin):
    file, before = workbook(**DIVISION), len(events(quick_railway))
    doubtful = admin.upload(file)
    assert "could be in minutes" in words(doubtful) and "Confirm the import" not in doubtful.text
    assert "✓ Imported" not in admin.upload(file, shown=doubtful).text
    shown = admin.upload(file, corrections=CORRECTIONS)
    for each in ("Staff: 2 new, 0 changed", "00123 First Example Station master XKP 31 Mar 2099", " 2 min "):
        assert each in words(shown)
    assert len(events(quick_railway)) == before

    done = admin.upload(file, corrections=CORRECTIONS, shown=shown)
    assert "Stations: 2 new" in words(done) and "tsr_" not in done.text
    assert quick_railway.record.archive.section("XKP-XSG").layout.time_release_seconds == 120
    assert {event.by for event in events(quick_railway)[before:]} == {"admin"}
    assert "It would change nothing" in admin.upload(file, corrections=CORRECTIONS).text


def test_two_taps_that_reach_two_servers_at_once_import_once(railway, monkeypatch):
    monkeypatch.setattr(uploads, "_TURN", nullcontext())
    other = copy(railway)
    other.service = open_service(railway.url, clock=railway.clock)
    with closing(other.service), ThreadPoolExecutor() as pool:
        admins, before = [Administrator(railway), Administrator(other)], len(events(railway))
        shown = admins[0].upload(STATIONS)
        answers = [*pool.map(lambda each: each.upload(STATIONS, shown=shown), admins)]
        answers.append(admins[1].upload(STATIONS, shown=shown))
    assert ["✓ Imported Stations: 2 new" in words(each) for each in answers] == [True] * 3
    assert len(events(railway)) == before + 2


def test_new_things_are_not_looked_up_one_by_one(quick_railway, admin, monkeypatch):
    database, asked = quick_railway.record.archive.database, []
    query = database.query
    monkeypatch.setattr(database, "query", lambda *statement: asked.append(statement) or query(*statement))
    admin.imports(b"code,name\n" + b"".join(b"S%d,Halt\n" % at for at in range(300)))
    assert 0 < len(asked) < 100


def test_a_station_added_while_the_import_is_worked_out_is_not_taken_for_new(quick_railway, admin, monkeypatch):
    shown, draft_import = admin.upload(STATIONS), confirming.draft_import

    def overtaken(*arguments):
        if "XKP" not in quick_railway.tokens:
            quick_railway.station("XKP")
        return draft_import(*arguments)

    monkeypatch.setattr(confirming, "draft_import", overtaken)
    answer = words(admin.upload(STATIONS, shown=shown))
    assert "Nothing was imported" in answer and "Stations: 1 new, 1 changed" in answer


def test_a_repeated_confirmation_is_answered_without_working_it_out_again(admin, monkeypatch):
    shown = admin.upload(STATIONS)
    first, drafts = admin.upload(STATIONS, shown=shown), []
    monkeypatch.setattr(confirming, "draft_import", lambda *arguments: drafts.append(arguments))
    assert (admin.upload(STATIONS, shown=shown).text, drafts) == (first.text, [])
    assert "Stations: 2 new" in words(first)


def test_nothing_is_imported_but_what_was_previewed(quick_railway, admin):
    shown = admin.upload(STATIONS)
    swapped = {"": {"columns": {0: ["code", None], 1: ["name", None]}}}
    for file, corrections in ((STATIONS + b"XMN,Third\n", None), (STATIONS, swapped)):
        assert "Nothing was imported" in admin.upload(file, corrections=corrections, shown=shown).text
    quick_railway.station("XKP", "Another Name")
    before, again = len(events(quick_railway)), admin.upload(STATIONS, shown=shown)
    assert "Nothing was imported" in again.text and "Another Name Example Junction" in words(again)
    assert len(events(quick_railway)) == before
    assert "1 new, 1 changed" in admin.upload(STATIONS, shown=again).text


def test_train_working_meanwhile_does_not_spoil_a_preview(quick_railway, admin):
    line, file = quick_railway.line("daido"), b"from,to,instrument,running minutes\nX,Y,daido,12\n"
    shown = admin.upload(file)
    line.run("17663")
    assert "✓ Imported" in admin.upload(file, shown=shown).text and line.section.layout.running_minutes == 12


def test_a_sheet_is_left_out_or_given_its_kind_and_header(quick_railway, admin):
    file = workbook(Odd=[["Notes", "by", "the", "office"], ["A", "B"], ["XMN", "Third"]], Staff=DIVISION["Staff"])
    odd = {"kind": "stations", "header_row": 2, "columns": {0: ["code", None], 1: ["name", None]}}
    admin.imports(file, corrections={"Odd": odd, "Staff": {"kind": "ignore"}})
    assert admin.listed("/admin/stations") == ["Third"] and admin.listed("/admin/staff", q="example") == []


def test_a_timetable_is_set_beside_the_one_in_force_and_replaces_it_once(railway, tmp_path):
    (admin := Administrator(railway)).imports(STATIONS + b"X,Third\n")
    shown = admin.upload(TRAINS, "timetable")
    assert "1 stop is passed over" in shown.text and "New trains (1) 00101" in words(shown)
    assert "Read departure as" in shown.text and due(railway, "XKP") == []
    assert ["in force, with 1 train" in admin.upload(TRAINS, "timetable", shown=shown).text for _ in "12"] == [True] * 2
    assert railway.record.archive.database.query("SELECT last_begun FROM timetable") == [(1,)]
    assert due(railway, "XKP") == ["00101"] and "It would change nothing" in admin.upload(TRAINS, "timetable").text

    other = TRAINS.replace(b"00101", b"00202")
    shown = admin.upload(other, "timetable")
    assert "New trains (1) 00202 Trains that are dropped (1) 00101" in words(shown)
    feed = write_feed(tmp_path / "feed.zip").read_bytes()
    assert "Trains that change (1) 00101" in words(admin.upload(feed, "timetable"))
    admin.imports(feed, "timetable")
    assert "Nothing was imported" in admin.upload(other, "timetable", shown=shown).text
    assert (due(railway, "XKP"), due(railway, "X")) == ([], ["00101"])


def test_a_file_that_cannot_be_read_is_told_so_and_cannot_be_confirmed(admin):
    for file, what in product((b"", b"PK\x03\x04 not a zip", b"\x89PNG\x00\x01", b"words\n"), ("lists", "timetable")):
        shown = admin.upload(file, what)
        assert "It cannot be imported yet" in shown.text and hidden(shown)["seen"] == "", (file, what)
        assert "✓ Imported" not in admin.upload(file, what, shown=shown).text


def test_an_upload_has_a_limit_of_its_own(admin, monkeypatch):
    monkeypatch.setattr(uploads, "MOST_BYTES", most := 2 * 2**20)
    assert "Stations: 2 new" in admin.upload(STATIONS + (b" " * 9999 + b"\n") * 200).text
    for size in (most + 1, 2 * most):
        assert "over 2 MB, which is the limit" in admin.upload(b"x" * size).json["detail"]
    assert admin.send("/admin/new-station", name="x" * most).status_code == 413
    assert admin.upload(STATIONS, corrections={"": {"columns": 5}}).status_code == 422
    assert admin.send("/admin/import/lists/preview").json["errors"] == {"file": "Choose a file."}


def test_markup_in_a_file_stays_text(admin):
    for code in ("XKP", MARKUP):
        page = admin.upload(workbook(**{"<img src=x>": [["code", "name", MARKUP], [code, MARKUP, MARKUP]]}))
        assert "<img src=x" not in page.text and "&lt;img" in page.text


def filled_workbook(blank):
    book = load_workbook(BytesIO(blank))
    for sheet in book:
        for row in FILLED_IN[sheet.title.lower()]:
            sheet.append([row.get(cell.value) for cell in sheet[1]])
    book.save(saved := BytesIO())
    return saved.getvalue()


def filled_csv(blank, name):
    headings = blank.decode("utf-8-sig").strip().split(",")
    return blank + "".join(",".join(f'"{row.get(x, "")}"' for x in headings) + "\n" for row in FILLED_IN[name]).encode()


@pytest.mark.parametrize("files", ["lists.xlsx timetable.xlsx", "stations.csv sections.csv staff.csv timetable.csv"])
def test_the_blank_templates_import_once_filled_in(quick_railway, admin, files):
    for file in files.split():
        blank, (name, format) = admin.get(f"/admin/templates/{file}").data, file.split(".")
        filled = filled_workbook(blank) if format == "xlsx" else filled_csv(blank, name)
        what = "timetable" if name == "timetable" else "lists"
        assert "Check these" not in (shown := admin.upload(filled, what)).text, words(shown)
        admin.imports(filled, what)
    lists = quick_railway.service.directory.lists()
    assert (lists.stations["XKP"].lines, lists.stations["XKP"].local_name) == (("1", "2", "Up Loop"), "उदाहरण")
    assert (len(lists.sections["XKP-XSG"].layout.gates), lists.sections["XKP-XSG"].layout.running_minutes) == (2, 8)
    assert (lists.staff["007"].stations, lists.staff["007"].competency_expires) == (("XKP", "XSG"), date(2030, 3, 31))
    assert due(quick_railway, "XSG") == ["00101"]
