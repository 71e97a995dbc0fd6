"""Events and snapshots to and from their stored bytes: compact UTF-8 JSON with sorted keys."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from functools import cache
from typing import Any

import msgspec
from eventsourcing.persistence import JSONTranscoder, Mapper, StoredEvent

from register.aggregates import Aggregate
from register.catalogue.facts import FACTS
from register.kernel.clock import unguessable_hex
from register.kernel.errors import Unreadable
from register.kernel.event import Event, Fact
from register.kernel.immutable import built
from register.restores import Restores
from register.reviews import Reviews
from register.section.model.state import Section
from register.staff import Staff
from register.station.state import Station

# Raise the number whenever the fields of an aggregate's state, or what `evolve` makes of them, change.
# Snapshots under any other topic are ignored.
SNAPSHOT_TOPIC = "snapshot.2"

_encode = msgspec.json.Encoder(order="sorted").encode


class _Envelope(msgspec.Struct, omit_defaults=True, forbid_unknown_fields=True):
    at: datetime
    recorded_at: datetime
    fact: msgspec.Raw
    class_version: int
    # Never shown to a station. Without it, trying 9,999 numbers against a hash would reveal a PN.
    nonce: str
    by: str | None = None
    station: str | None = None
    follows: int | None = None
    mistimed: bool = False
    heard_by: str | None = None
    presumed: bool = False
    journal: bool = False
    after: int | None = None
    action: dict[str, Any] | None = None


_decoder: Callable[[Any], msgspec.json.Decoder[Any]] = cache(msgspec.json.Decoder)


def encode_event(event: Event) -> bytes:
    if FACTS.get(event.fact.TOPIC) is not type(event.fact):
        raise TypeError(f"{type(event.fact).__name__} is not in the catalogue of facts, so it could not be read back")
    fact = msgspec.Raw(_encode(event.fact))
    version, nonce = event.fact.class_version, unguessable_hex()
    return _encode(
        _Envelope(
            event.at,
            event.recorded_at,
            fact,
            version,
            nonce,
            event.by,
            event.station,
            event.follows,
            event.mistimed,
            event.heard_by,
            event.presumed,
            event.journal,
            event.after,
            event.action,
        )
    )


def decode_event(stream: str, version: int, topic: str, state: bytes, hash: str = "") -> Event:
    try:
        stored = _decoder(_Envelope).decode(state)
        kind = FACTS.get(topic)
        if kind is None or stored.class_version > kind.class_version:
            name = f"{topic} version {stored.class_version}"
            raise Unreadable(f"Event {version} of {stream} is {name}, from a later release. Upgrade this one.")
        fact = (
            _decoder(kind).decode(stored.fact) if stored.class_version == kind.class_version else _upcast(kind, stored)
        )
    except (msgspec.MsgspecError, UnicodeDecodeError) as error:
        raise Unreadable(f"Event {version} of {stream} is damaged: {error}. Run `tsr verify`.") from error
    fields = {
        "originator_id": stream,
        "originator_version": version,
        "fact": fact,
        "at": stored.at,
        "recorded_at": stored.recorded_at,
        "by": stored.by,
        "station": stored.station,
        "follows": stored.follows,
        "mistimed": stored.mistimed,
        "heard_by": stored.heard_by,
        "presumed": stored.presumed,
        "journal": stored.journal,
        "after": stored.after,
        "action": stored.action,
        "hash": hash,
        "struck_by": None,
    }
    return built(Event, fields)


def _upcast(kind: type[Fact], stored: _Envelope) -> Fact:
    fields = msgspec.json.decode(stored.fact)
    for version in range(stored.class_version, kind.class_version):
        upcast = getattr(kind, f"upcast_v{version}_v{version + 1}", None)
        if upcast is None:
            raise msgspec.ValidationError(f"there never was a version {version}")
        upcast(fields)
    return msgspec.convert(fields, kind)


class EventMapper(Mapper[str]):
    """Maps by pinned topic and declared field types, so tuples come back as tuples."""

    def __init__(self) -> None:
        super().__init__(JSONTranscoder())

    def to_stored_event(self, domain_event: Any) -> StoredEvent:
        event: Event = domain_event
        return StoredEvent(event.originator_id, event.originator_version, event.fact.TOPIC, encode_event(event))

    def to_domain_event(self, stored_event: Any) -> Any:
        link = stored_event
        return decode_event(link.originator_id, link.originator_version, link.topic, link.state, link.hash)


@dataclass(frozen=True)
class Head:
    """An aggregate as of one event, with that event's hash. A snapshot is a stored head."""

    originator_id: str
    state: Aggregate
    hash: str
    snapshot_version: int = 0  # of its stream's latest snapshot

    @property
    def originator_version(self) -> int:
        return self.state.version


_STATES: dict[str, Any] = {
    "register": tuple[Restores, str],
    "review": tuple[Reviews, str],
    "section": tuple[Section, str],
    "station": tuple[Station, str],
    "staff": tuple[Staff, str],
}


class SnapshotMapper(Mapper[str]):
    def __init__(self) -> None:
        super().__init__(JSONTranscoder())

    def to_stored_event(self, domain_event: Any) -> StoredEvent:
        head: Head = domain_event
        return StoredEvent(
            head.originator_id, head.originator_version, SNAPSHOT_TOPIC, _encode((head.state, head.hash))
        )

    def to_domain_event(self, stored_event: StoredEvent) -> Any:
        stream = str(stored_event.originator_id)
        try:
            state, hash = _decoder(_STATES[stream.partition("/")[0]]).decode(stored_event.state)
        except msgspec.MsgspecError as error:
            raise Unreadable(f"A snapshot of {stream} is damaged: {error}. Run `tsr rebuild`.") from error
        return Head(stream, state, hash, state.version)
