"""Roles, postings and the competency certificate (GR 14.04)."""

from datetime import timedelta

import pytest

from register.catalogue import commands as do
from register.kernel.errors import Forbidden
from register.station.duty.commands import HandOver, SignOn, TakeOver
from tests.support.memory import DOWN, UP, M, X, Y, line_of
from tests.support.railway import START

MIDNIGHT = 14 * 3600  # in the register's zone, from START


def forbidden(attempt, *arguments):
    with pytest.raises(Forbidden) as error:
        attempt(*arguments)
    return error.value.code


def expire_tonight(line, who):
    line.service.amend_staff(line.railway.admin, who, {"competency_expires": START.date()})


@pytest.mark.parametrize("who", ["admin", "S", "I", M, "Z"])
def test_only_a_station_master_of_the_section_works_it(line, who):
    line.railway.station("Z")
    assert forbidden(line.attempt, who, do.AskLineClear(UP, "goods")) == "forbidden"


def test_only_the_sections_own_maintainer_certifies(line):
    line.railway.line("daido", "P", "Q")
    line.fail()
    assert {forbidden(line.attempt, who, do.Certify("Fit")) for who in (X, "S", "M-P-Q")} == {"forbidden"}
    line.do(M, do.Certify("Fit"))
    assert (line.events()[-1].by, line.events()[-1].station) == (M, None)


def test_auditors_read_every_section_and_station_staff_their_own(line):
    line.railway.station("Z")
    assert {line.state(who)["id"] for who in ("S", "I", X, "Y2", M)} == {"X-Y"}
    assert forbidden(line.state, "Z") == forbidden(line.state, "admin") == "forbidden"


def test_a_certificate_holds_through_its_last_day_and_no_earlier_time_revives_it(line):
    expire_tonight(line, X)
    line.wait(MIDNIGHT - 1)
    line.do(X, do.Note("In time"))
    line.wait(1)
    late = do.Note("Too late", at=line.clock() - timedelta(seconds=1))
    assert forbidden(line.attempt, X, late) == "competency_expired"


def test_an_expired_certificate_still_protects_the_line_and_hands_over():
    line = line_of("panel")
    expire_tonight(line, X)
    line.wait(MIDNIGHT)
    assert forbidden(line.attempt, X, do.SendBell("obstruction_danger"), do.Note("And this")) == "competency_expired"
    line.do(X, do.SendBell("obstruction_danger"), do.WorkSignal("lss", "on"), do.MoveKey("lcb", "out"))
    line.do(X, do.Suspend("obstruction", "Landslip"), do.ReportIrregularEntry(DOWN, Y, "Seen coming"))
    assert line.railway.duty(X, HandOver("X2", (DOWN,))).status == 201


def test_nobody_takes_charge_on_an_expired_certificate(line):
    expire_tonight(line, "X2")
    line.wait(MIDNIGHT)
    line.railway.duty(X, HandOver("X2"))
    assert forbidden(line.railway.duty, "X2", TakeOver("ok")) == "competency_expired"
    assert forbidden(line.railway.duty, "X2", SignOn()) == "competency_expired"
