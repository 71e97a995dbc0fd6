import pytest

from register.catalogue import commands as do
from register.station.duty.commands import HandOver, TakeOver
from tests.support.http import Api

TSR = "/v1/sections/X-Y/registers/X/2025-11-12"
SHEET = "/v1/stations/X/private-numbers/2025-11-12"
READS = [
    TSR,
    SHEET,
    *(TSR.replace("registers", name) for name in ("counters", "failures", "forms", "cautions")),
    "/v1/sections/W-X/tokens/X/2025-11-12",
    "/v1/graph/2025-11-12",
    "/v1/trains/17663/journey/2025-11-12",
]


@pytest.fixture
def api(quick_railway):
    quick_railway.line("neale_ball", "W", "X", keys_in=False)
    quick_railway.station("Z")
    api = Api(quick_railway)
    api.line = quick_railway.line("daido")
    api.line.run("17663")
    return api


def test_every_register_comes_in_every_format(api):
    for path in READS:
        answers = [api.get("X", path + ending, stations="W,X,Y") for ending in ("", ".csv", ".pdf")]

        assert [answer.mimetype for answer in answers] == ["application/json", "text/csv", "application/pdf"], path
        assert len(answers[0].json["rows"]) == answers[1].data.count(b"\r\n") - 1
        assert answers[2].data.startswith(b"%PDF") and answers[2].headers["Cache-Control"] == "no-store"
    assert api.get("S", "/v1/graph/2025-11-12.svg", sections="W-X,X-Y").mimetype == "image/svg+xml"
    disposition = api.get("S", TSR + ".csv", to="2025-11-14").headers["Content-Disposition"]
    assert disposition == "attachment; filename=tsr-X-Y-X-2025-11-12-to-2025-11-14.csv"


def test_only_those_who_may_read_a_section_may_read_its_registers(api):
    def statuses(who):
        return [api.get(who, path, stations="X,Y").status_code for path in READS]

    assert statuses(None) == [401] * 9
    assert statuses("admin") == [403] * 9
    assert statuses("I") == statuses("X2") == [200] * 9
    assert statuses("Z") == [403] * 8 + [200]
    assert api.get("Z", READS[-1]).json["rows"] == [] != api.get("Y", READS[-1]).json["rows"]


def test_the_pn_sheet_is_kept_from_the_other_end_and_the_maintainer(api):
    api.railway.enrol("relief", "station_master", "X", "Y")
    assert [api.get(who, SHEET).json.get("code") for who in ("Y", "M", "relief")] == [
        "forbidden",
        "forbidden",
        "not_on_duty",
    ]
    api.railway.duty("X", HandOver("relief"))
    api.railway.duty("relief", TakeOver("ok"), "X")

    assert api.get("relief", SHEET).status_code == 200


def test_the_caller_decides_which_pns_show(api):
    api.line.do("X", do.AskLineClear("2", "goods"))
    api.line.do("Y", do.GiveLineClear("2", 7351))

    for path in (TSR, "/v1/trains/2/journey/2025-11-12"):
        assert [api.get(who, path).json["rows"][-1]["pn"] for who in ("X", "Y", "S")] == [None, 7351, 7351]


def test_bad_input_is_named(api):
    cases = {
        TSR.replace("11-12", "02-30"): "date",
        TSR + ".xlsx": "date",
        TSR + ".pdf?to=2025-12-13": "to",
        TSR + "?to=soon": "to",
        "/v1/graph/2025-11-12": "stations",
        "/v1/trains/no_such/journey/2025-11-12": "train",
    }
    for path, field in cases.items():
        answer = api.get("S", path)
        assert (answer.status_code, answer.json["field"]) == (422, field), path
    for path in (TSR.replace("/X/", "/Z/"), TSR.replace("X-Y", "Q"), SHEET.replace("X", "Q"), READS[4] + "?id=Q"):
        assert api.get("S", path).status_code == 404, path
    for day in ("1900-01-01", "9998-12-31"):
        for path in READS:
            assert api.get("S", path.replace("2025-11-12", day) + ".pdf", stations="X,Y").status_code == 200, path


def test_a_day_is_signed_and_remarked_on(api):
    assert api.post("X", TSR + "/signatures", {}, key="k").status_code == 201
    assert api.post("X", TSR + "/signatures", {}, key="k").status_code == 201
    assert api.call("POST", "M-X-Y", TSR + "/signatures").status_code == 201
    assert api.post("S", TSR + "/remarks", {"text": "In order"}).status_code == 201

    endorsed = [(row["kind"], row["by"]) for row in api.get("X", TSR).json["rows"] if "by" in row]

    assert endorsed == [("signature", "X"), ("signature", "M-X-Y"), ("inspection", "S")]


def test_a_signature_or_remark_is_refused_with_its_cause(api):
    assert api.post("Y", TSR + "/signatures", {}).status_code == 403
    assert api.post("X", TSR + "/remarks", {"text": "Fine"}).status_code == 403
    assert api.post("S", TSR + "/remarks", {}).json["field"] == "text"
    assert api.post("S", TSR.replace("-12", "-13") + "/signatures", {}).json["field"] == "date"


def test_only_an_ending_is_taken_for_an_unknown_format(quick_railway):
    quick_railway.line("daido")
    path = "/v1/sections/X-Y/registers/X/"
    answers = [Api(quick_railway).get("S", path + day).json for day in ("2025-11-12.xlsx", "12.11.2025")]
    assert [(each["field"], "There is no ." in each["detail"]) for each in answers] == [("date", True), ("date", False)]
