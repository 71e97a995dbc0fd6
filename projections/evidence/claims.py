"""Holding the events to checkpoints: which agree, which are covered by none, and which were added behind one's back."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import UTC, datetime, timedelta

from projections.evidence.chain import Chain, Sound
from projections.evidence.report import Fault, Report, so_many
from projections.sealing.checkpoint import Tip

# An event is timed when it is decided, and stored a moment later, perhaps by a server whose clock differs.
GRACE = timedelta(seconds=60)
# What a checkpoint says of one stream, and when. A bundle's own manifest has no time: it is no witness of itself.
Claim = tuple[Tip, datetime | None]


class _Stream:
    def __init__(self) -> None:
        self.claims: dict[int, list[Claim]] = {}  # those not yet reached, by version
        self.agreed = 0  # the latest version at which a claim agrees
        self.taken_at: datetime | None = None  # of the latest checkpoint that ends before the event in hand
        self.uncovered = 0
        self.since: datetime | None = None
        self.backdated = 0
        self.first_backdated: tuple[int, int, datetime, datetime] | None = None


class Claims:
    def __init__(self, claims: Iterable[Claim], report: Report) -> None:
        self._report = report
        self._streams: dict[str, _Stream] = {}
        self._close_calls = 0
        for claim in claims:
            tip = claim[0]
            self._streams.setdefault(tip.stream, _Stream()).claims.setdefault(tip.version, []).append(claim)

    def hold(self, name: str, page: list[Sound]) -> None:
        stream = self._streams.setdefault(name, _Stream())
        for link, event, _ in page:
            version, recorded_at = link.originator_version, event.recorded_at
            stream.uncovered += 1
            if stream.since is None or recorded_at < stream.since:
                stream.since = recorded_at
            if stream.taken_at and recorded_at < stream.taken_at:
                if stream.taken_at - recorded_at <= GRACE:
                    self._close_calls += 1
                else:
                    stream.backdated += 1
                    stream.first_backdated = stream.first_backdated or (version, link.id, recorded_at, stream.taken_at)
            if not (claims := stream.claims.pop(version, None)):
                continue
            if all(tip.hash == link.hash for tip, _ in claims):
                stream.agreed = version
                if times := [at for _, at in claims if at]:
                    stream.uncovered, stream.since = 0, None
                    stream.taken_at = max(*times, stream.taken_at or times[0])
            else:
                stream.claims.clear()
                message = (
                    f"Event {version} of {name} is not the one in the checkpoint. The chain was rewritten, "
                    f"from somewhere between events {stream.agreed + 1} and {version}."
                )
                self._report.faults.append(Fault("checkpoint", message, name, version, link.id))

    def conclude(self, chains: Mapping[str, Chain]) -> None:
        report, streams = self._report, self._streams.values()
        report.faults += self._faults(chains)
        report.uncovered = sum(stream.uncovered for stream in streams)
        report.uncovered_since = min((each.since for each in streams if each.since), default=None)
        if since := report.uncovered_since:
            report.notes.append(
                f"NOT VOUCHED FOR: {report.uncovered:,} of the {so_many(report.events, 'event')}, recorded from "
                f"{_utc(since)} on, by their own account. No checkpoint that was given covers them."
            )
        elif report.events:
            report.notes.append("Every event is covered by a checkpoint that was given.")
        if self._close_calls:
            report.notes.append(
                f"Recorded within the minute before a checkpoint that lacks them: {so_many(self._close_calls, 'event')}"
                ". They were either still being stored when it was taken, or backdated."
            )

    def _faults(self, chains: Mapping[str, Chain]) -> Iterator[Fault]:
        for name, stream in self._streams.items():
            chain = chains.get(name) or Chain(name)
            if stream.claims and not chain.fault:
                first, counted = chain.version + 1, max(stream.claims)
                message = f"Event {first} of {name} is missing, with all after it: a checkpoint counts {counted}."
                yield Fault("checkpoint", message, name, first)
            if stream.first_backdated:
                version, position, recorded_at, taken_at = stream.first_backdated
                more = f" So it is with {stream.backdated - 1:,} more in that stream." if stream.backdated > 1 else ""
                message = (
                    f"Event {version} of {name} says that it was recorded at {_utc(recorded_at)}, but the checkpoint "
                    f"of {_utc(taken_at)} lacks it. It was backdated, or a server's clock was wrong, or that "
                    f"checkpoint was taken of an old copy.{more}"
                )
                yield Fault("backdated", message, name, version, position)


def _utc(time: datetime) -> str:
    """A forged time may lie too near the end of the calendar to be converted."""
    return (time.astimezone(UTC) if 1 < time.year < 9999 else time).isoformat(timespec="seconds")
