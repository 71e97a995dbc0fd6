"""The checks that need only events, and so are the same for a database and for a bundle."""

from collections.abc import Iterable, Iterator

from projections.evidence.authors import Authors
from projections.evidence.chain import Chain, Sound
from projections.evidence.claims import Claim, Claims
from projections.evidence.references import References
from projections.evidence.report import Progress, Report, unwatched
from projections.evidence.restatements import Restatements
from projections.evidence.scratch import Scratch
from projections.evidence.stored import LAST
from projections.sealing.restores import restore_in_words
from register.restores import RestoreDeclared
from register.store.chain import Link


class Examiner:
    """Give it each stream to `examine`, then `conclude`.

    `through_id` is the last event when the examination began: streams are read at different moments, so only
    events up to it are held against each other.
    """

    def __init__(
        self,
        scratch: Scratch,
        claims: Iterable[Claim] = (),
        through_id: int = LAST,
        progress: Progress = unwatched,
        total: int = 0,
    ) -> None:
        self.report = Report()
        self.chains: dict[str, Chain] = {}
        self._references = References(scratch)
        self._authors = Authors(scratch)
        self._restatements = Restatements(scratch)
        self._claims = Claims(claims, self.report)
        self._through_id = through_id
        self._progress, self._total = progress, total

    def with_named(self, streams: Iterable[str]) -> Iterator[str]:
        """These streams and then, as examining them brings them to light, the stations and staff that they name."""
        pending = list(dict.fromkeys(streams))
        while pending:
            yield from pending
            pending = sorted(self._references.named.keys() - self.chains.keys())

    def examine(self, stream: str, links: Iterable[Link]) -> Iterator[list[Sound]]:
        chain, report = self.chains.setdefault(stream, Chain(stream)), self.report
        self._restatements.begin()
        for page in chain.follow(links):
            settled = [sound for sound in page if sound.link.id <= self._through_id]
            self._references.note(settled)
            self._authors.note(settled)
            self._claims.hold(stream, page)
            report.faults += self._restatements.take(page)
            report.restores += (restore_in_words(x.event.fact) for x in page if type(x.event.fact) is RestoreDeclared)
            report.events += len(page)
            self._progress(report.events, max(self._total, report.events))
            yield page
        report.streams += chain.version > 0
        if chain.fault:
            report.faults.append(chain.fault)

    def conclude(self, whole: bool) -> Report:
        """`whole` says that every stream there is has been examined."""
        report = self.report
        report.notes += report.restores
        self._claims.conclude(self.chains)

        def in_scope(stream: str) -> bool:
            return whole or stream in self.chains

        report.faults += self._references.faults(self.chains, in_scope)
        damaged = {fault.stream for fault in report.faults if fault.check in ("chain", "reference")}
        report.faults += self._authors.faults(damaged, in_scope)
        report.notes += self._authors.doubts()
        return report
