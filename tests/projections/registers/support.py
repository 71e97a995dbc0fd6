"""Reading registers in tests, and days of invented working with something for each to show."""

import csv
from datetime import timedelta
from io import BytesIO, StringIO

from pypdf import PdfReader

from projections.registers.documents import register_document, register_json
from register.application.access import AUDITOR
from register.catalogue import commands as do
from register.station.duty.commands import HandOver, TakeOver
from tests.support.railway import START

DAY = START.date()
NEXT_DAY = DAY + timedelta(days=1)


def at(clock, day=DAY):
    return f"{day}T{clock}:00+05:30"


def set_clock(line, hour, minute, second=0, days=0):
    line.clock.now = START.replace(hour=hour, minute=minute, second=second) + timedelta(days=days)


def _which(line, station, first, viewer, more):
    return {"section": line.id, "station": station or line.x, "first": first, "viewer": viewer, **more}


def book(line, name="tsr", station=None, first=DAY, viewer=AUDITOR, **more):
    return register_json(line.railway.record, name, **_which(line, station, first, viewer, more))


def rows(line, *kinds, name="tsr", **which):
    return [row for row in book(line, name, **which)["rows"] if not kinds or row["kind"] in kinds]


def written(line, format, name="tsr", station=None, first=DAY, viewer=AUDITOR, **more):
    return register_document(line.railway.record, name, format, **_which(line, station, first, viewer, more)).body


def pages(pdf):
    """Each page's text, with single spaces."""
    return [" ".join(page.extract_text().split()) for page in PdfReader(BytesIO(pdf)).pages]


def printed(line, name="tsr", **which):
    return " ".join(pages(written(line, "pdf", name, **which)))


def table(body):
    return list(csv.DictReader(StringIO(body.decode("utf-8-sig"), newline="")))


def cancel(line, train, reason="Engine failed"):
    line.line_clear(train)
    line.do(line.section.end(line.x).station_master, do.AskCancellation(train, reason))
    line.follow()


def push_back(line, train, reason="Stalled on the bank"):
    line.despatch(train)
    line.do(line.section.end(line.x).station_master, do.AdvisePushBack(train, reason))
    line.wait(300)
    line.follow()


def hand_over(line, station, test="ok", **more):
    assert line.railway.duty(station, HandOver(station + "2", **more)).status == 201
    assert line.railway.duty(station + "2", TakeOver(test)).status == 201


def restore(line):
    line.do("M", do.Certify("Line wire repaired"))
    for end in line.section.ends:
        line.do(end.station_master, do.Resume())
