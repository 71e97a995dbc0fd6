"""The signer vouches for one history, and a restore is the one recorded way to another."""

import io
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import pytest
from pypdf import PdfReader

from projections.evidence.verify import verify_section
from projections.sealing.checkpoint import parse_checkpoint
from projections.sealing.memory import Memory, open_memory
from projections.sealing.notary import Refused
from register.catalogue import commands as do
from register.restores import RESTORES
from tests.support.evidence import SECTION, tsr
from tests.support.http import Api, Server

DECLARE = ("declare-restore", "--by", "A. Officer", "--reason", "The disk failed")
PAGE = "/v1/sections/X-Y/registers/X/2025-11-12.pdf"


def fork(office, sign, notes=2):
    """One note is signed and lost, and others are made in its place."""
    mark = office.mark()
    office.main.do("Y", do.Note("Signal at danger"))
    signed = sign()
    office.put_back(mark)
    for _ in range(notes):
        office.main.do("Y", do.Note("All is well"))
    return signed


def is_refused(result):
    return result.exit_code == 1 and "does not extend what was signed before" in result.output


@pytest.fixture(params=["file", "postgresql"])
def memory(request, tmp_path):
    return str(tmp_path / "memory") if request.param == "file" else request.getfixturevalue("postgres").new_database()


def test_a_copy_put_back_gets_no_checkpoint_bundle_or_sealed_page_but_stations_log_and_print(office, tmp_path):
    fork(office, lambda: office.tsr("checkpoint"))
    for command in (["checkpoint"], ["checkpoint", "--section", "X-Y"], ["export", tmp_path / "bundle.zip"]):
        assert is_refused(result := office.tsr(*command)) and SECTION in result.output
    assert not list(tmp_path.glob("bundle*"))
    api = Api(office)
    for path in ("/v1/checkpoint", "/v1/sections/X-Y/checkpoint", "/v1/bundle?sections=X-Y"):
        assert ((answer := api.get("I", path)).status_code, answer.json["code"]) == (409, "does_not_extend")

    office.main.run("106")
    printed = api.get("X2", PAGE).data
    assert all("NOT SEALED. The record differs" in x.extract_text() for x in PdfReader(io.BytesIO(printed)).pages)
    assert not parse_checkpoint(printed).signed
    assert "DOES NOT EXTEND WHAT WAS SIGNED" in office.tsr("verify").output
    assert "DOES NOT EXTEND" in api.get("S", "/v1/sections/X-Y/verification").text
    assert "DOES NOT EXTEND" not in api.get("S", "/v1/sections/Y-Z/verification").text
    assert office.tsr("checkpoint", "--unsigned").output.endswith("UNSIGNED\n")


@pytest.mark.parametrize(("notes", "words"), [(0, "now ends at"), (1, "do not lead on"), (3, "do not lead on")])
def test_a_page_binds_the_signer_against_a_shorter_an_equal_and_a_longer_history(quick_office, notes, words):
    page = fork(quick_office, lambda: Api(quick_office).get("X2", PAGE).data, notes)
    assert parse_checkpoint(page).signed and "NOT SEALED" not in PdfReader(io.BytesIO(page)).pages[0].extract_text()
    assert is_refused(result := quick_office.tsr("checkpoint")) and words in result.output
    assert quick_office.tsr("checkpoint", "--section", "Y-Z").exit_code == 0


def test_a_bundle_binds_the_signer(quick_office, tmp_path):
    fork(quick_office, lambda: quick_office.tsr("export", tmp_path / "bundle.zip", "--section", "X-Y"))
    assert is_refused(quick_office.tsr("checkpoint"))


def test_the_signed_hash_left_in_its_row_does_not_pass_for_the_signed_history(quick_office):
    signed = fork(quick_office, lambda: quick_office.record.notary.checkpoint([SECTION]).tips[0])
    sql = "UPDATE stored_events SET hash = ? WHERE originator_id = ? AND originator_version = ?"
    quick_office.tamper(sql, signed.hash, SECTION, signed.version)
    assert is_refused(quick_office.tsr("checkpoint"))


def test_a_stream_that_has_vanished_is_missed(office, tmp_path):
    mark = office.mark()
    office.enrol("N", "supervisor")
    office.tsr("checkpoint")
    office.put_back(mark)
    for command in (["checkpoint"], ["export", tmp_path / "bundle.zip"]):
        assert "staff/N was signed at event 2, and has vanished" in office.tsr(*command).output
    with pytest.raises(Refused):
        office.record.notary.checkpoint([SECTION, "staff/N"])


def test_a_new_key_inherits_the_memory(quick_office):
    fork(quick_office, lambda: quick_office.tsr("checkpoint"))
    quick_office.key.unlink(), quick_office.public_key.unlink()
    assert quick_office.tsr("init", "--admin", "another").exit_code == 0
    assert is_refused(quick_office.tsr("checkpoint"))


def test_heads_read_before_another_signer_moved_on_are_still_signed_and_nothing_is_forgotten(quick_office, memory):
    notary = replace(quick_office.record.notary, memory_place=memory)
    earlier = notary.whole().checkpoint
    quick_office.main.do("Y", do.Note("Fog"))
    quick_office.enrol("N", "supervisor")
    later = notary.sign(notary.whole().checkpoint, None)
    assert notary.sign(earlier, None).signed
    with open_memory(memory) as opened:
        assert set(opened.heads().values()) == set(later.tips)


def test_of_two_servers_that_race_to_sign_different_histories_one_is_refused(quick_office, memory, monkeypatch):
    office, mark, advance = quick_office, quick_office.mark(), Memory.advance
    office.reopen(signer_memory=memory)
    office.main.do("Y", do.Note("One history"))
    rival = office.record.notary.unsigned([SECTION]).tips
    office.put_back(mark)
    office.reopen(signer_memory=memory)
    office.main.do("Y", do.Note("Another"))

    def overtaken(self, tips, known):
        advance(self, rival, {})
        return advance(self, tips, known)

    monkeypatch.setattr(Memory, "advance", overtaken)
    with pytest.raises(Refused):
        office.record.notary.checkpoint([SECTION])


def test_many_signers_at_once_on_a_moving_stream_are_never_refused(quick_office, memory):
    notary = replace(quick_office.record.notary, memory_place=memory)

    def log_and_sign(number):
        quick_office.main.do("Y", do.Note(str(number)))
        return notary.checkpoint([SECTION])

    with ThreadPoolExecutor(4) as pool:
        taken = list(pool.map(log_and_sign, range(16)))
    with open_memory(memory) as opened:
        assert opened.heads()[SECTION] == max(each.tips[0] for each in taken if each.signed)


def test_a_signer_killed_while_remembering_leaves_the_memory_as_it_was(quick_office):
    fork(quick_office, lambda: quick_office.tsr("checkpoint"))
    script = """import os, sqlite3, sys
memory = sqlite3.connect(sys.argv[1], isolation_level=None)
memory.executescript("PRAGMA cache_size = 0; BEGIN IMMEDIATE; DELETE FROM signed_heads")
os._exit(9)"""
    assert subprocess.run([sys.executable, "-c", script, quick_office.record.notary.memory]).returncode == 9
    assert is_refused(quick_office.tsr("checkpoint"))


@pytest.mark.parametrize("place", ["ruined", "signing.key/inside", "tsr.db"])
def test_without_its_memory_the_signer_signs_nothing_and_pages_still_print(quick_office, tmp_path, place):
    (tmp_path / "ruined").write_text("Not a database. " * 20)
    result = quick_office.tsr("checkpoint", "--signer-memory", tmp_path / place)
    assert result.exit_code == 1 and "signer's memory" in result.output
    quick_office.reopen(signer_memory=str(tmp_path / place))
    assert "NOT SEALED" in PdfReader(io.BytesIO(Api(quick_office).get("X2", PAGE).data)).pages[0].extract_text()


@pytest.mark.parametrize(
    ("is_there", "barred", "advice"),
    [
        (False, "keys", "Set TSR_SIGNER_MEMORY or --signer-memory, for the servers and every `tsr` command"),
        (True, "keys", "Move the present file there first"),
        (True, "memory", "Give it to the service's user"),
    ],
)
def test_a_memory_that_cannot_be_written_is_named_with_what_to_do(
    quick_office, tmp_path, monkeypatch, is_there, barred, advice
):
    (memory := tmp_path / "keys" / "memory").parent.mkdir()
    if is_there:
        assert quick_office.tsr("checkpoint", "--signer-memory", memory).exit_code == 0
    monkeypatch.setattr(os, "access", lambda path, mode: Path(path).name != barred)  # no mode would bar root
    for command in (["checkpoint"], ["export", tmp_path / "bundle.zip"], DECLARE):
        result = quick_office.tsr(*command, "--signer-memory", memory)
        assert result.exit_code == 1 and str(memory) in result.output and advice in result.output
    assert quick_office.tsr("checkpoint", "--signer-memory", tmp_path / "elsewhere").exit_code == 0


def test_a_server_that_could_seal_nothing_says_why_as_it_starts_and_still_serves(quick_office, tmp_path):
    with Server(quick_office.url, "--signing-key", quick_office.key, "--signer-memory", tmp_path) as server:
        assert "will print as NOT SEALED" in server.log and "That is a folder. Name a file" in server.log
    notary = quick_office.record.notary
    assert "no signing key" in replace(notary, key_file=tmp_path / "absent").hindrance()
    assert notary.hindrance() is None and Path(notary.memory).exists()


def test_an_old_copy_is_not_taken_for_a_restore(quick_office, tmp_path):
    quick_office.tsr("backup", tmp_path / "old.db")
    quick_office.main.do("Y", do.Note("Fog"))
    quick_office.tsr("checkpoint")
    old = ("--database", f"sqlite:///{tmp_path}/old.db")
    assert "to be expected of an old copy" in quick_office.tsr("verify", *old).output
    assert "If this is an old copy" in quick_office.tsr("export", tmp_path / "bundle.zip", *old).output


def test_a_declared_restore_lets_the_signer_go_on_and_is_reported_for_ever(office, tmp_path):
    lost = fork(office, lambda: office.tsr("checkpoint").output)
    told = f"“A. Officer”: “The disk failed”. It gave up the signed history of {SECTION} at event {office.last() - 1}."
    assert told in office.tsr(*DECLARE).output
    office.main.run("106")
    assert office.tsr("export", tmp_path / "bundle.zip", "--section", "Y-Z").exit_code == 0
    for result in (office.tsr("verify"), tsr("verify", tmp_path / "bundle.zip")):
        assert result.exit_code == 0 and told in result.output and "DOES NOT EXTEND" not in result.output
    assert told in verify_section(office.record, "Y-Z").as_json()["restores"][0]
    assert "RESTORED" in PdfReader(tmp_path / "bundle-certificate.pdf").pages[0].extract_text()
    assert RESTORES in [tip.stream for tip in parse_checkpoint(Api(office).get("X2", PAGE).data).tips]
    against_the_lost = office.tsr("verify", "--checkpoint", lost)
    assert against_the_lost.exit_code == 1 and told in against_the_lost.output


def test_a_declaration_outlives_a_second_restore_and_cannot_be_taken_out(quick_office):
    office, mark = quick_office, quick_office.mark()
    office.tsr(*DECLARE)
    office.put_back(mark)
    assert is_refused(office.tsr("checkpoint", "--section", "Y-Z"))
    office.tsr("declare-restore", "--by", "B", "--reason", "Again")
    first, second = verify_section(office.record, "X-Y").restores
    assert "The disk failed" in first and "remembered nothing" in first and "Again" in second


def test_a_declaration_written_into_the_database_alone_does_not_move_the_signer(quick_office, tmp_path):
    fork(quick_office, lambda: quick_office.tsr("checkpoint"))
    shutil.copy(quick_office.record.notary.memory, tmp_path / "copy")
    assert quick_office.tsr(*DECLARE, "--signer-memory", tmp_path / "copy").exit_code == 0
    assert is_refused(quick_office.tsr("checkpoint"))
    assert quick_office.tsr(*DECLARE).exit_code == quick_office.tsr("checkpoint").exit_code == 0


@pytest.mark.parametrize("wrong", [("--reason", " "), ("--by", ""), ("--signing-key", Path("absent.key"))])
def test_a_declaration_needs_a_name_a_reason_and_the_key(quick_office, wrong):
    assert quick_office.tsr(*DECLARE, *wrong).exit_code == 1
    assert quick_office.last(RESTORES) is None
