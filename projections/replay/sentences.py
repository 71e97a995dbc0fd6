"""A sentence for every fact.

`{name}` is one of the fact's fields, or `here` or `there` for the station that acted and the other end.
What stands in square brackets is left out where the fact has no value for it.
"""

from register.catalogue import facts as f
from register.kernel.event import Fact

SENTENCES: dict[type[Fact], str] = {
    f.ActionRefused: (
        "REFUSED: {here} tried {action}[, as action {batch_index} of a batch].[ Not recorded either: {unrecorded}.]"
    ),
    f.SectionOpened: "The section was opened: {layout}.",
    # By telephone
    f.LineClearAsked: (
        "{here} asked Line Clear for {train} ({category}[, {description}])[ by {means}]"
        "[, with the permission of Controller {controller}]."
    ),
    f.LineClearGiven: "{here} gave Line Clear for {train} with PN {pn}[ by {means}].",
    f.LineClearRefused: "Line Clear for {train} was refused: {reason}.",
    f.EnquiryWithdrawn: "{here} withdrew its enquiry for {train}.",
    f.PrivateNumberRepeated: "{here} repeated PN {pn}, given for {purpose}[ of {train}].",
    f.TokenNumberRepeated: "{here} repeated the number of token {token} for {train}.",
    f.CancellationAsked: "{here} asked to cancel Line Clear for {train}, with PN {pn}: {reason}.",
    f.PushBackAdvised: "{here} advised that {train} is pushing back: {reason}.",
    f.ReturnReported: "{here} reported {train} back complete, with PN {pn}.",
    f.ConsentGiven: "{here} thereby consented to close the line for {train}.",
    f.PanelConsentGiven: "{here} consented to close the line for {train}, with PN {pn}.",
    f.TimeAdvised: "{here} advised {there} of the {of} of {train}.",
    f.NoteMade: "{here} made a note{red}: {text}.",
    # On the instrument
    f.BellSignalSent: "{here} sent {code}[ for {train}][: {reason}].",
    f.BellSignalAcknowledged: "{here} acknowledged {code}[ for {train}].",
    f.BellSignalLapsed: "{code} from {sender}, never answered, {why}.",
    f.HandleTurned: "{here} turned its handle to {position}[, with the galvanometer to the {galvanometer}].",
    f.ButtonPressed: "{here} pressed {button}[ for the {arrow} arrow][ for {train}][ for {lines}].",
    f.SwitchTurned: "{here} turned {switch} to {position}.",
    f.KeyMoved: "{here} {moved} the {key} {position}[: {reason}].",
    f.PointsWorked: "{here}'s {siding} siding points are now {position}.",
    f.LineClearObtained: "The instruments show Line Clear for {train}.",
    f.CounterStepped: "The {counter} counter at {station} stepped to {reading}.",
    f.TimeReleaseStarted: "The time release for {train} started, to end at {ends_at}.",
    f.LineClosed: "The line closed for {train}: {outcome}.{ticket_due}",
    # Tokens
    f.TokenDrawn: "Token {token} (class {token_class}) came out for {train}, leaving {balance}.",
    f.TokenDelivered: "{here} handed token {token} to the driver of {train}[, with the memo {memo}].",
    f.TokenInserted: "{here} inserted token {token}[ of {train}], making {balance}.",
    f.TokenAccountedFor: "{here} accounted for token {token}[ of {train}] as {status}[: {reason}].",
    f.TokenAdded: "{here} added token {token} at {station}, making {balance}: {reason}.",
    f.TokenRemoved: "{here} removed token {token} as {status}[ from {station}, leaving {balance}]: {reason}.",
    f.TokensMoved: "{here} moved tokens {tokens} to {station}, making {balance}: {reason}.",
    # On the line
    f.SignalWorked: "{here} {moved} its {signal} {position}[ for {train}].",
    f.TrainEntered: "{train} entered the section from {here}[; its actual time is given as {actual_time}].",
    f.TrainStopped: "{train} stopped at {here}'s First Stop Signal.",
    f.TrainArrived: "{train} arrived {complete} at {here}[; its actual time is given as {actual_time}].",
    f.TrainReturned: "{train} came back {complete} to {here}[; its actual time is given as {actual_time}].",
    # Emergencies
    f.SectionObstructed: "The section is obstructed.",
    f.TrainWarningRaised: "{there} is to stop and examine the train[, {train}].",
    f.DangerLifted: "That ends {code} from {sender}.",
    f.LineClearVoided: "The unused Line Clear for {train} is void, and must be cancelled.",
    f.IrregularEntryReported: "{here} reported that {train} entered from {sender} WITHOUT AUTHORITY: {reason}.",
    # Failure working
    f.BlockWorkingSuspended: "{here} suspended block working on {lines} for {cause}: {reason}.{needs_certificate}",
    f.MeansOffered: "{here} offered to work {lines} by {means}.[ Last trains: {last_trains}.]",
    f.MeansAgreed: "{here} agreed to work {lines} by {means}.[ Last trains: {last_trains}.]",
    f.TicketIssued: "{here} issued Paper Line Clear Ticket {ticket} ({form}) to {train}, bearing PN {pn}{lss_failed}.",
    f.AuthorityIssued: "{here} issued authority {serial} ({form}) to {train} ({category}) for {line}: {reason}.",
    f.TicketWithdrawn: "{here} took back ticket or authority {ticket} from the driver of {train}.",
    f.ArrivalReported: "{here} reported that {train} arrived complete, with PN {pn}.",
    f.LineReportedFree: "{here} reported {lines} free.",
    f.SuspensionEased: "Trains may use {lines} again, though block working is still suspended.",
    f.InstrumentsCertified: "{here} certified the instruments for {lines}: {reason}.",
    f.ResumptionAgreed: "{here} agreed to resume block working on {lines}.",
    f.BlockWorkingResumed: "Block working on {lines} resumed, with both instruments at Line Closed.",
    # Maintenance
    f.InstrumentsTested: "{here} recorded the instrument test as {result}: {reason}.",
    f.AxleCounterFaultReported: "{here} reported {lines} shown occupied with no train to explain it: {reason}.",
    f.SectionVerifiedClear: "{here} verified {lines} clear[ behind {last_train}], with PN {pn}.",
    f.AxleCounterReset: "The axle counter for {lines} was reset.",
    # Shunting and blocks
    f.BlockAsked: "{here} asked for {kind} on {lines}[ for {train}]: {reason}.",
    f.BlockGranted: "{here} granted the {kind}, with PN {pn}.",
    f.ShuntEntered: "Vehicles entered the section from {here} for the {kind}.",
    f.ShuntReturned: "All the vehicles of the {kind} are back at {here}.",
    f.BlockGivenBack: "{here} gave the line back after the {kind}, with PN {pn}.",
    f.BlockClearConfirmed: "{here} confirmed the line clear after the {kind}, with PN {pn}.",
    f.BlockEnded: "The {kind} ended: {outcome}[, {reason}].",
    # Level crossing gates
    f.GateAsked: "{here} asked the gateman at {gate} to close the gate for {train}.",
    f.GateClosed: "The gateman at {gate} gave {here} PN {pn}: the gate is closed for {train}.",
    f.GateOpened: "{here} logged gate {gate} as open to the road[: {reason}].",
    # The register itself
    f.DutyChanged: (
        "{incoming_name} ({incoming}) {how} {station}, on duty from {since}[, relieving {outgoing_name} ({outgoing})]"
        "[: {reason}].[ Instrument test: {instrument_test}.][ Counters: {counters}.][ Tokens: {token_balance}.]"
        "[ Last PN: {last_pn}.][ In hand: {trains_in_hand}.][ Open blocks: {open_blocks}.]"
    ),
    f.EntryCorrected: "{here} corrected entry {entry}, of {entry_filed_at}: {correction}",
    f.RegisterSigned: "{name} ({role}) signed {station}'s register for {day}[: {remark}].",
    f.InspectionRemarkMade: "{name} ({role}) remarked on {station}'s register for {day}: {text}.",
    # A station's own record
    f.StationOpened: "The station was opened as {name}[ ({local_name})].",
    f.SectionAttached: "Section {section} was attached to the station.",
    f.SignedOn: "{staff} signed on at {here}.",
    f.HandoverOffered: "Charge of {here} was offered to {to}[, with {occupied_by} in hand][: {reason}].",
    f.ChargeTaken: "{staff} took charge of {here}. Instrument test: {instrument_test}[ on {failed_sections}].",
    f.StationMasterRelieved: "A supervisor put {to} on duty at {here}[ in place of {outgoing}]: {reason}.",
    f.PrivateNumberGiven: "PN {pn}, {sheet}, was used on {section} for {purpose}[ of {train}].",
    f.PrivateNumberSkipped: "PN {pn}, {sheet}, was cancelled as the same as the last.",
    # A member of staff's
    f.StaffEnrolled: "{name} ({id}) joined as {role}[ at {stations}][, competent until {competency_expires}].",
    f.StaffRecordAmended: "The staff record was amended[: at {stations}][, competent until {competency_expires}].",
    f.SignInTokenIssued: "A new sign-in token was issued.",
    f.SignInTokenRevoked: "The sign-in token was revoked.",
}

# How a field's values read, where that is not as they are stored.
READINGS: dict[str, dict[object, str]] = {
    "complete": {True: "complete", False: "INCOMPLETE"},
    "red": {True: " in red", False: ""},
    "ticket_due": {True: " The next train must carry a ticket.", False: ""},
    "needs_certificate": {True: " Resuming needs the maintainer's certificate.", False: ""},
    "lss_failed": {True: ", as the Last Stop Signal has failed", False: ""},
    "why": {"given_in_error": "was voided", "superseded": "was superseded", "overtaken": "lapsed"},
    "how": {
        "in_charge": "is in charge of",
        "sign_on": "signed on at",
        "take_over": "took over",
        "relieved": "was put by a supervisor in charge of",
    },
    "purpose": {
        "line_clear": "the Line Clear",
        "cancellation": "the cancellation",
        "return": "the return",
        "arrival": "the arrival",
        "consent": "the consent",
        "block": "the block",
        "block_clear": "the end of the block",
        "reset": "the axle counter reset",
    },
}
