"""The trends as files, and the monthly report."""

import csv
from datetime import date
from io import BytesIO

import pytest
from pypdf import PdfReader

from projections.findings.search import Search
from projections.supervision import comparison, monthly
from register.catalogue import commands as do
from register.station.duty.commands import Relieve
from tests.support.http import Api
from tests.support.railway import Railway
from tests.support.weeks import found, review, two_months

NOVEMBER, DECEMBER = (f"/v1/reports/monthly/2025-{month}.pdf" for month in (11, 12))


@pytest.fixture(scope="module")
def api(tmp_path_factory):
    railway = Railway(f"sqlite:///{tmp_path_factory.mktemp('reports')}/tsr.db")
    two_months(railway, "=Yamuna")
    review(railway, found(railway, severity="critical")[0], "acknowledged", "Inquiry ordered.\n" + "Long. " * 300)
    review(railway, found(railway, by=("Y",))[0], "closed", "A slip")
    yield Api(railway)
    railway.service.close()


def text(answer):
    assert (answer.status_code, answer.mimetype) == (200, "application/pdf"), answer.text
    return " ".join(" ".join(page.extract_text() for page in PdfReader(BytesIO(answer.data)).pages).split())


@pytest.mark.parametrize("weekly", ["false", "true"])
@pytest.mark.parametrize("by", ["station", "section", "code", "person", "week"])
def test_the_files_have_the_rows_of_the_json(api, by, weekly):
    rows, file, pdf = (api.get("I", f"/v1/trends{end}", by=by, weekly=weekly) for end in ("", ".csv", ".pdf"))
    lines = csv.DictReader(file.data.decode("utf-8-sig").splitlines())
    assert [(x["key"], int(x["findings"]), int(x["trains"]), int(x["critical"]), int(x["open"])) for x in lines] == [
        (x["key"] or "", x["findings"], x["trains"], x["severities"]["critical"], x["statuses"]["open"])
        for x in rows.json["rows"]
    ]
    printed = text(pdf)
    for row in (row for row in rows.json["rows"] if row["trains"]):
        assert f"{row['per_hundred_trains']:.1f} {row['findings']} {row['trains']} " in printed


def test_a_name_cannot_run_as_a_formula(api):
    assert ",'=Yamuna," in api.get("S", "/v1/trends.csv").text


def test_a_filtered_pdf_says_what_it_counts(api):
    printed = text(api.get("S", "/v1/trends.pdf", station="X", severity="high", status="acknowledged", by="person"))
    assert "X Road (X) High and critical · Acknowledged Findings 1 Trains 6" in printed and "Staff X" in printed
    assert "Changed since its review Findings 0" in text(api.get("S", "/v1/trends.pdf", status="changed"))


def test_the_monthly_report_compares_and_follows_up(api, monkeypatch):
    monkeypatch.setattr(comparison, "FEW_TRAINS", 4)
    printed = text(api.get("S", DECEMBER))
    for words in (
        "The month is not over. This is as far as 9 Dec 2025.",
        "Findings rose to 75.0 for each hundred trains, from 50.0 in November 2025. 1 was critical.",
        "Most often found: Refused action (2) and Irregular entry (1).",
        "The highest rates were at X X Road (50.0), against an average of 37.5",
        "1 closed, 1 acknowledged and 1 still open. Still open from earlier months: 1, of which 0 high or critical.",
        "Y =Yamuna 25.0 0.0 1 4 0 0 1 0 0",
        "Irregular entry 25.0 0.0 1 4 1 0 0 0 0",
        "Staff S, 9 Dec 2025",
        "Inquiry ordered. Long.",
    ):
        assert words in printed
    assert printed.count("Long.") < 100 and "Checkpoint" not in printed


def test_a_month_is_reported_whatever_came_before_it(api):
    assert "There were 50.0 findings for each hundred trains." in text(api.get("S", NOVEMBER))
    assert "No train was worked in this month." in text(api.get("S", "/v1/reports/monthly/1900-01.pdf"))
    one = text(api.get("S", DECEMBER, station="Y"))
    assert "=Yamuna (Y)" in one and "Findings rose to 25.0" in one and "Irregular entry" not in one


def test_a_long_list_says_how_much_is_left_out(api, monkeypatch):
    monkeypatch.setattr(monthly, "MOST_STATIONS", 1)
    assert "And 1 more, which the CSV file lists." in text(api.get("S", DECEMBER))


def test_the_report_is_in_the_readers_language(api):
    answer = api.call("GET", "S", DECEMBER, headers={"Accept-Language": "hi"})
    assert "Findings" not in text(answer) and "मासिक रिपोर्ट" in PdfReader(BytesIO(answer.data)).metadata.title


@pytest.mark.parametrize(
    ("path", "field"),
    [
        ("/v1/trends.csv?staton=X", "staton"),
        ("/v1/trends.pdf?staton=X", "staton"),
        ("/v1/trends.pdf?by=train", "by"),
        ("/v1/trends.csv?from=2024-01-01&to=2025-12-01", "to"),
        (f"{DECEMBER}?month=2025-11", "month"),
        *((f"/v1/reports/monthly/{month}.pdf", "month") for month in ("2025-13", "0001-01", "2025-11-12", "2026-01")),
    ],
)
def test_a_bad_request_names_its_field(api, path, field):
    answer = api.get("S", path)
    assert (answer.status_code, answer.json["field"]) == (422, field)


def test_an_unknown_station_is_not_found(api):
    paths = ("/v1/trends.csv", "/v1/trends.pdf", DECEMBER)
    assert [api.get("S", path, station="Q").status_code for path in paths] == [404] * 3


@pytest.mark.parametrize("by", ["station", "section", "code", "person"])
def test_the_weeks_of_each_one_charted_add_up_to_its_row(api, by):
    compared = comparison.Comparison(api.railway.record, Search(date(2025, 11, 1), date(2025, 12, 9)), by)
    sums = [comparison.total(weeks) for _, weeks in compared.series]
    assert [(x.findings, x.trains) for x in sums] == [(x.findings, x.trains) for x in compared.leaders] != []


def test_those_with_few_trains_come_last_and_are_not_charted(api, monkeypatch):
    monkeypatch.setattr(comparison, "FEW_TRAINS", 6)
    compared = comparison.Comparison(api.railway.record, Search(date(2025, 11, 1), date(2025, 12, 9)), "station")
    assert [compared.name(row) for row in compared.rows] == ["X X Road", "Y =Yamuna", "Z Z Road *"]
    assert [row.key for row in compared.leaders] == ["X", "Y"]


def test_namesakes_are_told_apart_and_one_with_no_train_is_not_in_the_average(quick_railway):
    line = quick_railway.line("panel")
    quick_railway.enrol("twin", "station_master", "X", name="Staff X")
    line.run("101")
    quick_railway.duty("S", Relieve("twin", "Taken ill"), "X")
    line.refused("twin", do.RepeatPn("102", 5))
    printed = text(Api(quick_railway).get("S", "/v1/trends.pdf", by="person"))
    assert all(name in printed for name in ("Staff X (X) *", "Staff X (twin) *", "Staff Y *"))
    assert "Their average" not in printed  # which is nought
