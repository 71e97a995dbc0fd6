"""What a station may send about blocks. X sends the train and Y receives it."""

from dataclasses import dataclass

from register.kernel.message import say
from register.kernel.vocabulary import BlockKind, Pn, Serial, StationCode, Text, TrainNumber
from register.section.model.commands import Action, FormAction, GivingAction, LineAction


class BlockAction(Action):
    block: int | None  # needed only when two blocks in hand could be meant


@dataclass(frozen=True)
class AskBlock(LineAction, type="ask_block", title=say("The block cannot be asked")):
    """Asks to obstruct the line. A line block takes both lines of a double line unless `from` names one."""

    kind: BlockKind
    reason: Text
    train: TrainNumber | None = None
    from_: StationCode | None = None

    @property
    def named_train(self) -> str | None:
        return self.train


@dataclass(frozen=True)
class GrantBlock(GivingAction, BlockAction, type="grant_block", title=say("The block cannot be granted")):
    """The other end agrees, with a Private Number."""

    pn: Pn | None = None
    block: Serial | None = None


@dataclass(frozen=True)
class RefuseBlock(BlockAction, type="refuse_block", title=say("The block cannot be refused")):
    """The other end declines."""

    reason: Text
    block: Serial | None = None


@dataclass(frozen=True)
class WithdrawBlock(BlockAction, type="withdraw_block", title=say("The request cannot be withdrawn")):
    """The end that asked withdraws an unanswered request."""

    block: Serial | None = None


@dataclass(frozen=True)
class RepeatBlockPn(
    BlockAction, FormAction, type="repeat_block_pn", title=say("The Private Number cannot be repeated")
):
    """Repeats the Private Number that granted a block or gave it back."""

    pn: Pn
    block: Serial | None = None


@dataclass(frozen=True)
class LogShuntEntry(BlockAction, type="shunt_entered", title=say("The shunt cannot be logged as entered")):
    """The vehicles have gone into the section on form T/806."""

    block: Serial | None = None


@dataclass(frozen=True)
class LogShuntReturn(BlockAction, type="shunt_returned", title=say("The shunt cannot be logged as returned")):
    """All the vehicles are back in the station."""

    block: Serial | None = None


@dataclass(frozen=True)
class GiveBackBlock(GivingAction, BlockAction, type="give_back_block", title=say("The block cannot be given back")):
    """Reports the line clear again, with a Private Number. Either end may give back a line block."""

    pn: Pn | None = None
    block: Serial | None = None


@dataclass(frozen=True)
class ConfirmBlockClear(
    GivingAction, BlockAction, type="confirm_block_clear", title=say("The message cannot be confirmed")
):
    """On a double-line panel, the other end answers a finished shunt with its own Private Number."""

    pn: Pn | None = None
    block: Serial | None = None
