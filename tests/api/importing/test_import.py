"""`tsr import`, as an administrator runs it."""

import csv
import errno
import io
from contextlib import chdir, closing
from datetime import date
from pathlib import Path

import pytest
from click.testing import CliRunner
from openpyxl import Workbook

from api.bootstrap import open_service
from api.cli import main
from api.demo_mark import is_demo
from api.service import Caller
from register.catalogue.commands import AskLineClear, CountTokens
from register.section.model.layout import Gate
from register.station.duty.commands import SignOn

STATIONS = "code,name,name_hi\nXKP,Kalpanapur,कल्पनापुर\nXSG,Swapnagiri,\nXMN,Mayanagar,\n"
SECTIONS = (
    "from,to,instrument,running_minutes,controlled,gates,tokens_from,tokens_to,slip_sidings,length_km\n"
    "XKP,XSG,Neale's ball,8 min,yes,12 at XKP; 13A at xsg,1 to 10,11-19 25,XKP,7.5 km\n"
    "XSG,XMN,panel\n"
)
STAFF_HEADER = "id,name,role,stations,competency_expires\n"
STAFF = STAFF_HEADER + "007,K. Rao,station_master,XKP,04/03/2099\nS1,A. Das,supervisor,,\n"
DIVISION = {"staff": STAFF, "sections": SECTIONS, "stations": STATIONS}


class Office:
    def __init__(self, service, url):
        self.service, self.url = service, url

    def load(self, *arguments, **files):
        for name, content in files.items():
            Path(f"{name}.csv").write_text(content, encoding="utf-8")
        arguments = ["import", "--database", self.url, *arguments, *(f"{name}.csv" for name in files)]
        return CliRunner().invoke(main, arguments, catch_exceptions=False)

    def refused(self, *arguments, **files):
        before = self.events
        result = self.load(*arguments, **files)
        assert (result.exit_code, result.stdout, self.events) == (1, "", before)
        return result.stderr

    @property
    def events(self):
        return [link.state for link in self.service.record.archive.everything()]


def opened(url, folder):
    with closing(open_service(url, migrate=True)) as service, chdir(folder):
        yield Office(service, url)


@pytest.fixture
def any_office(database_url, tmp_path):
    yield from opened(database_url, tmp_path)


@pytest.fixture
def office(sqlite_url, tmp_path):
    yield from opened(sqlite_url, tmp_path)


def tokens_in(result):
    return {row["id"]: row["token"] for row in csv.DictReader(io.StringIO(result.stdout))}


def test_a_division_is_set_up_from_files_in_any_order(any_office):
    result = any_office.load(**DIVISION)
    assert "Stations: 3 new, 0 unchanged.\nSections: 2 new, 0 unchanged.\nStaff: 2 new" in result.stderr
    service, token = any_office.service, tokens_in(result)["007"]
    assert service.record.station("XKP").local_name == "कल्पनापुर"
    section = service.sight(token, "XKP-XSG").section
    layout = section.layout
    assert (layout.instrument, layout.running_minutes, layout.controlled) == ("neale_ball", 8, True)
    assert (layout.gates, layout.length_km) == ((Gate("12", "XKP"), Gate("13A", "XSG")), 7.5)
    assert section.end("XSG").tokens == (*range(11, 20), 25)
    assert service.whoami(token).competency_expires == date(2099, 3, 4)
    assert service.change_duty(Caller(token), "XKP", SignOn()).status == 201
    assert token.encode() not in b"".join(any_office.events) and token not in result.stderr
    assert not is_demo(service)


def test_a_repeat_records_nothing_and_shows_no_token(any_office):
    any_office.load(**DIVISION)
    before = any_office.events
    result = any_office.load(**DIVISION)
    assert (result.exit_code, result.stdout, any_office.events) == (0, "", before)
    assert "Sections: 0 new, 2 unchanged." in result.stderr


def test_one_bad_row_stops_everything(any_office):
    errors = any_office.refused(**DIVISION | {"staff": STAFF + "9,B. Nair,maintainer,XAN,\n"})
    assert "staff.csv, row 4: stations: There is no station XAN" in errors


def test_a_dry_run_checks_everything_and_records_nothing(office):
    result = office.load("--dry-run", **DIVISION)
    assert (result.exit_code, result.stdout, office.events) == (0, "", [])
    assert "Staff: 2 new" in result.stderr
    assert "There is no station XKP" in office.refused("--dry-run", sections=SECTIONS)


def test_every_bad_row_is_reported_at_once(office):
    errors = office.refused(
        stations=STATIONS + "TOOLONGCODE,Far\nXUP,\nXKP,Elsewhere\n",
        sections="from,to,instrument,running_minutes,token_class\nXKP,XSG,lamp\nXKP,XKP,sge\nXKP,XMN,sge,0\n"
        "XSG,XMN,sge,5,B\nXSG,,sge\n",
        staff=STAFF_HEADER + f"1,Rao,SM,XKP,03/25/2027\n{'9' * 33},Das,SM\n",
    )
    for fault in (
        "stations.csv, row 5: code: 'TOOLONGCODE' will not do. It must be 1 to 8 capitals or digits.",
        "stations.csv, row 6: name: It is blank",
        "stations.csv, row 7: name: It is 'Elsewhere' here, but 'Kalpanapur' in stations.csv, row 2.",
        "sections.csv, row 2: instrument: 'lamp' is not one of: neale_ball",
        "sections.csv, row 3: stations: A section lies between two different stations.",
        "sections.csv, row 4: running_minutes: '0' will not do. It must be from 1 to 1440.",
        "sections.csv, row 5: token_class: A sge section has no tokens.",
        "sections.csv, row 6: from, to:",
        "staff.csv, row 2: competency_expires: '03/25/2027' is not a date with the day first.",
        "staff.csv, row 3: id:",
    ):
        assert fault in errors


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("from,to,instrument\nXMN,XSG,panel\n", "Section XSG-XMN already joins them."),
        ("id,from,to,instrument\nXSG-XMN,XMN,XSG,panel\n", "stations: It is ('XMN' 'XSG') here"),
        ("code,name,running lines\nXKP,Kalpanapur,4\n", "could be a count of lines"),
        ("code,name\nXKP,Kalpana\nXKP,Kalpanapur\n", "Keep one of the two rows."),
        ("id,name,role\n007,K. Rao,admin\n", "role: It is 'admin' here, but 'station_master' in the record."),
        ("id,name,role\n7,K. Rao,station_master\n", "'K. Rao' is already '007'"),
    ],
)
def test_a_row_that_differs_from_the_record_is_an_error(office, content, message):
    office.load(**DIVISION)
    assert message in office.refused(more=content)


def test_postings_and_certificates_are_amended_but_a_blank_changes_nothing(office):
    token = tokens_in(office.load(**DIVISION))["007"]

    def amend(stations, expires):
        result = office.load(more=f"{STAFF_HEADER}007,K. RAO,SM,{stations},{expires}\n")
        person = office.service.whoami(token)
        return person.stations, person.competency_expires, result.stderr

    assert amend("XKP XSG", "")[:2] == (("XKP", "XSG"), date(2099, 3, 4))
    assert "007: competency_expires from 2099-03-04 to 2098-01-02" in amend("", "2 Jan 2098")[2]
    assert "0 new, 1 unchanged" in amend("XSG/XKP", "")[2]
    assert amend("none", "never")[:2] == ((), None)


def test_settings_are_changed_and_a_dry_run_shows_how(office):
    office.load(**DIVISION)
    changes = {
        "more": 'code,name,running lines\nXKP,Kalpana,"1, 2, Goods loop"\n',
        "also": "from,to,instrument,gates,closed\nXKP,XSG,panel_single,none,\nXSG,XMN,panel,,yes\n",
    }
    before, shown = office.events, office.load("--dry-run", **changes).stderr
    assert office.events == before
    for change in (
        "XKP: name from 'Kalpanapur' to 'Kalpana'",
        "XKP: lines from none to ('1' '2' 'Goods loop')",
        "XKP-XSG: instrument from 'neale_ball' to 'panel_single'",
        "XKP-XSG: gates from (12 at XKP 13A at XSG) to none",
        "XSG-XMN: closed from no to yes",
    ):
        assert change in shown
    assert "Sections: 0 new, 2 amended" in office.load(**changes).stderr
    first, second = map(office.service.record.archive.section, ("XKP-XSG", "XSG-XMN"))
    assert (first.layout.instrument, first.layout.gates, first.layout.running_minutes) == ("panel_single", (), 8)
    assert (first.layout.slip_sidings, first.ends[0].tokens, second.closed) == (("XKP",), (), True)
    assert "Sections: 0 new, 2 unchanged" in office.load(**changes).stderr


def test_a_repeat_leaves_tokens_where_they_are_and_no_instrument_in_use_is_changed(office):
    caller = Caller(tokens_in(office.load(**DIVISION))["007"])
    office.service.change_duty(caller, "XKP", SignOn())
    office.service.act(caller, "XKP-XSG", [CountTokens((1, 2)), AskLineClear("17663", "goods", controller="Rao")])
    assert "Sections: 0 new, 2 unchanged" in office.load(sections=SECTIONS).stderr
    assert office.service.record.archive.section("XKP-XSG").ends[0].tokens == (1, 2)
    assert "row 2: The instruments can be changed only at Line Closed" in office.refused(
        more="from,to,instrument\nXKP,XSG,sge\n"
    )


def test_a_second_section_between_two_stations_is_warned_of(office):
    office.load(**DIVISION)
    assert "THIRD is taken as a separate track" in office.load(more="id,from,to,instrument\nTHIRD,XMN,XSG,sge\n").stderr


def test_nobody_is_posted_away_while_on_duty(office):
    office.service.change_duty(Caller(tokens_in(office.load(**DIVISION))["007"]), "XKP", SignOn())
    assert "007 is on duty at XKP" in office.refused(more=f"{STAFF_HEADER}007,K. Rao,SM,XSG,\n")


def test_a_long_list_may_have_the_odd_name_missing_or_lost(office):
    listed = "code,name,name_hi\nBLANK,,\nLOST,Lost,????\n" + "".join(f"X{n},Halt {n},हाल्ट\n" for n in range(30))
    result = office.load(stations=listed)
    assert "takes its code as its name: row 2" in result.stderr and "question marks is left out: row 3" in result.stderr
    record = office.service.record
    assert (record.station("BLANK").name, record.station("LOST").local_name) == ("BLANK", None)
    assert "BLANK: name from 'BLANK' to 'Blank Road'" in office.load(more="code,name\nBLANK,Blank Road\n").stderr
    office.load(stations=listed)
    assert record.station("BLANK").name == "Blank Road"


def test_local_names_that_a_save_destroyed_are_not_recorded(office):
    assert '"CSV UTF-8"' in office.refused(stations=STATIONS.encode("cp1252", "replace").decode())


def test_one_workbook_may_hold_the_whole_division(office):
    book = Workbook()
    for name, content in DIVISION.items():
        sheet = book.create_sheet(name.title())
        for row in csv.reader(io.StringIO(content)):
            sheet.append(row)
    book.save("division.xlsx")
    assert set(tokens_in(office.load("division.xlsx"))) == {"007", "S1"}
    assert "Sections: 0 new, 2 unchanged.\nStaff: 0 new, 2 unchanged." in office.load(**DIVISION).stderr


def test_a_flag_says_what_a_file_must_be(office):
    assert office.load("--stations", stations=STATIONS).exit_code == 0
    assert "for staff, it lacks `id` and `role`" in office.refused("--staff", "stations.csv")


def test_a_name_cannot_run_as_a_formula_beside_its_token(office):
    assert "'=1+1" in office.load(staff="id,name,role\n1,=1+1,admin\n").stdout


def test_mistakes_on_the_command_line_are_named(office):
    assert "absent.csv: No such file" in office.refused("absent.csv")
    assert "Name at least one file" in office.load().stderr
    assert "no text encoding 'klingon'" in office.load("--encoding", "klingon", stations=STATIONS).stderr


def test_staff_with_no_role_are_not_taken_for_stations(office):
    people = "Staff No.,Name,Grade,Station Code\n101,K. Rao,Station Master,XKP\n"
    assert "As a header for staff, it lacks `role`. If it is really stations" in office.refused(people=people)


@pytest.mark.parametrize(("second", "in_doubt"), [("05/06/2099", True), ("25/06/2099", False)])
def test_dates_that_could_all_be_month_first_get_a_notice(office, second, in_doubt):
    result = office.load("--dry-run", stations=STATIONS, staff=STAFF + f"008,S. Begum,ASM,XKP,{second}\n")
    assert (result.exit_code, "'04/03/2099' is in March" in result.stderr) == (0, in_doubt)


def test_a_station_master_with_no_posting_gets_a_notice(office):
    assert "No station is given for z," in office.load("--dry-run", staff="id,name,role\nz,Z,SM\n").stderr


def test_tokens_that_cannot_be_written_are_not_lost_in_silence(office, monkeypatch):
    def full(*table):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("api.cli.importing.spreadsheet", full)
    result = office.load(**DIVISION)
    assert result.exit_code == 1 and "The import WAS recorded" in result.stderr and "007, S1" in result.stderr


def test_staff_left_with_no_expiry_date_or_a_past_one_get_a_notice(office):
    notices = office.load(**DIVISION | {"staff": STAFF + "8,B. Nair,SM,XKP,Nil\n9,C. Roy,SM,XKP,31-03-2020\n"}).stderr
    assert "No expiry date is on record for 8, whose" in notices and "of 9 has already expired" in notices
    assert "No expiry date" not in office.load(more="id,name,role\n007,K. Rao,SM\n").stderr
    assert "No expiry date is on record for 007" in office.load(more=f"{STAFF_HEADER}007,K. Rao,SM,,never\n").stderr


def test_nil_is_a_posting_only_where_there_is_such_a_station(office):
    office.load(stations=STATIONS, staff=f"{STAFF_HEADER}1,K. Rao,SM,NIL,\n")
    office.load(stations="code,name\nNIL,Nilambur Road\n", staff=f"{STAFF_HEADER}2,A. Das,SM,NIL,\n3,B. Nair,SM,Nil,\n")
    postings = office.service.ledger.read(lambda draft: [draft.staff(each).stations for each in "123"])
    assert postings == [(), ("NIL",), ()]


def test_an_option_settles_what_a_column_holds(office):
    files = {"stations": STATIONS, "sections": "From,To,Gadget,Time release\nXKP,XSG,Daido,2\n"}
    gadget, release = ("--column", "gadget=instrument"), "Time release=time_release_seconds:"
    assert f'--column "{release}HOW", where HOW is one of: seconds, minutes' in office.refused(*gadget, **files)
    assert "cannot be read as 'days'" in office.load("--column", release + "days", **files).stderr
    assert "HEADING=FIELD" in office.load("--column", "Gadget=gizmo", **files).stderr
    assert "No file has a column headed 'Absent'" in office.refused("--column", "Absent=ignore", stations=STATIONS)
    assert office.load(*gadget, "--column", release + "minutes", **files).exit_code == 0
    assert office.service.record.archive.section("XKP-XSG").layout.time_release_seconds == 120
