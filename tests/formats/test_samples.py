"""Whatever any release stored or exported must open for ever. The samples are invented, and never edited."""

import json
from contextlib import closing
from datetime import datetime
from pathlib import Path

import msgspec
import pytest

from api.bootstrap import open_service
from api.witness.folder import Folder
from projections.reading.secrecy import event_view
from projections.registers.documents import register_json
from projections.sealing.memory import open_memory
from projections.sealing.restores import declared_restores
from projections.state import state_view
from register.application.access import AUDITOR
from register.catalogue.facts import FACTS
from tests.formats import checker
from tests.formats.shapes import changes, current_shapes
from tests.support.evidence import tsr
from tests.support.railway import START

SAMPLES = sorted((Path(__file__).parent / "samples").iterdir())
each_sample = pytest.mark.parametrize("sample", SAMPLES, ids=lambda sample: sample.name)


def rows(file):
    return [json.loads(line) for line in file.read_bytes().splitlines()]


def load(sample, url):
    service = open_service(url, migrate=True)
    with service.record.archive.database.transaction() as transaction:
        for file in sample.glob("*.jsonl"):
            table = rows(file)
            transaction.many(f"INSERT INTO {file.stem} VALUES ({', '.join('?' * len(table[0]))})", table)
    return closing(service)


def as_far_as(recorded, current):
    """`current` without the fields that later releases have added."""
    if isinstance(recorded, dict) and isinstance(current, dict):
        return {name: as_far_as(recorded[name], current[name]) for name in recorded if name in current}
    if isinstance(recorded, list) and isinstance(current, list) and len(recorded) == len(current):
        return list(map(as_far_as, recorded, current))
    return current


@each_sample
def test_its_events_open_replay_to_the_recorded_states_and_verify(sample, database_url):
    recorded = json.loads((sample / "states.json").read_bytes())
    at = datetime.fromisoformat(recorded["at"])
    with load(sample, database_url) as service:
        for id, state in recorded["sections"].items():
            section = service.record.archive.section(id)
            assert as_far_as(state, msgspec.json.decode(msgspec.json.encode(state_view(section, at, AUDITOR)))) == state
            which = {"section": id, "station": section.layout.stations[0], "first": START.date(), "viewer": AUDITOR}
            assert any(row["kind"] == "train" for row in register_json(service.record, "tsr", **which)["rows"])
    against = ("--checkpoint", sample / "checkpoint.txt", "--public-key", sample / "public-key.pem")
    result = tsr("verify", "--database", database_url, *against)
    assert result.exit_code == 0, f"If `evolve` has changed, raise SNAPSHOT_TOPIC. {result.output}"


@each_sample
def test_its_bundle_verifies(sample):
    key = sample / "public-key.pem"
    assert tsr("verify", sample / "bundle.zip", "--public-key", key).exit_code == 0
    assert checker.check(sample / "bundle.zip", key.read_bytes())


@pytest.mark.parametrize("sample", SAMPLES[1:], ids=lambda sample: sample.name)
def test_its_signers_memory_and_its_witnesss_folder_still_bind_the_record(sample, sqlite_url):
    memory = str(sample / "signer-memory.sqlite")
    with load(sample, sqlite_url) as service, open_memory(memory, to_read=True) as memory:
        whole, kept = service.record.notary.whole(), Folder(sample / "witness").last()
        assert set(memory.heads().values()) == set(whole.checkpoint.tips) == set(kept.checkpoint.tips)
        assert memory.restores() == declared_restores(service.record.archive) != []
        assert kept.through == whole.through
    assert "THE RECORD WAS RESTORED" in tsr("verify", sample / "bundle.zip").output


@each_sample
def test_no_fact_or_snapshot_changes_its_fields_without_a_new_version(sample):
    recorded, current = json.loads((sample / "shapes.json").read_bytes()), current_shapes()
    changed = {name: lines for name in recorded.keys() & current if (lines := changes(recorded[name], current[name]))}
    assert changed == {}, "Raise the fact's class_version and add an upcast, or raise SNAPSHOT_TOPIC."


def test_every_fact_is_in_some_sample_at_its_present_version():
    events = (row for sample in SAMPLES for row in rows(sample / "stored_events.jsonl"))
    sampled = {(topic, json.loads(state)["class_version"]) for _, _, _, topic, state, _ in events}
    shaped = {name for sample in SAMPLES for name in json.loads((sample / "shapes.json").read_bytes())}
    advice = "Run `python -m tests.formats.make_sample NAME`."
    assert {(topic, kind.class_version) for topic, kind in FACTS.items()} - sampled == set(), advice
    assert current_shapes().keys() - shaped == set(), advice


def test_english_stored_by_version_1_is_shown_word_for_word(database_url):
    sample, worded = SAMPLES[0], {"action_refused": 0, "duty_changed": 0, "block_working_suspended": 0}
    with load(sample, database_url) as service:
        for _, stream, version, topic, state, _ in rows(sample / "stored_events.jsonl"):
            if topic in worded:
                [event] = service.record.archive.stream(stream, version - 1, version)
                shown = msgspec.json.decode(msgspec.json.encode(event_view(event, AUDITOR)["data"]))
                assert shown.pop("at_station", []) == [] and shown == json.loads(state)["fact"]
                worded[topic] += 1
    assert all(worded.values())
