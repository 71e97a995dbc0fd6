"""A few findings over two months, with figures small enough to work out by hand."""

from datetime import datetime

from api.service import Caller
from projections.findings.search import Search, search
from register.application.reviewing import NewReview
from register.catalogue import commands as do
from tests.support.railway import IST


def two_months(railway, y_name="Y Road"):
    """On X-Y, November has 2 trains and 1 finding, and December has 4 and 3. Y-Z has no train.

    The last finding is critical, since train 606 entered without authority. It is then Tuesday 9 December.
    """
    railway.station("Y", y_name)
    line = railway.line("panel")
    railway.line("panel", "Y", "Z")
    for month, day, trains, refused in ((11, 12, ("101", "102"), "X"), (12, 2, ("201", "202", "203"), "XY")):
        railway.clock.now = datetime(2025, month, day, 11, tzinfo=IST)
        for train in trains:
            line.run(train)
        for who in refused:
            line.refused(who, do.RepeatPn(f"9{month}", 5))
        for section, station in (("X-Y", "X"), ("X-Y", "Y"), ("Y-Z", "Y"), ("Y-Z", "Z")):
            railway.service.sign(Caller(railway.tokens[station]), section, station, railway.clock().date())
    railway.clock.now = datetime(2025, 12, 9, 9, tzinfo=IST)
    line.do("X", do.ReportIrregularEntry("606", "X", "Ran past the signal"))
    line.follow(lambda section: not section.bells)
    return line


def found(railway, **wanted):
    return search(railway.record, Search(**wanted)).findings


def review(railway, finding, status, remark):
    assert railway.service.review(Caller(railway.tokens["S"]), finding.id, NewReview(status, remark)).status == 201
