"""What a desk offers, and what becomes of what is typed into it."""

import html
import re
from datetime import datetime, timedelta

import pytest

from api.console.filters import drawings, milliseconds
from api.console.forms import menu
from api.console.words import runs_of
from projections.wording.catalogue import MENU
from register.catalogue import commands as do
from register.section.instruments import INSTRUMENTS
from register.section.model.layout import Gate
from tests.api.console.support import Visitor, plans
from tests.support.railway import IST

ACT = "/sections/X-Y/actions"


def choices(page, name):
    select = re.search(f'<select name="{name}".*?</select>', page.text, re.S)[0]
    return list(filter(None, re.findall('value="(.*?)"', select)))


def test_every_action_has_a_place_in_the_menu():
    assert sorted(name for group in MENU.values() for name in group) == sorted(do.ACTIONS)


@pytest.mark.parametrize("instrument", INSTRUMENTS)
def test_every_step_of_an_instrument_has_a_form_and_every_lamp_is_drawn(quick_railway, instrument):
    sidings = {"slip_sidings": ("X",), "catch_sidings": ("X",)} if INSTRUMENTS[instrument].has_sidings else {}
    line = quick_railway.line(instrument, gates=(Gate("14", "X"),), **sidings)
    reached = {}
    for who, role in (("X", "station_master"), ("M", "maintainer")):
        visitor = Visitor(quick_railway, who)
        desk = visitor.get("/desk/X").text
        for name in (name for group in menu(line.section, "X", role).values() for name in group):
            assert f'type={name}"' in desk
            reached[name] = visitor.get("/desk/X/forms/X-Y", type=name)
    for name, *parts in map(str.split, INSTRUMENTS[instrument].steps):
        if re.search("single_line|under_caution", name) and not line.section.layout.double_line:
            assert name not in reached
            continue
        if name == "read_counter" and not line.section.layout.counters:
            assert name not in reached
            continue
        assert plans(reached[name])[0][0]["type"] == name
        assert all(f'value="{part}"' in reached[name].text for part in parts)

    drawn = re.findall('data-shows="(.*?)"', desk)
    end = line.state()["ends"]["X"]
    shown = [
        value for kind in ("lamps", "keys", "signals", "switches", "points") for value in end.get(kind, {}).values()
    ]
    assert all(drawn.count(value) >= shown.count(value) for value in shown if value != "token")


def test_an_instrument_with_no_drawing_gets_a_plain_one(quick_railway, monkeypatch):
    quick_railway.line("daido")
    monkeypatch.setattr("api.console.filters.drawings", lambda name: drawings("invented"))
    assert 'data-part="tol buzzer"' in Visitor(quick_railway, "X").get("/desk/X").text


def test_a_form_offers_only_what_is_fitted(quick_railway):
    quick_railway.line("daido")
    x = Visitor(quick_railway, "X")
    assert choices(x.get("/desk/X/forms/X-Y", type="key"), "key") == ["sm", "shunt"]
    assert choices(x.get("/desk/X/forms/X-Y", type="handle"), "position") == ["line_closed", "tgt", "tcf"]
    for lacking in ("insert_token", "points", "ask_gate", "certify", "nonsense"):
        assert x.get("/desk/X/forms/X-Y", type=lacking).status_code == 404


def test_a_row_offers_a_correction_or_a_retraction_only_if_its_form_has_an_entry(quick_railway):
    line = quick_railway.line("daido")
    line.do("X", do.Note("Mine, long ago"))
    line.wait(31 * 60)
    line.do("X", do.Note("Mine, just now"))
    line.do("Y", do.Note("Theirs"))
    line.do("Y", do.AskLineClear("101", "goods"))
    x = Visitor(quick_railway, "X")
    rows = x.get("/desk/X/register").text.split("<tbody")

    def offered(words):
        (row,) = (each for each in rows if words in each)
        return re.findall(r"type=(\w+)", row)

    assert offered("long ago") == ["correct"] and offered("just now") == ["correct", "retract"]
    assert offered("Theirs") == offered('scope="row">101') == []
    for link in re.findall('data-opens="(.*?)"', "".join(rows)):
        assert x.client.get(link.replace("&amp;", "&")).status_code == 200


def test_a_private_number_is_shown_to_its_giver_and_reaches_no_other_page(quick_railway):
    line = quick_railway.line("daido")
    line.do("X", do.AskLineClear("17663", "goods"))
    line.do("Y", do.GiveLineClear("17663", 4821))
    assert "<b>4821</b>" in Visitor(quick_railway, "Y").get("/desk/Y").text
    paths = ("/desk/X", "/desk/X/register", "/sections/X-Y", "/desk/X/forms/X-Y?type=correct")
    for who in ("X", "X2", "M"):
        visitor = Visitor(quick_railway, who)
        assert not [path for path in paths if re.search(r"\b4821\b", visitor.get(path).text)]


def test_the_token_that_is_typed_carries_to_the_steps_after_it(quick_railway):
    line = quick_railway.line("neale_ball")
    line.do("X", do.AskLineClear("17663", "goods"))
    line.follow(lambda section: "is_line_clear" in section.movements[0].signalled)
    x = Visitor(quick_railway, "X")
    plan = plans(x.get("/desk/X"))[0]
    assert [(step["type"], step.get("token", "")) for step in plan] == [
        ("handle", None),
        ("signal", ""),
        ("deliver_token", None),
    ]
    assert x.post(ACT, plan, token=" 12 ").status_code == 201
    assert (line.section.movements[0].token, line.section.movements[0].token_delivered) == (12, True)


def test_the_first_step_of_a_run_can_go_alone(quick_railway):
    line = quick_railway.line("daido", keys_in=False)
    x = Visitor(quick_railway, "X")
    assert x.post(ACT, plans(x.get("/desk/X"))[0], first_only="").status_code == 201
    assert "sm" not in line.section.end("X").keys_out and not line.section.movements


def test_the_ways_off_the_usual_course_are_those_that_the_rules_allow(quick_railway):
    line = quick_railway.line("panel")
    x, y = Visitor(quick_railway, "X"), Visitor(quick_railway, "Y")

    def offered(visitor, code):
        own = visitor.get(f"/desk/{code}").text.partition('id="trains"')[2].partition('class="hear"')[0]
        return re.findall(">([^<>]+)…</button>", html.unescape(own))

    line.do("X", do.AskLineClear("17663", "goods"))
    assert (offered(x, "X"), offered(y, "Y")) == (["Withdraw 17663"], ["Refuse 17663"])
    line.follow(lambda section: section.movements[0].obtained)
    assert (offered(x, "X"), offered(y, "Y")) == (["Cancel 17663"], [])
    line.follow(lambda section: section.movements[0].place == "inside")
    assert (offered(x, "X"), offered(y, "Y")) == (["Push 17663 back"], ["Log 17663 incomplete"])

    silence = [{"type": "button", "button": "ackn"}]
    assert silence in plans(y.get("/desk/Y"))
    assert y.post(ACT, silence).status_code == 201
    assert silence not in plans(y.get("/desk/Y"))


def test_obstruction_danger_is_on_every_page_of_whoever_is_on_duty(quick_railway):
    quick_railway.line("daido")
    danger = [{"type": "bell", "code": "obstruction_danger"}]
    for path in ("/desk/X", "/sections/X-Y", "/sections/X-Y/graph"):
        assert danger in plans(Visitor(quick_railway, "X").get(path))
        assert danger not in plans(Visitor(quick_railway, "X2").get(path))


def test_the_desk_is_to_be_redrawn_when_a_train_falls_overdue(quick_railway):
    line = quick_railway.line("panel", running_minutes=7)
    line.despatch("17663")
    x = Visitor(quick_railway, "X")
    assert f'data-wake="{milliseconds(line.clock() + timedelta(minutes=17))}"' in x.get("/desk/X").text
    line.wait(17 * 60 + 1)
    assert "17663 is overdue" in x.get("/desk/X/live").text


def test_lists_flags_and_local_times_are_read_from_text(quick_railway):
    line = quick_railway.line("neale_ball")
    move = [{"type": "move_tokens", "tokens": None, "to": None, "reason": None}]
    assert Visitor(quick_railway, "M").post(ACT, move, tokens="1, 2 3", to="Y", reason="Balance").status_code == 201
    assert runs_of(line.section.end("Y").tokens) == "1–3, 19–36"

    line.wait(600)
    note = [{"type": "note", "text": None, "red": None, "at": None}]
    assert Visitor(quick_railway, "X").post(ACT, note, text="5", red="true", at="2025-11-12T10:05").status_code == 201
    made = line.events()[-1]
    assert (made.fact.text, made.fact.red, made.at) == ("5", True, datetime(2025, 11, 12, 10, 5, tzinfo=IST))


def test_a_corrected_time_of_day_is_the_one_nearest_its_entry(quick_railway):
    line = quick_railway.line("daido")
    line.clock.now = datetime(2025, 11, 13, 0, 2, tzinfo=IST)
    entry = line.do("X", do.Note("Lamp trimmed"))["entry"]
    plan = [{"type": "correct", "entry": entry, "field": "time", "value": None, "reason": "Misread"}]
    assert Visitor(quick_railway, "X").post(ACT, plan, value="23:58").status_code == 201
    assert line.events()[-1].fact.value == "2025-11-12T23:58:00+05:30"


def test_bad_typing_names_its_field_and_records_nothing(quick_railway):
    line = quick_railway.line("daido")
    x, before = Visitor(quick_railway, "X"), line.section.version
    repeat = [{"type": "repeat_pn", "train": "17663", "pn": None, "at": None}]
    for plan, typed, field in [
        (repeat, {"pn": "48 21"}, "pn"),
        (repeat, {"pn": "9" * 5000}, "pn"),
        (repeat, {}, "pn"),
        (repeat, {"pn": "1", "at": "soon"}, "at"),
        ([{"type": "note", "text": None}], {"text": "a\x00"}, "text"),
        ([{"type": "correct", "entry": 10**14, "field": "time", "value": "10:00", "reason": "x"}], {}, "entry"),
        ([{"type": "correct", "entry": 999, "field": "time", "value": "10:00", "reason": "x"}], {}, "entry"),
        ([{"type": "note", "text": "a", "section": "X\x00"}], {}, "plan"),
        *((plan, {}, "plan") for plan in (None, [], 3, "note", [[]], [{"type": []}], {"type": "note"})),
    ]:
        answer = x.post(ACT, plan, **typed)
        assert (answer.status_code, answer.json["field"]) == (422, field), plan
    assert line.section.version == before


def test_a_train_asked_in_small_letters_elsewhere_can_be_refused_at_the_desk(quick_railway):
    line = quick_railway.line("daido")
    line.do("X", do.AskLineClear("g55", "goods"))
    plan = [{"type": "refuse_line_clear", "train": None, "reason": None}]
    answer = Visitor(quick_railway, "Y").post("/sections/X-Y/actions", plan, train="g55", reason="Shunting")
    assert (answer.status_code, line.section.movements) == (201, ())
