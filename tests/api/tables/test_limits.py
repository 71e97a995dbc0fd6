"""A file past a limit is refused by name, and one that only looks large is read. The benchmarks time both."""

from dataclasses import replace

import pytest

from api.importing.table_kinds import STATIONS
from api.tables.grid import MOST_FAULTS, Remarks
from api.tables.limits import LISTS, MB
from api.tables.reader import read_tables
from api.tables.upload import Upload
from tests.support.oversize import ods_of, ods_row, xls_of_numbers, xlsx_of, xlsx_row, zipped
from tests.support.sheets import FORMATS, WORKBOOKS, saved

TOP, XKP = ["code", "name"], ["XKP", "Kalpanapur"]
ROWS = [TOP, *([f"S{at}", f"A halt with a long name, number {at}"] for at in range(9))]


def read(content, **limits):
    kind, remarks = replace(STATIONS, limits=LISTS._replace(**limits)), Remarks()
    rows = [row.values for table in read_tables(Upload("file", content), [kind], remarks) for row in table.rows]
    return rows, "\n".join(map(str, remarks.faults))


@pytest.mark.parametrize("form", FORMATS)
def test_rows_and_bytes_are_limited_exactly(form):
    content = saved(form, ROWS)
    assert len(read(content, rows=10, file_bytes=len(content))[0]) == 9
    assert "It has over 9 rows" in read(content, rows=9)[1]
    assert "It has over 19 cells" in read(content, cells=19)[1]
    assert "It is over 0 MB" in read(content, file_bytes=len(content) - 1)[1]


@pytest.mark.parametrize("form", ["csv", "json", "xlsx", "ods"])
def test_columns_are_limited(form):
    assert read(saved(form, [[*TOP, *[None] * 253, "zone"], XKP]))[1] == ""
    assert "It has over 256 columns" in read(saved(form, [TOP, [*XKP, *[None] * 254, "stray"]]))[1]


@pytest.mark.parametrize("form", ["xlsx", "ods"])
def test_what_is_unpacked_is_limited(form):
    assert "when unpacked" in read(saved(form, ROWS), unpacked_bytes=500)[1]
    assert "MB of text" in read(saved(form, ROWS), text_bytes=100)[1]


def test_an_xls_is_counted_before_it_is_read():
    assert "It has over 1,000 rows" in read(xls_of_numbers(2000), rows=1000)[1]


def test_what_an_ods_repeats_is_counted_and_not_unrolled():
    top, empty = ods_row(TOP), ods_row([""], rows=10**9, columns=10**9)
    assert "over 600,000 rows" in read(ods_of([top, ods_row(XKP, rows=10**9)]))[1]
    assert "over 256 columns" in read(ods_of([top, ods_row(XKP, columns=10**9)]))[1]
    rows, faults = read(ods_of([top, ods_row(XKP, rows=2), empty, ods_row(["XSG", "#REF!"]), empty]))
    assert len(rows) == 2 and f"row {10**9 + 4}: name" in faults


@pytest.mark.parametrize("form", WORKBOOKS)
def test_a_whole_merged_column_speaks_only_for_the_rows_that_are_there(form):
    rows = [TOP, XKP, ["XSG"]]
    if form == "xlsx":
        content = xlsx_of(map(xlsx_row, rows), '<mergeCells><mergeCell ref="B2:B1048576"/></mergeCells>')
    else:
        content = saved(form, rows, merged=[(1, 2, 2**16 if form == "xls" else 2**20)])
    assert read(content) == ([{"code": code, "name": "Kalpanapur"} for code in ("XKP", "XSG")], "")


@pytest.mark.parametrize("entity", ['"Kalpanapur"', 'SYSTEM "name.txt"'])
@pytest.mark.parametrize(("book", "row"), [(xlsx_of, xlsx_row), (ods_of, ods_row)])
def test_xml_that_declares_an_entity_is_refused(book, row, entity):
    assert read(book([row(TOP), row(XKP)]))[0]
    rows, faults = read(book([row(TOP), row(["XKP", "&name;"])], before=f"<!DOCTYPE a [<!ENTITY name {entity}>]>"))
    assert not rows and "It is damaged" in faults


@pytest.mark.parametrize(
    "pieces",
    [
        ["<a>" * 200, "</a>" * 200],
        ['<row a="', "x" * 4 * MB, '"/>'],
        [f"<a{at}/>" for at in range(6000)],
        ['<row><c t="s"><v>7</v></c></row>'],
        ["<row><c><v>seven</v></c></row>"],
        ['<row><c r="11"><v>7</v></c></row>'],
    ],
    ids=range(6),
)
def test_xml_that_no_spreadsheet_writes_is_refused(pieces):
    assert "It is damaged" in read(xlsx_of(pieces))[1]


@pytest.mark.parametrize("form", WORKBOOKS)
def test_damage_anywhere_never_raises(form):
    whole = saved(form, [TOP, XKP])
    for at in range(0, len(whole), len(whole) // 60):
        for content in (whole[:at], whole[:at] + b"\xff\xff\xff\x7f" + whole[at + 4 :]):
            rows, faults = read(content)
            assert faults or len(rows) <= 1


def test_a_zip_that_is_no_workbook_is_refused():
    assert "not an xlsx, xls or ods workbook" in read(zipped({"word/document.xml": "<a/>"}))[1]


def test_checking_stops_after_many_faults():
    faults = read(b"code,name\n" + b"XKP,#REF!\n" * 3 * MOST_FAULTS)[1].splitlines()
    assert len(faults) == MOST_FAULTS + 1 and "Nothing was checked beyond" in faults[-1]
