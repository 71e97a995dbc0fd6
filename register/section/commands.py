"""Every action on a block section. X sends the train and Y receives it."""

from dataclasses import dataclass
from datetime import datetime
from typing import Annotated, Literal

from register.kernel.command import Command
from register.kernel.vocabulary import (
    BELL_NAMES,
    DANGER_CODES,
    Arrow,
    AuthorityForm,
    BellCode,
    BlockKind,
    ButtonName,
    Category,
    Cause,
    CorrectableField,
    GateNumber,
    HandlePosition,
    KeyName,
    Limits,
    Means,
    Pn,
    Serial,
    StationCode,
    Text,
    TokenClass,
    TokenNumber,
    TrainNumber,
)

ACTIONS: dict[str, type["Action"]] = {}


@dataclass(frozen=True)
class Action(Command):
    def __init_subclass__(cls, type: str, title: str) -> None:
        cls.TYPE, cls.TITLE = type, title
        ACTIONS[type] = cls


# By telephone


@dataclass(frozen=True)
class AskLineClear(Action, type="ask_line_clear", title="Line Clear cannot be asked"):
    """X asks for Line Clear. `controller` is who gave permission, on a controlled section."""

    train: TrainNumber
    category: Category
    description: Text | None = None
    controller: Text | None = None
    means: Means | None = None


@dataclass(frozen=True)
class GiveLineClear(Action, type="give_line_clear", title="Line Clear cannot be given"):
    """Y gives Line Clear with a Private Number."""

    GIVES_PN = "line_clear"
    train: TrainNumber
    pn: Pn | None = None


@dataclass(frozen=True)
class RefuseLineClear(Action, type="refuse_line_clear", title="Line Clear cannot be refused"):
    """Y refuses the enquiry."""

    train: TrainNumber
    reason: Text


@dataclass(frozen=True)
class WithdrawEnquiry(Action, type="withdraw_enquiry", title="The enquiry cannot be withdrawn"):
    """X withdraws an unanswered enquiry."""

    train: TrainNumber


@dataclass(frozen=True)
class RepeatPn(Action, type="repeat_pn", title="The Private Number cannot be repeated"):
    """Whoever was given a Private Number repeats it."""

    train: TrainNumber
    pn: Pn


@dataclass(frozen=True)
class RepeatToken(Action, type="repeat_token", title="The token number cannot be repeated"):
    """Y repeats the number of the token that X drew."""

    train: TrainNumber
    token: TokenNumber
    token_class: TokenClass | None = None


@dataclass(frozen=True)
class AskCancellation(Action, type="ask_cancellation", title="Line Clear cannot be cancelled"):
    """X asks Y's consent to cancel an unused Line Clear."""

    GIVES_PN = "cancellation"
    train: TrainNumber
    reason: Text
    pn: Pn | None = None


@dataclass(frozen=True)
class AdvisePushBack(Action, type="advise_push_back", title="The push back cannot be advised"):
    """X tells Y that the train is coming back."""

    train: TrainNumber
    reason: Text


@dataclass(frozen=True)
class ReportReturn(Action, type="report_return", title="The return cannot be reported"):
    """X reports that the train is back complete."""

    GIVES_PN = "return"
    train: TrainNumber
    pn: Pn | None = None


@dataclass(frozen=True)
class Consent(Action, type="consent", title="Consent cannot be given"):
    """On a panel, Y consents to a cancellation or a push back with its own Private Number."""

    GIVES_PN = "consent"
    train: TrainNumber
    pn: Pn | None = None


@dataclass(frozen=True)
class AdviseTime(Action, type="advise_time", title="The time cannot be advised"):
    """Whoever saw the train leave or arrive tells the other end."""

    train: TrainNumber
    of: Literal["departure", "arrival"]

    @property
    def step(self) -> str:
        return f"advise_time {self.of}"


@dataclass(frozen=True)
class Note(Action, type="note", title="The note cannot be made"):
    """A remark in the register."""

    text: Text
    red: bool = False


@dataclass(frozen=True)
class Correct(Action, type="correct", title="The entry cannot be corrected"):
    """Strikes through one field of the entry with that version. A time's `value` is ISO 8601."""

    entry: Serial
    field: CorrectableField
    value: Text
    reason: Text


# On the instrument


@dataclass(frozen=True)
class SendBell(Action, type="bell", title="The signal cannot be sent"):
    """Sends a bell signal."""

    code: BellCode
    train: TrainNumber | None = None
    reason: Text | None = None

    @property
    def step(self) -> str:
        return f"bell {self.code}"

    @property
    def protective(self) -> bool:
        return self.code in DANGER_CODES

    @property
    def name(self) -> str:
        return BELL_NAMES[self.code]


@dataclass(frozen=True)
class Acknowledge(Action, type="acknowledge", title="The signal cannot be acknowledged"):
    """Repeats the other end's bell signal back."""

    code: BellCode

    @property
    def step(self) -> str:
        return f"acknowledge {self.code}"


@dataclass(frozen=True)
class TurnHandle(Action, type="handle", title="The handle cannot be turned"):
    """Turns the operating handle. `token` is the one that comes out."""

    position: HandlePosition
    token: TokenNumber | None = None
    galvanometer: Literal["left", "right"] | None = None

    @property
    def step(self) -> str:
        return f"handle {self.position}"


@dataclass(frozen=True)
class PressButton(Action, type="button", title="The button cannot be pressed"):
    """Presses a button. On a panel, `arrow` says which line `ackn` is for."""

    button: ButtonName
    arrow: Arrow | None = None

    @property
    def step(self) -> str:
        return f"button {self.button}"


@dataclass(frozen=True)
class TurnSwitch(Action, type="switch", title="The switch cannot be turned"):
    """Turns a Daido cancellation switch."""

    switch: Literal["s1", "s2"]
    position: Literal["reversed", "normal"]

    @property
    def step(self) -> str:
        return f"switch {self.switch} {self.position}"


@dataclass(frozen=True)
class MoveKey(Action, type="key", title="The key cannot be moved"):
    """Puts a key in or takes it out."""

    key: KeyName
    position: Literal["in", "out"]
    reason: Text | None = None

    @property
    def step(self) -> str:
        return f"key {self.key} {self.position}"

    @property
    def protective(self) -> bool:
        return self.key == "lcb" and self.position == "out"


@dataclass(frozen=True)
class WorkPoints(Action, type="points", title="The points cannot be moved"):
    """Sets a siding's points for the running line, or puts them back."""

    siding: Literal["slip", "catch"]
    position: Literal["set", "normal"]

    @property
    def step(self) -> str:
        return f"points {self.siding} {self.position}"


@dataclass(frozen=True)
class DeliverToken(Action, type="deliver_token", title="The token cannot be delivered"):
    """X hands the token to the driver, with a `memo` when there is no pouch."""

    train: TrainNumber
    token: TokenNumber
    token_class: TokenClass | None = None
    memo: Text | None = None


@dataclass(frozen=True)
class InsertToken(Action, type="insert_token", title="The token cannot be inserted"):
    """Puts the token that is out into this end's instrument."""

    token: TokenNumber
    token_class: TokenClass | None = None


# On the line


@dataclass(frozen=True)
class WorkSignal(Action, type="signal", title="The signal cannot be taken off"):
    """Takes a signal off or puts it on."""

    signal: Literal["lss", "reception"]
    position: Literal["on", "off"]

    @property
    def step(self) -> str:
        return f"signal {self.signal} {self.position}"

    @property
    def protective(self) -> bool:
        return self.position == "on"


@dataclass(frozen=True)
class LogEntry(Action, type="train_entered", title="The train cannot be logged as entered"):
    """X saw the train enter the section. `actual_time` is an earlier time for the register to show."""

    train: TrainNumber
    actual_time: datetime | None = None


@dataclass(frozen=True)
class LogStop(Action, type="train_stopped", title="The train cannot be logged as stopped"):
    """Y saw the train stop at the First Stop Signal."""

    train: TrainNumber


@dataclass(frozen=True)
class LogArrival(Action, type="train_arrived", title="The train cannot be logged as arrived"):
    """Y saw the train arrive, whole or not."""

    train: TrainNumber
    complete: bool
    actual_time: datetime | None = None


@dataclass(frozen=True)
class LogReturn(Action, type="train_returned", title="The train cannot be logged as returned"):
    """X saw the train come back, whole or not."""

    train: TrainNumber
    complete: bool
    actual_time: datetime | None = None


# When the instruments fail. On double line, `from` means only the line from that station.


@dataclass(frozen=True)
class Suspend(Action, type="suspend", title="Block working cannot be suspended"):
    """Suspends block working."""

    cause: Cause
    reason: Text
    from_: StationCode | None = None

    @property
    def protective(self) -> bool:
        return True


@dataclass(frozen=True)
class AgreeMeans(Action, type="agree_means", title="The means cannot be agreed"):
    """Offers or accepts the means by which Line Clear will be taken."""

    means: Means
    from_: StationCode | None = None


@dataclass(frozen=True)
class IssueTicket(Action, type="issue_ticket", title="The ticket cannot be issued"):
    """X gives the driver a Paper Line Clear Ticket."""

    train: TrainNumber
    lss_failed: bool = False


@dataclass(frozen=True)
class IssueAuthority(Action, type="issue_authority", title="The authority cannot be issued"):
    """Sends a relief train (T/A 602), material train (T/462) or machine (T/465) into a blocked section."""

    train: TrainNumber
    form: AuthorityForm
    reason: Text
    from_: StationCode | None = None


@dataclass(frozen=True)
class WithdrawTicket(Action, type="withdraw_ticket", title="The ticket cannot be withdrawn"):
    """X has collected the ticket or written authority from the driver."""

    train: TrainNumber


@dataclass(frozen=True)
class AccountForToken(Action, type="account_for_token", title="The token cannot be accounted for"):
    """Says what became of a token that cannot go into an instrument."""

    token: TokenNumber
    as_: Literal["secured", "damaged", "lost"]
    reason: Text | None = None


@dataclass(frozen=True)
class ReportArrival(Action, type="report_arrival", title="The arrival cannot be reported"):
    """While block working is suspended, Y reports that the train arrived complete."""

    GIVES_PN = "arrival"
    train: TrainNumber
    pn: Pn | None = None


@dataclass(frozen=True)
class ReportIrregularEntry(Action, type="report_irregular_entry", title="The entry cannot be reported"):
    """A train entered the section without authority."""

    train: TrainNumber
    from_: StationCode
    reason: Text

    @property
    def protective(self) -> bool:
        return True


@dataclass(frozen=True)
class ReportLineFree(Action, type="report_line_free", title="The line cannot be reported free"):
    """Once both ends say so, tickets may be issued again although the instruments are still suspended."""

    from_: StationCode | None = None


@dataclass(frozen=True)
class Certify(Action, type="certify", title="The instruments cannot be certified"):
    """The maintainer has tested the instruments and found them fit."""

    ROLES = ("maintainer",)
    reason: Text
    from_: StationCode | None = None


@dataclass(frozen=True)
class Resume(Action, type="resume", title="Block working cannot be resumed"):
    """This end's word that block working may resume."""

    from_: StationCode | None = None


# Maintenance


@dataclass(frozen=True)
class RecordTest(Action, type="record_test", title="The test cannot be recorded"):
    """Ends a test that began with the Testing signal. A failed one suspends block working."""

    ROLES = ("maintainer", "station_master")
    result: Literal["ok", "failed"]
    reason: Text


@dataclass(frozen=True)
class AddToken(Action, type="add_token", title="The token cannot be added"):
    """The maintainer puts a new, repaired or recovered token into the instrument at `to`."""

    ROLES = ("maintainer",)
    token: TokenNumber
    to: StationCode
    reason: Text


@dataclass(frozen=True)
class RemoveToken(Action, type="remove_token", title="The token cannot be removed"):
    """The maintainer takes a token out of use."""

    ROLES = ("maintainer",)
    token: TokenNumber
    as_: Literal["damaged", "lost", "withdrawn"]
    reason: Text


@dataclass(frozen=True)
class MoveTokens(Action, type="move_tokens", title="The tokens cannot be moved"):
    """The maintainer balances the instruments by carrying tokens to the one at `to`."""

    ROLES = ("maintainer",)
    tokens: Annotated[tuple[TokenNumber, ...], Limits(1, 200)]
    to: StationCode
    reason: Text


@dataclass(frozen=True)
class ReportAxleCounter(Action, type="report_axle_counter", title="The indication cannot be reported"):
    """The panel shows Line Occupied, and no train explains it."""

    reason: Text
    from_: StationCode | None = None

    @property
    def protective(self) -> bool:
        return True


@dataclass(frozen=True)
class VerifyClear(Action, type="verify_clear", title="The section cannot be verified clear"):
    """Before an axle counter reset, each end vouches with a Private Number that the last train is out."""

    GIVES_PN = "reset"
    pn: Pn | None = None
    from_: StationCode | None = None


# Shunting and blocks. `block` is needed only when two blocks in hand could be meant.


@dataclass(frozen=True)
class AskBlock(Action, type="ask_block", title="The block cannot be asked"):
    """Asks to obstruct the line. A line block takes both lines of a double line unless `from` names one."""

    kind: BlockKind
    reason: Text
    train: TrainNumber | None = None
    from_: StationCode | None = None


@dataclass(frozen=True)
class GrantBlock(Action, type="grant_block", title="The block cannot be granted"):
    """The other end agrees, with a Private Number."""

    GIVES_PN = "block"
    pn: Pn | None = None
    block: Serial | None = None


@dataclass(frozen=True)
class RefuseBlock(Action, type="refuse_block", title="The block cannot be refused"):
    """The other end declines."""

    reason: Text
    block: Serial | None = None


@dataclass(frozen=True)
class WithdrawBlock(Action, type="withdraw_block", title="The request cannot be withdrawn"):
    """The end that asked withdraws an unanswered request."""

    block: Serial | None = None


@dataclass(frozen=True)
class RepeatBlockPn(Action, type="repeat_block_pn", title="The Private Number cannot be repeated"):
    """Repeats the Private Number that granted a block or gave it back."""

    pn: Pn
    block: Serial | None = None


@dataclass(frozen=True)
class LogShuntEntry(Action, type="shunt_entered", title="The shunt cannot be logged as entered"):
    """The vehicles have gone into the section on form T/806."""

    block: Serial | None = None


@dataclass(frozen=True)
class LogShuntReturn(Action, type="shunt_returned", title="The shunt cannot be logged as returned"):
    """All the vehicles are back in the station."""

    block: Serial | None = None


@dataclass(frozen=True)
class GiveBackBlock(Action, type="give_back_block", title="The block cannot be given back"):
    """The end that asked reports the line clear again, with a Private Number."""

    GIVES_PN = "block_clear"
    pn: Pn | None = None
    block: Serial | None = None


@dataclass(frozen=True)
class ConfirmBlockClear(Action, type="confirm_block_clear", title="The message cannot be confirmed"):
    """On a double-line panel, the other end answers a finished shunt with its own Private Number."""

    GIVES_PN = "consent"
    pn: Pn | None = None
    block: Serial | None = None


# Level crossing gates


@dataclass(frozen=True)
class AskGate(Action, type="ask_gate", title="The gateman cannot be asked"):
    """Tells the gateman of this train, and asks for the gate to be closed."""

    train: TrainNumber
    gate: GateNumber


@dataclass(frozen=True)
class LogGateClosed(Action, type="gate_closed", title="The gate cannot be logged as closed"):
    """The gateman's Private Number, given once the gate is closed and locked for this train."""

    train: TrainNumber
    gate: GateNumber
    pn: Pn


@dataclass(frozen=True)
class LogGateOpened(Action, type="gate_opened", title="The gate cannot be logged as opened"):
    """The gate is open to the road again, so a train that has not left needs a new Private Number."""

    gate: GateNumber
    reason: Text | None = None

    @property
    def protective(self) -> bool:
        return True
