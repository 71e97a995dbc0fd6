"""The one way forward after an honest restore: to say so in the record, for ever."""

from dataclasses import dataclass
from datetime import UTC

from projections.sealing.checkpoint import Tip
from projections.sealing.memory import open_memory
from projections.sealing.notary import Notary
from register.application.draft import Draft
from register.kernel.vocabulary import Text
from register.restores import RESTORES, Abandoned, RestoreDeclared
from register.store.archive import Archive
from register.store.ledger import Ledger

# The memory may have been lost with the database.
_NONE_KNOWN = "The signer remembered nothing that the record lacks. Only an earlier checkpoint can show what was lost"


@dataclass(frozen=True)
class NewRestore:
    by: Text
    reason: Text


def declare_restore(ledger: Ledger, notary: Notary, new: NewRestore) -> RestoreDeclared:
    """The record is told first. If this is cut short, the signer goes on refusing, and it can be run again."""
    notary.key()  # without it, this is not the signer's own memory
    with open_memory(notary.memory) as memory:
        lost = tuple(Abandoned(*breach.signed) for breach in notary.lost(memory))
        declared, recorded = RestoreDeclared(notary.now(), new.by, new.reason, lost), declared_restores(ledger.archive)
        facts = [*(each for each in memory.restores() if each not in recorded), declared]

        def enter(draft: Draft) -> None:
            for fact in facts:
                draft.record(RESTORES, fact, None)

        ledger.record(enter)
        memory.abandon((Tip(each.stream, each.version, each.hash) for each in lost), [*recorded, declared])
    notary.sign(notary.whole().checkpoint, None)  # so that the declaration cannot be taken out again
    return declared


def declared_restores(archive: Archive) -> list[RestoreDeclared]:
    return [event.fact for event in archive.stream(RESTORES) if isinstance(event.fact, RestoreDeclared)]


def restore_in_words(declared: RestoreDeclared) -> str:
    """For reports, which are in English only."""
    heads = [f"{each.stream} at event {each.version}" for each in declared.abandoned]
    more = f" and {len(heads) - 5:,} more" if len(heads) > 5 else ""
    lost = f"It gave up the signed history of {', '.join(heads[:5])}{more}" if heads else _NONE_KNOWN
    when = declared.declared_at.astimezone(UTC).isoformat()
    return f"THE RECORD WAS RESTORED, as declared at {when} by “{declared.name}”: “{declared.reason}”. {lost}."
