"""A retry may span an upgrade, so a released request's fingerprint never changes."""

from dataclasses import replace

import pytest

from api.service import Caller
from register.catalogue import commands as do
from tests.support.memory import UP, X

# How each digest begins, as the first release computed it.
RELEASED = {
    "269aade05690": do.SendBell("obstruction_danger"),
    "8ae2d54a60e6": do.LogArrival(UP, True),
    "a9a23cc2e50d": do.IssueTicket(UP),
    "e038bda7e144": do.AskLineClear(UP, "goods"),
    "4f0335853a60": do.ReportIrregularEntry(UP, X, "Ran by"),
    "6e71bd68ee85": do.IssueAuthority(UP, "T/A 602", "To assist"),
}


def fingerprint(line, action):
    line.service.ledger.record = lambda work, key: (201, key.fingerprint)
    return line.service.act(Caller(line.railway.tokens[X], "a key"), line.id, [action]).body


@pytest.mark.parametrize("digest", RELEASED)
def test_a_released_request_keeps_its_fingerprint(line, digest):
    assert fingerprint(line, RELEASED[digest]).startswith(digest)


@pytest.mark.parametrize(
    ("action", "added"),
    [
        (do.SendBell("obstruction_danger"), {"refusal": True}),
        (do.LogArrival(UP, True), {"guard_pn": 58}),
        (do.IssueTicket(UP), {"printed_serial": "AB/004417"}),
        (do.ReportIrregularEntry(UP, X, "Ran by"), {"wrong_line": True}),
    ],
)
def test_a_field_added_since_makes_it_another_request(line, action, added):
    assert fingerprint(line, replace(action, **added)) != fingerprint(line, action)
