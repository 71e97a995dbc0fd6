"""Files as people really save them give the same rows as clean ones, or a message that names the cause."""

import codecs
from datetime import date, datetime, time, timedelta

import pytest
from openpyxl import Workbook

from api.importing.runs import TIMETABLE
from api.importing.table_kinds import TABLE_KINDS
from api.tables import dates, values
from api.tables.grid import Remarks
from api.tables.reader import read_tables
from api.tables.upload import Upload

CLEAN = (
    'id,name,role,stations,competency_expires\n007,José D’Souza,station_master,XKP,2027-03-04\n12,"Rao, K.",admin,,\n'
)
ROWS = [
    {"id": "007", "name": "José D’Souza", "role": "station_master", "stations": ["XKP"]}
    | {"competency_expires": "2027-03-04"},
    {"id": "12", "name": "Rao, K.", "role": "admin"},
]


def separated_by(separator):
    return CLEAN.replace(",", separator).replace(f"Rao{separator}", "Rao,")


@pytest.fixture
def read(tmp_path):
    def read(content, encoding=None, forms=TABLE_KINDS):
        path, remarks = tmp_path / "file", Remarks()
        if isinstance(content, Workbook):
            content.save(path)
        else:
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        rows = [
            row.values
            for table in read_tables(Upload("file", path.read_bytes(), encoding=encoding), forms, remarks)
            for row in table.rows
        ]
        return rows, "\n".join(map(str, remarks.faults)), "\n".join(map(str, remarks.notices))

    return read


def workbook(*rows, title="Sheet1"):
    book = Workbook()
    book.active.title = title
    for row in rows:
        book.active.append(row)
    return book


SAVED = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": separated_by("\t").encode("utf-16"),
    "UTF-16 big-endian": codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
    "UTF-16 unmarked": CLEAN.encode("utf-16-le"),
    "UTF-32": CLEAN.encode("utf-32"),
    "Windows-1252": CLEAN.encode("cp1252"),
    "Windows line ends": CLEAN.replace("\n", "\r\n") + "\x1a",
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "semicolons": separated_by(";"),
    "a separator hint": "sep=|\n" + separated_by("|"),
    "a title": "Staff, by name; December\n\nName of division:,Invented\n" + CLEAN,
    "blank rows and columns": "\n".join(f",{line},\n , ,," for line in CLEAN.splitlines()),
    "a repeated header": CLEAN.replace("12,", CLEAN.splitlines()[0] + "\n12,"),
    "a total": CLEAN + "Total:,2\n",
    "other headings": CLEAN.replace(CLEAN.splitlines()[0], "Staff No.,NAME, Role ,Posted at,Valid upto (dd/mm/yy)"),
    "letter case": CLEAN.replace("station_master,XKP", "Station Master,xkp"),
    "stray spaces": CLEAN.replace('12,"Rao, K.",', ' 12\xa0, "Rao,   K." ,\u200b'),
    "accents saved apart": CLEAN.replace("é", "e\u0301"),
    "zeros kept by formula": CLEAN.replace("007", '="007"'),
    "zeros kept by apostrophe": CLEAN.replace("007", "'007"),
    "dashes for blanks": CLEAN.replace("admin,,", "admin,-,N/A"),
    "short rows": CLEAN.replace("admin,,\n", "admin"),
}


@pytest.mark.parametrize("way", SAVED)
def test_a_file_reads_the_same_however_it_was_saved(read, way):
    assert read(SAVED[way])[:2] == (ROWS, "")


def test_a_code_page_is_never_assumed_in_silence(read):
    assert "Read as Windows-1252, so row 2 is '007,José D’Souza" in read(CLEAN.encode("cp1252"))[2]


@pytest.mark.parametrize(("name", "encoding"), [("Иванов", "cp1251"), ("José", "cp850"), ("José", "mac_roman")])
def test_another_code_page_must_be_named(read, name, encoding):
    saved = f"code,name\nXKP,Kalpanapur\nXSG,{name}\n".encode(encoding)
    rows, faults, _ = read(saved)
    assert not rows and "row 3" in faults and "--encoding" in faults
    assert read(saved, encoding)[0][1]["name"] == name


def test_naming_an_encoding_does_no_harm_to_a_unicode_file(read):
    assert read(CLEAN, "cp1251")[0] == read(CLEAN.encode("utf-16"), "cp1251")[0] == ROWS


def test_indian_scripts_stay_as_typed(read):
    name = "बना\u095c క్\u200cష"
    assert read(f"code,name,name_hi\nXKP,Kalpanapur,{name}\n")[0][0]["local_name"] == name


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "It is empty"),
        ("a,b\n1,2\n", "No row names the columns: code, name for stations"),
        ("id,name\n1,Rao\n", "row 1: As a header for staff, it lacks `role`"),
        ('code,name\nXKP,"Kalpanapur\nXSG,Swapnagiri\n', "row 2: A quotation mark is not closed"),
        ("code,name\nXKP,Kalpanapur, East\n", "row 2: 'East' is under no heading"),
        ("code,name,Station name\nXKP,One,Other\n", "row 2: Two columns give `name`"),
        ("code,name\nXKP,#REF!\n", "row 2: name: '#REF!' is a spreadsheet's error"),
        ("code,name\nXKP,Kal\x00pana\n", "row 2: name: 'Kal\ufffdpana' holds a control character"),
        ("code,name\nXKP," + "कल".encode().decode("cp1252"), "garbled by an earlier save"),
        ("code,name\nXKP,कल\nXSG,".encode() + b"Jos\xe9", "row 3: It is not UTF-8"),
        ("id,name,role\n2.44E+10,Rao,admin\n", "row 2: id: '2.44E+10' has been rounded"),
        (b"\xd0\xcf\x11\xe0 and so on", "It is damaged, has a password"),
        (b"PK\x03\x04 and so on", "It is damaged"),
        (bytes(range(256)), "not CSV, JSON, xlsx, xls or ods"),
    ],
)
def test_what_cannot_be_read_is_named(read, content, message):
    rows, faults, _ = read(content)
    assert rows == [] and message in faults


def test_unknown_columns_are_ignored_with_a_notice(read):
    rows, _, notices = read("zone,code,name\nSCR,XKP,Kalpanapur\n")
    assert rows == [{"code": "XKP", "name": "Kalpanapur"}] and "Ignored the column 'zone'" in notices


@pytest.mark.parametrize(
    "written",
    [
        *("04/03/2027", "4-3-27", "04.03.2027", "2027/3/4", "04-MAR-27", "4th March, 2027", "March 4, 2027"),
        *("04Mar2027", "Thu, 4 Mar 2027", "2027-03-04 00:00:00", "04/03/2027 12:00 AM", "०४/०३/२०२७"),
    ],
)
def test_dates_are_day_first(written):
    assert dates.day(written) == date(2027, 3, 4)


@pytest.mark.parametrize("written", ["03/25/2027", "31/02/2027", "Mar-27", "46450", "4/3/202", "4 Foo 2027"])
def test_a_date_is_not_guessed_at(written):
    with pytest.raises(ValueError, match="31-03-2027"):
        dates.day(written)


@pytest.mark.parametrize(
    ("written", "minutes"),
    [("17:05", 1025), ("17.05 hrs", 1025), ("1705", 1025), ("5:05:00 PM", 1025), ("12:05 a.m.", 5), ("24:06", 1446)],
)
def test_times_of_day(written, minutes):
    assert values.time_of_day(written) == timedelta(minutes=minutes)


@pytest.mark.parametrize("written", ["17:65", "17.5", "13:05 pm", "99:00", "noon"])
def test_a_time_is_not_guessed_at(written):
    with pytest.raises(ValueError, match="is not a time"):
        values.time_of_day(written)


def test_a_decimal_comma_is_read_unless_it_could_mark_thousands():
    assert values.decimal("7,5") == values.decimal("7.5E+00") == 7.5
    with pytest.raises(ValueError, match="thousands"):
        values.decimal("1,234")


def test_a_workbook_keeps_its_dates_and_formatted_zeros(read):
    book = workbook(
        ["Staff list"],
        [None, "id", "name", "role", "stations", "competency_expires"],
        [None, 7, "José D’Souza", "SM", "XKP", date(2027, 3, 4)],
        [None, 12.0, "Rao, K.", "admin"],
    )
    book.active["B3"].number_format = "000"
    book.active["Z900000"].number_format = "0.00"
    book.create_sheet("Notes").append(["Checked in December"])
    book.create_sheet("Old staff").sheet_state = "hidden"
    rows, faults, notices = read(book)
    assert (rows, faults) == (ROWS, "")
    assert "sheet Notes: It was left out" in notices and "sheet Old staff: It is hidden" in notices


def test_a_workbook_keeps_its_times_and_merged_cells(read):
    book = workbook(
        ["train", "station", "arrival", "departure"],
        ["09576", "XKP", time(23, 50), timedelta(hours=24, minutes=6)],
        [None, "XSG", datetime.fromisoformat("1900-01-01T00:20"), None],
    )
    book.active.merge_cells("A2:A3")
    first, second = read(book, forms=[TIMETABLE])[0]
    assert [first["arrival"], first["departure"], second["arrival"]] == [
        timedelta(minutes=m) for m in (1430, 1446, 1460)
    ]
    assert second["train"] == "09576"


def test_a_bare_number_is_not_taken_for_a_time(read):
    book = workbook(["train", "station", "arrival", "departure"], ["1", "XKP", 0.25, None])
    assert "row 2: arrival: '0.25' is a number" in read(book, forms=[TIMETABLE])[1]


def test_a_formula_with_no_result_is_not_taken_for_a_blank(read):
    book = workbook(["id", "name", "role", "competency_expires"], ["1", "Rao", "SM", "=TODAY()+365"])
    assert "row 2: competency_expires: Its formula has no saved result" in read(book)[1]


def test_a_sheet_is_held_to_its_name(read):
    assert "As a header for staff, it lacks `id`" in read(workbook(["code", "name", "role"], title="Staff"))[1]


def test_a_sheet_named_for_another_kind_is_left_out_whatever_its_columns(read):
    book = workbook(["code", "name"], ["XKP", "Kalpanapur"], title="Stations")
    sheet = book.create_sheet("Time table")
    for row in (["train", "name", "station code", "arrival", "departure"], ["1", "Mail", "XKP", None, "10:00"]):
        sheet.append(row)
    assert read(book)[:2] == ([{"code": "XKP", "name": "Kalpanapur"}], "")
    assert [row["name"] for row in read(book, forms=[TIMETABLE])[0]] == ["Mail"]
