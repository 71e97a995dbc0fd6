"""Every fact. One that is not listed here cannot be read back, so it is never stored."""

from register.kernel.event import ActionRefused, Fact
from register.restores import RestoreDeclared
from register.reviews import FindingReviewed
from register.section.authorities.facts import AuthorityIssued, ReliefAcknowledged, ReliefAdvised
from register.section.axle_counters.facts import AxleCounterFaultReported, AxleCounterReset, SectionVerifiedClear
from register.section.bells.facts import BellSignalAcknowledged, BellSignalLapsed, BellSignalSent
from register.section.blocks.facts import (
    BlockAsked,
    BlockClearConfirmed,
    BlockEnded,
    BlockFact,
    BlockGivenBack,
    BlockGranted,
    ShuntEntered,
    ShuntReturned,
)
from register.section.cancellation.facts import (
    CancellationAsked,
    ConsentGiven,
    PanelConsentGiven,
    PushBackAdvised,
    ReturnReported,
    TimeReleaseStarted,
)
from register.section.cautions.facts import (
    CautionAcknowledged,
    CautionCancelled,
    CautionEnded,
    CautionImposed,
    CautionOrderIssued,
    CautionsRenumbered,
    NoticeStationAdvised,
)
from register.section.controls.facts import (
    ButtonPressed,
    CounterRead,
    CounterStepped,
    HandleTurned,
    KeyMoved,
    SwitchTurned,
)
from register.section.emergencies.facts import (
    DangerLifted,
    IrregularEntryReported,
    OpenedUnderCaution,
    PortionVouchedFor,
    SectionObstructed,
    TrainAccepted,
    TrainWarningRaised,
)
from register.section.entries.facts import (
    DutyChanged,
    EntryCorrected,
    EntryRetracted,
    InspectionRemarkMade,
    NoteMade,
    PrintedFormUsed,
    RegisterSigned,
    SectionRestated,
)
from register.section.failure.facts import (
    BlockWorkingResumed,
    BlockWorkingSuspended,
    InstrumentsCertified,
    InstrumentsTested,
    LineReportedFree,
    MeansAgreed,
    MeansOffered,
    ResumptionAgreed,
    SuspensionEased,
)
from register.section.gates.facts import GateAsked, GateClosed, GateFailureReported, GateOpened, GateRestored
from register.section.heard.facts import (
    AccountGiven,
    ArrivalDenied,
    EntryUnreconciled,
    PaperRegisterSet,
    StepsConfirmed,
    StepsDisputed,
)
from register.section.interruption.facts import CommunicationRestored, RestorationReported, TotalInterruptionReported
from register.section.line_clear.facts import (
    EnquiryWithdrawn,
    LineClearAsked,
    LineClearGiven,
    LineClearObtained,
    LineClearRefused,
    LineClearVoided,
    LineClosed,
)
from register.section.model.facts import SectionAmended, SectionOpened
from register.section.private_numbers.facts import GivesPn, PrivateNumberRepeated
from register.section.running.facts import (
    GuardVouched,
    SignalWorked,
    TimeAdvised,
    TrainArrived,
    TrainEntered,
    TrainReturned,
    TrainStopped,
)
from register.section.running_lines.facts import (
    DepartureAuthorised,
    DriverAdvised,
    GearPassed,
    LineSet,
    ReceivedOnLine,
    ReceptionAuthorised,
)
from register.section.sidings.facts import PointsWorked
from register.section.single_line.facts import (
    SingleLineAccepted,
    SingleLineEndAgreed,
    SingleLineEnded,
    SingleLineProposed,
)
from register.section.tickets.facts import ArrivalReported, TicketIssued, TicketWithdrawn
from register.section.tokens.facts import (
    TokenAccountedFor,
    TokenAdded,
    TokenDelivered,
    TokenDrawn,
    TokenInserted,
    TokenNumberRepeated,
    TokenRead,
    TokenRemoved,
    TokensCounted,
    TokensMoved,
)
from register.staff import (
    EnrolmentCodeIssued,
    PasswordRemoved,
    PasswordSet,
    SessionsEnded,
    SignInTokenIssued,
    SignInTokenRevoked,
    StaffEnrolled,
    StaffRecordAmended,
)
from register.station.duty.facts import ChargeTaken, HandoverOffered, SignedOn, StationMasterRelieved
from register.station.private_numbers import PrivateNumberGiven, PrivateNumberSkipped
from register.station.restrictions.facts import (
    DefectReported,
    DisconnectionAccepted,
    DisconnectionDeclined,
    DisconnectionOffered,
    ReconnectionAccepted,
    ReconnectionOffered,
    RestrictionMerged,
    RunningLineBlocked,
    RunningLineCleared,
)
from register.station.running_lines.facts import PassageAmended, TrainCameIn, TrainPlaced, TrainRemoved, TrainWentOut
from register.station.state import SectionAttached, StationAmended, StationOpened

_LISTED = [each for each in list(vars().values()) if isinstance(each, type) and "TOPIC" in vars(each)]
FACTS = {each.TOPIC: each for each in _LISTED if issubclass(each, Fact)}
