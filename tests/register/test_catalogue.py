"""The catalogue lists everything, and what the types say of a command or fact is true."""

import pkgutil
from dataclasses import dataclass, fields
from importlib import import_module

import pytest

import register
from register.catalogue.commands import ACTIONS, DUTY_ACTIONS, STATION_ACTIONS
from register.catalogue.facts import FACTS
from register.kernel.command import Command
from register.kernel.event import Event, Fact, OfRow, OfTrain, Reasoned
from register.section.instruments import INSTRUMENTS
from register.section.model.facts import ActuallyTimed, OfLines
from register.station.decide import STEPS
from register.station.state import StationFact
from register.store.mapper import encode_event
from tests.support.railway import START


def defined(base, name):
    modules = map(import_module, (each.name for each in pkgutil.walk_packages(register.__path__, "register.")))
    found = {each for module in modules for each in vars(module).values() if isinstance(each, type)}
    return [each for each in found if issubclass(each, base) and name in vars(each)]


def test_every_fact_is_listed_under_a_topic_of_its_own():
    assert [fact for fact in defined(Fact, "TOPIC") if FACTS.get(fact.TOPIC) is not fact] == []


def test_every_command_is_listed_under_a_type_of_its_own_and_has_a_step():
    commands = ACTIONS | DUTY_ACTIONS | STATION_ACTIONS
    assert [each for each in defined(Command, "TYPE") if commands.get(each.TYPE) is not each] == []
    tables = [STEPS, *(instrument.steps for instrument in INSTRUMENTS.values())]
    assert {step.command for steps in tables for step in steps.values()} == set(commands.values())


def has(kind, name):
    return name in {field.name for field in fields(kind)}


@pytest.mark.parametrize(
    ("mark", "field"),
    [(OfRow, "row"), (OfTrain, "train"), (OfLines, "lines"), (Reasoned, "reason"), (ActuallyTimed, "actual_time")],
)
def test_a_fact_with_a_field_that_readers_ask_for_is_marked_so(mark, field):
    # At a station, `lines` are running lines, and not directions.
    facts = [fact for fact in FACTS.values() if mark is not OfLines or not issubclass(fact, StationFact)]
    assert [fact for fact in facts if has(fact, field) != issubclass(fact, mark)] == []


def test_an_action_that_names_a_train_says_so():
    named = [kind for kind in (ACTIONS | STATION_ACTIONS).values() if has(kind, "train")]
    assert [kind for kind in named if kind.named_train is Command.named_train] == []


def test_a_fact_that_is_not_listed_is_never_stored():
    @dataclass(frozen=True)
    class Unlisted(Fact, topic="unlisted"):
        pass

    with pytest.raises(TypeError, match="not in the catalogue"):
        encode_event(Event("section/X-Y", 1, Unlisted(), START, START))
