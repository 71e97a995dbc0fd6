from datetime import timedelta

import pytest

from register.application.access import Viewer
from register.catalogue import commands as do
from register.section.instruments import INSTRUMENTS
from register.section.model.layout import Gate
from tests.projections.registers.support import (
    DAY,
    NEXT_DAY,
    at,
    cancel,
    printed,
    push_back,
    rows,
    set_clock,
    written,
)


def test_a_train_has_one_row_with_every_time_rounded_up(railway):
    line = railway.line("neale_ball")
    line.do("X", do.SendBell("call_attention"))
    line.do("Y", do.Acknowledge("call_attention"))
    line.wait(1)
    line.do("X", do.AskLineClear("09576", "passenger", "Mail"))
    line.wait(59)
    line.do("Y", do.GiveLineClear("09576", 24))
    line.follow(lambda s: s.movements[0].place == "inside")
    line.wait(481)
    line.follow()

    (row,) = rows(line, "train", "signal")

    assert (row["train"], row["direction"], row["pn"], row["token"]) == ("09576", "outgoing", 24, 1)
    assert (row["outcome"], row["red"], row["remarks"]) == ("completed", False, "Token balance 17")
    assert [row[name] for name in ("asked", "line_clear", "entered")] == [at("10:01")] * 3
    assert row["arrived"] == row["closed"] == at("10:10")
    assert [(s["code"], s["from"], s["sent"], s["acknowledged"]) for s in row["signals"]] == [
        ("call_attention", "X", at("10:00"), at("10:00")),
        ("is_line_clear", "X", at("10:01"), at("10:01")),
        ("train_entering", "X", at("10:10"), at("10:10")),
        ("train_out", "Y", at("10:10"), at("10:10")),
    ]
    topics = {event.originator_version: event.fact.TOPIC for event in line.events()}
    assert topics[row["entries"]["arrived"]] == "train_arrived"
    assert row["events"] == list(range(row["events"][0], max(topics) + 1))


@pytest.mark.parametrize("instrument", INSTRUMENTS)
def test_both_ends_agree_whatever_becomes_of_a_train(quick_railway, instrument):
    line = quick_railway.line(instrument)
    line.run("1", "Y")
    line.do("X", do.AskLineClear("2", "goods"), do.WithdrawEnquiry("2"), do.AskLineClear("2", "goods"))
    line.do("Y", do.RefuseLineClear("2", "Shunting in progress"))
    push_back(line, "3")
    line.despatch("4", "Y")

    x, y = (rows(line, "train", station=code) for code in "XY")

    assert [row["outcome"] for row in x] == ["completed", "withdrawn", "refused", "pushed_back", "open"]
    assert "Shunting in progress" in x[2]["remarks"]
    assert x[3]["returned"] and not x[3]["arrived"]
    assert [row["direction"] for row in x[:2] + y[:2]] == ["incoming", "outgoing", "outgoing", "incoming"]
    own = {"direction": None, "remarks": None}
    assert [row | own for row in x] == [row | own for row in y]


def test_a_row_stays_on_the_day_it_was_asked(quick_railway):
    line = quick_railway.line("daido")
    set_clock(line, 23, 59, 30)
    line.run("12721", minutes=50)

    (row,) = rows(line, "train")

    assert (row["date"], row["asked"], row["closed"]) == (str(DAY), at("00:00", NEXT_DAY), at("00:50", NEXT_DAY))
    assert rows(line, "day_end")[0]["trains_in_hand"] == ["12721"]
    (forward,) = rows(line, first=NEXT_DAY)
    assert forward["kind"] == "brought_forward" and "12721 from X, occupied" in forward["remarks"]
    assert rows(line, last=NEXT_DAY) == rows(line) + rows(line, first=NEXT_DAY)
    assert "00:50 +1" in printed(line)


def test_a_panel_closes_its_row_when_its_timer_ends_though_nothing_is_stored(quick_railway):
    line = quick_railway.line("panel")
    line.line_clear("1")
    line.do("X", do.AskCancellation("1", "Engine failed"))
    line.follow(lambda s: s.movements[0].release_ends_at)
    assert rows(line, "train")[0]["outcome"] == "open"

    line.wait(3600)

    (row,) = rows(line, "train")
    assert (row["outcome"], row["closed"], row["entries"]["closed"]) == ("cancelled", at("10:02"), None)
    assert len(row["events"]) == len(set(row["events"]))


def test_an_actual_time_is_shown_and_flagged(quick_railway):
    line = quick_railway.line("panel")
    line.despatch("1")
    line.wait(600)
    line.do("Y", do.LogArrival("1", True, line.clock() - timedelta(minutes=3)))

    (row,) = rows(line, "train")

    assert (row["arrived"], row["flags"]) == (at("10:07"), ["actual_time"])
    assert "10:07 is the actual time; logged 10:10" in row["remarks"]
    assert "10:07*" in printed(line)


def test_an_incomplete_arrival_is_a_remark_until_the_train_is_whole(quick_railway):
    line = quick_railway.line("daido")
    line.despatch("1")
    line.do("Y", do.LogArrival("1", False))
    assert rows(line, "train")[0]["arrived"] is None
    line.wait(600)
    line.do("Y", do.LogArrival("1", True))

    (row,) = rows(line, "train")
    assert (row["arrived"], row["remarks"]) == (at("10:10"), "10:00 Arrived incomplete")


def test_red_ink_is_for_material_trains_and_every_train_that_a_suspension_touches(quick_railway):
    line = quick_railway.line("panel")
    line.run("MT41", category="material")
    cancel(line, "1")
    line.despatch("2")
    line.do("Y", do.AskLineClear("3", "goods"))
    line.do("X", do.Suspend("link_failure", "Cable cut", "X"))

    assert {row["train"]: row["red"] for row in rows(line, "train")} == {
        "MT41": True,
        "1": False,
        "2": True,
        "3": False,
    }
    (failure,) = rows(line, "failure")
    assert failure["red"] and failure["line"] == "up"


def test_a_danger_signal_has_a_red_row_and_voids_the_line_clear(quick_railway):
    line = quick_railway.line("daido")
    line.line_clear("1")
    line.do("Y", do.SendBell("obstruction_danger", reason="Tree down"))
    assert rows(line, "signal")[0]["remarks"].endswith("not acknowledged: Tree down")
    set_clock(line, 0, 5, days=1)
    line.do("X", do.Acknowledge("obstruction_danger"))

    train, signal = rows(line, "train", "signal")

    assert train["red"] and "Line Clear void" in train["remarks"]
    assert signal["red"] and signal["signals"][0]["acknowledged"] == at("00:05", NEXT_DAY)


def test_an_entry_without_authority_has_a_row_with_no_enquiry(quick_railway):
    line = quick_railway.line("daido")
    line.do("X", do.ReportIrregularEntry("17663", "Y", "Passed the signal at on"))

    (row,) = rows(line, "train")

    assert (row["asked"], row["pn"], row["entered"], row["red"]) == (None, None, at("10:00"), True)
    assert row["direction"] == "incoming"


def test_a_gates_number_is_in_the_trains_remarks(quick_railway):
    line = quick_railway.line("daido", gates=(Gate("41", "Y"),))
    line.do("X", do.AskLineClear("1", "goods"))
    line.do("Y", do.AskGate("1", "41"), do.LogGateClosed("1", "41", 77))

    assert "Gate 41 closed, gateman’s PN 77" in rows(line, "train")[0]["remarks"]


def test_a_block_has_a_red_row_on_its_own_line(quick_railway):
    line = quick_railway.line("panel")
    line.do("X", do.AskBlock("line_block", "Rail renewal", from_="Y"))
    line.do("Y", do.GrantBlock(41))
    line.do("X", do.RepeatBlockPn(41), do.GiveBackBlock(52))
    line.follow()

    (row,) = rows(line, "block")

    assert (row["category"], row["line"], row["pn"], row["outcome"]) == ("line_block", "down", 41, "completed")
    assert row["red"] and "Rail renewal" in row["remarks"] and "Given back by X, PN 52" in row["remarks"]


@pytest.mark.parametrize("name", ["tsr", "forms"])
@pytest.mark.parametrize("station", "XY")
def test_a_pn_is_in_no_format_until_it_has_been_repeated(quick_railway, name, station):
    line = quick_railway.line("daido")
    line.fail()
    line.do("X", do.AskLineClear("1", "goods"))
    line.do("Y", do.GiveLineClear("1", 7351))

    def shown(viewer):
        which = {"station": station, "viewer": viewer}
        texts = [written(line, format, name, **which).decode() for format in ("json", "csv")]
        texts.append(printed(line, name, **which).partition("Checkpoint")[0])
        return {"7351" in text or "seven thousand" in text for text in texts}

    assert (shown(Viewer("X")), shown(Viewer()), shown(Viewer("Y"))) == ({False}, {False}, {True})
    line.do("X", do.RepeatPn("1", 7351))
    assert shown(Viewer("X")) == {True}


def test_a_cancellations_pn_is_withheld_from_the_remarks_too(quick_railway):
    line = quick_railway.line("daido")
    line.line_clear("1")
    line.do("X", do.AskCancellation("1", "Engine failed", 862))

    (row,) = rows(line, "train", viewer=Viewer("Y"))

    assert "PN withheld: Engine failed" in row["remarks"] and row["private_numbers"][1]["pn"] is None
