"""Lists as a divisional office keeps them, in every format that can hold each thing."""

from datetime import date, timedelta

import pytest

from api.importing.lists import read_lists
from api.tables.upload import IGNORE, Choice, Correction, Upload
from tests.support.sheets import FORMATS, WORKBOOKS, Styled, saved

STAFF = ["Staff No.", "Name", "Role"]
RAO, DAS = ["S1", "K. Rao", "SM"], ["S2", "A. Das", "SM"]
STATIONS = [["Station Code", "Station Name"], ["XKP", "Kalpanapur"], ["XSG", "Swapnagiri"]]
every_format = pytest.mark.parametrize("form", FORMATS)
every_workbook = pytest.mark.parametrize("form", WORKBOOKS)


class Read:
    def __init__(self, content, correction=None):
        corrections = dict.fromkeys(("", "Sheet1"), correction) if correction else {}
        self.tables, self.requests, remarks = read_lists([Upload("file", content, corrections)])
        self.faults, self.notices = ("\n".join(map(str, each)) for each in (remarks.faults, remarks.notices))

    def __getitem__(self, field):
        assert not self.faults
        return [getattr(request.new, field) for request in self.requests]


def read(rows, form="csv", correction=None, **options):
    return Read(saved(form, rows, **options), correction)


def sections(heading, *cells, form="csv", correction=None):
    rows = [["XKP", f"X{at}", "Daido", cell] for at, cell in enumerate(cells)]
    return read([["From", "To", "Instrument", heading], *rows], form, correction)


def staff(heading, *cells, form="csv", correction=None):
    return read([[*STAFF, heading], *([f"S{at}", "K. Rao", "SM", x] for at, x in enumerate(cells))], form, correction)


# Units


@pytest.mark.parametrize(
    ("heading", "cell", "field", "value"),
    [
        *((heading, "2", "time_release_seconds", 120) for heading in ("Time release (min)", "Release time in Mins.")),
        ("समय रिलीज (मिनट) / Time release", "2", "time_release_seconds", 120),
        ("Time release [m]", "1.5", "time_release_seconds", 90),
        ("Time release (mm:ss)", "02:30", "time_release_seconds", 150),
        ("Time release", "120", "time_release_seconds", 120),
        ("Time release", "2 min 30 sec", "time_release_seconds", 150),
        ("Time release (sec)", "2'", "time_release_seconds", 120),
        ("time_release_seconds", "2", "time_release_seconds", 2),
        ("timeReleaseMinutes", "2", "time_release_seconds", 120),
        ("Running time (sec)", "480", "running_minutes", 8),
        ("Normal inter-station running time, mts", "8", "running_minutes", 8),
        ("Running time (hh:mm)", "0:08", "running_minutes", 8),
        ("Running time (hrs)", "0.25", "running_minutes", 15),
        ("Running time", "00:08:00", "running_minutes", 8),
        ("Running time", "8", "running_minutes", 8),
        ("Length (m)", "7,500", "length_km", 7.5),
        ("Distance in Kms", "7.5", "length_km", 7.5),
        ("length_km", "750 m", "length_km", 0.75),
    ],
)
def test_a_unit_is_taken_from_the_heading_or_the_cell(heading, cell, field, value):
    assert sections(heading, cell)[field] == [value]


@pytest.mark.parametrize(
    ("heading", "cell", "cause"),
    [
        ("Time release", "2", "'2' is unlikely in seconds"),
        ("Running time", "480", "'480' is unlikely in minutes"),
        ("Running time", "8:30", "hours and minutes, or minutes and seconds"),
        ("Running time", "08:30:00", "hours and minutes, or minutes and seconds"),
        ("Running time (sec)", "450", "not a whole number of minutes"),
        ("Time release (min)", "1.30", "several times"),
        ("time_release_seconds (min)", "2", "two units"),
        ("Time release (min/sec)", "2", "several times"),
        ("Running time (half-minutes)", "16", "may be the running time"),
        ("Emergency release timer", "120", "may be the time release"),
        ("Time", "8", "may be the running time"),
    ],
)
def test_a_time_is_never_guessed_at(heading, cell, cause):
    faults = sections(heading, cell).faults
    assert f"{heading}: " in faults and cause in faults


@every_workbook
def test_a_unit_may_be_in_the_cells_format(form):
    assert sections("Time release", Styled(2, '0" min"'), form=form)["time_release_seconds"] == [120]
    assert sections("Running time", Styled(timedelta(minutes=8), "h:mm:ss"), form=form)["running_minutes"] == [8]
    assert "could be hours" in sections("Time release", Styled(timedelta(hours=2), "h:mm"), form=form).faults


@every_format
def test_a_unit_may_be_in_a_row_of_its_own(form):
    rows = [["From", "To", "Instrument", "Time release"], ["", "", "", "(in minutes)"], ["XKP", "XSG", "Daido", 2]]
    assert read(rows, form)["time_release_seconds"] == [120]


@pytest.mark.parametrize("heading", ["Running lines", "Date of release", "Time of last inspection"])
def test_a_column_that_only_shares_a_word_with_a_time_is_ignored(heading):
    found = sections(heading, "2")
    assert found["running_minutes"] == [10] and f"Ignored the column '{heading}'" in found.notices


def test_running_times_that_differ_by_direction_are_not_chosen_between():
    rows = [["Block Section", "Instrument", "Running time Up", "Running time Dn"], ["XKP-XSG", "SGE", 8, 9]]
    assert "Two columns give `running_minutes`" in read(rows).faults
    assert read(rows, correction=Correction(columns={3: Choice("running_minutes")}))["running_minutes"] == [9]


# The date that limits competency


@pytest.mark.parametrize(
    "heading",
    [
        *("Competency Certificate Valid Upto", "Validity of competency", "Date of expiry of C.C.", "Valid up to"),
        *("BCC due on", "Competency renewal due", "Block competency valid till (dd/mm/yyyy)", "competencyExpires"),
        *("सक्षमता प्रमाणपत्र की वैधता", "वैधता / Valid upto", "Competency", "Valid upto (Competency)", "Expiry date*"),
    ],
)
def test_the_competency_date_is_known_by_its_words(heading):
    assert staff(heading, "31-03-2029")["competency_expires"] == [date(2029, 3, 31)]


@pytest.mark.parametrize(
    "heading", ["Valid upto (PME)", "PME due", "Refresher valid till", "Competency issued on", "Valid from", "BWT"]
)
def test_another_date_is_not_taken_for_it_and_is_not_dropped_in_silence(heading):
    found = staff(heading, "31-03-2029")
    assert found["competency_expires"] == [None]
    assert f"{heading}: It holds dates, but was not taken for the last day" in found.notices


@pytest.mark.parametrize(
    "heading", ["Competency date", "Due date", "Valid upto (A-2 cat.)", "PME/Competency due", "Licence valid upto"]
)
def test_a_date_that_may_be_it_is_asked_about(heading):
    found = staff(heading, "31-03-2029")
    assert f"{heading}: It may be the last day" in found.faults and found.tables[0].columns[3].doubt
    for field, value in (("competency_expires", date(2029, 3, 31)), (IGNORE, None)):
        settled = staff(heading, "31-03-2029", correction=Correction(columns={3: Choice(field)}))
        assert settled["competency_expires"] == [value]


def test_the_heading_that_names_the_certificate_is_preferred():
    found = read([[*STAFF, "Valid upto", "Competency No.", "Competency due"], [*RAO, "1-1-2030", "12/26", "31-3-2029"]])
    assert found["competency_expires"] == [date(2029, 3, 31)] and "'Valid upto', 'Competency No.'" in found.notices


@pytest.mark.parametrize(
    "rows",
    [
        [["PME particulars of station masters"], [*STAFF, "Valid upto"], [*RAO, "31-03-2029"]],
        [[*STAFF, "PME done on", "Valid upto"], [*RAO, "01-04-2025", "31-03-2029"]],
    ],
)
def test_a_bare_valid_upto_among_medical_particulars_is_asked_about(rows):
    assert "Valid upto: It may be the last day" in read(rows).faults


@every_format
@pytest.mark.parametrize("names_on_top", [True, False])
def test_a_header_may_take_two_rows(form, names_on_top):
    upper, lower = (STAFF, [""] * 3) if names_on_top else ([""] * 3, STAFF)
    rows = [
        [*upper, "PME", "", "Competency Certificate", ""],
        [*lower, "Done on", "Valid upto", "Issued on", "Valid upto"],
        [*RAO, "01-01-2026", "31-12-2029", "01-04-2026", "31-03-2029"],
    ]
    merged = [(at, 1, 2) for at in range(3)] * names_on_top
    assert read(rows, form, merged=merged)["competency_expires"] == [date(2029, 3, 31)]


@every_workbook
def test_dates_typed_on_a_computer_set_to_us_dates_are_asked_about(form):
    cells = "25/03/2029", Styled(date(2029, 11, 2), "mm/dd/yyyy")
    assert "Valid upto: It mixes text that has the day first" in staff("Valid upto", *cells, form=form).faults
    for order, second in (("swapped", date(2029, 2, 11)), ("day_first", date(2029, 11, 2))):
        correction = Correction(columns={3: Choice("competency_expires", order)})
        found = staff("Valid upto", *cells, form=form, correction=correction)
        assert found["competency_expires"] == [date(2029, 3, 25), second]


@every_workbook
def test_text_beside_date_cells_that_show_the_day_first_is_read(form):
    cells = "25/03/2029", Styled(date(2029, 11, 2), "dd-mm-yyyy"), Styled(date(2029, 6, 30), "dd-mm-yyyy")
    found = staff("Valid upto", *cells, form=form)
    assert found["competency_expires"] == [date(2029, 3, 25), date(2029, 11, 2), date(2029, 6, 30)]


def test_text_in_both_orders_is_refused_and_a_heading_may_give_the_order():
    assert "'03/25/2029' has its month first" in staff("Valid upto", "25/03/2029", "03/25/2029", "04/03/2029").faults
    assert staff("Valid upto (mm/dd/yyyy)", "04/03/2029")["competency_expires"] == [date(2029, 4, 3)]
    assert staff("Valid upto (yy-mm-dd)", "29-03-30")["competency_expires"] == [date(2029, 3, 30)]
    assert staff("Valid upto", "31 मार्च 2029")["competency_expires"] == [date(2029, 3, 31)]


# Headings and designations


@every_format
@pytest.mark.parametrize(
    "headings",
    [
        ["P.F. No.", "Name of the Employee (S/Shri)", "Desig.", "Place of Posting"],
        ["कर्मचारी संख्या", "नाम", "पदनाम", "स्टेशन"],
        ["पी.एफ. सं.\nPF Number", "नाम (Name)", "inuke / Designation", "Stn."],
    ],
)
def test_an_offices_headings_for_staff(form, headings):
    found = read([["S.No.", *headings], [1, "01000000001", "K. Rao", "Dy.SS", "Kalpanapur (XKP)"]], form)
    assert [found[field] for field in ("id", "name", "role", "stations")] == [
        ["01000000001"],
        ["K. Rao"],
        ["station_master"],
        [("XKP",)],
    ]


@pytest.mark.parametrize(
    "headings",
    [
        ["Stn. Code", "Name of the Station", "Station Name (Hindi)"],
        ["Code", "Name (English)", "Name (हिंदी)"],
        ["स्टेशन कोड / Station Code", "Station Name", "स्टेशन का नाम"],
        ["Station (code)", "Station", "Name in regional language"],
    ],
)
def test_an_offices_headings_for_stations(headings):
    found = read([headings, ["XKP", "Kalpanapur", "कल्पनापुर"]])
    assert (found["code"], found["name"], found["local_name"]) == (["XKP"], ["Kalpanapur"], ["कल्पनापुर"])


def test_a_looser_heading_gives_way_to_a_plain_one():
    found = read([["P.F. No.", "Designation", "Father's Name", *STAFF], ["0100", "Clerk", "L. Rao", *RAO]])
    assert (found["id"], found["name"], found["role"]) == (["S1"], ["K. Rao"], ["station_master"])
    assert read([[*STAFF, "Station", "Station Code"], [*RAO, "Kalpanapur", "XKP"]])["stations"] == [("XKP",)]
    found = read([["Block Section", "From", "To", "Instrument"], ["Kalpanapur - Swapnagiri", "XKP", "XSG", "SGE"]])
    assert found["stations"] == [("XKP", "XSG")]


@pytest.mark.parametrize(
    ("role", "designations"),
    [
        ("station_master", "S.M.|Dy. S.S.|SM (RG)|LR ASM|Stn. Supdt.|SM Gr.II|SS/XKP|SMR|स्टेशन मास्टर / Station Master"),
        ("maintainer", "ESM|ESM-II|Sr. Tech (Sig)|JE/Sig|SSE/S&T|Signal Maintainer"),
        ("supervisor", "TI|TI/XKP|Sr. DOM|Traffic Inspector"),
    ],
)
def test_designations(role, designations):
    rows = [[f"S{at}", "K. Rao", each] for at, each in enumerate(designations.split("|"))]
    assert read([STAFF, *rows])["role"] == [role] * len(rows)


@pytest.mark.parametrize("designation", ["JE/P.Way", "SM/TI", "Administrative Officer", "Technician"])
def test_a_role_is_not_guessed_at(designation):
    assert "is not a known designation" in read([STAFF, ["S1", "K. Rao", designation]]).faults


def test_other_staff_and_vacant_posts_are_left_out_with_a_notice():
    found = read([STAFF, RAO, ["S2", "A. Das", "Pointsman"], ["", "Vacant", "SM"]])
    assert found["id"] == ["S1"]
    assert "no part in the register: row 3" in found.notices and "vacant post: row 4" in found.notices


def test_instruments_as_an_office_names_them():
    names = [
        "Neale's Ball Token Instt.",
        "Diado (tokenless)",
        "PTJ Push Button",
        "SGE D/L",
        "Block panel (single line)",
    ]
    rows = [["Block Section", "Type of Block Instrument"], *([f"XKP to X{at}", x] for at, x in enumerate(names))]
    assert read(rows)["instrument"] == ["neale_ball", "daido", "push_button", "sge", "panel_single"]
    for unclear in ("Tokenless", "Block panel", "Neale's", "Daido / SGE", "SGE single line"):
        assert "is not one of" in read([rows[0], ["XKP-XSG", unclear]]).faults


# What is printed around a list


@every_format
@pytest.mark.parametrize(
    "around",
    [
        *([["1", "2"]], [["(1)", "(2)"]], [["(a)", "(b)"]], [["I", "II"]], [[-1, -2]]),
        *([["Total", 2]], [["Sub-total:", "2 stations"]], [["", "Grand Total"]], [["कुल", 2]], [["HYB Divn. total", 2]]),
        [["", "Sd/-"], ["", "(K. Rao)"], ["", "Sr. DOM/HYB"], ["Copy to:"], ["DRM"]],
        *([["Prepared by", "Checked by"], ["OS/Optg", "AOM/G"]], [["Note: halts are not listed."]], [["Page 1 of 2"]]),
        *([["Date: 01-04-2026", "for Sr. DOM"]], [["Hyderabad Division"]], [["हस्ताक्षर"]]),
    ],
    ids=lambda rows: str(rows[0]),
)
def test_numbering_totals_and_signatures_are_left_out_wherever_they_are(form, around):
    header, first, second = STATIONS
    found = read([header, *around, first, *around, second, *around], form)
    assert found["code"] == ["XKP", "XSG"] and "Left out as" in found.notices


def test_a_row_that_only_resembles_those_is_kept_or_refused():
    rows = [["SD", "Sidhauli"], ["DO", "Dausa"], ["NIL", "Nilambur Road"], ["TOTAL", "Total Halt"], ["FOR", "For Halt"]]
    assert read([STATIONS[0], *rows])["code"] == [code for code, _ in rows]
    assert "row 4: code: It is blank" in read([*STATIONS, ["", "Mayanagar Road"]]).faults
    assert read([STAFF, RAO, ["Page 1"], ["S 2", "A. Das", "SM"]])["id"] == ["S1", "S 2"]
    assert "row 4: Role: 'Chef'" in read([STAFF, RAO, ["Page 1"], ["S2", "A. Das", "Chef"]]).faults


def test_ditto_marks_stand_for_the_cell_above():
    found = read([[*STAFF, "Station"], [*RAO, "XKP"], ["S2", "A. Das", "-do-", '"'], ["S3", "B. Nair", "do", "DO"]])
    assert (found["role"], found["stations"]) == (["station_master"] * 3, [("XKP",), ("XKP",), ("DO",)])
    assert "stands for the cell above" in staff("Valid upto", "", "-do-").faults


@every_format
@pytest.mark.parametrize("word", ["NA", "N.A.", "Nil", "NIL", "-Nil-", "Not applicable", "लागू नहीं"])
def test_words_for_nothing(form, word):
    assert read([[*STATIONS[0], "Hindi Name"], [*STATIONS[1], word], [word] * 3], form)["local_name"] == [None]
    assert staff("Valid upto", word, form=form)["competency_expires"] == [None]
    assert sections("Slip siding", word, form=form)["slip_sidings"] == [()]


# Rows that are out of use


@every_workbook
def test_a_hidden_row_is_left_out_by_name(form):
    found = read([STAFF, RAO, DAS], form, hidden=[2])
    assert found["id"] == ["S2"] and "hidden or filtered: row 2 ('S1')" in found.notices


@every_workbook
@pytest.mark.parametrize("struck", [{0, 1, 2}, {1}])
def test_a_struck_row_is_left_out_by_name(form, struck):
    found = read([STAFF, [Styled(cell, struck=at in struck) for at, cell in enumerate(RAO)], DAS], form)
    assert found["id"] == ["S2"] and "struck through: row 2 ('S1')" in found.notices


@every_workbook
def test_a_struck_value_is_never_read(form):
    struck = Styled(date(2029, 3, 31), "dd-mm-yyyy", struck=True)
    assert "Valid upto: '2029-03-31' is struck through" in staff("Valid upto", struck, form=form).faults
    found = staff("Station", Styled(" XSG", was="XKP"), form=form)
    assert found["stations"] == [("XSG",)] and "the rest was read: row 2" in found.notices


@every_workbook
def test_a_hidden_column_gives_way_to_one_that_shows(form):
    rows = [[*STAFF, "Valid upto", "Valid upto"], [*RAO, "31-03-2024", "31-03-2029"]]
    assert read(rows, form, hidden_columns=[3])["competency_expires"] == [date(2029, 3, 31)]
    assert "The column is hidden, but was read" in read([row[:4] for row in rows], form, hidden_columns=[3]).notices


def test_a_remark_that_someone_has_gone_gets_a_notice():
    assert "out of date: row 2 ('S0: Retired on 30-6-26')" in staff("Remarks", "Retired on 30-6-26").notices


# Zeros and fonts


@every_workbook
@pytest.mark.parametrize(
    ("shown_as", "shown"), [("00000_ ", "00123"), ("00000;@", "00123"), ("00-000", "00-123"), ('"S"0000', "S0123")]
)
def test_an_id_is_as_its_format_shows_it(form, shown_as, shown):
    assert read([STAFF, [Styled(123, shown_as), "K. Rao", "SM"]], form)["id"] == [shown]


def test_an_id_that_may_have_lost_its_zero_gets_a_notice():
    found = read([STAFF, ["1000000001", "K. Rao", "SM"], ["24400000002", "A. Das", "SM"]])
    assert "'1000000001' is a digit shorter" in found.notices


@every_format
@pytest.mark.parametrize("heading", ["Hindi Name", "local_name"])
def test_a_name_in_a_legacy_font_is_not_stored(form, heading):
    name = Styled("dYiukiqj", font="Kruti Dev 010") if form in WORKBOOKS else "LoIufxfj dkek"
    found = read([[*STATIONS[0], heading], [*STATIONS[1], name]], form)
    assert found["local_name"] == [None] and "legacy font such as Kruti Dev: row 2" in found.notices


def test_a_hindi_name_that_is_given_in_english_is_kept():
    names = ["KALPANAPUR", "Swapnagiri", "Kodikonda"]
    rows = [[f"X{at}", "Halt", name] for at, name in enumerate(names)]
    assert read([[*STATIONS[0], "name_hi"], *rows])["local_name"] == names


@every_workbook
def test_a_legacy_font_matters_only_where_it_changes_the_letters(form):
    assert (
        "Name: 'jko' is in a legacy font" in read([STAFF, ["S1", Styled("jko", font="DevLys 010"), "SM"]], form).faults
    )
    rows = [
        [*STATIONS[0], "local_name"],
        [*STATIONS[1], Styled("कल्पनापुर", font="Kruti Dev 010")],
        [*STATIONS[2], "Giri"],
    ]
    assert read(rows, form)["local_name"] == ["कल्पनापुर", "Giri"]


# JSON, and files that are something else


@pytest.mark.parametrize(
    "text",
    [
        '[{"id": "007", "name": "K. Rao", "role": "SM", "stations": ["XKP", "XSG"], "competency_expires": null}]',
        '{"staff": [{"P.F. No.": "007", "Name": "K. Rao", "Designation": "SM", "Station": "XKP/XSG"}], "next": null}',
        '\ufeff{"id": "007", "name": "K. Rao", "role": "SM", "stations": "XKP XSG"}\n{}\n',
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le"])
def test_json(text, encoding):
    found = Read(text.encode(encoding))
    assert (found["id"], found["stations"]) == (["007"], [("XKP", "XSG")])


def test_json_may_hold_a_section_as_the_api_takes_it():
    found = Read(
        b'{"stations": ["XKP", "XSG"], "instrument": "neale_ball", "controlled": true, "length_km": 7.5,'
        b' "gates": [{"station": "XKP", "gate": "12"}], "tokens": {"XSG": [3], "XKP": [1, 2]}}'
    )
    assert (found["tokens"], found["controlled"]) == ([{"XKP": (1, 2), "XSG": (3,)}], [True])
    assert (found["gates"][0][0].gate, found["length_km"]) == ("12", [7.5])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b'[{"code": "XKP"},\n{"code": XSG}]', "not sound JSON, at line 2"),
        (b'[{"code": "XKP", "code": "XSG"}]', "not sound JSON"),
        (b'[{"code": ' + b"[" * 100_000 + b"]" * 100_000 + b"}]", "not sound JSON"),
        (b"<html><table><tr><td>code", "It is a web page"),
        (b"%PDF-1.7", "It is a PDF"),
    ],
    ids=range(5),
)
def test_a_file_is_called_what_it_is(content, message):
    assert message in Read(content).faults


# Correcting how a file was understood


@every_format
def test_each_column_is_reported_with_its_field_unit_and_samples(form):
    (table,) = sections("Time release (min)", "2", "3", form=form).tables
    assert (table.table_kind.name, table.header_row) == ("sections", 1)
    assert table.columns[3][:5] == (3, "Time release (min)", "time_release_seconds", "minutes", ["2", "3"])


@every_format
def test_a_table_with_no_known_heading_is_shown_and_can_be_mapped(form):
    rows = [["Our list"], ["Abbr", "Called", "Zone"], ["XKP", "Kalpanapur", "SC"]]
    (table,) = (unread := read(rows, form)).tables
    assert "No row names the columns" in unread.faults and (table.table_kind, table.header_row) == (None, 2)
    assert [(each.heading, each.field, each.samples) for each in table.columns][1] == ("Called", None, ["Kalpanapur"])
    assert read(rows, form, Correction("stations", 2, {0: Choice("code")})).tables[0].missing == ["name"]
    assert read(rows, form, Correction("stations", 2, {0: Choice("code"), 1: Choice("name")}))["code"] == ["XKP"]
    assert read(STATIONS, form, Correction(IGNORE))["code"] == []


@pytest.mark.parametrize(
    ("correction", "message"),
    [
        (Correction("trains"), "It is not a sheet of"),
        (Correction(header_row=9), "Row 9 is empty"),
        (Correction("stations", columns={1: Choice("role")}), "Column 2 cannot be read as 'role'"),
        (Correction("stations", columns={1: Choice("name", "minutes")}), "cannot be read as 'name:minutes'"),
        (Correction("stations", columns={10**9: Choice("name")}), "cannot be read as 'name'"),
    ],
)
def test_an_unsound_correction_is_a_fault(correction, message):
    assert message in read(STATIONS, correction=correction).faults


def test_the_console_is_not_told_of_options():
    assert "--" not in sections("Time release", "2").faults + Read(b"code,name\nXKP,\xc8\xe2\xe0\xed").faults
