"""What the first release itself made, and answered, as `record_release.py` kept it."""

import json
from contextlib import closing
from copy import deepcopy
from datetime import datetime
from itertools import count
from pathlib import Path
from zipfile import ZipFile

import psycopg
import pytest

from api.app import create_app
from api.bootstrap import open_service
from api.settings import Settings
from projections.sealing.checkpoint import parse_checkpoint
from projections.sealing.keys import ensure_key
from register.kernel.clock import SimulatedClock
from register.store import schema
from register.store.copy import TABLES
from tests.formats.compatibility import breaks
from tests.support.evidence import dump, tsr
from tests.support.http import Api
from tests.support.railway import START

KILLS = ("to_apply-1", "mark_one-1", "mark_one-2", "mark_one-3", "delete_lock_row-1")
# These must be there, but their text may differ: wording and citations are corrected, and secrets are drawn afresh.
FREE_TEXT = {"detail", "title", "message", "rule", "token", "hash", "checkpoint"}
# A finding of a later kind may be a station's own, and then has no section.
WIDENED = [
    f"get /v1/{path} answer.200 application/json.findings[].section has another type"
    for path in ("findings", "sections/{section_id}/findings")
]


@pytest.fixture(scope="module")
def release(tmp_path_factory):
    with ZipFile(Path(__file__).with_name("first-release.zip")) as archive:
        archive.extractall(folder := tmp_path_factory.mktemp("release"))
    return folder


@pytest.fixture
def recorded(release):
    return json.loads((release / "exchanges.json").read_bytes())


def put_in_place(release, name, url):
    if url.startswith("sqlite"):
        for file in release.glob(f"{name}.db*"):
            Path(url.removeprefix("sqlite:///") + file.name.partition(".db")[2]).write_bytes(file.read_bytes())
    else:
        with psycopg.connect(url) as connection:
            connection.execute((release / f"{name}.sql").read_text())


def assert_sound(release, url):
    against = ("--checkpoint", release / "checkpoint.txt", "--public-key", release / "signing.key.pub")
    result = tsr("verify", "--database", url, *against)
    assert result.exit_code == 0, result.output


class Client:
    """Sends the recorded requests, each at its recorded time, and draws the same Private Numbers."""

    def __init__(self, url, folder, tokens=None):
        ensure_key(key := folder / "signing.key")
        self.clock, pns = SimulatedClock(START), count(1000, 37)
        self.service = open_service(url, clock=self.clock, draw_pn=pns.__next__, signing_key=key, migrate=True)
        self.tokens = tokens or {"admin": self.service.create_administrator()}
        self._http = create_app(self.service, Settings(url, signing_key_file=key, rate_limit=0)).test_client()

    def close(self):
        self.service.close()

    def send(self, sent):
        self.clock.now = datetime.fromisoformat(sent["at"])
        headers = {"Authorization": f"Bearer {self.tokens.get(sent['who'])}"}
        headers |= {"Idempotency-Key": sent["key"]} if sent["key"] else {}
        answer = self._http.open("/v1/" + sent["path"], method=sent["method"], json=sent["body"], headers=headers)
        if answer.is_json and isinstance(answer.json.get("token"), str):
            self.tokens[answer.json["id"]] = answer.json["token"]
        return answer

    def surprises(self, sent):
        answer, where = self.send(sent), f"{sent['method']} {sent['path']}"
        if (answer.status_code, answer.mimetype) != (sent["status"], sent["media"]):
            yield f"{where}: {answer.status_code} {answer.text[:300]}"
        elif answer.is_json:
            yield from differences(sent["answer"], answer.json, where)
        elif sent["answer"] and not answer.text.startswith(sent["answer"].rstrip()):
            yield f"{where}: its columns were {sent['answer']}, and are {answer.text.splitlines()[0]}"


def differences(was, now, where):
    """Fields may have been added, and nothing else."""
    if isinstance(was, dict) and isinstance(now, dict):
        for name in was:
            if name not in now:
                yield f"{where}.{name} is gone"
            elif name == "notes":  # of a verification, which may have more to say
                yield from differences(was[name], now[name][len(now[name]) - len(was[name]) :], f"{where}.{name}")
            elif not (name in FREE_TEXT and isinstance(was[name], str) and isinstance(now[name], str)):
                yield from differences(was[name], now[name], f"{where}.{name}")
    elif isinstance(was, list) and isinstance(now, list) and len(was) == len(now):
        for place, pair in enumerate(zip(was, now, strict=True)):
            yield from differences(*pair, f"{where}[{place}]")
    elif was != now:
        yield f"{where} was {str(was)[:150]} and is {str(now)[:150]}"


def test_its_database_upgrades_verifies_and_answers_its_retries(release, recorded, database_url, tmp_path):
    put_in_place(release, "worked", database_url)
    assert tsr("backup", tmp_path / "before.db", "--database", database_url).exit_code == 0
    assert tsr("migrate", "--database", database_url).stdout.startswith("Applied 0004_timetable, ")
    assert_sound(release, database_url)
    assert tsr("rebuild", "--database", database_url).exit_code == 0
    assert_sound(release, database_url)
    events, retries = dump(database_url)["stored_events"], [each for each in recorded["exchanges"] if each["key"]]
    with closing(Client(database_url, tmp_path, recorded["tokens"])) as client:
        for sent in retries:
            answer = client.send(sent)
            assert (answer.status_code, answer.json) == (sent["status"], answer.json | sent["answer"])
            assert ("type" in answer.json) == (sent["status"] == 409)
        assert dump(database_url)["stored_events"] == events
        checkpointed = parse_checkpoint((release / "checkpoint.txt").read_bytes()).at  # any sooner is backdating
        assert client.send(retries[1] | {"key": None, "at": checkpointed.isoformat()}).status_code == 201
    assert_sound(release, database_url)
    assert (
        tsr("restore", tmp_path / "before.db", "--database", again := f"sqlite:///{tmp_path}/again.db").exit_code == 0
    )
    assert dump(again)["stored_events"] == events


def test_its_backup_restores_and_is_not_changed(release, database_url):
    content = (release / "backup.db").read_bytes()
    assert tsr("restore", release / "backup.db", "--database", database_url).exit_code == 0
    assert_sound(release, database_url)
    assert (release / "backup.db").read_bytes() == content


def test_its_bundle_verifies(release):
    assert tsr("verify", release / "bundle.zip", "--public-key", release / "signing.key.pub").exit_code == 0


@pytest.mark.parametrize("kill", KILLS)
def test_a_database_that_it_left_locked_and_half_made_is_set_up(release, database_url, tmp_path, kill):
    put_in_place(release, f"killed-at-{kill}", database_url)
    with closing(schema.connect(database_url)) as database:
        assert database.query("SELECT count(*) FROM yoyo_lock") == [(1,)]
        assert tsr("init", "--database", database_url, "--signing-key", tmp_path / "key").exit_code == 0
        assert (schema.missing(database), schema.tables(database) >= set(TABLES)) == ([], True)


def test_its_client_gets_the_same_answers(recorded, sqlite_url, tmp_path):
    with closing(Client(sqlite_url, tmp_path)) as client:
        assert [each for sent in recorded["exchanges"] for each in client.surprises(sent)] == []


def test_its_openapi_description_still_holds(release, quick_railway):
    old, new = json.loads((release / "openapi.json").read_bytes()), Api(quick_railway).get(None, "/openapi.json").json
    assert [each for each in breaks(old, new) if each not in WIDENED] == []


@pytest.mark.parametrize(
    ("words", "change"),
    [
        ("/v1/me is gone", lambda paths, schemas: paths.pop("/v1/me")),
        ("red is gone", lambda paths, schemas: schemas["Note"]["properties"].pop("red")),
        ("red is now required", lambda paths, schemas: schemas["Note"]["required"].append("red")),
        ("tighter maxLength", lambda paths, schemas: schemas["Note"]["properties"]["text"].update(maxLength=9)),
        ("has lost", lambda paths, schemas: schemas["NewSection"]["properties"]["instrument"]["enum"].pop()),
        ("detail is now optional", lambda paths, schemas: schemas["Problem"]["required"].remove("detail")),
        ("another type", lambda paths, schemas: schemas["Problem"]["properties"].update(status={"type": "string"})),
    ],
)
def test_the_comparison_notices_a_break(release, words, change):
    old = json.loads((release / "openapi.json").read_bytes())
    change((new := deepcopy(old))["paths"], new["components"]["schemas"])
    assert any(words in each for each in breaks(old, new))
