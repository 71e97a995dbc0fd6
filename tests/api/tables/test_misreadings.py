"""Lists that look plain, and would be recorded wrongly if they were taken at face value."""

from datetime import date

import pytest

from tests.api.tables.test_office import DAS, RAO, STAFF, STATIONS, every_workbook, read, sections, staff
from tests.support.sheets import Styled

SECTIONS, EXPIRY = ["From", "To", "Instrument"], "Competency valid upto"


@pytest.mark.parametrize(
    ("top", "first", "second", "row"),
    [
        (SECTIONS, "Time release (sec)", "Time release (min)", ["XKP", "XSG", "panel", "2"]),
        (SECTIONS, "Length (m)", "Length (km)", ["XKP", "XSG", "panel", "2"]),
        (STAFF, EXPIRY, f"{EXPIRY} (mm/dd/yyyy)", [*RAO, "04/05/2028"]),
        (STAFF, EXPIRY, "PME due", [*RAO, "04/05/2028"]),
    ],
)
def test_a_second_table_is_not_read_by_the_headings_of_the_first(top, first, second, row):
    assert read([[*top, first], row, [], [*top, second], row]).faults == (
        "file, row 4: Its headings differ from those in row 1. Put each table on a sheet or in a file of its own."
    )


def test_a_header_may_be_repeated_in_other_words():
    rows = [[*SECTIONS, "Time release (min)"], ["XKP", "XSG", "panel", "2"], [*SECTIONS, "Release time in Mins."]]
    assert read([*rows, ["XSG", "XAN", "panel", "3"]])["time_release_seconds"] == [120, 180]


@every_workbook
@pytest.mark.parametrize(("name", "hidden"), [(Styled("A. Das", struck=True), ()), ("A. Das", [3])])
def test_a_ditto_does_not_reach_past_a_row_that_is_left_out(form, name, hidden):
    rows = [[*STAFF, EXPIRY], [*RAO, "31.03.2030"], ["S2", name, "SM", "31.03.2027"], ["S3", "B. Sen", "SM", "-do-"]]
    assert f"row 4: {EXPIRY}: '-do-' stands for the cell above, whose row" in read(rows, form, hidden=hidden).faults


@every_workbook
def test_a_date_that_the_spreadsheet_completed_is_refused(form):
    formats = ("dd-mm", "mm-yyyy") if form == "ods" else ("d-mmm", "mmm-yy")
    for shown_as in formats:
        assert (
            "Only part of '2028-03-01' is shown" in staff(EXPIRY, Styled(date(2028, 3, 1), shown_as), form=form).faults
        )
    whole = date(2028, 3, 31)
    assert staff(EXPIRY, Styled(whole, formats[1]), form=form)["competency_expires"] == [whole]


@pytest.mark.parametrize(
    "others",
    [
        {"Date of last RC": "01.01.2025"},
        {"ID card no": "77"},
        {"First aid": "Yes"},
        {"Competency no": "77", "PME done": "01.01.2025"},
        {"PME done on": "01.01.2025", "Hospital": "Central"},
        {"Type of certificate": "Medical"},
    ],
)
def test_a_bare_valid_upto_that_may_belong_to_something_else_is_asked_about(others):
    rows = [[*STAFF, *others, "Valid upto"], [*RAO, *others.values(), "15.01.2029"]]
    assert "Valid upto: It may be the last day" in read(rows).faults


def test_the_nearest_words_say_what_a_bare_valid_upto_belongs_to():
    title, dates = ["Competency and PME particulars"], ["01.01.2025", "15.01.2029"]
    assert "Valid upto: It may be" in read([title, [*STAFF, "PME done", "Valid upto"], [*RAO, *dates]]).faults
    found = read([title, [*STAFF, "Competency issued on", "Valid upto"], [*RAO, *dates]])
    assert found["competency_expires"] == [date(2029, 1, 15)]


@pytest.mark.parametrize("designation", ["Steno/Sr.DOM", "TTE/SS", "बुकिंग पर्यवेक्षक", "विद्युत अनुरक्षक"])
def test_a_designation_that_only_mentions_a_role_does_not_give_it(designation):
    assert "is not a known designation" in read([STAFF, ["S1", "K. Rao", designation]]).faults


@pytest.mark.parametrize("designation", ["ट्रैक अनुरक्षक", "Track Maintainer", "Dy.SS (Comml)", "P/Man-A"])
def test_track_and_commercial_staff_are_left_out(designation):
    found = read([STAFF, ["S1", "K. Rao", designation], DAS])
    assert (found["id"], "no part in the register: row 2" in found.notices) == (["S2"], True)


@pytest.mark.parametrize("designation", ["सिग्नल अनुरक्षक", "JE/Sig/XKP", "ESM (RG)"])
def test_every_designation_that_makes_a_maintainer_is_named(designation):
    assert f"'{designation}' is read as `maintainer`" in read([STAFF, ["S1", "K. Rao", designation]]).notices


@pytest.mark.parametrize(
    "rows",
    [
        [["S2", "A. Das (Retired)", "SM"]],
        [["S2", "Late A. Das", "SM"]],
        [["S2", "A. Das", "SM (under suspension)"]],
        [["Retired staff"], DAS, ["Serving staff"], ["S3", "B. Sen", "SM"]],
    ],
)
def test_a_remark_in_a_name_a_designation_or_a_heading_above_gets_a_notice(rows):
    [notice] = (each for each in read([STAFF, RAO, *rows]).notices.splitlines() if "out of date" in each)
    assert [each for each in ("S1", "S2", "S3") if f"'{each}: " in notice] == ["S2"]


@pytest.mark.parametrize("word", ["New", "Awaited", "Not allotted"])
def test_a_word_in_place_of_a_pf_number_is_no_id(word):
    assert f"row 3: Staff No.: '{word}' is not an id" in read([STAFF, RAO, [word, "A. Das", "SM"]]).faults


def test_two_officers_who_sign_side_by_side_are_no_station():
    assert read([*STATIONS, [], ["OS", "Sr.DOM"]])["code"] == ["XKP", "XSG"]


def test_a_length_is_not_taken_for_kilometres_in_silence():
    assert "names a unit other than kilometres" in sections("Length (miles)", "5").faults
    assert "'850' is read in kilometres" in sections("Length", "850").notices


def test_a_hindi_heading_of_a_time_is_held_to_the_same_care():
    assert "may be the time release" in sections("आपातकालीन रिलीज समय", "120").faults
    assert sections("परिचालन समय (मिनट में)", "8")["running_minutes"] == [8]


def test_running_lines_may_be_a_range_but_not_a_count():
    top = ["Code", "Name", "Running lines"]
    assert read([top, ["XKP", "Kalpanapur", "1 to 3 & Goods loop"]])["lines"] == [("1", "2", "3", "Goods loop")]
    assert "could be a count of lines" in read([top, ["XKP", "Kalpanapur", "4 lines"]]).faults


@pytest.mark.parametrize(("cell", "name"), [("BPAC (S/L)", "panel_single"), ("ब्लॉक पैनल (दोहरी लाइन)", "panel")])
def test_the_number_of_lines_tells_the_panels_apart(cell, name):
    assert read([SECTIONS, ["XKP", "XSG", cell]])["instrument"] == [name]


def test_a_running_time_may_be_a_time_cell_under_minutes_and_seconds():
    assert sections("Running time (mm:ss)", "00:12:00")["running_minutes"] == [12]


def test_a_column_of_local_names_is_known_though_most_of_it_is_nil():
    rows = [["XKP", "Kalpanapur", "कल्पनापुर"], ["XSG", "Swapnagiri", "Nil"], ["XAN", "Anand", "NA"]]
    assert read([["Code", "Name of Station", "स्टेशन का नाम"], *rows])["local_name"] == ["कल्पनापुर", None, None]
