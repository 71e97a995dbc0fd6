"""A person is in charge of one station at a time, and reads only what their role allows."""

import pytest

from projections.reading.secrecy import event_view
from register.application.setup import NewStation
from register.catalogue import commands as do
from register.kernel.errors import Forbidden
from register.station.duty.commands import Relieve, SignOn
from tests.support.memory import UP, M, X, Y


def codes(answer):
    assert answer.status == 409
    return [violation["code"] for violation in answer.body["violations"]]


def test_nobody_on_duty_signs_on_at_a_second_station(line):
    line.service.open_station(line.railway.admin, NewStation("Z", "Z Road"))
    line.service.amend_staff(line.railway.admin, X, {"stations": (X, "Z")})
    assert codes(line.railway.duty(X, SignOn(), "Z")) == ["on_duty_elsewhere"]


def test_a_supervisor_cannot_put_one_person_in_charge_of_both_ends(line):
    line.service.amend_staff(line.railway.admin, X, {"stations": (X, Y)})
    assert codes(line.railway.duty("S", Relieve(X, "Taken ill"), Y)) == ["on_duty_elsewhere"]


def test_a_posting_does_not_let_an_administrator_read_a_section(line):
    line.railway.enrol("A2", "admin", X)
    with pytest.raises(Forbidden):
        line.state("A2")


def test_an_unrepeated_private_number_shows_only_to_its_giver_and_the_auditors(line):
    line.do(X, do.AskLineClear(UP, "goods"))
    line.do(Y, do.GiveLineClear(UP, 47))
    viewers = {who: line.service.sight(line.railway.tokens[who], line.id).viewer for who in (X, Y, "Y2", M, "S", "I")}
    seen = {who: event_view(line.events()[-1], viewer)["data"]["pn"] for who, viewer in viewers.items()}
    assert seen == {X: None, Y: 47, "Y2": None, M: None, "S": 47, "I": 47}
