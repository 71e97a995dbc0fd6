import io
import stat
import textwrap

import pytest
from pypdf import PdfReader

from projections.registers.documents import register_document
from projections.sealing.checkpoint import parse_checkpoint
from projections.sealing.keys import ensure_key
from register.application.access import AUDITOR
from register.catalogue import commands as do
from register.kernel.errors import Unreadable
from tests.support.evidence import SECTION
from tests.support.railway import START


def printed(office):
    which = {"section": "X-Y", "station": "X", "first": START.date(), "viewer": AUDITOR}
    return register_document(office.record, "tsr", "pdf", **which).body


def test_a_key_is_made_once_for_its_owner_alone(tmp_path):
    key = tmp_path / "keys" / "tsr.key"
    public = ensure_key(key)
    before = key.read_bytes(), public.read_bytes()
    public.unlink()
    assert (key.read_bytes(), ensure_key(key).read_bytes()) == before
    assert stat.S_IMODE(key.stat().st_mode) == 0o600
    assert sorted(each.name for each in key.parent.iterdir()) == ["tsr.key", "tsr.key.pub"]


def test_a_lost_key_is_not_silently_replaced(tmp_path):
    ensure_key(tmp_path / "key")
    (tmp_path / "key").unlink()
    with pytest.raises(Unreadable, match="Restore the key"):
        ensure_key(tmp_path / "key")


def test_a_checkpoint_still_holds_after_more_is_recorded(office, tmp_path):
    office.enrol("R. Rao; శ్రీ, 50%", "supervisor")
    assert office.tsr("checkpoint", "-o", tmp_path / "taken").exit_code == 0
    office.main.run("106")
    result = office.tsr("verify", "--checkpoint", tmp_path / "taken", "--public-key", office.public_key)
    assert result.exit_code == 0
    assert "is signed by key" in result.output


def test_a_whole_chain_rewritten_passes_alone_but_not_against_checkpoints_which_narrow_it_down(office):
    early, agreed = office.tsr("checkpoint", "--section", "X-Y").output, office.last()
    note = office.main.do("Y", do.Note("Signal at danger"))["version"]
    office.main.run("106")
    late = office.tsr("checkpoint").output
    office.alter(note, "danger", "clear")
    office.rechain()
    office.cover_tracks()
    assert office.tsr("verify").exit_code == 0
    result = office.tsr("verify", "--checkpoint", early, "--checkpoint", late)
    assert result.exit_code == 1
    assert f"Event {office.last()} of {SECTION} is not the one in the checkpoint" in result.output
    assert f"between events {agreed + 1} and {office.last()}" in result.output


def test_a_cleanly_cut_tail_is_caught_by_the_pdf_that_an_inspector_took_away(office, tmp_path):
    note = office.main.do("Y", do.Note("Signal at danger"))["version"]
    (page := tmp_path / "page.pdf").write_bytes(printed(office))
    assert office.tsr("verify", "--checkpoint", page, "--public-key", office.public_key).exit_code == 0
    office.cut(note - 1)
    office.cover_tracks()
    assert office.tsr("verify").exit_code == 0
    result = office.tsr("verify", "--checkpoint", page)
    assert result.exit_code == 1
    assert f"Event {note} of {SECTION} is missing" in result.output


def test_the_text_on_the_page_can_be_typed_back_however_it_is_spaced(quick_office):
    page = PdfReader(io.BytesIO(printed(quick_office))).pages[-1].extract_text()
    taken = parse_checkpoint(page.encode())
    typed = "\r\n".join(textwrap.wrap(taken.compact, 17)).replace(
        taken.tips[0].hash[20:24], taken.tips[0].hash[20:24].upper()
    )
    for encoding in ("utf-8", "utf-8-sig", "utf-16"):
        arguments = ("--checkpoint", "-", "--public-key", quick_office.public_key)
        assert quick_office.tsr("verify", *arguments, input=typed.encode(encoding)).exit_code == 0


@pytest.mark.parametrize(
    ("slip", "words"),
    [
        (lambda text: text.replace(", 1", ", 2", 1), "mistyped or forged"),
        (lambda text: text[:-3], "cut short or mistyped"),
        (lambda text: text.replace("-11-", "-13-"), "cut short or mistyped"),
        (lambda text: text.replace("CHECKPOINT-1", "CHECKPOINT-2"), "later release"),
        (lambda text: text.rpartition(";")[0] + "; UNSIGNED", "is unsigned"),
    ],
)
def test_a_doubtful_checkpoint_accuses_nobody(quick_office, slip, words):
    text = slip(quick_office.record.notary.checkpoint([SECTION]).text)
    result = quick_office.tsr("verify", "--checkpoint", text, "--public-key", quick_office.public_key)
    assert result.exit_code == 1
    assert words in result.output
    assert "NOT SOUND" not in result.output


def test_a_checkpoint_of_another_key_is_refused(quick_office, tmp_path):
    text = quick_office.tsr("checkpoint").output
    result = quick_office.tsr("verify", "--checkpoint", text, "--public-key", ensure_key(tmp_path / "other"))
    assert result.exit_code == 1
    assert "is not signed by key" in result.output


@pytest.mark.parametrize("mishap", [lambda key: key.unlink(), lambda key: key.write_text("ruined")])
def test_without_a_key_pages_print_unsigned_and_nothing_is_sealed(quick_office, tmp_path, mishap):
    mishap(quick_office.key)
    (page := tmp_path / "page.pdf").write_bytes(printed(quick_office))
    assert "UNSIGNED" in PdfReader(page).pages[-1].extract_text()
    assert "is UNSIGNED" in quick_office.tsr("verify", "--checkpoint", page).output
    for result in (quick_office.tsr("checkpoint"), quick_office.tsr("export", tmp_path / "bundle.zip")):
        assert result.exit_code == 1
        assert "key" in result.output
    assert not (tmp_path / "bundle.zip").exists()


def test_a_checkpoint_quoted_in_a_remark_is_not_taken_for_the_pdfs_own(quick_office):
    quick_office.main.do("X2", do.Note(f"/Keywords ({quick_office.record.notary.checkpoint([SECTION]).compact})"))
    assert (SECTION, quick_office.last()) in [tip[:2] for tip in parse_checkpoint(printed(quick_office)).tips]
    with pytest.raises(Unreadable, match="Give the text"):
        parse_checkpoint(b"%PDF-1.4 a scan")
