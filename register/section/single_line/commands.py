"""What a station may send about temporary single line working."""

from dataclasses import dataclass

from register.kernel.message import say
from register.kernel.vocabulary import Means, Pn, StationCode, Text
from register.section.model.commands import GivingAction, LineAction


@dataclass(frozen=True)
class ProposeSingleLine(
    GivingAction, LineAction, type="propose_single_line", title=say("Single line working cannot be proposed")
):
    """Proposes that both directions use one line. `from` names that line by the station that usually sends on it."""

    from_: StationCode
    reason: Text
    means: Means
    pn: Pn | None = None


@dataclass(frozen=True)
class AcceptSingleLine(GivingAction, type="accept_single_line", title=say("Single line working cannot be accepted")):
    """The other end agrees, and single line working begins."""

    pn: Pn | None = None


@dataclass(frozen=True)
class EndSingleLine(GivingAction, type="end_single_line", title=say("Single line working cannot be ended")):
    """This end's word that single line working may end. Either end's alone ends a proposal."""

    reason: Text
    pn: Pn | None = None
