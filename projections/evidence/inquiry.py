"""What an auditor may ask of a running server. Permission is the caller's to check."""

import shutil
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from datetime import date
from tempfile import TemporaryFile
from threading import BoundedSemaphore
from typing import IO, NamedTuple

from projections.evidence.bundle import sha256_of
from projections.evidence.certificate import draft_certificate
from projections.evidence.export import export_bundle
from projections.evidence.manifest import Line
from projections.evidence.report import Report
from projections.evidence.verify import streams_of, verify_section
from projections.reading.record import Record
from projections.sealing.checkpoint import Checkpoint, authenticate, parse_checkpoint
from projections.sealing.keys import public_pem
from projections.sealing.notary import NoSigningKey, Whole
from register.kernel.errors import Invalid, Unavailable, Unreadable
from register.kernel.message import ENGLISH, say, speaking
from register.section.model.state import section_stream

MOST_SECTIONS = 20
EVENTS_ON_A_PAGE = 2000
# Each of these reads whole streams, and must not crowd out the requests that record.
_turns = BoundedSemaphore(2)


class Bundle(NamedTuple):
    file: IO[bytes]  # at its start. It is deleted when closed.
    file_name: str


@speaking(ENGLISH)
def check_section(record: Record, section_id: str, checkpoint: str | None = None) -> Report:
    """Verifies a section with its stations and staff, and against the text of a checkpoint if one is given."""
    with _a_turn():
        if not checkpoint:
            return verify_section(record, section_id)
        try:
            key = record.notary.key().public_key()
        except (NoSigningKey, Unreadable):
            key = None
        try:
            held = parse_checkpoint(checkpoint.encode(errors="replace"))
            signer = authenticate(held, key, insist=False)
        except Unreadable as error:
            raise Invalid("checkpoint", str(error)) from error
        if all(tip.stream != section_stream(section_id) for tip in held.tips):
            raise Invalid("checkpoint", say("It says nothing of section {section}.", section=section_id))
        report = verify_section(record, section_id, [held])
    report.notes.append(signer)
    return report


def section_checkpoint(record: Record, section_id: str) -> Checkpoint:
    """Of the section and both its stations. It says so if it is unsigned."""
    return record.notary.checkpoint(streams_of(record, [section_id]))


def sealed_bundle(record: Record, section_ids: Sequence[str], first: date | None, last: date | None, by: str) -> Bundle:
    if len(section_ids) > MOST_SECTIONS:
        raise Invalid("sections", say("Name at most {most}, or use `tsr export`.", most=MOST_SECTIONS))
    with _a_turn(), ExitStack() as on_failure:
        file = on_failure.enter_context(TemporaryFile())
        manifest = export_bundle(record, file, section_ids, first, last, by)
        file.seek(0)
        on_failure.pop_all()
    return Bundle(file, f"bundle-{manifest.sections[0]}-{manifest.first}.zip")


def with_certificate(record: Record, bundle: Bundle) -> Bundle:
    """The bundle and its draft certificate in one zip file. The bundle cannot hold what states its own hash.

    No two exports have one hash, so the names begin it, or the certificate would pass for another download's.
    """
    with bundle.file, ExitStack() as on_failure:
        stem = f"{bundle.file_name.removesuffix('.zip')}-{sha256_of(bundle.file)[:8]}"
        with _a_turn():
            draft = draft_certificate(bundle.file, f"{stem}.zip", [record.notary.key().public_key()])
        file = on_failure.enter_context(TemporaryFile())
        with zipfile.ZipFile(file, "w") as both:
            both.writestr(f"{stem}-certificate.pdf", draft)
            with both.open(zipfile.ZipInfo(f"{stem}.zip", both.infolist()[0].date_time), "w", force_zip64=True) as copy:
                bundle.file.seek(0)
                shutil.copyfileobj(bundle.file, copy)
        file.seek(0)
        on_failure.pop_all()
    return Bundle(file, f"{stem}-with-certificate.zip")


def whole_checkpoint(record: Record) -> Whole:
    """Signed, of every stream."""
    with _a_turn():
        checkpoint, through = record.notary.whole()
        return Whole(record.notary.sign(checkpoint, None), through)


def chain_page(record: Record, after: int, through: int) -> list[Line]:
    """Events as they are stored, in the order of their ids, with which a witness can hash its way from head to head."""
    links = record.archive.recorder.select_notifications(after, EVENTS_ON_A_PAGE, through, inclusive_of_start=False)
    return list(map(Line.of, links))


def public_key_pem(record: Record) -> bytes:
    return public_pem(record.notary.key().public_key())


@contextmanager
def _a_turn() -> Iterator[None]:
    if not _turns.acquire(blocking=False):
        raise Unavailable(say("Two other verifications or exports are under way. Try again shortly."))
    try:
        yield
    finally:
        _turns.release()
