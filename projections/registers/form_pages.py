"""Laying out forms, one to a page. The layout is ours."""

from collections.abc import Iterator

from projections.printing.pages import Heading
from projections.printing.pen import BLACK, BLUE
from projections.printing.tables import Band, Cell, Column, Table, Text
from projections.registers.form_particulars import Particulars, when
from projections.registers.forms import MESSAGES, PAST_A_SIGNAL, TITLES, Form
from projections.registers.notices import NOTICE, Notice
from projections.registers.paperwork import correction_note, section_heading
from projections.registers.scope import Scope, full_name
from register.catalogue import facts as f
from register.kernel.message import Message, Words, say

LEGEND = say("Part of a minute counts as a whole one.")
_COLUMNS = (Column("", 30, "left"), Column("", 70, "left"))


def form_tables(scope: Scope, forms: list[Form], notices: list[Notice]) -> Iterator[Table]:
    if not (forms or notices):
        nothing = Band(across=[Text(say("No form was made out."))])
        yield Table(section_heading(say("Forms"), scope), _COLUMNS, [nothing], 10)
    for form in forms:
        copies = [say("Station record")] if form.form in MESSAGES else [say("Driver’s copy"), say("Station record")]
        yield from (_table(scope, form, copy) for copy in copies)
    for notice in notices:
        yield from (_notice_table(scope, notice, copy) for copy in (say("Maintainer’s copy"), say("Station record")))


def _notice_table(scope: Scope, notice: Notice, copy: Message) -> Table:
    bands = [Band([[Text(label)], _cell(value)]) for label, value in notice.particulars() if value]
    signers = (say("Maintainer’s signature"), say("Station Master’s signature"))
    bands += [Band([[Text(label)], []], least_lines=3) for label in signers]
    station = full_name(scope.period.record.station_at(scope.station, notice.steps[0].filed_at))
    heading = Heading(
        notice.title, station, copy, say("Form {form}", form=NOTICE), say("No. {serial}", serial=notice.serial)
    )
    return Table(heading, _COLUMNS, [Band(across=[Text(notice.standing)], red=True), *bands], 10)


def _table(scope: Scope, form: Form, copy: Message) -> Table:
    row = form.dossier.row
    bands = [Band([[Text(label)], _cell(value)]) for label, value in Particulars(scope, form) if value]
    bands += [Band(across=[correction_note(strike, row.day)]) for strike in row.corrections]
    signers = [say("Station Master’s signature")]
    if form.form not in MESSAGES:
        signers += [say("Station stamp"), say("Driver’s signature, date and time")]
    if form.is_order or form.form == "T/D 602":
        signers.append(say("Guard’s signature"))
    bands += [Band([[Text(label)], []], least_lines=3 if len(signers) < 4 else 2) for label in signers]
    heading = Heading(
        TITLES[form.form],
        full_name(scope.period.station(scope.station, form.written.event.filed_at)),
        say("{copy} · block section {section}", copy=copy, section=scope.layout.id),
        say("Form {form}", form=form.form),
        say("No. {serial}", serial=form.serial),
        BLUE if isinstance(form.written.fact, f.TicketIssued) else BLACK,
    )
    spent = [Band(across=[Text(words)], red=True)] if (words := _no_longer_good(form)) else []
    return Table(heading, _COLUMNS, [*spent, *bands], 10)


def _no_longer_good(form: Form) -> Message | None:
    """A copy printed afterwards must not pass for a live authority."""
    row, undone = form.dossier.row, form.dossier.find(f.LineClearVoided, f.CancellationAsked)
    if form.withdrawn:
        return say("CANCELLED. Collected from the driver at {time}.", time=when(form.withdrawn))
    if undone and "entered" not in row.times:
        return say("CANCELLED. The Line Clear has not been good since {time}.", time=when(undone.time))
    if isinstance(form.written.fact, PAST_A_SIGNAL) and (used := _used(form)):
        return used
    for later in form.later if form.is_order else ():
        if isinstance(later.fact, f.CautionOrderIssued):
            return say(
                "REPLACED by caution order No. {serial} at {time}.", serial=later.fact.serial, time=when(later.time)
            )
    out = row.times.get("arrived") or row.times.get("returned") or row.times.get("closed")
    if out and form.form not in MESSAGES:
        return say("SPENT. The movement ended at {time}. This copy is no authority to proceed.", time=when(out))
    return None


def _used(form: Form) -> Message | None:
    """An authority to pass a station's signal is good for one movement."""
    leaving = isinstance(form.written.fact, f.DepartureAuthorised)
    for later in (each for each in form.later if each.station == form.written.station):
        if isinstance(later.fact, f.TrainEntered if leaving else (f.TrainArrived, f.TrainReturned)):
            return say(
                "SPENT. The train passed the signal by {time}. This copy is no authority.", time=when(later.time)
            )
        if type(later.fact) is type(form.written.fact):
            return say("REPLACED by another authority at {time}.", time=when(later.time))
    return None


def _cell(value: Words | Cell) -> Cell:
    return [Text(value)] if isinstance(value, Words) else value
