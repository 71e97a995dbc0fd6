import html
import io
import re
import zipfile
from hashlib import sha256

from pypdf import PdfReader

from projections.sealing.keys import ensure_key
from tests.api.console.support import Visitor
from tests.formats.test_samples import SAMPLES
from tests.support.evidence import tsr
from tests.support.http import Api


def pages(pdf):
    return [" ".join(page.extract_text().split()) for page in PdfReader(pdf).pages]


def test_each_export_has_a_draft_with_the_system_the_records_and_the_bundles_hash(office, tmp_path):
    bundle = tmp_path / "inquiry.zip"
    assert office.tsr("export", bundle, "--section", "X-Y").exit_code == 0
    digest = sha256(bundle.read_bytes()).hexdigest()
    particulars, part_a, part_b, report = drafted = pages(tmp_path / "inquiry-certificate.pdf")
    for words in ("No lawyer has reviewed it", "Section 63(4) of the Bharatiya Sakshya Adhiniyam, 2023", digest):
        assert all(words in page for page in drafted)
    verified = tsr("verify", bundle).output
    assert digest in verified
    system = "SQLite" if office.url.startswith("sqlite") else "PostgreSQL"
    for words in (system, "X-Y", verified.partition("Sound: ")[2].partition(".")[0], "12/11/2025"):
        assert words in particulars
    assert "Part A" in part_a and "person in charge" in part_a and "Part B" in part_b and "an expert" in part_b
    assert sha256(zipfile.ZipFile(bundle).read("events.jsonl")).hexdigest() in report


def test_a_draft_left_from_an_earlier_bundle_is_neither_overwritten_nor_in_the_way(quick_office, tmp_path):
    (old := tmp_path / "a-certificate.pdf").write_text("Signed last week")
    said = quick_office.tsr("export", tmp_path / "a.zip", "--section", "Y-Z").output
    assert "a-certificate-2.pdf" in said and f"{old} was there already, and is NOT for this bundle" in said
    assert old.read_text() == "Signed last week"


def unpacked(download, folder):
    """The bundle, once its draft is seen to give that very file's name and hash."""
    both = zipfile.ZipFile(io.BytesIO(download))
    draft, name = both.namelist()
    digest, first = sha256(both.read(name)).hexdigest(), pages(io.BytesIO(both.read(draft)))[0]
    assert name == f"bundle-Y-Z-2025-11-12-{digest[:8]}.zip" and draft == name.replace(".zip", "-certificate.pdf")
    assert digest in first and name in first and "staff id I" in first
    return both.extract(name, folder)


def test_over_http_the_bundle_and_its_draft_come_in_one_file(quick_office, tmp_path):
    answer = Api(quick_office).get("I", "/v1/bundle", sections="Y-Z", certificate="true")
    assert tsr("verify", unpacked(answer.data, tmp_path), "--public-key", quick_office.public_key).exit_code == 0
    (tmp_path / "both.zip").write_bytes(answer.data)
    assert "Unpack it" in tsr("verify", tmp_path / "both.zip").output


def test_the_console_offers_both_in_one_file_and_no_two_bundles_in_it_have_one_name(quick_office, tmp_path):
    visitor = Visitor(quick_office, "I")
    page = visitor.get("/inquiry?section=Y-Z&date=2025-11-12").text
    link = html.unescape(re.search(r'/as/I(/[^"]*)">Bundle with a draft certificate', page)[1])
    first = unpacked(visitor.get(link).data, tmp_path)
    quick_office.clock.advance(5)
    assert unpacked(visitor.get(link).data, tmp_path) != first


def test_a_bundle_of_the_first_release_gets_a_draft_but_only_if_it_verifies(tmp_path):
    bundle, draft = SAMPLES[0] / "bundle.zip", tmp_path / "draft.pdf"
    refused = tsr("certificate", bundle, "-o", draft, "--public-key", ensure_key(tmp_path / "other"))
    assert (refused.exit_code, draft.exists()) == (1, False) and "does not verify" in refused.output
    assert tsr("certificate", bundle, "-o", draft).exit_code == 0
    assert "was not checked against the railway's" in pages(draft)[0]
