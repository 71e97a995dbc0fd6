"""Writing a sealed bundle."""

import zipfile
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta
from hashlib import sha256
from importlib.metadata import version
from typing import IO

import msgspec
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from projections.evidence import manifest as layout
from projections.evidence.examiner import Examiner
from projections.evidence.manifest import End, Line, Listed, Manifest
from projections.evidence.report import Progress, unwatched
from projections.evidence.scratch import open_scratch
from projections.evidence.stored import links_of
from projections.evidence.verify import existing_sections, verify_streams
from projections.reading.record import Record
from projections.registers.documents import register_document
from projections.registers.scope import Period, Scope
from projections.sealing.checkpoint import Checkpoint, Tip
from projections.sealing.keys import public_pem
from register.application.access import AUDITOR
from register.kernel.errors import Conflict, Invalid, Unreadable
from register.kernel.message import ENGLISH, say, speaking
from register.restores import RESTORES
from register.section.model.layout import Layout
from register.section.model.state import section_stream
from register.store.database import Database


class Unsound(Conflict):
    """The record does not verify, so a seal would only lend it credit."""

    def __init__(self, why: str) -> None:
        message = f"Nothing was sealed. {why} `tsr backup` copies the record as it is."
        super().__init__("not_sound", message)


@speaking(ENGLISH)  # what is sealed is the same whoever asks
def export_bundle(
    record: Record,
    file: IO[bytes],
    section_ids: Sequence[str] | None,
    first: date | None = None,
    last: date | None = None,
    by: str | None = None,
    progress: Progress = unwatched,
) -> Manifest:
    """All the sections' events, with their registers for the days given: by default, their latest week.

    None means every section, and then no stream that was ever signed may have vanished.
    """
    notary, key = record.notary, record.notary.key()
    streams = existing_sections(record, record.archive.names("section") if section_ids is None else section_ids)
    if not streams:
        raise Invalid("sections", say("Name at least one section."))
    sections = [stream.partition("/")[2] for stream in streams]
    try:
        # The pages are drawn through the index and the snapshots, so those must be sound too.
        if not (report := verify_streams(record, streams)).sound:
            raise Unsound(report.ranked[0].message)
        if section_ids is None:
            notary.sign(notary.whole().checkpoint, None)
        else:
            notary.sign(notary.unsigned(streams), streams)  # a refusal need not wait for the printing
        one = first or last
        first, last = (first or one, last or one) if one else _latest_days(record, sections)
        return _write(record, file, key, sections, first, last, by, progress)
    except Unreadable as error:
        raise Unsound(str(error)) from error


def _write(
    record: Record,
    file: IO[bytes],
    key: Ed25519PrivateKey,
    sections: list[str],
    first: date,
    last: date,
    by: str | None,
    progress: Progress,
) -> Manifest:
    database, streams = record.archive.database, list(map(section_stream, sections))
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive, open_scratch() as scratch:
        bundle = _Bundle(archive, record)
        # The pages come first, so that the events take in all that they show.
        for name, body in _pages(record, [record.archive.section(id, 1).layout for id in sections], first, last):
            bundle.add(name, [body])
        now = record.notary.now()
        last_id = record.archive.recorder.max_notification_id()
        total = sum(version or 0 for version in database.versions(streams).values())
        examiner = Examiner(scratch, progress=progress, total=total)
        bundle.add(layout.EVENTS, _lines(database, examiner, [*streams, RESTORES], last_id))
        if not (report := examiner.conclude(whole=False)).sound:
            raise Unsound(report.ranked[0].message)
        tips = tuple(Tip(name, x.version, x.hash) for name, x in sorted(examiner.chains.items()) if x.version)
        bundle.add(layout.CHECKPOINT, [record.notary.sign(Checkpoint(now, tips), examiner.chains).as_file()])
        bundle.add(layout.PUBLIC_KEY, [public_pem(key.public_key())])
        ends = {tip.stream: End(tip.version, tip.hash) for tip in tips}
        about = (now, by, str(record.zone), sections, first, last)
        system = (f"Train Signal Register {version('train-signal-register')}", database.dialect)
        manifest = Manifest(layout.FORMAT, layout.FORMAT_VERSION, *about, ends, dict(bundle.files), *system)
        sealed = msgspec.json.format(msgspec.json.encode(manifest)) + b"\n"
        bundle.add(layout.MANIFEST, [sealed])
        bundle.add(layout.SIGNATURE, [key.sign(sealed)])
    return manifest


class _Bundle:
    def __init__(self, archive: zipfile.ZipFile, record: Record) -> None:
        self.files: dict[str, Listed] = {}
        self._archive = archive
        self._time = record.clock().astimezone(record.zone).timetuple()[:6]

    def add(self, name: str, chunks: Iterable[bytes]) -> None:
        entry, digest, size = zipfile.ZipInfo(name, max(self._time, (1980, 1, 1, 0, 0, 0))), sha256(), 0
        entry.compress_type = zipfile.ZIP_DEFLATED
        with self._archive.open(entry, "w", force_zip64=name == layout.EVENTS) as member:
            for chunk in chunks:
                digest.update(chunk)
                size += member.write(chunk)
        self.files[name] = Listed(size, digest.hexdigest())


def _latest_days(record: Record, sections: list[str]) -> tuple[date, date]:
    """The week that ends with the latest entry, less any days at its start that have none."""
    links = (record.archive.recorder.select_events(section_stream(id), desc=True, limit=1)[0] for id in sections)
    last = max(record.day_of(record.archive.decode(link).filed_at) for link in links)
    week = (last - timedelta(days=back) for back in range(6, 0, -1))
    return next((day for day in week if any(_has_entries(record, id, day) for id in sections)), last), last


def _has_entries(record: Record, section_id: str, day: date) -> bool:
    span = record.span(section_id, *record.bounds(day))
    events = record.archive.stream(section_stream(section_id), span[0] - 1, span[1]) if span else ()
    return any(record.day_of(event.filed_at) == day for event in events)


def _pages(record: Record, sections: list[Layout], first: date, last: date) -> Iterator[tuple[str, bytes]]:
    def printed(name: str, station: str, section: str | None = None) -> bytes:
        return register_document(
            record, name, "pdf", station=station, section=section, first=first, last=last, viewer=AUDITOR
        ).body

    for section in sections:
        layouts = Scope(Period(record, first, last), section, section.stations[0], AUDITOR).layouts
        kept = {
            "tsr": True,
            "failures": True,
            "forms": True,
            "counters": any(each.counters for each in layouts),
            "tokens": any(each.token_class for each in layouts),
        }
        for station in section.stations:
            for name in filter(kept.get, kept):
                yield f"registers/{name}-{section.id}-{station}.pdf", printed(name, station, section.id)
    for station in sorted({station for section in sections for station in section.stations}):
        yield f"registers/private-numbers-{station}.pdf", printed("private_numbers", station)
        yield f"registers/diary-{station}.pdf", printed("diary", station)


def _lines(database: Database, examiner: Examiner, streams: list[str], last_id: int) -> Iterator[bytes]:
    encoder = msgspec.json.Encoder()
    for stream in examiner.with_named(streams):
        for page in examiner.examine(stream, links_of(database, stream, last_id)):
            yield encoder.encode_lines(Line.of(sound.link) for sound in page)
