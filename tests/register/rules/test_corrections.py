"""A correction strikes an entry through, and never alters what the rules decided (GR 14.07)."""

from datetime import datetime

import pytest

from register.catalogue import commands as do
from register.catalogue import facts as f
from register.kernel.errors import Invalid
from register.kernel.immutable import replace
from tests.support.memory import NEXT, UP, X, Y


@pytest.fixture
def entry(daido):
    return daido.do(X, do.AskLineClear(UP, "passenger", "Express"))["entry"]


@pytest.mark.parametrize(
    ("field", "was", "value"),
    [
        ("train", UP, NEXT),
        ("description", "Express", "Mail"),
        ("time", "2025-11-12T04:30:00+00:00", "2025-11-12T09:58:00+05:30"),
    ],
)
def test_a_correction_names_the_entry_both_values_the_reason_and_its_author(daido, entry, field, was, value):
    before, events = daido.section, daido.events()
    daido.do(X, do.Correct(entry, field, value, "Misheard"))
    *kept, event = daido.events()
    assert (event.fact.entry, event.fact.value, event.fact.reason, event.by) == (entry, value, "Misheard", X)
    assert event.fact.was == was or datetime.fromisoformat(event.fact.was) == datetime.fromisoformat(was)
    assert kept == events
    if field == "train":
        before = replace(before, movements=(replace(before.movements[0], train=NEXT, aliases=(UP,)),))
    assert replace(daido.section, version=before.version) == before


@pytest.mark.parametrize("named", [UP, NEXT])
def test_either_number_names_a_train_whose_number_was_corrected(daido, entry, named):
    daido.do(X, do.Correct(entry, "train", NEXT, "Misheard"))
    daido.do(Y, do.GiveLineClear(named))
    assert [fact.train for fact in daido.facts(f.LineClearGiven)] == [NEXT]


def test_naming_a_consequence_corrects_the_entry_that_caused_it(daido, entry):
    answer = daido.do(Y, do.SendBell("obstruction_danger", reason="Cattle"))
    daido.do(Y, do.Correct(answer["version"], "remark", "Buffalo", "Looked again"))
    [fact] = daido.facts(f.EntryCorrected)
    assert (fact.entry, fact.was) == (answer["entry"], "Cattle")


def test_only_the_station_that_made_an_entry_corrects_it(daido, entry):
    assert daido.refused(Y, do.Correct(entry, "description", "Mail", "Misheard")) == ["wrong_station"]


def test_a_refusal_or_a_correction_stands_as_it_is(daido, entry):
    corrected = daido.do(X, do.Correct(entry, "description", "Mail", "Misheard"))["entry"]
    daido.refused(X, do.LogEntry(UP))
    for version in (corrected, corrected + 1):
        assert daido.refused(X, do.Correct(version, "remark", "Nothing", "Tidying")) == ["not_correctable"]


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("train", "17_663"),
        ("time", "ten past ten"),
        ("time", "2025-11-12T09:58:00"),
        ("time", "2025-11-12T10:00:01+05:30"),
        ("time", "0001-01-01T00:00:00+05:30"),
    ],
)
def test_the_right_value_must_be_possible(daido, entry, field, value):
    with pytest.raises(Invalid) as error:
        daido.attempt(X, do.Correct(entry, field, value, "Misheard"))
    assert error.value.field == "value"


def test_the_entry_must_exist(daido):
    with pytest.raises(Invalid, match="no entry 999"):
        daido.attempt(X, do.Correct(999, "remark", "Nothing", "Misheard"))
