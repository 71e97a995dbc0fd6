"""Every command. One that is not listed here cannot be sent."""

from keyword import iskeyword
from typing import Any

import msgspec

from register.section.authorities.commands import AcknowledgeRelief, AdviseRelief, IssueAuthority, IssueMachineOrder
from register.section.axle_counters.commands import ReportAxleCounter, VerifyClear
from register.section.bells.commands import Acknowledge, SendBell
from register.section.blocks.commands import (
    AskBlock,
    ConfirmBlockClear,
    GiveBackBlock,
    GrantBlock,
    LogShuntEntry,
    LogShuntReturn,
    RefuseBlock,
    RepeatBlockPn,
    WithdrawBlock,
)
from register.section.cancellation.commands import AdvisePushBack, AskCancellation, Consent, ReportReturn
from register.section.cautions.commands import (
    AcknowledgeCaution,
    AdviseNoticeStation,
    CancelCaution,
    ImposeCaution,
    IssueCautionOrder,
)
from register.section.controls.commands import MoveKey, PressButton, ReadCounter, TurnHandle, TurnSwitch
from register.section.emergencies.commands import AcceptTrain, OpenUnderCaution, ReportIrregularEntry, VouchForPortion
from register.section.entries.commands import Correct, Note, Retract
from register.section.failure.commands import AgreeMeans, Certify, RecordTest, ReportLineFree, Resume, Suspend
from register.section.gates.commands import AskGate, LogGateClosed, LogGateOpened, LogGateRestored, ReportGateFailure
from register.section.heard.commands import Confirm, Dispute
from register.section.interruption.commands import ReportCommunicationRestored, ReportTotalInterruption
from register.section.line_clear.commands import AskLineClear, GiveLineClear, RefuseLineClear, WithdrawEnquiry
from register.section.model.commands import Action
from register.section.private_numbers.commands import RepeatPn
from register.section.running.commands import AdviseTime, LogArrival, LogEntry, LogReturn, LogStop, WorkSignal
from register.section.running_lines.commands import AuthoriseDeparture, AuthoriseReception
from register.section.sidings.commands import WorkPoints
from register.section.single_line.commands import AcceptSingleLine, EndSingleLine, ProposeSingleLine
from register.section.tickets.commands import IssueTicket, ReportArrival, WithdrawTicket
from register.section.tokens.commands import (
    AccountForToken,
    AddToken,
    CountTokens,
    DeliverToken,
    InsertToken,
    MoveTokens,
    RemoveToken,
    RepeatToken,
)
from register.station.commands import StationAction
from register.station.duty.commands import DutyAction, HandOver, Relieve, SignOn, TakeOver
from register.station.restrictions.commands import (
    AcceptDisconnection,
    AcceptReconnection,
    BlockLine,
    ClearLine,
    DeclineDisconnection,
    OfferDisconnection,
    OfferReconnection,
    ReportDefect,
)
from register.station.running_lines.commands import PlaceTrain, RemoveTrain

_LISTED = [each for each in list(vars().values()) if isinstance(each, type) and "TYPE" in vars(each)]
ACTIONS = {each.TYPE: each for each in _LISTED if issubclass(each, Action)}
DUTY_ACTIONS = {each.TYPE: each for each in _LISTED if issubclass(each, DutyAction)}
STATION_ACTIONS = {each.TYPE: each for each in _LISTED if issubclass(each, StationAction)}


def action_from(asked: dict[str, Any]) -> Action:
    """The action whose `as_json` that was."""
    kind = ACTIONS[asked["type"]]
    return msgspec.convert({name + "_" * iskeyword(name): value for name, value in asked.items()}, kind)
