"""Writing a train's or a block's entries into its row."""

from projections.reading.secrecy import may_see_given
from projections.registers.entries import Entry
from projections.registers.remarks import line_of, words_for
from projections.registers.rows import Number, Passage, Remark, Row
from projections.registers.scope import Scope
from projections.wording.times import clock
from register.catalogue import facts as f
from register.kernel.event import Fact
from register.kernel.message import say

RED_CATEGORIES = ("material", "trolley", "relief", "testing")
_RED_FACTS = (
    f.IrregularEntryReported,
    f.LineClearVoided,
    f.TicketIssued,
    f.TrainWarningRaised,
    f.TokenAccountedFor,
    f.CautionOrderIssued,
    f.AuthorityIssued,
    f.ReceptionAuthorised,
    f.DepartureAuthorised,
    f.GearPassed,
)
BALANCE = say("Token balance {balance}")
_COLUMNS: dict[type[Fact], str] = {
    f.LineClearAsked: "asked",
    f.BlockAsked: "asked",
    f.TrainAccepted: "line_clear",
    f.LineClearGiven: "line_clear",
    f.BlockGranted: "line_clear",
    f.LineClearObtained: "obtained",
    f.TrainEntered: "entered",
    f.ShuntEntered: "entered",
    f.IrregularEntryReported: "entered",
    f.TrainArrived: "arrived",
    f.TrainReturned: "returned",
    f.ShuntReturned: "returned",
    f.LineClearRefused: "closed",
    f.EnquiryWithdrawn: "closed",
    f.LineClosed: "closed",
    f.BlockEnded: "closed",
}


def opened(entry: Entry, scope: Scope) -> Passage:
    """The row that this entry begins."""
    movement, block = entry.after.movement(entry.row), entry.after.block(entry.row)
    held = movement or block
    assert held is not None
    row = Passage(
        "train" if movement else "block",
        entry.day,
        entry.time,
        id=held.id,
        sender=held.sender,
        receiver=held.receiver,
        train=entry.train,
        description=entry.description,
    )
    if movement:
        row.note_strikes(entry.category)
        row.category, row.line = entry.category.value, scope.line_name(movement.line)
        row.red, row.basis = row.category in RED_CATEGORIES, movement.basis
        if movement.line != movement.sender and movement.basis != "irregular":
            row.remarks.append(Remark(say("Wrong line")))
    elif block:
        row.category, row.line, row.red = block.kind, line_of(entry, scope), True
    row.note_strikes(row.description)
    return row.begin(entry)


def write(row: Passage, entry: Entry, scope: Scope) -> None:
    fact = entry.fact
    row.cite(entry)
    row.red = row.red or isinstance(fact, _RED_FACTS)
    if entry.corrections.renumber(entry.row):
        row.train = entry.train
        row.note_strikes(row.train)
    if (column := _COLUMNS.get(type(fact))) and not _is_incomplete(fact):
        row.times.setdefault(column, entry.time)
    if number := number_given(entry, scope):
        row.numbers.append(number)
    if words := words_for(entry, scope):
        row.remarks.append(Remark(words, entry.time, entry.said, number))
    _fill(row, entry, scope)
    explain_time(row, entry, scope)


def _is_incomplete(fact: Fact) -> bool:
    return isinstance(fact, f.TrainArrived | f.TrainReturned) and not fact.complete


def _fill(row: Passage, entry: Entry, scope: Scope) -> None:
    match fact := entry.fact:
        case f.PrivateNumberRepeated():
            for number in [number for number in row.numbers if number.purpose == fact.purpose][-1:]:
                number.pn, number.repeated = fact.pn, number.repeated or entry.time
        case f.TokenRead():
            row.token = fact.token
        case f.TokenDrawn() | f.TokenInserted():
            row.token = fact.token or row.token
            if entry.station == scope.station and entry.before.movement(fact.row) and fact.token:
                others = [remark for remark in row.remarks if remark.lead.key != BALANCE.key]
                row.remarks = [*others, Remark(BALANCE.given(balance=len(entry.after.end(scope.station).tokens)))]
        case f.TicketIssued():
            row.ticket, row.form = fact.ticket, fact.form
        case f.AuthorityIssued():
            row.ticket, row.form = fact.serial, fact.form
        case f.ReceivedOnLine():
            row.running_line = fact.line if entry.station == scope.station else row.running_line
            row.red = row.red or fact.obstructed_by is not None
        case f.IrregularEntryReported(wrong_line=True):
            row.line = scope.line_name(row.receiver)
        case f.ArrivalDenied():
            row.outcome, row.red = "open", True
            row.times = {
                name: time for name, time in row.times.items() if name not in ("arrived", "returned", "closed")
            }
        case f.LineClosed() | f.BlockEnded():
            row.outcome = fact.outcome
        case f.LineClearRefused():
            row.outcome = "refused"
        case f.EnquiryWithdrawn():
            row.outcome = "withdrawn"


def redden(rows: dict[int | None, Passage], entry: Entry) -> None:
    """Every train in hand during a suspension, an obstruction or single line working is in red."""
    if entry.after.suspensions or entry.after.obstructions or entry.after.single_line:
        everywhere = entry.after.obstructions or entry.after.shared_line
        for movement in (*entry.before.movements, *entry.after.movements):
            if movement.id in rows and (everywhere or entry.after.suspension(movement.line)):
                rows[movement.id].red = True


def number_given(entry: Entry, scope: Scope) -> Number | None:
    fact = entry.fact
    if not isinstance(fact, f.GivesPn):
        return None
    return Number(
        fact.PURPOSE, entry.station, entry.time, fact.pn if may_see_given(scope.viewer, entry.event) else None
    )


def explain_time(row: Row, entry: Entry, scope: Scope) -> None:
    """Where the time shown is not the time of logging, the register keeps both."""
    if not entry.flags or isinstance(entry.fact, f.AccountGiven):
        return
    event, minute = entry.event, scope.period.minute
    if "actual_time" in entry.flags:
        logged = clock(minute(event.at), row.day)
        row.remarks.append(Remark(say("is the actual time; logged {logged}", logged=logged), entry.time))
    if event.mistimed and not event.follows:
        stated, recorded = event.at.isoformat(" ", "seconds"), clock(minute(event.recorded_at), row.day)
        words = say("The time stated, {stated}, is out of range; recorded {recorded}", stated=stated, recorded=recorded)
        row.remarks.append(Remark(words))
