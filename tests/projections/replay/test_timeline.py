from datetime import timedelta

import pytest

from projections.replay.timeline import replay_page, window_of
from projections.state import state_view
from register.application.access import AUDITOR
from register.catalogue import commands as do
from register.station.duty.commands import HandOver, TakeOver
from tests.support.audit import ago, at, enter, muddle, told
from tests.support.railway import START


def paged(railway, subject, name, window, limit):
    steps, after = [], ""
    while after is not None:
        page = replay_page(railway.record, subject, name, window, after, limit)
        steps, after = steps + page["steps"], page["next"]
    return steps


def test_a_section_is_told_event_by_event_with_the_state_after_each(railway):
    line = railway.line("neale_ball")
    line.run("17663")
    steps = told(railway, "section", line.id)
    assert [version for step in steps for version in step["events"]] == [e.originator_version for e in line.events()]
    drawn = next(step for step in steps if "Token 1 " in step["text"])
    assert drawn["text"].startswith("X turned its handle to Train Going To.")
    assert drawn["summary"] == "17663 X→Y has Line Clear; handles X TGT, Y TCF; token 1 out"
    assert (drawn["by_name"], steps[-1]["summary"]) == ("Staff X", "Line closed")


def test_the_full_state_is_the_one_that_the_section_had(quick_railway):
    line, record = quick_railway.line("daido"), quick_railway.record
    line.do("X", do.AskLineClear("17663", "goods"))
    line.follow(pace=5)
    window = window_of(record, START + timedelta(seconds=5), None)
    steps = replay_page(record, "section", line.id, window, with_state=True)["steps"]
    assert len(steps) > 15
    for number, step in enumerate(steps, 1):
        time = START + timedelta(seconds=5 * number)
        expected = state_view(record.section_at(line.id, time), time, AUDITOR)
        assert step["state"] | {"as_of": None} == expected | {"as_of": None}


def test_refusals_late_entries_and_later_corrections_are_shown_where_they_belong(quick_railway):
    line = quick_railway.line("daido")
    enter(line, "17663")
    line.wait(600)
    line.refused("Y", do.AskLineClear("17664", "goods"))
    entry = line.do("Y", do.LogArrival("17663", True, at=ago(line, 200)))["entry"]
    at(line, 9, days=2)
    correction = line.do("Y", do.Correct(entry, "train", "17668", "Misread"))["entry"]
    refusal, arrival = told(quick_railway, "section", line.id, START + timedelta(seconds=1))
    assert refusal["text"] == "REFUSED: Y tried 'ask line clear' for 17664."
    assert refusal["violations"][0]["rule"] == "BWM B 3.9(a)"
    assert (arrival["late"], arrival["corrected_by"]) == (True, [correction])
    assert arrival["notes"][0] == "Timed 10:06:40 but recorded at 10:10:00, 3 min 20 s late."
    assert "was “17663” and should be “17668”" in arrival["notes"][1]


def test_a_panels_timer_closes_the_line_at_its_moment_stored_or_not(quick_railway):
    line = quick_railway.line("panel")
    line.line_clear("12721")
    line.do("X", do.AskCancellation("12721", "Engine failed"))
    line.follow()
    line.wait(600)
    for stored in (False, True):
        [step] = told(quick_railway, "section", line.id, START + timedelta(seconds=60), START + timedelta(seconds=300))
        assert (step["at"][11:19], step["by"], step["late"]) == ("10:02:00", None, False)
        assert (step["summary"], bool(step["events"])) == ("Line closed", stored)
        line.do("X", do.Note("All quiet"))


def test_a_station_merges_its_sections_duty_and_sheet_in_time(railway):
    first, second = railway.line("panel", "A", "B"), railway.line("panel", "B", "C")
    for act in (
        lambda: second.do("C", do.AskLineClear("2", "goods")),
        lambda: first.do("A", do.Note("Fog")),
        lambda: second.do("B", do.GiveLineClear("2")),
        lambda: railway.duty("B", HandOver("B2")),
        lambda: railway.duty("B", HandOver("B2", ("2",))),
        lambda: railway.duty("B2", TakeOver("ok")),
    ):
        first.wait(10)
        act()
    steps = told(railway, "station", "B", START + timedelta(seconds=1))
    assert [(step["section"], step["type"]) for step in steps] == [
        ("B-C", "line_clear_asked"),
        ("A-B", "note_made"),
        ("B-C", "line_clear_given"),
        (None, "private_number_given"),
        (None, "action_refused"),
        (None, "handover_offered"),
        ("A-B", "duty_changed"),
        ("B-C", "duty_changed"),
        (None, "charge_taken"),
    ]
    assert steps[-1]["summary"] == "B2 on duty at B"


def test_a_section_set_up_after_the_times_of_its_entries_still_merges_in_time(quick_railway):
    lines = [quick_railway.line("panel", x, y, keys_in=False) for x, y in ("AB", "BC")]
    for minutes in (40, 30, 20, 10):
        lines[minutes // 10 % 2].do("B", do.Note(str(minutes), at=ago(lines[0], minutes * 60)))
    notes = [s["at"] for s in told(quick_railway, "station", "B", ago(lines[0], 3600)) if s["type"] == "note_made"]
    assert len(notes) == 4 and notes == sorted(notes)


def test_a_train_is_followed_across_sections_with_what_befell_it_and_no_other_train(railway):
    second, first = railway.line("panel", "B", "C"), railway.line("panel", "Z", "B")
    first.run("11")
    first.run("17663")
    first.do("Z", do.Note("After it had gone"))
    first.wait(60)
    enter(second, "17663")
    second.do("C", do.AskLineClear("22", "goods"))
    first.wait(5 * 3600)
    second.do("C", do.SendBell("obstruction_danger"))
    steps = told(railway, "train", "17663")
    assert list(dict.fromkeys(step["section"] for step in steps)) == ["Z-B", "B-C"]
    assert {step["train"] for step in steps} == {"17663", None}
    assert "Obstruction danger" in steps[-1]["text"] and not any("gone" in step["text"] for step in steps)
    assert told(railway, "train", "17663", ago(first, 60)) == steps[-1:]


def test_a_train_is_found_by_its_corrected_number_and_on_each_day_that_it_ran(quick_railway):
    line = quick_railway.line("panel")
    for days in (0, 1):
        at(line, 11, days=days)
        line.run("17663")
    asked = next(e.originator_version for e in line.events() if e.fact.TOPIC == "line_clear_asked")
    line.do("X", do.Correct(asked, "train", "17668", "Misheard"))
    for train, runs in (("17663", 2), ("17668", 1), ("1", 0)):
        steps = told(quick_railway, "train", train, START, line.clock())
        assert [step["type"] for step in steps].count("train_arrived") == runs


@pytest.mark.parametrize("instrument", ["neale_ball", "panel", "sge"])
def test_pages_and_windows_lose_and_repeat_nothing(quick_railway, instrument):
    line, other = quick_railway.line(instrument), quick_railway.line("daido", "Y", "Z")
    for turn in range(2):
        muddle(line, f"{instrument}{turn}", 50)
        muddle(other, f"{instrument}{turn}", 15)
    window = window_of(quick_railway.record, START - timedelta(days=8), line.clock() + timedelta(minutes=1))
    for subject, name in (("section", line.id), ("station", "Y"), ("train", "101")):
        whole = told(quick_railway, subject, name, *window)
        assert whole and paged(quick_railway, subject, name, window, 7) == whole
    middle = START + (line.clock() - START) / 2
    halves = told(quick_railway, "section", line.id, window.start, middle)
    halves += told(quick_railway, "section", line.id, middle + timedelta(microseconds=1), window.end)
    assert sorted(v for step in halves for v in step["events"]) == list(range(1, len(line.events()) + 1))
