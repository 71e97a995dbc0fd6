"""A draft of the certificate that section 63(4) of the Bharatiya Sakshya Adhiniyam, 2023 asks for with a record.

It gives the particulars that the Act's Schedule calls for, in our own sentences and, like a bundle, in English.
It fills in only what the bundle shows. Whatever a signer must know for themselves is left blank or unticked.
"""

import zipfile
from collections.abc import Iterator, Sequence
from typing import IO
from zoneinfo import ZoneInfo

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey

from projections.evidence.bundle import open_seal, sha256_of, verify_bundle
from projections.evidence.manifest import Manifest
from projections.evidence.report import Report, so_many
from projections.printing.pages import PORTRAIT, Heading, Seal, Stationery
from projections.printing.tables import Band, Column, Table, Text, print_tables
from projections.sealing.keys import fingerprint
from register.kernel.errors import Unreadable
from register.kernel.message import ENGLISH, speaking

TITLE = "Draft certificate for an electronic record"
LAW = "Section 63(4) of the Bharatiya Sakshya Adhiniyam, 2023, and its Schedule"
WARNING = "DRAFT. No lawyer has reviewed it. It certifies nothing until both parts are completed and signed."
FOOTNOTE = (
    "A program drew this up. It gives the Schedule's particulars, but not in the Schedule's words. "
    "Ask a lawyer whether to copy it onto the prescribed form. Sign only what you know or believe to be true."
)
IST = ZoneInfo("Asia/Kolkata")
_DATABASES = {"sqlite": "SQLite", "postgresql": "PostgreSQL"}
_SOURCES = ("Computer or storage media", "DVR", "Mobile", "Flash drive", "CD or DVD", "Server", "Cloud", "Other")
_CONDITIONS = (
    "Over the period of these records, the system was under lawful control, and was in regular use to make, keep and "
    "process the railway's record of block working.",
    "Information of this kind was entered in it regularly, in the ordinary course of that work.",
    "It worked properly throughout. If it ever failed or was out of use, that did not affect these records or their "
    "accuracy.",
    "The records in the file reproduce, or are derived from, what was so entered.",
)


@speaking(ENGLISH)
def draft_certificate(file: IO[bytes], name: str, keys: Sequence[Ed25519PublicKey]) -> bytes:
    """For the bundle in that file, which is verified first."""
    if not (report := verify_bundle(file, keys)).sound:
        raise Unreadable(f"No certificate was drafted, since the bundle does not verify. {report.ranked[0].message}")
    with zipfile.ZipFile(file) as archive:
        manifest, signer = open_seal(archive, keys)
    digest = sha256_of(file)
    identity = [_row("File", f"{name}, of {file.tell():,} bytes"), _row("Hash, by SHA-256", digest, bold=True)]
    signed = f"The Ed25519 key whose fingerprint is {fingerprint(signer)}."
    if not keys:
        signed += " This is the bundle's own account of its key, and was not checked against the railway's."

    def part(corner: str, subject: str, bands: Sequence[Band]) -> Table:
        columns = [Column("", 30, "left"), Column("", 70, "left")]
        return Table(Heading(TITLE, subject, LAW, corner), columns, bands, 9)

    files = [_row(each, listed.sha256) for each, listed in manifest.files.items()]
    hashes = [_row(name, digest, bold=True), _says("The files that its signed manifest lists:"), *files]
    hash_heading = Heading(TITLE, "Hash report, by SHA-256, to be enclosed with the certificate", LAW, "Annexure")
    paper = Stationery(f"{TITLE}: {name}", PORTRAIT, FOOTNOTE, Seal("SHA-256 of the bundle", digest, digest), WARNING)
    tables = [
        part(
            "Particulars", "The records, and how they were produced", [*identity, *_records(manifest, report, signed)]
        ),
        part("Part A", "To be completed by the person in charge of the system or its work", [*_part_a(identity)]),
        part("Part B", "To be completed by an expert", [*_part_b(identity)]),
        Table(hash_heading, [Column("File", 42, "left"), Column("SHA-256", 58, "left")], hashes),
    ]
    return print_tables(paper, tables)


def _records(manifest: Manifest, report: Report, signed: str) -> Iterator[Band]:
    database = _DATABASES.get(manifest.database or "")
    yield _row(
        "System",
        f"{manifest.software or 'Train Signal Register'}{f', on a {database} database' if database else ''}. It keeps "
        "the entries that station masters make in absolute block working. It drives no signal.",
    )
    yield _row("Block sections", ", ".join(manifest.sections))
    yield _row(
        "Records",
        f"{so_many(report.events, 'event')} in {so_many(report.streams, 'stream')}: every entry of these "
        "sections, their stations and the staff that they name, up to the time of sealing. Supervisors' reviews of "
        "findings are not among them.",
        f"The registers from {manifest.first:%d/%m/%Y} to {manifest.last:%d/%m/%Y} ({manifest.time_zone}), as "
        f"{so_many(sum(each.endswith('.pdf') for each in manifest.files), 'PDF file')} drawn from those events.",
    )
    who = f"at the request of staff id {manifest.exported_by}" if manifest.exported_by else "at the command line"
    yield _row(
        "How it was produced",
        f"The system exported and sealed it {who}, on {manifest.created_at.astimezone(IST):%d/%m/%Y at %H:%M} IST by "
        "its own clock. Each event was copied as it is stored, with the hash that chains it to the one before.",
    )
    yield _row("Sealed with", signed)
    yield _row(
        "Checked for this draft",
        "The seal, the hash of each listed file, and each chain of events were found to agree. No earlier checkpoint "
        "was compared, so this does not show that the record was unchanged before it was sealed. Nor does it show "
        "that an entry is true.",
    )
    yield _row("Restores from a backup", *(report.restores or ["None is declared in the bundle."]))


def _part_a(identity: list[Band]) -> Iterator[Band]:
    yield from _affirmer("I produced the file named here from the source that I describe below.")
    yield from identity
    yield from _source()
    yield _row("My part in the source", _boxes("I own it", "I maintain it", "I manage it", "I operate it"))
    yield _row("Tick each that is true", *map(_boxes, _CONDITIONS))
    yield _blank("Failures, outages and restores in the period, and their effect", 4)
    yield from _signature()


def _part_b(identity: list[Band]) -> Iterator[Band]:
    yield from _affirmer("The file named here was obtained from the source that I describe below.")
    yield from identity
    yield from _source()
    yield _row(
        "Tick each that is true",
        _boxes("I worked out the file's SHA-256 myself, and it is the value given above."),
        _boxes("I verified the bundle against a public key that I had from the railway, and not from the bundle."),
        _boxes("I verified it against the earlier checkpoints that I list below."),
    )
    yield _blank("Checkpoints compared, who had kept them, and what was found", 4)
    yield _blank("Designation")
    yield from _signature()


def _affirmer(statement: str) -> Iterator[Band]:
    yield from map(_blank, ("Name", "Son, daughter or spouse of", "Place of residence or work"))
    yield _says(
        "I solemnly affirm what this part states, to the best of my knowledge and belief. "
        f"{statement} Its hash is as given here, and the hash report is enclosed."
    )


def _source() -> Iterator[Band]:
    yield _row("Kind of source", _boxes(*_SOURCES[:4]), _boxes(*_SOURCES[4:]))
    yield from map(_blank, ("Make, model and colour", "Serial number", "IMEI, UIN, UID, MAC or cloud ID"))
    yield _blank("Anything else about the source")


def _signature() -> Iterator[Band]:
    yield _blank("Name and signature", 4)
    yield from map(_blank, ("Date (DD/MM/YYYY)", "Time (IST, 24 hours)", "Place"))


def _row(label: str, *paragraphs: str, bold: bool = False) -> Band:
    return Band([[Text(label)], [Text(each, bold=bold) for each in paragraphs]])


def _blank(label: str, lines: int = 2) -> Band:
    return _row(label)._replace(least_lines=lines)


def _says(sentence: str) -> Band:
    return Band(across=[Text(sentence)])


def _boxes(*choices: str) -> str:
    return " ".join(f"[__] {each}" for each in choices)
