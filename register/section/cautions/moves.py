"""When a caution's steps are due, for `next`."""

from collections.abc import Iterator

from register.section.cautions.commands import AcknowledgeCaution, IssueCautionOrder
from register.section.cautions.guards import must_be_warned, unwarned
from register.section.model.commands import Action
from register.section.model.moves import X, is_ready, move
from register.section.model.state import Section

CAUTION_ORDER = move(
    X,
    lambda m: IssueCautionOrder(m.train),
    lambda s, m: s.cautions and (is_ready(s, m) or m.basis == "authority") and must_be_warned(s, m),
)


def cautions_to_acknowledge(section: Section, station: str) -> Iterator[Action]:
    return (AcknowledgeCaution(caution=caution.serial) for caution in section.cautions if caution.awaits == station)


def orders_to_offer(section: Section, station: str) -> Iterator[Action]:
    """Those that no procedure calls for: the Notice Station warns this train, or it stands in the section."""
    for m in section.movements if section.cautions else ():
        if m.sender == station and (is_ready(section, m) or m.is_stranded) and unwarned(section, m):
            yield IssueCautionOrder(m.train)
