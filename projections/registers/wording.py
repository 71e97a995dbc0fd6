"""The register's words for each fact. A fact with no words has a column, or is not one that paper would show."""

from collections.abc import Callable, Iterable
from typing import Any

from projections.registers.entries import Entry
from projections.registers.recall import recall
from projections.registers.rows import Kind, clock
from projections.registers.scope import Scope
from register.catalogue import facts as f
from register.kernel.event import Fact
from register.kernel.vocabulary import BELL_NAMES, BLOCK_NAMES, PART_NAMES
from register.section.model.facts import lines_of
from register.section.model.state import PastTrain

MEANS = {
    "block_phone": "block telephone",
    "station_phone": "station telephone",
    "railway_phone": "railway telephone",
    "control_phone": "control telephone",
    "vhf": "VHF",
}
_ROUTINE_KEYS = ("sm", "lss_control")

# Each is filled in from the fact's fields, with `by` for who acted and `on` for the line concerned.
_WORDS: dict[type[Fact], str] = {
    f.LineClearRefused: "Line Clear refused",
    f.EnquiryWithdrawn: "Enquiry withdrawn by {by}",
    f.TokenNumberRepeated: "Token {token} repeated by {by}",
    f.CancellationAsked: "Cancellation asked by {by}",
    f.PushBackAdvised: "Push back advised by {by}",
    f.ReturnReported: "Return reported by {by}",
    f.ConsentGiven: "Consent given by {by}",
    f.PanelConsentGiven: "Consent given by {by}",
    f.TimeAdvised: "Time of {of} advised by {by}",
    f.NoteMade: "Note by {author}, {station}",
    f.PointsWorked: "Points of the {siding} siding {position} at {by}",
    f.CounterStepped: "Counter {counter} at {station} stepped to {reading}",
    f.TokenAccountedFor: "Token {token} declared {status} by {by}",
    f.TokenAdded: "Token {token} added at {station} by {by}, balance {balance}",
    f.TrainStopped: "Stopped at the First Stop Signal of {by}",
    f.LineClearVoided: "Line Clear void",
    f.IrregularEntryReported: "Entered from {sender} without authority, reported by {by}",
    f.BlockWorkingSuspended: "Block working suspended{on} by {by} ({cause})",
    f.MeansOffered: "{by} offered to work{on} by {means}. {last_trains}",
    f.MeansAgreed: "{by} agreed to work{on} by {means}. {last_trains}",
    f.AuthorityIssued: "Written authority {form} No. {serial} issued by {by}",
    f.TicketWithdrawn: "Ticket or authority No. {ticket} collected from the driver",
    f.ArrivalReported: "Arrival reported by {by}",
    f.LineReportedFree: "Line reported free{on} by {by}",
    f.SuspensionEased: "The line is no longer blocked{on}; block working stays suspended",
    f.InstrumentsCertified: "Instruments certified{on} by {by}",
    f.ResumptionAgreed: "{by} agreed to resume block working{on}",
    f.BlockWorkingResumed: "Block working resumed{on}",
    f.InstrumentsTested: "Instruments tested by {by}, result {result}",
    f.AxleCounterFaultReported: "Line shown occupied{on} with no train in it, reported by {by}",
    f.AxleCounterReset: "Axle counter reset{on} by {by}",
    f.BlockAsked: "{by} asked for {kind}{on}",
    f.ShuntEntered: "Shunt entered on form T/806",
    f.ShuntReturned: "Shunt back complete",
    f.BlockGivenBack: "Given back by {by}",
    f.BlockClearConfirmed: "Confirmed clear by {by}",
    f.GateAsked: "Gate {gate} told by {by}",
    f.GateClosed: "Gate {gate} closed, gateman’s PN {pn}",
    f.GateOpened: "Gate {gate} opened to the road, logged by {by}",
}

# Those that depend on more than the fields. They return a template too, or nothing.
_WORDS_IF: dict[type[Fact], Callable[[Any, Entry, Scope], str | None]] = {
    f.LineClearAsked: lambda x, e, s: ", ".join(
        filter(None, [x.means and "Asked by {means}", x.controller and "Permitted by Controller {controller}"])
    ),
    f.KeyMoved: lambda x, e, s: "{key} {position} at {by}" if e.said.value or x.key not in _ROUTINE_KEYS else None,
    f.ButtonPressed: lambda x, e, s: "Reset co-operation{on} by {by}" if x.button == "reset_coop" else None,
    f.TimeReleaseStarted: lambda x, e, s: f"Time release until {clock(s.period.minute(x.ends_at), e.day)}",
    f.LineClosed: lambda x, e, s: "The next train needs a ticket" if x.ticket_due else None,
    f.TokenDelivered: lambda x, e, s: "Token {token} delivered with a memo" if e.said.value else None,
    f.TokenInserted: lambda x, e, s: (
        None if e.before.movement(x.row) else "Token {token} inserted at {by}, balance {balance}"
    ),
    f.TokenRemoved: lambda x, e, s: (
        "Token {token} removed as {status} by {by}" + (", balance {balance} at {station}" if x.station else "")
    ),
    f.TokensMoved: lambda x, e, s: f"Tokens {listed(x.tokens)} moved to {{station}} by {{by}}, balance {{balance}}",
    f.TrainArrived: lambda x, e, s: None if x.complete else "Arrived incomplete",
    f.TrainReturned: lambda x, e, s: "Back at {by} " + ("complete" if x.complete else "incomplete"),
    f.DangerLifted: lambda x, e, s: f"{BELL_NAMES[x.code]} from {{sender}} lifted",
    f.TicketIssued: lambda x, e, s: (
        "Ticket {form} No. {ticket} issued" + (", Last Stop Signal failed" if x.lss_failed else "")
    ),
    f.SectionVerifiedClear: lambda x, e, s: (
        "Section verified clear{on} by {by}" + (" behind {last_train}" if x.last_train else "")
    ),
    f.BlockEnded: lambda x, e, s: None if x.outcome == "completed" else "Request {outcome} by {by}",
}

# The kind of row that a fact makes when it belongs to no train or block. Any other is an occurrence.
KINDS: dict[type[Fact], Kind] = {
    f.NoteMade: "note",
    **dict.fromkeys((f.TokenInserted, f.TokenAccountedFor, f.TokenAdded, f.TokenRemoved, f.TokensMoved), "tokens"),
    **dict.fromkeys((f.BlockWorkingSuspended, f.MeansOffered, f.MeansAgreed, f.LineReportedFree), "failure"),
    **dict.fromkeys((f.SuspensionEased, f.InstrumentsCertified, f.ResumptionAgreed, f.BlockWorkingResumed), "failure"),
    **dict.fromkeys((f.AxleCounterFaultReported, f.SectionVerifiedClear, f.AxleCounterReset), "failure"),
}


def words_for(entry: Entry, scope: Scope) -> str | None:
    fact = entry.fact
    choose = _WORDS_IF.get(type(fact))
    template = choose(fact, entry, scope) if choose else _WORDS.get(type(fact))
    if not template:
        return None
    words = template.format_map(_fields(entry, scope))
    return words[0].upper() + words[1:]


def _fields(entry: Entry, scope: Scope) -> dict[str, Any]:
    own = vars(entry.fact)
    line = line_of(entry, scope)
    fields = {"station": entry.station} | own
    fields |= {"by": entry.station or entry.author, "author": entry.author}
    fields["on"] = f" on the {line.title()} line" if line else ""
    for name, names in (("means", MEANS), ("kind", BLOCK_NAMES), ("key", PART_NAMES)):
        if own.get(name):
            fields[name] = names[own[name]]
    if "cause" in own:
        fields["cause"] = plain(own["cause"])
    if "counter" in own:
        fields["counter"] = counter_name(own["counter"])
    if "last_trains" in own:
        trains = "; ".join(_past_train(past, entry) for past in own["last_trains"])
        fields["last_trains"] = f"Last trains: {trains or 'none'}"
    return fields


def _past_train(past: PastTrain, entry: Entry) -> str:
    train, left, came_out = recall(past, entry)
    parts = [f"{train} from {past.sender}"]
    parts += [f"PN {past.pn}"] if past.pn else []
    parts += [f"left {clock(left, entry.day)}"] if left else []
    return listed([*parts, f"{'returned' if past.returned else 'arrived'} {clock(came_out, entry.day)}"])


def line_of(entry: Entry, scope: Scope) -> str | None:
    """The one line of a double line that the entry concerns, if it is only one."""
    lines: tuple[str, ...] = lines_of(entry.fact)
    return scope.line_name(lines[0]) if scope.layout.double_line and len(lines) == 1 else None


def plain(code: str) -> str:
    return code.replace("_", " ")


def counter_name(counter: str) -> str:
    return plain(counter).capitalize()


def counter_readings(counters: Iterable[tuple[str, int]]) -> str:
    return listed(f"{counter_name(name)} = {reading}" for name, reading in counters)


def listed(items: Iterable[object]) -> str:
    return ", ".join(map(str, items))
