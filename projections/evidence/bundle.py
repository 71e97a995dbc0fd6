"""Verifying a bundle, with no database. Nothing is extracted, and nothing in it is taken on trust."""

import lzma
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterator, Sequence
from hashlib import sha256
from itertools import groupby
from typing import IO

import msgspec
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey

from projections.evidence import manifest as layout
from projections.evidence.examiner import Examiner
from projections.evidence.manifest import Heading, Line, Manifest
from projections.evidence.report import Fault, Progress, Report, so_many, unwatched
from projections.evidence.scratch import open_scratch
from projections.sealing.checkpoint import Checkpoint, Tip
from projections.sealing.keys import fingerprint, is_signed_by, key_id, parse_public_key
from register.kernel.errors import Unreadable
from register.section.model.state import section_stream
from register.store.chain import Link

MOST_BYTES = 32 * 1024 * 1024  # of the manifest, or of one event
# What `zipfile` raises for a file that is damaged, encrypted or packed in some unknown way.
_MALFORMED = (
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    OSError,
    RuntimeError,
    ValueError,
    OverflowError,
)


def verify_bundle(
    file: IO[bytes],
    keys: Sequence[Ed25519PublicKey],
    checkpoints: Sequence[Checkpoint] = (),
    progress: Progress = unwatched,
) -> Report:
    """Without a key of the checker's own, the bundle's is used, which shows only that it agrees with itself."""
    try:
        with zipfile.ZipFile(file) as archive:
            manifest, signer = open_seal(archive, keys)
            seal_faults = [Fault("seal", message) for message in _file_faults(archive, manifest)]
            report = _examine(archive, manifest, checkpoints, progress)
    except Unreadable as error:
        return Report(faults=[Fault("seal", str(error))])
    except _MALFORMED as error:
        return Report(faults=[Fault("seal", f"It cannot be read as a bundle's zip file: {error}.")])
    report.faults += seal_faults
    sealed = f"Sealed at {manifest.created_at.isoformat()} for {', '.join(manifest.sections)}."
    report.notes.insert(0, sealed + " The seal vouches for the record only as it then stood.")
    report.notes.append(
        f"The seal was made with the key that you supplied, {fingerprint(signer)}."
        if keys
        else "THE SIGNER IS NOT KNOWN. The bundle was checked against the key inside it, and anyone can forge a "
        f"bundle that passes that. Give the railway's key with --public-key. The key inside is {fingerprint(signer)}."
    )
    return report


def open_seal(archive: zipfile.ZipFile, keys: Sequence[Ed25519PublicKey]) -> tuple[Manifest, Ed25519PublicKey]:
    sealed, signature = _small(archive, layout.MANIFEST), _small(archive, layout.SIGNATURE)
    try:
        heading = msgspec.json.decode(sealed, type=Heading)
        if heading.format != layout.FORMAT or heading.format_version < 1:
            raise Unreadable(f"Its {layout.MANIFEST} is not that of a bundle.")
        if heading.format_version > layout.FORMAT_VERSION:
            raise Unreadable(f"It is of format {heading.format_version}, from a later release. Upgrade this one.")
        manifest = msgspec.json.decode(sealed, type=Manifest)
    except msgspec.MsgspecError as error:
        raise Unreadable(f"Its {layout.MANIFEST} is damaged: {error}.") from error
    for key in keys:
        if is_signed_by(key, signature, sealed):
            return manifest, key
    inside = parse_public_key(_small(archive, layout.PUBLIC_KEY), f"Its {layout.PUBLIC_KEY}")
    if not is_signed_by(inside, signature, sealed):
        raise Unreadable(f"The seal is broken: {layout.MANIFEST} was changed, or another key signed it.")
    if keys:
        supplied = " or ".join(map(key_id, keys))
        raise Unreadable(f"The seal is not that of key {supplied}: another key signed it, {key_id(inside)}.")
    return manifest, inside


def _small(archive: zipfile.ZipFile, name: str) -> bytes:
    if name not in archive.namelist():
        inner = [each for each in archive.namelist() if each.endswith(".zip")]
        raise Unreadable(f"It has no {name}." + (f" Unpack it, and verify {inner[0]}." if inner else ""))
    with archive.open(name) as member:
        if len(content := member.read(MOST_BYTES + 1)) > MOST_BYTES:
            raise Unreadable(f"Its {name} is far too large.")
    return content


def _file_faults(archive: zipfile.ZipFile, manifest: Manifest) -> Iterator[str]:
    entries = [entry for entry in archive.infolist() if entry.file_size or not entry.orig_filename.endswith("/")]
    names = Counter(entry.orig_filename for entry in entries)
    yield from (f"{name} is in the bundle {times} times." for name, times in names.items() if times > 1)
    yield from (f"{name} was removed from the bundle." for name in manifest.files if name not in names)
    for entry in entries:
        name = entry.orig_filename
        if listed := manifest.files.get(name):
            with archive.open(entry) as member:
                if entry.file_size != listed.size or sha256_of(member) != listed.sha256:
                    yield f"{name} was changed after the bundle was sealed."
        elif name not in (layout.MANIFEST, layout.SIGNATURE):
            yield f"{name} was added after the bundle was sealed."


def sha256_of(file: IO[bytes]) -> str:
    digest = sha256()
    file.seek(0)
    while chunk := file.read(1 << 20):
        digest.update(chunk)
    return digest.hexdigest()


def _examine(
    archive: zipfile.ZipFile, manifest: Manifest, checkpoints: Sequence[Checkpoint], progress: Progress
) -> Report:
    if layout.EVENTS not in manifest.files or layout.EVENTS not in archive.namelist():
        raise Unreadable(f"It has no {layout.EVENTS}.")
    claims = [(tip, checkpoint.at) for checkpoint in checkpoints for tip in checkpoint.tips]
    held = [(tip, at) for tip, at in claims if _bears_on(manifest, tip, at < manifest.created_at)]
    ends = [Tip(stream, end.version, end.hash) for stream, end in manifest.streams.items()]
    with open_scratch() as scratch, archive.open(layout.EVENTS) as member:
        total = sum(end.version for end in ends)
        examiner = Examiner(scratch, [*held, *((end, None) for end in ends)], progress=progress, total=total)
        faults = examiner.report.faults
        for stream, links in groupby(_links(member, faults), lambda link: link.originator_id):
            if stream in examiner.chains or stream not in manifest.streams:
                faults.append(Fault("seal", f"{layout.EVENTS} has events of {stream} out of place.", stream))
                break
            for _ in examiner.examine(stream, links):
                pass
            if examiner.chains[stream].version > (last := manifest.streams[stream].version):
                faults.append(Fault("chain", f"Event {last + 1} of {stream} was added.", stream, last + 1))
        report = examiner.conclude(whole=False)
    absent = (section for section in manifest.sections if section_stream(section) not in manifest.streams)
    faults += (Fault("seal", f"It has no events of section {section}.") for section in absent)
    if claims and not held:
        faults.append(
            Fault("checkpoint", "The checkpoint says nothing of this bundle: it is later, or of other streams.")
        )
    elif unheld := len(claims) - len(held):
        report.notes.append(
            f"Not compared, being later or not in the bundle: {so_many(unheld, 'checkpointed stream')}."
        )
    return report


def _bears_on(manifest: Manifest, tip: Tip, is_earlier: bool) -> bool:
    end = manifest.streams.get(tip.stream)
    return end is not None and (is_earlier or tip.version <= end.version)


def _links(member: IO[bytes], faults: list[Fault]) -> Iterator[Link]:
    """Ends at the first line that is not an event, and adds that to the faults."""
    decoder = msgspec.json.Decoder(Line)
    for number, text in enumerate(iter(lambda: member.readline(MOST_BYTES), b""), 1):
        try:
            line = decoder.decode(text)
        except (msgspec.MsgspecError, UnicodeDecodeError) as error:
            faults.append(Fault("seal", f"Line {number} of {layout.EVENTS} is not an event: {error}."))
            return
        yield Link(line.stream, line.version, line.topic, line.state.encode(), line.id, line.hash)
