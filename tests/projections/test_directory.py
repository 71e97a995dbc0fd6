"""The lists of stations, sections and staff agree with the record, on every server."""

import re
from contextlib import closing
from pathlib import Path

import pytest

import migrations
from api.bootstrap import open_service
from projections import directory
from register.kernel.immutable import replace
from tests.support.railway import Railway


def test_another_server_lists_every_change_at_once(railway, monkeypatch):
    monkeypatch.setattr(directory, "SETUP_EVENTS", directory.SETUP_EVENTS.replace(str(directory.PAGE), "4"))
    monkeypatch.setattr(directory, "PAGE", 4)
    line, service, admin = railway.line("daido"), railway.service, railway.admin
    with closing(open_service(railway.url)) as other:
        earlier = other.directory.lists()
        line.run("17663")
        assert other.directory.lists() is earlier
        service.amend_station(admin, "X", {"name": "Renamed", "lines": ("1",)})
        service.amend_section(admin, "X-Y", {"running_minutes": 7, "closed": True})
        service.amend_staff(admin, "X2", {"stations": ("Y",)})
        service.revoke_token(admin, "M")
        lists = other.directory.lists()
    assert [(x.name, x.lines, x.sections) for x in lists.stations_by_code.search("renamed")] == [
        ("Renamed", ("1",), ("X-Y",))
    ]
    assert lists.sections == {"X-Y": (line.section.layout, True)}
    stored = service.ledger.read(lambda draft: [draft.staff(each) for each in sorted(railway.tokens)])
    assert [replace(lists.staff[each.id], version=each.version) for each in stored] == stored
    assert earlier.stations["X"].name == "X Road"


@pytest.mark.parametrize("codes", ["", "PQR"], ids=["shorter", "longer"])
def test_it_starts_again_when_the_database_is_replaced_beneath_it(quick_railway, tmp_path, codes):
    quick_railway.station("X")
    assert list(quick_railway.service.directory.lists().stations) == ["X"]
    with closing((other := Railway(f"sqlite:///{tmp_path}/other.db")).service):
        for code in codes:
            other.station(code)
        source, target = (each.record.archive.database.connect() for each in (other, quick_railway))
        with closing(source), closing(target):
            source.backup(target)
    assert list(quick_railway.service.directory.lists().stations) == list(codes)


def test_it_reads_by_an_index_that_holds_no_train_working(quick_railway):
    plan = quick_railway.record.archive.database.query(f"EXPLAIN QUERY PLAN {directory.SETUP_EVENTS}", [0])
    assert "stored_events_directory" in str(plan)
    texts = [x.read_text() for x in Path(migrations.__file__).parent.glob("*/0008_directory.sql")]
    assert [re.findall("'(.*?)'", text) for text in texts] == [re.findall("'(.*?)'", directory.SETUP_EVENTS)] * 2
