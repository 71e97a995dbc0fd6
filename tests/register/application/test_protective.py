"""Which of the actions of abnormal working protect the line, and so are kept whatever their time or author."""

from dataclasses import replace
from datetime import timedelta

import pytest

from register.catalogue import commands as do
from register.kernel.errors import Forbidden, Invalid
from register.section.model.layout import Gate
from tests.support.memory import UP, X, Y, line_of
from tests.support.railway import START

PROTECTIVE = [
    do.ImposeCaution("km 2", "Rail fracture"),
    do.ReportGateFailure("5", "Boom broken"),
    do.ReportTotalInterruption("Cable cut"),
    do.ReportIrregularEntry(UP, X, "Crossover was reversed", wrong_line=True),
    do.Suspend("trolley", "Inspection"),
]
PERMISSIVE = [
    do.AcknowledgeCaution(),
    do.CancelCaution("Fit"),
    do.AdviseNoticeStation(),
    do.LogGateRestored("5", "Mended"),
    do.OpenUnderCaution(Y, "Parted train alongside"),
    do.ProposeSingleLine(Y, "Derailment", "vhf"),
    do.ReportCommunicationRestored(),
    do.SendBell("obstruction_danger", refusal=True),
]


@pytest.fixture
def line():
    return line_of("panel", gates=(Gate("5", X),))


def expire_certificate(line):
    line.service.amend_staff(line.railway.admin, X, {"competency_expires": START.date()})
    line.wait(24 * 3600)


@pytest.mark.parametrize("action", PROTECTIVE, ids=lambda action: action.TYPE)
def test_a_protective_one_is_kept(line, action):
    for days in (-30, 30):
        assert line.do(X, replace(action, at=START + timedelta(days=days)))["mistimed"]
    assert line.section.last_at == START
    assert line.section.cautions or line.section.suspensions
    expire_certificate(line)
    line.do(X, action)


@pytest.mark.parametrize("action", PERMISSIVE, ids=lambda action: action.TYPE)
def test_the_others_are_not(line, action):
    with pytest.raises(Invalid):
        line.attempt(X, replace(action, at=START + timedelta(days=30)))
    expire_certificate(line)
    with pytest.raises(Forbidden):
        line.attempt(X, action)
