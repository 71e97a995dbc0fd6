"""A batch is all or none, and a refusal is stored and changes nothing."""

from datetime import timedelta

import pytest

from register.catalogue import commands as do
from register.kernel.errors import Invalid
from register.kernel.immutable import replace
from tests.support.audit import findings, told
from tests.support.memory import UP, X, Y
from tests.support.railway import START


def test_each_action_of_a_batch_is_its_own_event_with_its_own_answer(railway):
    line = railway.line("daido")
    line.do(X, do.AskLineClear(UP, "passenger"))
    answer = line.do(Y, do.GiveLineClear(UP, 24), do.Note("Spoken twice"))
    first, second = answer["results"]
    assert (first["pn"], second["entry"], answer["version"]) == (24, first["entry"] + 1, line.section.version)


def test_a_refused_batch_leaves_only_its_refusal_and_uses_no_private_number(railway):
    line = railway.line("daido")
    line.do(X, do.AskLineClear(UP, "passenger"))
    before, station = line.section, railway.record.station(Y)
    answer = line.attempt(Y, do.GiveLineClear(UP), do.TurnHandle("tcf"))
    assert (answer.status, answer.body["index"]) == (409, 1)

    [event] = line.events()[before.version :]
    assert (event.by, event.station, event.fact.action) == (Y, Y, {"type": "handle", "position": "tcf"})
    assert [violation.code for violation in event.fact.violations] == ["no_cooperation"]
    assert replace(line.section, version=before.version) == before
    assert railway.record.station(Y) == station


def test_an_invalid_action_stores_nothing_of_its_batch_and_is_named_by_its_place(railway):
    line = railway.line("daido")
    events = line.events()
    with pytest.raises(Invalid) as error:
        line.attempt(X, do.Note("Seen"), do.Note("Seen", at=START + timedelta(hours=1)))
    assert (error.value.field, error.value.index, line.events()) == ("at", 1, events)


def test_a_danger_signal_that_falls_with_its_batch_is_said_not_to_be_recorded(quick_railway):
    line = quick_railway.line("daido")
    answer = line.attempt(X, do.SendBell("obstruction_danger"), do.WorkSignal("lss", "off"))
    assert answer.body["detail"].endswith(
        "Nothing in this batch was recorded. Send `bell obstruction_danger` again by itself: it protects the line."
    )
    assert not line.section.obstructions
    assert findings(line)[0].message.endswith("not recorded either: \u2018Send a bell signal’ (Obstruction danger).")
    assert told(quick_railway, "section", line.id)[-1]["text"].endswith("either: 'bell obstruction danger'.")
