"""`tsr demo`, as a newcomer runs it."""

import json
import socket
from collections import Counter
from contextlib import chdir, closing
from datetime import date
from pathlib import Path
from types import SimpleNamespace

import pytest
from click.testing import CliRunner
from pypdf import PdfReader

from api.cli import main
from api.demo_mark import demo_day
from api.service import Caller
from api.settings import Settings
from projections.findings.search import Search, search
from projections.registers.documents import register_json
from register.application.access import AUDITOR
from register.catalogue import commands as do
from register.catalogue import facts
from register.section.instruments import INSTRUMENTS
from register.store.timetable import calls_on
from tests.api.demo.test_day import events
from tests.support.http import TSR, Server

OWN = ("--stations", "stations.csv", "--timetable", "trains.csv")


def tsr(*arguments, **environment):
    return CliRunner().invoke(main, arguments, env={"TSR_DATABASE_URL": None} | environment, catch_exceptions=False)


@pytest.fixture(scope="module")
def invented(tmp_path_factory):
    with chdir(tmp_path_factory.mktemp("demo")):
        result = tsr("demo", "--no-serve", "--summary", "summary.json")
        summary = json.loads(Path("summary.json").read_text())
    url = f"sqlite:///{summary['folder']}/tsr.db"
    with closing(Settings(url).open()) as service:
        day = date.fromisoformat(summary["day"])
        yield SimpleNamespace(output=result.stdout, summary=summary, url=url, service=service, day=day)


@pytest.fixture
def here(tmp_path):
    with chdir(tmp_path):
        Path("stations.csv").write_text("code,name\nA,Alpha\nB,Beta\n")
        Path("trains.csv").write_text("train,station,arrival,departure\n1,A,,10:00\n1,B,10:10,\n")
        yield tmp_path


def test_the_invented_day_gives_every_register_something_to_show(invented):
    summary, record = invented.summary, invented.service.record
    assert summary["hops_completed"] == summary["hops_booked"] > 100
    layouts = [record.archive.section(section).layout for section in summary["sections"]]
    assert {layout.instrument for layout in layouts} == set(INSTRUMENTS)
    rows = [
        row
        for layout in layouts
        for row in register_json(
            record, "tsr", section=layout.id, station=layout.stations[0], first=invented.day, viewer=AUDITOR
        )["rows"]
    ]
    outcomes = Counter(row["outcome"] for row in rows if row["kind"] == "train")
    assert outcomes == {"completed": summary["hops_booked"], "cancelled": 3, "pushed_back": 1}
    assert {"block", "duty", "failure", "tokens", "note", "signature", "inspection"} <= {row["kind"] for row in rows}
    assert {row["form"] for row in rows if row.get("ticket")} == {"T/C 1425", "T/D 1425"}
    papers = {path.name.split("-")[0] for path in Path(summary["folder"]).glob("*.pdf")}
    assert papers == {"tsr", "counters", "tokens", "failures", "forms", "graph"}


def test_its_only_findings_are_those_that_were_staged(invented):
    found = search(invented.service.record, Search(invented.day, invented.day)).findings
    assert sorted(finding.code for finding in found) == [
        *("axle_counter_reset", "block_suspended", "entry_corrected"),
        *("late_entry", "late_entry"),  # the outage, on each of XSG's sections
        *("obstruction", "refused_action", "train_overdue"),
    ]


def test_its_outage_is_explained_and_shows_in_the_register(invented):
    assert "XSG lost its link to the server from 19:00 to 20:30" in invented.output
    [path] = Path(invented.summary["folder"]).glob("tsr-XSG-XMN-XSG-*.pdf")
    assert "Steps of XSG heard by" in "".join(page.extract_text() for page in PdfReader(path).pages)


def test_its_blocked_line_and_disconnection_are_as_it_tells(invented):
    assert " crossings and " in invented.output and "train 00303 was received on one T/369(3b)" in invented.output
    recorded = {type(event.fact): event for event in events(invented.service)}
    told = {
        facts.RunningLineBlocked: "XCV 09:00",
        facts.RunningLineCleared: "XCV 15:00",
        facts.DisconnectionAccepted: "XMN 14:30",
        facts.ReconnectionAccepted: "XMN 15:15",
    }
    zone = invented.service.record.zone
    assert {kind: f"{recorded[kind].station} {recorded[kind].at.astimezone(zone):%H:%M}" for kind in told} == told
    assert recorded[facts.ReceptionAuthorised].fact.train == recorded[facts.DepartureAuthorised].fact.train == "00303"
    assert facts.DriverAdvised in recorded and facts.GearPassed not in recorded


def test_its_timetable_is_stored(invented):
    assert len(calls_on(invented.service.record.archive.database, "XKP", invented.day)) == invented.summary["trains"]


@pytest.mark.parametrize("memory", [None, "real.signed"])
def test_it_leaves_alone_the_signers_memory_of_a_register_whose_settings_it_inherits(here, memory):
    real = {"TSR_SIGNING_KEY": "real.key", "TSR_SIGNER_MEMORY": memory}
    assert tsr("init", **real).exit_code == tsr("checkpoint", **real).exit_code == 0
    assert "--signer-memory tsr-demo/signer-memory" in tsr("demo", "--no-serve", *OWN, **real).stdout
    assert "NOT SEALED" not in PdfReader(next(here.glob("tsr-demo/tsr-*.pdf"))).pages[0].extract_text()
    assert tsr("checkpoint", **real).exit_code == 0


def test_a_station_on_paper_has_no_staff_and_no_register_of_its_own(here):
    result = tsr("demo", "--no-serve", "--half-on-paper", "--outages", "--summary", "summary.json", *OWN)
    summary = json.loads(Path("summary.json").read_text())
    assert "On paper: B." in result.stdout and "(--seed 1)" in result.stdout
    assert summary["hops_completed"] == 1 and not [who for who in summary["tokens"] if who.startswith("B-")]
    assert {path.name.split("-")[3] for path in here.glob("tsr-demo/tsr-*.pdf")} == {"A"}


def test_it_prints_a_register_to_open_and_a_link_for_each_role(invented):
    path = next(line for line in invented.output.splitlines() if line.startswith("Open this")).partition(": ")[2]
    assert "(invented)" in PdfReader(path).pages[0].extract_text()
    links = [line for line in invented.output.splitlines() if "http://127.0.0.1:8000/" in line]
    for who in ("XKP-1", "XSG-1", "maintainer", "supervisor", "investigator", "admin"):
        assert any(invented.summary["tokens"][who] in link for link in links)
    assert invented.service.whoami(invented.summary["supervisor_token"]).role == "supervisor"
    assert demo_day(invented.service) == invented.day


def test_its_record_verifies(invented):
    assert tsr("verify", "--database", invented.url).exit_code == 0


def test_a_newcomer_can_ask_for_line_clear_on_any_section_now(invented):
    for section in invented.summary["sections"]:
        caller = Caller(invented.summary["tokens"][section.split("-")[1] + "-1"])
        assert invented.service.act(caller, section, [do.AskLineClear("12345", "passenger")]).status == 201


def test_each_run_has_a_folder_of_its_own(here):
    assert [tsr("demo", "--no-serve", *OWN).exit_code for _ in range(2)] == [0, 0]
    assert sorted(path.parent.name for path in here.glob("*/tsr.db")) == ["tsr-demo", "tsr-demo-2"]
    assert "tsr-demo is not empty" in tsr("demo", "--no-serve", "--folder", "tsr-demo", *OWN).stderr


def test_a_named_database_is_used_only_while_it_is_empty(here, database_url):
    assert tsr("demo", "--no-serve", "--database", database_url, *OWN).exit_code == 0
    with closing(Settings(database_url).open()) as service:
        before = list(service.record.archive.everything())
        again = tsr("demo", "--no-serve", *OWN, TSR_DATABASE_URL=database_url)
        assert again.exit_code == 1 and "never adds to one" in again.stderr
        assert list(service.record.archive.everything()) == before != []
    assert [path.name for path in here.glob("tsr-demo*")] == ["tsr-demo"]


def test_it_ends_by_serving_the_day_that_it_worked(here, sqlite_url):
    with Server(sqlite_url, "--summary", "summary.json", *OWN, command=(TSR, "demo")) as server:
        summary = json.loads(Path("summary.json").read_text())
        status, body, _ = server.call(summary["supervisor_token"], f"/v1/sections/A-B/registers/B/{summary['day']}")
        assert f"Serving at {server.url}" in server.log
    assert status == 200 and [row["train"] for row in body["rows"] if row["kind"] == "train"] == ["1"]


def test_a_port_in_use_is_found_before_any_work(here):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = tsr("demo", "--port", str(taken.getsockname()[1]))
    assert result.exit_code == 1 and "Choose another --host or --port" in result.stderr
    assert not list(here.glob("tsr-demo*"))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (OWN[:2], "--stations and --timetable together"),
        ((*OWN[:3], "absent.csv"), "absent.csv: No such file"),
        ((*OWN[:3], "stations.csv"), "As a header for timetable, it lacks `train`"),
        (("--seed", "2"), "give --outages with it"),
        (("--summary", "absent/summary.json"), "there is no folder absent"),
        (("--database", "mysql://db"), "must be sqlite:///FILE"),
    ],
)
def test_a_mistake_is_named_and_leaves_nothing_behind(here, arguments, message):
    result = tsr("demo", "--no-serve", *arguments)
    assert result.exit_code != 0 and message in result.stderr
    assert not list(here.glob("tsr-demo*"))
