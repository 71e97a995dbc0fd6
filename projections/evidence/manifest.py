"""The layout of a bundle, format 1. docs/reference/formats.md describes it for those who write their own checker."""

from datetime import date, datetime
from typing import Annotated

import msgspec

from register.store.chain import Link

FORMAT = "tsr-bundle"
FORMAT_VERSION = 1
MANIFEST, SIGNATURE = "manifest.json", "manifest.sig"
EVENTS, PUBLIC_KEY, CHECKPOINT = "events.jsonl", "public-key.pem", "checkpoint.txt"

Count = Annotated[int, msgspec.Meta(ge=0, le=2**62)]


class Heading(msgspec.Struct):
    """The part of a manifest that every format will have."""

    format: str
    format_version: int


class Listed(msgspec.Struct):
    size: Count
    sha256: str


class End(msgspec.Struct):
    version: Count
    hash: str


class Manifest(Heading, rename={"first": "from", "last": "to"}):
    created_at: Annotated[datetime, msgspec.Meta(tz=True)]
    exported_by: str | None  # None from the command line
    time_zone: str
    sections: list[str]
    first: date  # the days printed; the events are never cut to them
    last: date
    streams: dict[str, End]
    files: dict[str, Listed]
    software: str | None = None  # this and the next are absent from the first release's bundles
    database: str | None = None


class Line(msgspec.Struct):
    """One event. `state` is a string, so that its bytes outlast any JSON library."""

    stream: str
    version: Count
    id: Count
    topic: str
    state: str
    hash: str

    @classmethod
    def of(cls, link: Link) -> "Line":
        state = link.state.decode(errors="replace")
        return cls(link.originator_id, link.originator_version, link.id, link.topic, state, link.hash)
