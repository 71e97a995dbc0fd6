"""The checks that need only events, and so are the same for a database and for a bundle."""

from collections.abc import Iterable, Iterator

from projections.evidence.chain import Chain, Sound
from projections.evidence.references import References
from projections.evidence.report import Fault, Progress, Report, unwatched
from projections.evidence.scratch import Scratch
from projections.evidence.stored import LAST
from projections.sealing.checkpoint import Tip
from register.store.chain import Link


class Examiner:
    """Give it each stream to `examine`, then `conclude`.

    `tips` are checkpoints' claims. `through_id` is the last event when the examination began: streams are
    read at different moments, so only events up to it are held against each other.
    """

    def __init__(
        self,
        scratch: Scratch,
        tips: Iterable[Tip] = (),
        through_id: int = LAST,
        progress: Progress = unwatched,
        total: int = 0,
    ) -> None:
        self.report = Report()
        self.chains: dict[str, Chain] = {}
        self._references = References(scratch)
        self._through_id = through_id
        self._progress, self._total = progress, total
        self._claims: dict[str, dict[int, set[str]]] = {}
        self._agreed: dict[str, int] = {}  # the latest version at which a checkpoint agrees
        for tip in tips:
            self._claims.setdefault(tip.stream, {}).setdefault(tip.version, set()).add(tip.hash)

    def with_named(self, streams: Iterable[str]) -> Iterator[str]:
        """These streams and then, as examining them brings them to light, the stations and staff that they name."""
        pending = list(dict.fromkeys(streams))
        while pending:
            yield from pending
            pending = sorted(self._references.named.keys() - self.chains.keys())

    def examine(self, stream: str, links: Iterable[Link]) -> Iterator[list[Sound]]:
        chain = self.chains[stream] = Chain(stream)
        for page in chain.follow(links):
            self._references.note(sound for sound in page if sound.link.id <= self._through_id)
            self._hold_to_claims(stream, page)
            self.report.events += len(page)
            self._progress(self.report.events, max(self._total, self.report.events))
            yield page
        self.report.streams += chain.version > 0
        if chain.fault:
            self.report.faults.append(chain.fault)

    def conclude(self, whole: bool) -> Report:
        """`whole` says that every stream there is has been examined."""
        for stream, claims in self._claims.items():
            chain = self.chains.get(stream) or Chain(stream)
            if claims and not chain.fault:
                first = chain.version + 1
                message = f"Event {first} of {stream} is missing, with all after it: a checkpoint counts {max(claims)}."
                self.report.faults.append(Fault("checkpoint", message, stream, first))
        self.report.faults += self._references.faults(self.chains, lambda stream: whole or stream in self.chains)
        return self.report

    def _hold_to_claims(self, stream: str, page: list[Sound]) -> None:
        if not (claims := self._claims.get(stream)):
            return
        for link, _, _ in page:
            version = link.originator_version
            if (hashes := claims.pop(version, None)) == {link.hash}:
                self._agreed[stream] = version
            elif hashes:
                claims.clear()
                message = (
                    f"Event {version} of {stream} is not the one in the checkpoint. The chain was rewritten, "
                    f"from somewhere between events {self._agreed.get(stream, 0) + 1} and {version}."
                )
                self.report.faults.append(Fault("checkpoint", message, stream, version, link.id))
