"""Setting up stations, sections and staff."""

import pytest

from api.service import Caller
from register.application.setup import NewSection, NewStaff, NewStation
from register.kernel.errors import Conflict, Forbidden, Invalid
from register.section.model.layout import Gate
from tests.support.memory import X, Y, line_of


def open_section(line, stations=(Y, "Z"), instrument="daido", **options):
    if "Z" not in line.railway.tokens:
        line.railway.station("Z")
    return line.service.open_section(line.railway.admin, NewSection(stations, instrument, **options)).body


def test_a_new_section_stands_closed_with_the_sms_keys_out_and_the_usual_tokens():
    state = line_of("neale_tablet", keys_in=False).state()
    x, y = state["ends"].values()
    assert (state["id"], state["directions"][X]["state"]) == ("X-Y", "closed")
    assert (x["keys"], x["signals"]) == ({"sm": "out", "lss_control": "in"}, {"lss": "on", "reception": "on"})
    assert (x["token_numbers"], y["token_numbers"]) == (tuple(range(1, 19)), tuple(range(19, 37)))


@pytest.mark.parametrize(
    ("options", "field"),
    [
        ({"instrument": "semaphore"}, "instrument"),
        ({"stations": (Y, Y)}, "stations"),
        ({"stations": (Y, "Q")}, "stations"),
        ({"slip_sidings": (X,)}, "slip_sidings"),
        ({"instrument": "panel", "catch_sidings": (Y,)}, "catch_sidings"),
        ({"tokens": {Y: (1,)}}, "tokens"),
        ({"token_class": "B"}, "token_class"),
        ({"instrument": "neale_ball", "tokens": {Y: (1,), "Z": (1,)}}, "tokens"),
        ({"gates": (Gate("12", Y), Gate("12", "Z"))}, "gates"),
        ({"evaluator": Y}, "evaluator"),
    ],
)
def test_a_section_that_cannot_be_right_names_its_field(line, options, field):
    with pytest.raises(Invalid) as error:
        open_section(line, **options)
    assert error.value.field == field


def test_nothing_is_set_up_twice(line):
    with pytest.raises(Conflict):
        open_section(line, (X, Y))
    with pytest.raises(Conflict):
        line.service.open_station(line.railway.admin, NewStation(X, "Again"))
    with pytest.raises(Conflict):
        line.railway.enrol(X, "supervisor")


def test_only_an_administrator_sets_up(line):
    with pytest.raises(Forbidden):
        line.service.enrol(Caller(line.railway.tokens["S"]), NewStaff("A2", "Invented", "admin"))


def test_a_posting_does_not_end_while_its_holder_is_on_duty(line):
    with pytest.raises(Invalid, match="on duty"):
        line.service.amend_staff(line.railway.admin, X, {"stations": (Y,)})
