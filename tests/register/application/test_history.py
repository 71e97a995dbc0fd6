"""A section as it stood at a past time."""

from datetime import timedelta

import pytest

from register.catalogue import commands as do
from register.section.evolve import evolve
from register.section.history import as_it_stood
from tests.support.memory import UP, X, Y, line_of
from tests.support.railway import START


def stood(line, seconds):
    opening, *later = line.events()
    return as_it_stood(evolve(None, opening), later, START + timedelta(seconds=seconds))


def test_every_past_state_is_one_that_the_section_had_entries_at_that_time_included(line):
    had = []

    def keep(section):
        had.append(((line.clock() - START).total_seconds(), section))
        return not section.movements

    line.do(X, do.AskLineClear(UP, "passenger"))
    line.follow(keep, pace=7)
    assert len(had) > 15
    for seconds, section in had:
        assert stood(line, seconds) == stood(line, seconds + 6) == section


def test_before_its_first_entry_a_section_is_as_it_was_opened(line):
    section = stood(line, -1)
    assert (section.version, section.end(X).keys_out) == (1, {"sm"})


def test_an_answer_timed_before_its_question_brings_the_question_with_it(line):
    line.wait(100)
    line.do(X, do.AskLineClear(UP, "passenger"))
    line.do(Y, do.GiveLineClear(UP, at=START + timedelta(seconds=70)))
    assert [stood(line, seconds).stage(X) for seconds in (69, 70)] == ["closed", "line_clear"]


def test_an_entry_that_answers_nothing_brings_no_later_one_forward(line):
    line.wait(100)
    line.do(X, do.AskLineClear(UP, "passenger"))
    line.do(Y, do.MoveKey("sm", "out", at=START + timedelta(seconds=70)))
    section = stood(line, 70)
    assert (section.stage(X), section.end(Y).keys_out) == ("closed", {"sm"})


@pytest.mark.parametrize("days", [-30, 30])
def test_a_mistimed_action_counts_from_when_it_was_recorded(line, days):
    line.wait(100)
    line.do(Y, do.SendBell("obstruction_danger", at=START + timedelta(days=days)))
    assert [bool(stood(line, seconds).obstructions) for seconds in (99, 100)] == [False, True]


def test_the_stream_is_read_no_further_than_can_matter(line):
    for _ in range(10):
        line.wait(100)
        line.do(X, do.Note("Seen"))
    opening, *later = line.events()
    unread = iter(later)
    as_it_stood(evolve(None, opening), unread, START + timedelta(seconds=200))
    assert len(list(unread)) == 7


def test_a_bell_timed_before_the_key_that_freed_it_brings_the_key_with_it():
    line = line_of("daido", keys_in=False)
    line.wait(100)
    line.do(X, do.MoveKey("sm", "in"), do.SendBell("call_attention", at=START + timedelta(seconds=70)))
    assert stood(line, 70) == line.section
