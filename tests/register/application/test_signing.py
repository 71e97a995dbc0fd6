"""Signing a day's register, and inspectors' remarks (BWM A 2.7)."""

from datetime import timedelta

import pytest

from api.service import Caller
from register.catalogue import facts as f
from register.kernel.errors import Forbidden, Invalid, NotFound
from tests.support.memory import M, X, Y
from tests.support.railway import START

TODAY = START.date()


def sign(line, who, station=X, day=TODAY):
    return line.service.sign(Caller(line.railway.tokens[who]), line.id, station, day)


def remark(line, who):
    return line.service.remark(Caller(line.railway.tokens[who]), line.id, X, TODAY, "Red ink wanting")


@pytest.mark.parametrize(("who", "role"), [("X2", "station_master"), (M, "maintainer"), ("I", "investigator")])
def test_a_signature_is_an_event_with_its_signers_name_and_role(line, who, role):
    sign(line, who)
    assert line.facts(f.RegisterSigned) == [f.RegisterSigned(X, TODAY, f"Staff {who}", role)]


@pytest.mark.parametrize("who", [Y, "admin"])
def test_the_other_station_and_the_administrator_do_not_sign(line, who):
    with pytest.raises(Forbidden):
        sign(line, who)


def test_a_remark_is_an_inspectors(line):
    with pytest.raises(Forbidden):
        remark(line, X)
    remark(line, "S")
    assert [fact.text for fact in line.facts(f.InspectionRemarkMade)] == ["Red ink wanting"]


@pytest.mark.parametrize(("days", "message"), [(1, "has not begun"), (-8, "had not begun")])
def test_only_a_day_that_can_have_entries_is_signed(line, days, message):
    assert sign(line, X, day=TODAY - timedelta(days=7)).status == 201
    with pytest.raises(Invalid, match=message):
        sign(line, X, day=TODAY + timedelta(days=days))


def test_only_the_two_ends_have_a_register(line):
    with pytest.raises(NotFound):
        sign(line, "S", "Z")
