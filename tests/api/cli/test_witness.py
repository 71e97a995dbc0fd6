"""`tsr witness`, against a server on loopback."""

import threading
from contextlib import contextmanager
from types import SimpleNamespace

import pytest
from flask import redirect, request
from werkzeug.serving import make_server

from api.cli import witness as command
from projections.evidence import inquiry
from projections.sealing.keys import ensure_key
from register.catalogue import commands as do
from register.kernel.clock import system_clock
from tests.support.evidence import SECTION, Office, tsr
from tests.support.http import Api, Server
from tests.support.postgres import free_port


class Inspector:
    def __init__(self, office, folder):
        self.office, self.folder = office, folder / "witness"
        (token := folder / "token").write_text(office.tokens["I"] + "\r\n", encoding="utf-8-sig")
        self.options = ["--token-file", token, "--public-key", office.public_key]

    def watch(self, url, *more):
        result = tsr("witness", url, self.folder, *self.options, *more)
        kept = "".join(each.read_text() for each in self.folder.glob("*"))
        assert self.office.tokens["I"] not in result.output + kept
        return result

    def once(self, *more, prepare=lambda app: None):
        with serving(self.office, prepare) as url:
            return self.watch(url, "--once", *more)

    def kept(self):
        return sorted(each.name for each in self.folder.iterdir())


@contextmanager
def serving(office, prepare=lambda app: None, port=0):
    """The real application in this process, which is quicker to start than `tsr serve`."""
    prepare(app := Api(office).app)
    server = make_server("127.0.0.1", port, app)
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    try:
        yield f"http://127.0.0.1:{server.port}"
    finally:
        server.shutdown()
        server.server_close()


def inspector_of(url, folder):
    office = Office(url, folder)
    office.clock.now = system_clock()
    yield Inspector(office, folder)
    office.service.close()


@pytest.fixture
def inspector(sqlite_url, tmp_path):
    yield from inspector_of(sqlite_url, tmp_path)


@pytest.fixture
def on_either(database_url, tmp_path):
    yield from inspector_of(database_url, tmp_path)


def fork(inspector, notes=3):
    office, mark = inspector.office, inspector.office.mark()
    office.main.do("Y", do.Note("Signal at danger"))
    assert inspector.once().exit_code == 0
    office.put_back(mark)
    for _ in range(notes):
        office.main.do("Y", do.Note("All is well"))


def test_a_real_server_is_witnessed_until_its_keys_holder_signs_a_longer_but_different_history(on_either, tmp_path):
    inspector, office, mark = on_either, on_either.office, on_either.office.mark()
    with Server(office.url, "--signing-key", office.key) as server:
        assert "the first, taken on trust" in inspector.watch(server.url, "--once").output
        office.main.do("Y", do.Note("పొగమంచు \u2028"))
        office.enrol("R. Rao; శ్రీ", "supervisor")
        second = inspector.watch(server.url + "/v1/", "--once")
        assert second.exit_code == 0 and "extends checkpoint 1" in second.output and "WARNING" not in second.output
        kept = ("--checkpoint", inspector.folder / "checkpoint-000002.txt", "--public-key", office.public_key)
        assert "Every event is covered" in office.tsr("verify", *kept).output

        office.put_back(mark)
        office.main.do("Y", *[do.Note("All is well")] * 5)
        assert "The server refuses to sign" in inspector.watch(server.url, "--once").output
        (tmp_path / "signing.key.signed").unlink()
        result = inspector.watch(server.url, "--every", "1s")
        assert office.tokens["I"] not in server.log
    assert result.exit_code == 1
    assert "ALARM" in result.output and "do not lead on" in result.output and "has vanished" in result.output
    assert inspector.kept() == [
        "ALARM-000001.txt",
        "ALARM-000002.txt",
        "checkpoint-000001.txt",
        "checkpoint-000002.txt",
    ]
    assert office.tsr("verify", "--checkpoint", inspector.folder / "ALARM-000002.txt").exit_code == 0


@pytest.mark.parametrize("notes", [0, 1, 3])
def test_a_shorter_an_equal_and_a_longer_history_each_raise_the_alarm(inspector, tmp_path, notes):
    fork(inspector, notes)
    inspector.office.reopen(signer_memory=str(tmp_path / "blank"))
    for more in ([], ["--accept-restore"]):
        result = inspector.once(*more)
        assert result.exit_code == 1 and f"does not extend checkpoint 1. {SECTION}" in result.output
    assert "1 earlier alarm" in result.output


def test_the_events_are_followed_over_pages_and_must_all_be_given(inspector, monkeypatch):
    monkeypatch.setattr(inquiry, "EVENTS_ON_A_PAGE", 7)
    inspector.once()
    inspector.office.main.run("106")
    whole = inquiry.chain_page
    with monkeypatch.context() as patch:
        patch.setattr(inquiry, "chain_page", lambda *given, **more: whole(*given, **more)[1:])
        assert inspector.once().exit_code == 1
    assert inspector.once().exit_code == 0


def test_a_declared_restore_is_gone_on_from_only_when_the_inspector_accepts_it(inspector):
    fork(inspector)
    inspector.office.tsr("declare-restore", "--by", "A. Officer", "--reason", "The disk\x1b[2J failed")
    alarmed = inspector.once()
    assert alarmed.exit_code == 1 and "--accept-restore" in alarmed.output and "The disk\\x1b[2J" in alarmed.output
    assert inspector.once("--accept-restore").exit_code == 0
    assert "DOES NOT EXTEND checkpoint 1" in (inspector.folder / "checkpoint-000002.txt").read_text()
    inspector.office.main.run("106")
    assert "extends checkpoint 2" in inspector.once().output


def test_a_restore_that_loses_an_earlier_declaration_and_the_signers_memory_can_be_accepted(inspector, tmp_path):
    office, mark = inspector.office, inspector.office.mark()
    office.tsr("declare-restore", "--by", "A", "--reason", "The disk failed")
    assert inspector.once().exit_code == 0
    office.put_back(mark)
    (tmp_path / "signing.key.signed").unlink()
    assert inspector.once("--accept-restore").exit_code == 1
    declared = office.tsr("declare-restore", "--by", "B", "--reason", "It failed again").output
    assert "Only an earlier checkpoint can show what was lost" in declared
    assert inspector.once().exit_code == 1
    assert inspector.once("--accept-restore").exit_code == 0


def test_another_key_raises_the_alarm_and_a_changed_key_is_named_beside_the_old(inspector, tmp_path):
    inspector.once()
    inspector.office.key, public = tmp_path / "new.key", ensure_key(tmp_path / "new.key")
    inspector.office.reopen()
    assert "cannot be trusted" in inspector.once().output
    assert inspector.once("--public-key", public).exit_code == 0


def test_backdated_events_and_an_old_checkpoint_are_warned_of(inspector):
    inspector.once()
    inspector.office.main.wait(-3600)
    inspector.office.enrol("N", "supervisor")
    result = inspector.once()
    assert "which lacks them: 2 events. The first is event 1 of staff/N" in result.output
    assert "is not of this moment" in result.output


def test_a_server_that_is_down_is_asked_again_sooner_and_given_up_in_the_end(inspector, monkeypatch):
    port, slept, up = free_port(), [], []

    def sleep(seconds):
        slept.append(seconds)
        if len(slept) == 2:
            up.append(server := serving(inspector.office, port=port))
            server.__enter__()
        elif len(slept) == 4:
            up.pop().__exit__(None, None, None)

    monkeypatch.setattr(command, "time", SimpleNamespace(sleep=sleep, monotonic=lambda: 1 + sum(slept)))
    assert inspector.watch(f"http://127.0.0.1:{port}", "--once").exit_code == 3
    result = inspector.watch(f"http://127.0.0.1:{port}", "--give-up-after", "3m")
    assert result.exit_code == 3 and "NO CHECKPOINT" in result.output
    assert slept == [60, 60, 3600, 3600, 60, 60, 60]
    assert inspector.kept() == ["checkpoint-000001.txt", "checkpoint-000002.txt"]


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (lambda: redirect("/elsewhere"), "the token is not sent on"),
        (lambda: "<html>Sign in to the network</html>", "is not a register's"),
        (lambda: ({"detail": request.headers["Authorization"]}, 401), "answered 401. Bearer [token]"),
        (lambda: ("Bad gateway", 502), "answered 502"),
    ],
)
def test_a_strange_answer_is_no_checkpoint_and_no_alarm(inspector, answer, words):
    asked = []
    result = inspector.once(prepare=lambda app: app.before_request(lambda: asked.append(request.path) or answer()))
    assert (result.exit_code, asked, inspector.kept()) == (3, ["/v1/checkpoint"], []) and words in result.output


def test_the_token_may_come_from_the_environment_and_must_be_an_auditors(inspector, monkeypatch):
    inspector.options = inspector.options[2:]
    monkeypatch.delenv("TSR_TOKEN", raising=False)
    assert inspector.once().exit_code == 2
    for token, status in ((inspector.office.tokens["X2"], 3), ("two\nlines", 1), (inspector.office.tokens["I"], 0)):
        monkeypatch.setenv("TSR_TOKEN", token)
        assert (result := inspector.once()).exit_code == status and "lines" not in result.output


@pytest.mark.parametrize("url", ["http://tsr.invalid", "https://me:secret@tsr.invalid", "file:///x", "127.0.0.1:1"])
def test_a_doubtful_address_is_refused_before_anything_is_sent(inspector, url, monkeypatch):
    monkeypatch.setattr(command.Client, "_get", lambda *given: pytest.fail("It was sent"))
    result = inspector.watch(url, "--once")
    assert result.exit_code == 1 and "URL: " in result.output and "secret" not in result.output


def test_a_damaged_last_checkpoint_is_not_passed_over(inspector):
    inspector.once()
    text = (file := inspector.folder / "checkpoint-000001.txt").read_text()
    for damaged in ("", text[:-20], text.replace("station/X, ", "station/X, 1")):
        file.write_text(damaged)
        assert inspector.once().exit_code == 1
    assert inspector.kept() == [file.name]
