"""A journal's first train follows so closely on the last that the two ends' clocks could not tell them apart."""

from datetime import timedelta

import pytest

from register.kernel.immutable import replace
from tests.support.accounts import UNHEARD, account, live, outcomes, passage
from tests.support.memory import DOWN, KINDS, NEXT, UP, line_of
from tests.support.railway import START


def hurried(steps, begins):
    return [(who, replace(x, at=begins + timedelta(seconds=place))) for place, (who, x) in enumerate(steps, 1)]


@pytest.mark.parametrize("instrument", KINDS)
@pytest.mark.parametrize("writer", "XY")
@pytest.mark.parametrize(("sender", "train"), [("X", NEXT), ("Y", DOWN)])
def test_it_comes_after_the_stations_own_last_step(instrument, writer, sender, train):
    line, first = line_of(instrument), hurried(passage(instrument, "X"), START)
    last_heard = max(place for place, (who, x) in enumerate(first) if who == writer or x.TYPE not in UNHEARD)
    live(line, first[: last_heard + 1])  # the other end's link fails before its last controls
    second = hurried(passage(instrument, sender, train, 42), first[-1][1].at)
    if sender == "X":  # the first train took token 1
        second = [(who, replace(x, token=2) if getattr(x, "token", None) else x) for who, x in second]
    line.clock.now = second[-1][1].at + timedelta(minutes=10)

    results = line.write_up(writer, *account(writer, second))

    assert set(outcomes(results)) == {"recorded"}
    assert [each.train for each in line.section.last_trains] == [UP, train]
