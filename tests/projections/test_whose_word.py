"""Every reader tells what was heard, presumed, confirmed, disputed, written up late or struck through."""

import json
import os
import random
import re
import zipfile
from datetime import timedelta

import pytest

from projections.evidence.rebuild import rebuild
from projections.evidence.verify import verify_database
from projections.registers.documents import journey_document
from projections.replay.timeline import replay_page, window_of
from projections.sealing.keys import ensure_key
from projections.state import state_view
from register.application.access import AUDITOR
from register.catalogue import commands as do
from register.kernel.errors import Invalid
from register.kernel.immutable import replace
from register.section.guidance import next_steps, with_a_pn
from register.store.archive import SNAPSHOT_EVERY
from tests.projections.registers.support import DAY, NEXT_DAY, at, pages, printed, rows, table, written
from tests.support.accounts import PN, account, alone, before, heard, live, minute, passage
from tests.support.audit import findings, told
from tests.support.evidence import tsr
from tests.support.memory import DOWN, KINDS, NEXT, UP
from tests.support.railway import START

STEPS = passage("daido", "X")


@pytest.fixture
def line(quick_railway):
    return quick_railway.line("daido")


def everywhere(line, station=None, **which):
    """The register as JSON, as a spreadsheet and as printed."""
    spreadsheet = written(line, "csv", station=station, **which).decode()
    return json.dumps(rows(line, station=station, **which)), spreadsheet, printed(line, station=station, **which)


def journey(line, train):
    return json.loads(journey_document(line.railway.record, train, DAY, "json", lambda layout: AUDITOR).body)["rows"]


def state_at(line, time):
    return state_view(line.railway.record.section_at(line.id, time), time, AUDITOR)


def trains_at(line, minutes):
    return [train for each in state_at(line, minute(minutes))["directions"].values() for train in each["trains"]]


def paged(line, subject, name, limit, end=None):
    record, steps, after = line.railway.record, [], ""
    while after is not None:
        page = replay_page(record, subject, name, window_of(record, START, end), after, limit)
        steps, after = steps + page["steps"], page["next"]
    return steps


@pytest.mark.parametrize("station", "XY")
@pytest.mark.parametrize(
    ("answer", "words", "flag"),
    [
        (None, "Not confirmed", "heard"),
        ([do.Confirm(UP)], "Confirmed by Staff Y", "confirmed"),
        ([do.Dispute("Never asked", UP)], "DISPUTED by Staff Y: Never asked", "disputed"),
        (account("Y", STEPS), "Confirmed by the journal of Staff Y", "confirmed"),
    ],
    ids=["unanswered", "confirmed", "disputed", "by journal"],
)
def test_a_row_says_who_heard_it_and_what_the_other_end_said(line, station, answer, words, flag):
    alone(line, "X", STEPS)
    line.wait(86400)
    line.write_up("Y", *answer or ())
    [row], [cells] = rows(line, "train", station=station), [x for x in table(written(line, "csv")) if x["train"] == UP]
    assert {"heard", "presumed", flag} <= set(row["flags"])
    assert (row["unconfirmed"], row["red"]) == (flag != "confirmed", flag == "disputed")
    assert (cells["unconfirmed"].lower() in ("yes", "true")) == row["unconfirmed"]
    for text in everywhere(line, station):
        assert "Steps of Y heard by Staff X" in text and words in text
        assert ("Not confirmed" in text) == (answer is None)


def test_a_paper_neighbours_steps_are_heard_and_await_nothing(line):
    line.service.amend_station(line.railway.admin, "Y", {"on_paper": True})
    alone(line, "X", STEPS)
    [row] = rows(line, "train")
    assert (row["unconfirmed"], row["remarks"]) == (False, "Steps of Y heard by Staff X")


@pytest.mark.parametrize("station", "XY")
def test_both_of_two_differing_numbers_are_printed(line, station):
    alone(line, "X", STEPS)
    line.write_up("Y", *account("Y", passage("daido", "X", UP, 2468)))
    [row] = rows(line, "train", station=station)
    assert (row["pn"], row["red"], "differs" in row["flags"]) == (PN, True, True)
    assert all(str(PN) in text and "2468" in text for text in everywhere(line, station))


def test_a_pn_in_a_struck_differing_or_unreconciled_entry_is_kept_from_the_other_end(line):
    line.do("X", do.AskLineClear(UP, "goods"))
    line.do("Y", do.Retract(line.do("Y", do.GiveLineClear(UP, 1357))["entry"], "Wrong tap"))
    line.do("X", heard(do.GiveLineClear(UP, 24)))
    line.write_up("Y", do.GiveLineClear(UP, 2468), do.GiveLineClear(NEXT, 9753))
    for station, shown in (("X", set()), ("Y", {"1357", "2468", "9753"})):
        viewer = line.service.sight(line.railway.tokens[station], line.id).viewer
        text = " ".join(each for page in "XY" for each in everywhere(line, page, viewer=viewer))
        assert set(re.findall(r"\b(?:1357|2468|9753)\b", text)) == shown


def test_an_unreconciled_entry_is_in_red_in_its_own_stations_register(line):
    line.wait(3600)
    line.write_up("Y", do.LogArrival(UP, True, at=minute(5)))
    [row] = rows(line, "unreconciled", station="Y")
    assert (row["red"], row["train"], row["time"], bool(row["violations"])) == (True, UP, at("10:05"), True)
    assert all(UP in text for text in everywhere(line, "Y")) and not any(UP in text for text in everywhere(line, "X"))


def test_a_late_train_has_its_place_in_the_register_the_past_and_the_replay(line):
    live(line, passage("daido", "Y", DOWN, 24, minute(60)))
    assert trains_at(line, 5) == []
    line.write_up("X", *account("X", STEPS))
    assert [(row["train"], "late" in row["flags"]) for row in rows(line, "train")] == [(UP, True), (DOWN, False)]
    assert [trains_at(line, minutes) for minutes in (0, 5, 30, 65)] == [[], [UP], [], [DOWN]]
    steps = told(line.railway, "section", line.id)
    assert [step["at"] for step in steps] == sorted(step["at"] for step in steps)
    own = [step for step in steps if step["train"] == UP and step["by"]]
    assert all(step["journal"] and step["late"] and "written up by journal" in step["notes"][0] for step in own)
    assert [leg["outcome"] for leg in journey(line, UP)] == ["completed"]


def test_a_late_train_is_on_its_own_days_page_and_in_every_later_state(line):
    for minutes in range(20, 1440, 200):
        line.clock.now = minute(minutes)
        line.do("Y", *[do.Note("Fog")] * (SNAPSHOT_EVERY // 2))
    live(line, passage("daido", "Y", DOWN, 24, minute(1440)))
    line.write_up("X", *account("X", STEPS))
    for minutes in (15, 700, 1439):
        assert [each["train"] for each in state_at(line, minute(minutes))["last_trains"]] == [UP]
    assert [[row["train"] for row in rows(line, "train", first=day)] for day in (DAY, NEXT_DAY)] == [[UP], [DOWN]]


def test_a_struck_arrival_stays_legible_and_has_no_effect_on_the_past(line):
    live(line, before(do.LogArrival, STEPS))
    line.clock.now = minute(5)
    arrived = line.do("Y", do.LogArrival(UP, True))["entry"]
    line.clock.now = minute(7)
    retraction = line.do("Y", do.Retract(arrived, "That was the Down train"))["entry"]
    [row] = rows(line, "train")
    assert (row["arrived"], row["outcome"], [each["entry"] for each in row["retracted"]]) == (None, "open", [arrived])
    assert all("That was the Down train" in text and "Staff Y" in text for text in everywhere(line))
    assert state_at(line, minute(6))["directions"]["X"]["state"] == "occupied"
    [step] = [each for each in told(line.railway, "train", UP) if arrived in each["events"]]
    assert step["text"].startswith("STRUCK THROUGH") and step["retracted_by"] == retraction


def test_a_train_struck_out_whole_is_in_no_journey(line):
    line.do("X", do.Retract(line.do("X", do.AskLineClear(UP, "goods"))["entry"], "Wrong instrument"))
    assert (rows(line, "train"), journey(line, UP)) == ([], [])
    assert [row["train"] for row in rows(line, "retracted")] == [UP]


def test_a_corrected_number_and_category_are_shown_over_the_wrong_ones(line):
    asked = line.do("X", do.AskLineClear("17636", "passenger"))["entry"]
    line.do("X", do.Correct(asked, "train", "bcn/E", "Mistyped"), do.Correct(asked, "category", "goods", "Mistyped"))
    line.follow()
    [row] = rows(line, "train", station="Y")
    assert (row["train"], row["category"]) == ("bcn/E", "goods")
    assert [(each["was"], each["value"]) for each in row["corrections"]] == [("17636", "bcn/E"), ("passenger", "goods")]
    assert ([leg["train"] for leg in journey(line, "BCN/e")], journey(line, "17636")) == (["bcn/E"], [])
    assert told(line.railway, "train", "BCN/e")[0]["events"] == [asked]


@pytest.mark.parametrize("instrument", KINDS)
def test_the_replay_gives_a_presumed_step_to_nobody(quick_railway, instrument):
    line = quick_railway.line(instrument)
    alone(line, "Y", passage(instrument, "X"))
    line.do("X", do.Confirm(UP))
    theirs = [step for step in told(line.railway, "train", UP)[:-1] if step["station"] == "X"]
    assert {(x["heard"], x["presumed"], x["by"], x["by_name"], x["text"].split()[0]) for x in theirs} == {
        (True, False, "Y", "Staff Y", "HEARD"),
        (False, True, None, None, "PRESUMED"),
    }
    assert all("Confirmed by Staff X" in step["notes"][0] for step in theirs if step["heard"])


def test_a_presumed_token_is_not_put_down_to_whoever_read_it(quick_railway):
    line = quick_railway.line("neale_ball")
    alone(line, "Y", passage("neale_ball", "X"))
    [drawn], [inserted] = (rows(line, name="tokens", station=code) for code in "XY")
    assert (drawn["time"], drawn["tokens"], drawn["balance"]) == (at("10:01"), inserted["tokens"], 17)
    assert [(each["by"], each["name"]) for each in (drawn, inserted)] == [(None, "Presumed"), ("Y", "Staff Y")]


def test_nor_is_a_presumed_counter_or_ticket(quick_railway):
    line = quick_railway.line("push_button")
    alone(line, "Y", before(do.WorkSignal, passage("push_button", "X")))
    line.do("Y", heard(do.AskCancellation(UP, "Engine failed", 24)), do.RepeatPn(UP, 24))
    line.wait(120)
    line.do("Y", heard(do.SendBell("cancel_last", UP)), do.PressButton("line_closed"), do.Acknowledge("cancel_last"))
    line.do("Y", do.Suspend("instrument_failure", "No bell"), do.AgreeMeans("vhf"), heard(do.AgreeMeans("vhf")))
    line.do("Y", heard(do.AskLineClear(NEXT, "goods")), do.GiveLineClear(NEXT, 31), heard(do.RepeatPn(NEXT, 31)))
    line.do("Y", heard(do.AdviseTime(NEXT, "departure")))
    assert [(each["by"], each["name"]) for each in rows(line, name="counters")] == [(None, "Presumed")]
    assert line.section.movements[0].ticket and rows(line, name="forms") == []


def test_a_bundle_verifies_and_its_pages_say_the_same(line, tmp_path):
    live(line, passage("daido", "Y", DOWN, 24, minute(60)))
    line.write_up("X", *account("X", STEPS))
    line.do("Y", do.Dispute("Never asked", UP))
    line.do("X", do.Retract(line.do("X", do.Note("Fog"))["entry"], "It was smoke"))
    bundle, key = tmp_path / "bundle.zip", tmp_path / "key"
    public, database = ensure_key(key), ("--database", line.railway.url)
    assert tsr("export", bundle, *database, "--signing-key", key, "--from", DAY, "--to", DAY).exit_code == 0
    assert tsr("verify", bundle, "--public-key", public).exit_code == 0
    with zipfile.ZipFile(bundle) as archive:
        page = " ".join(pages(archive.read("registers/tsr-X-Y-X.pdf")))
    assert all(words in page for words in ("heard by Staff X", "DISPUTED by Staff Y", "It was smoke"))


def bad_day(line, chance, steps=90):
    """Mostly the steps offered: some heard, some late, and some struck through, confirmed or disputed."""
    for number in range(steps):
        line.wait(chance.choice([1, 5, 5, 30, 90, 90, 400, 2000]))
        who, section, train = chance.choice("XY"), line.section, chance.choice([UP, DOWN, f"T{number}"])
        offers = [(code, each.action) for code in "XY" for each in next_steps(section, code, line.clock())]
        offers = [each for each in offers if not isinstance(each[1], do.AskLineClear)]
        held = chance.choice([each.train for each in (*section.movements, *section.unconfirmed)] or [train]) or train
        action = chance.choice(
            [
                *[do.AskLineClear(train, "goods")] * 4,
                *[do.Retract(max(section.version - chance.randrange(6), 1), "Wrong tap")] * 3,
                *(do.Confirm(held), do.Dispute("Not so", held), do.LogEntry(held), do.LogArrival(held, False)),
                *(do.SendBell("obstruction_danger"), do.SendBell("obstruction_removed"), do.Note("Fog")),
                do.Correct(max(section.version - chance.randrange(9), 1), "train", "999", "Misheard"),
            ]
        )
        if offers and chance.random() < 0.7:
            who, action = chance.choice(offers)
        if action.KNOWN_BY == "telephone" and chance.random() < 0.3:
            who, action = section.layout.other(who), heard(with_a_pn(section, who, action))
        if chance.random() < 0.3:
            line.write_up(who, replace(action, at=line.clock() - timedelta(seconds=chance.choice([0, 20, 200, 5000]))))
            continue
        try:
            line.attempt(who, action)
        except Invalid:  # such as a correction of something that has no train
            continue


@pytest.mark.parametrize("seed", range(int(os.environ.get("TSR_SEEDS", 1))))
@pytest.mark.parametrize("instrument", KINDS)
def test_after_a_bad_day_all_readers_agree_and_a_rebuild_changes_none(quick_railway, instrument, seed):
    line, record = quick_railway.line(instrument), quick_railway.record
    bad_day(line, random.Random(f"{instrument} {seed}"))
    end = line.clock()

    def readings():
        past = [state_at(line, START + (end - START) * part / 7) for part in range(8)]
        return [rows(line, station=code, last=NEXT_DAY) for code in "XY"], findings(line), past

    read = readings()
    assert read[2][-1] == line.state() and verify_database(record).sound and printed(line)
    for subject, name in (("section", line.id), ("station", "X"), ("train", UP)):
        assert paged(line, subject, name, 3) == told(quick_railway, subject, name)
    shown = sorted(version for step in told(quick_railway, "section", line.id) for version in step["events"])
    filed = (x for x in line.events() if x.fact.TOPIC != "section_restated" and x.filed_at >= START)
    assert shown == [event.originator_version for event in filed]
    for name in ("section_hours", "train_hours", "amendments", "stored_snapshots"):
        record.archive.database.query(f"DELETE FROM {name}")
    rebuild(record.archive)
    assert readings() == read
