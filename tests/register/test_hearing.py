"""What a station is offered while it works the other end by heard steps."""

from itertools import count

import pytest

from register.catalogue import commands as do
from register.kernel.immutable import replace
from register.section.guidance import with_a_pn
from register.section.hearing import offered_steps, steps_to_hear


def test_a_silent_neighbours_next_step_can_be_heard_before_it_has_been_spoken_for(quick_railway):
    line = quick_railway.line("daido")
    line.do("X", do.AskLineClear("17663", "goods"))
    assert offered_steps(line.section, "X", line.clock()) == []
    [giving] = steps_to_hear(line.section, "X", line.clock())
    assert (giving.action, giving.blanks) == (do.GiveLineClear("17663", heard=True), ("pn",))

    line.do("Y", do.GiveLineClear("17663", 24))
    line.do("X", do.RepeatPn("17663", 24), do.SendBell("is_line_clear", "17663"))
    [answer] = steps_to_hear(line.section, "X", line.clock())
    line.do("X", answer.action)
    assert line.section.end("Y").handle == "tcf"


@pytest.mark.parametrize("sender", "XY")
@pytest.mark.parametrize("instrument", ["neale_ball", "daido", "push_button", "sge", "panel", "panel_single"])
def test_a_train_can_be_finished_alone_wherever_the_other_end_falls_silent(quick_railway, instrument, sender):
    plenty = {"tokens": {"X": tuple(range(1, 31)), "Y": tuple(range(31, 61))}} if instrument == "neale_ball" else {}
    line = quick_railway.line(instrument, **plenty)
    for together in count():
        line.do(sender, do.AskLineClear(f"T{together}", "goods"))
        turns = iter(range(together, -1, -1))
        line.follow(lambda section, turns=turns: not next(turns) or not section.movements)
        if not line.section.movements:
            break
        line.wait(30)
        while (section := line.section).movements:
            offered = (*offered_steps(section, "X", line.clock()), *steps_to_hear(section, "X", line.clock()))
            step = next(each for each in offered if each.row is not None)
            read = {"token": section.end("Y").tokens[0]} if "token" in step.blanks else {}
            action = replace(step.action, **read)
            line.do("X", with_a_pn(section, "Y", action) if action.heard else action)
