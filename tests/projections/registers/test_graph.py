"""The train graph, and one train's journey."""

import json
from xml.etree import ElementTree

import pytest

from projections.registers.documents import graph_document, journey_document
from projections.registers.graph import line_of
from register.application.access import AUDITOR
from register.catalogue import commands as do
from register.kernel.errors import Invalid, NotFound
from tests.projections.registers.support import DAY, NEXT_DAY, at, cancel, pages, push_back, rows, set_clock, table


@pytest.fixture
def lines(quick_railway):
    quick_railway.station("A", "Ampere & <Volt>")
    return quick_railway.line("daido", "A", "B", length_km=8.5), quick_railway.line("panel", "C", "B", length_km=4)


def graph(line, format="json", day=DAY, stations="ABC"):
    record = line.railway.record
    body = graph_document(record, line_of(record, stations=stations), day, format).body
    return json.loads(body) if format == "json" else body


def legs(line, train, day=DAY, viewer_of=lambda layout: AUDITOR):
    return json.loads(journey_document(line.railway.record, train, day, "json", viewer_of).body)["rows"]


def test_the_graph_has_each_train_that_entered_at_its_distance(lines):
    first, second = lines
    first.run("17663", minutes=9)
    second.run("17663", "B", minutes=4)
    cancel(first, "2")
    push_back(first, "3")
    second.despatch("4")

    drawn = graph(first)

    assert drawn["unit"] == "km" and [s["distance"] for s in drawn["stations"]] == [0, 8.5, 12.5]
    assert [(r["train"], r["from"], r["arrived"], r["outcome"]) for r in drawn["rows"]] == [
        ("17663", "A", at("10:09"), "completed"),
        ("17663", "B", at("10:13"), "completed"),
        ("3", "A", None, "pushed_back"),
        ("4", "C", None, "open"),
    ]
    assert len(table(graph(first, "csv"))) == 4
    assert ["17663" in page for page in pages(graph(first, "pdf"))] == [False, True, False, False]


def test_distance_is_running_time_unless_every_section_has_a_length(lines):
    lines[0].railway.line("daido", "C", "D", running_minutes=7)

    drawn = graph(lines[0], stations="DCB")

    assert drawn["unit"] == "minutes" and [s["distance"] for s in drawn["stations"]] == [0, 7, 17]


def test_a_train_inside_at_midnight_is_on_both_days(lines):
    set_clock(lines[0], 23, 0)
    lines[0].run("1", minutes=120)

    assert graph(lines[0])["rows"] == graph(lines[0], day=NEXT_DAY)["rows"] != []


def test_the_svg_has_no_style_or_script_and_keeps_names_as_text(lines):
    lines[0].run("17663")

    root = ElementTree.fromstring(graph(lines[0], "svg"))

    assert {element.tag.partition("}")[2] for element in root.iter()} == {"svg", "title", "line", "text"}
    assert not any("style" in element.attrib for element in root.iter())
    assert {"A Ampere & <Volt>", "17663", "17663: A 10:00, B 10:05"} <= {element.text for element in root.iter()}


@pytest.mark.parametrize(
    ("named", "error"),
    [
        ({}, Invalid),
        ({"stations": "A"}, Invalid),
        ({"stations": "AC"}, NotFound),
        ({"stations": "ABA"}, Invalid),
        ({"sections": ["A-B", "A-B"]}, Invalid),
        ({"sections": ["Q"]}, NotFound),
        ({"stations": "AB", "sections": ["A-B"]}, Invalid),
    ],
)
def test_a_line_must_be_a_line(lines, named, error):
    with pytest.raises(error):
        line_of(lines[0].railway.record, **named)


def test_a_journey_runs_on_past_midnight_but_not_into_the_next_days_train(lines):
    first, second = lines
    set_clock(first, 23, 50)
    first.run("12721", minutes=12)
    first.wait(180)
    second.run("12721", "B", minutes=4)
    set_clock(first, 23, 50, days=1)
    first.run("12721")

    assert [(leg["section"], leg["halt_minutes"], leg["minutes"]) for leg in legs(first, "12721")] == [
        ("A-B", None, 12),
        ("C-B", 3, 4),
    ]
    assert len(legs(first, "12721", viewer_of=lambda layout: AUDITOR if layout.id == "A-B" else None)) == 1
    assert legs(first, "9") == []


def test_a_journey_follows_the_corrected_number(lines):
    first = lines[0]
    first.run("1")
    first.do("B", do.Correct(rows(first, "train")[0]["entries"]["arrived"], "train", "7", "Misheard"))

    assert (len(legs(first, "7")), len(legs(first, "1"))) == (1, 0)
