from dataclasses import dataclass
from typing import Literal

import pytest

from api.bootstrap import open_service
from projections.evidence.verify import verify_database
from register.catalogue import commands as do
from register.catalogue.facts import FACTS
from register.kernel.errors import Unreadable
from register.kernel.event import Fact
from tests.formats.shapes import changes, shape
from tests.support.evidence import SECTION, Office


@dataclass(frozen=True)
class LaterNote(Fact):
    """A note as a later release might have it."""

    TOPIC = "note_made"
    class_version = 3

    words: str
    ink: Literal["red", "blue"]

    @staticmethod
    def upcast_v1_v2(fields):
        fields["words"] = fields.pop("text")

    @staticmethod
    def upcast_v2_v3(fields):
        fields["ink"] = "red" if fields.pop("red") else "blue"


@pytest.fixture
def office(database_url, tmp_path):
    office = Office(database_url, tmp_path)
    office.main.do("Y", do.Note("Fog", red=True))
    yield office
    office.service.close()


def test_an_old_fact_is_upcast_step_by_step_and_its_hash_still_holds(office, monkeypatch):
    monkeypatch.setitem(FACTS, "note_made", LaterNote)
    assert office.main.events()[-1].fact == LaterNote("Fog", "red")
    assert verify_database(office.record).sound


def test_a_later_releases_event_is_refused_and_never_misread(office):
    office.alter(office.last(), '"class_version":1', '"class_version":2')
    office.rechain()
    with pytest.raises(Unreadable, match=f"Event {office.last()} of {SECTION} is note_made version 2, from a later"):
        office.record.archive.section("X-Y")


def test_a_later_releases_database_is_neither_opened_nor_copied(office, tmp_path):
    office.database.query("INSERT INTO _yoyo_migration (migration_hash, migration_id) VALUES ('x', '9999_later')")
    with pytest.raises(Unreadable, match="9999_later, from a later release"):
        open_service(office.url, migrate=True)
    assert "from a later release" in office.tsr("backup", tmp_path / "backup.db").output


def test_the_guard_on_fields_notices_all_but_a_new_word():
    def note(**fields):
        return shape(dataclass(type("Note", (), {"__annotations__": fields})))

    recorded = note(text=str, ink=Literal["red", "blue"])
    assert not changes(recorded, note(text=str, ink=Literal["red", "blue", "green"]))
    assert changes(recorded, note(text=str, ink=Literal["red"]))
    assert changes(recorded, note(text=str | None, ink=Literal["red", "blue"]))
    assert changes(recorded, note(text=str, ink=Literal["red", "blue"], more=tuple[int, ...]))
    assert changes(recorded, note(words=str, ink=Literal["red", "blue"]))
