import io
import json
import warnings
import zipfile
from random import Random

import pytest
from pypdf import PdfReader

from projections.evidence.bundle import verify_bundle
from projections.sealing.keys import ensure_key, key_id, load_private_key, load_public_key
from register.catalogue import commands as do
from tests.formats import checker
from tests.support.evidence import SECTION, Office, tsr

PAGE = "registers/tsr-X-Y-X.pdf"


@pytest.fixture(scope="module")
def sealed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sealed")
    office = Office(f"sqlite:///{folder}/tsr.db", folder)
    office.bundle = folder / "bundle.zip"
    assert office.tsr("export", office.bundle, "--section", "X-Y").exit_code == 0
    yield office
    office.service.close()


def members(bundle):
    with zipfile.ZipFile(bundle) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def packed(path, files):
    with zipfile.ZipFile(path, "w") as archive, warnings.catch_warnings(action="ignore"):
        for name, content in files:
            archive.writestr(name, content)
    return path


def test_a_bundle_from_either_database_verifies_with_none_and_satisfies_an_independent_checker(office, tmp_path):
    bundle = tmp_path / "bundle.zip"
    assert office.tsr("export", bundle, "--from", "2025-11-11", "--to", "2025-11-12").exit_code == 0
    result = tsr("verify", bundle, "--public-key", office.public_key, "--database", "sqlite:///nowhere/at/all")
    assert result.exit_code == 0
    assert "the key that you supplied" in result.output
    ends = checker.check(bundle, office.public_key.read_bytes())
    assert (ends[SECTION], ends["section/Y-Z"]) == (office.last(), office.last("section/Y-Z"))


def test_it_holds_the_stations_and_staff_that_explain_the_section_and_its_pages(sealed):
    files = members(sealed.bundle)
    staff = {f"staff/{id}" for id in ("admin", "X", "X2", "Y")}
    assert set(json.loads(files["manifest.json"])["streams"]) == {SECTION, "station/X", "station/Y", *staff}
    assert "103" in PdfReader(io.BytesIO(files[PAGE])).pages[0].extract_text()
    assert "registers/private-numbers-Y.pdf" in files
    assert not any(token.encode() in files["events.jsonl"] for token in sealed.tokens.values())


def test_without_a_supplied_key_the_signer_is_said_to_be_unknown(sealed):
    result = tsr("verify", sealed.bundle)
    assert result.exit_code == 0
    assert "THE SIGNER IS NOT KNOWN" in result.output


def test_a_bundle_resealed_with_another_key_fails_against_the_railways(sealed, tmp_path):
    files, public = members(sealed.bundle), ensure_key(tmp_path / "forger")
    files["manifest.sig"] = load_private_key(tmp_path / "forger").sign(files["manifest.json"])
    files["public-key.pem"] = public.read_bytes()
    result = tsr("verify", packed(tmp_path / "forged.zip", files.items()), "--public-key", sealed.public_key)
    assert result.exit_code == 1
    assert f"The seal is not that of key {key_id(load_public_key(sealed.public_key))}" in result.output


def with_lines(files, change):
    lines = files["events.jsonl"].splitlines(keepends=True)
    return (files | {"events.jsonl": b"".join(change(lines))}).items()


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda f: [*f.items(), ("../note\nSound", b"")], "../note\\nSound was added"),
        (lambda f: [each for each in f.items() if each[0] != PAGE], f"{PAGE} was removed"),
        (lambda f: [(PAGE, b"%PDF"), *f.items()], f"{PAGE} is in the bundle 2 times"),
        (lambda f: [("manifest.json", b"{}"), *f.items()], "manifest.json is in the bundle 2 times"),
        (lambda f: (f | {PAGE: f[PAGE][:-1] + b"!"}).items(), f"{PAGE} was changed"),
        (lambda f: (f | {"manifest.json": f["manifest.json"] + b" "}).items(), "The seal is broken"),
        (
            lambda f: with_lines(f, lambda e: [*e[:9], e[9].replace(b"2025", b"2024"), *e[10:]]),
            f"Event 10 of {SECTION}",
        ),
        (lambda f: with_lines(f, lambda e: e[:9] + e[10:]), f"Event 10 of {SECTION} is missing"),
        (lambda f: with_lines(f, lambda e: [*e[:9], e[10], e[9], *e[11:]]), f"Event 10 of {SECTION}"),
        (lambda f: with_lines(f, lambda e: e[:9]), f"Event 10 of {SECTION} is missing"),
        (lambda f: with_lines(f, lambda e: [*e[:9], b"\xff\n", *e[10:]]), "Line 10 of events.jsonl is not an event"),
    ],
)
def test_any_change_to_a_bundle_is_caught_and_named(sealed, tmp_path, edit, words):
    changed = packed(tmp_path / "changed.zip", edit(members(sealed.bundle)))
    result = tsr("verify", changed, "--public-key", sealed.public_key)
    assert result.exit_code == 1
    assert words in result.output
    assert list(tmp_path.iterdir()) == [changed]
    with pytest.raises(checker.Unsound):
        checker.check(changed, sealed.public_key.read_bytes())


def test_unpacking_and_packing_again_does_no_harm(sealed, tmp_path):
    again = packed(tmp_path / "again.zip", [("registers/", b""), *sorted(members(sealed.bundle).items())])
    assert tsr("verify", again, "--public-key", sealed.public_key).exit_code == 0


@pytest.mark.parametrize(
    ("manifest", "words"),
    [
        (b"[", "manifest.json is damaged"),
        (b"\xff", "manifest.json is damaged"),
        (b'{"x":' + b"[" * 100_000, "NOT SOUND"),
        (b'{"format": "tsr-bundle", "format_version": 2}', "from a later release"),
    ],
    ids=range(4),
)
def test_a_strange_manifest_gets_a_message(tmp_path, manifest, words):
    result = tsr("verify", packed(tmp_path / "strange.zip", [("manifest.json", manifest), ("manifest.sig", b"")]))
    assert result.exit_code == 1
    assert words in result.output


def test_a_mangled_zip_gets_a_report_and_passes_only_if_its_contents_are_whole(sealed):
    whole, key, random = sealed.bundle.read_bytes(), load_public_key(sealed.public_key), Random(1)
    for length in (0, 3, len(whole) // 2, len(whole) - 1):
        assert not verify_bundle(io.BytesIO(whole[:length]), [key]).sound
    directory = whole.index(b"PK\x01\x02")
    for _ in range(120):
        mangled = bytearray(whole)
        mangled[random.randrange(random.choice([0, directory]), len(whole))] = random.randrange(256)
        if verify_bundle(io.BytesIO(mangled), [key]).sound:
            assert members(io.BytesIO(mangled)) == members(sealed.bundle)


def test_a_bundle_sealed_by_the_keys_holder_after_a_rewrite_fails_against_an_earlier_checkpoint(quick_office, tmp_path):
    note = quick_office.main.do("Y", do.Note("Signal at danger"))["version"]
    taken = quick_office.tsr("checkpoint").output
    quick_office.alter(note, "danger", "clear")
    quick_office.rechain()
    quick_office.tsr("export", tmp_path / "bundle.zip", "--section", "X-Y", "--signer-memory", tmp_path / "blank")
    result = tsr("verify", tmp_path / "bundle.zip", "--checkpoint", taken, "--public-key", quick_office.public_key)
    assert result.exit_code == 1
    assert f"Event {note} of {SECTION} is not the one in the checkpoint" in result.output


def test_a_damaged_record_is_not_sealed(quick_office, tmp_path):
    quick_office.alter(1, "Staff X", "Someone", "staff/X")
    result = quick_office.tsr("export", tmp_path / "bundle.zip")
    assert result.exit_code == 1
    assert "Nothing was sealed. Event 1 of staff/X" in result.output
    assert not list(tmp_path.glob("*.zip")) + list(tmp_path.glob(".tsr*"))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--section", "A-B"], "There is no section A-B"),
        (["--from", "2025-11-12", "--to", "2025-11-11"], "to:"),
        (["--from", "2025-01-01", "--to", "2025-11-11"], "31 days"),
        (["--from", "0001-01-01"], "1900"),
        (["--from", "9999-12-31"], "1900"),
    ],
)
def test_a_wrong_request_leaves_no_file(sealed, tmp_path, arguments, words):
    result = sealed.tsr("export", tmp_path / "bundle.zip", *arguments)
    assert result.exit_code != 0
    assert words in result.output
    assert list(tmp_path.iterdir()) == []


def test_by_default_the_latest_weeks_days_with_entries_are_printed(quick_office, tmp_path):
    for name, days, printed in (("a", 1, "2025-11-12 to 2025-11-13"), ("b", 6, "2025-11-13 to 2025-11-19")):
        quick_office.main.wait(days * 86400)
        quick_office.main.do("Y", do.Note("Fog"))
        assert printed in quick_office.tsr("export", tmp_path / name, "--section", "X-Y").output


def test_pages_drawn_through_a_false_index_are_not_sealed(quick_office, tmp_path):
    quick_office.database.query("DELETE FROM section_hours")
    result = quick_office.tsr("export", tmp_path / "bundle.zip")
    assert (result.exit_code, (tmp_path / "bundle.zip").exists()) == (1, False)
    assert "The index of section/X-Y differs" in result.output


def test_any_of_the_keys_supplied_may_be_the_signers(sealed, tmp_path):
    other = ensure_key(tmp_path / "other.key")
    assert tsr("verify", sealed.bundle, "--public-key", sealed.public_key, "--public-key", other).exit_code == 0
    assert tsr("verify", sealed.bundle, "--public-key", other, "--public-key", sealed.public_key).exit_code == 0
    refused = tsr("verify", sealed.bundle, "--public-key", other)
    assert refused.exit_code == 1 and key_id(load_public_key(sealed.public_key)) in refused.output


def test_a_page_given_as_a_bundle_is_not_called_unsound(sealed, tmp_path):
    (page := tmp_path / "page.pdf").write_bytes(members(sealed.bundle)[PAGE])
    result = tsr("verify", page)
    assert result.exit_code == 1 and "--checkpoint" in result.output and "NOT SOUND" not in result.output
