"""Laying out forms, one to a page. The particulars are the manual's; the wording and the layout are ours."""

from collections.abc import Callable, Iterator
from datetime import datetime

from projections.printing.pages import Heading
from projections.printing.pen import BLACK, BLUE
from projections.printing.tables import Band, Cell, Column, Table, Text
from projections.registers.entries import Entry, Written
from projections.registers.figures import digit_by_digit, in_words
from projections.registers.forms import ENQUIRY, REPLY, SHUNTING, TITLES, Form
from projections.registers.paperwork import cell, correction_note, section_heading
from projections.registers.recall import recall
from projections.registers.rows import Time
from projections.registers.scope import Scope, full_name
from projections.wording.choices import choice
from projections.wording.times import short_date
from register.catalogue import facts as f
from register.kernel.message import Message, Words, capital, joined, say

LEGEND = say("Part of a minute counts as a whole one.")
_COLUMNS = (Column("", 30, "left"), Column("", 70, "left"))
_BLANK = say("Not recorded: to be written in by hand")

Particular = tuple[Message, Words | Cell | None]


def form_tables(scope: Scope, forms: list[Form]) -> Iterator[Table]:
    if not forms:
        yield Table(
            section_heading(say("Forms"), scope), _COLUMNS, [Band(across=[Text(say("No form was made out."))])], 10
        )
    for form in forms:
        copies = (
            (say("Station record"),) if form.form in (ENQUIRY, REPLY) else (say("Driver’s copy"), say("Station record"))
        )
        yield from (_Page(scope, form).table(copy) for copy in copies)


class _Page:
    def __init__(self, scope: Scope, form: Form) -> None:
        self.scope, self.form, self.dossier, self.row = scope, form, form.dossier, form.dossier.row

    def table(self, copy: Message) -> Table:
        form, is_message = self.form, self.form.form in (ENQUIRY, REPLY)
        kinds: dict[str, Callable[[], Iterator[Particular]]] = {
            **dict.fromkeys((ENQUIRY, REPLY), self._message),
            **dict.fromkeys(("T/C 1425", "T/D 1425"), self._ticket),
            SHUNTING: self._shunting,
        }
        particulars = [*self._opening(), *kinds.get(form.form, self._authority)()]
        bands = [Band([[Text(label)], _cell(value)]) for label, value in particulars if value]
        bands += [Band(across=[correction_note(strike, self.row.day)]) for strike in self.row.corrections]
        signers = [say("Station Master’s signature")] + (
            [] if is_message else [say("Station stamp"), say("Driver’s signature, date and time")]
        )
        bands += [Band([[Text(label)], []], least_lines=3) for label in signers]
        heading = Heading(
            TITLES[form.form],
            self._station(self.scope.station),
            say("{copy} · block section {section}", copy=copy, section=self.scope.layout.id),
            say("Form {form}", form=form.form),
            say("No. {serial}", serial=form.serial),
            BLUE if isinstance(form.written.fact, f.TicketIssued) else BLACK,
        )
        return Table(heading, _COLUMNS, [*self._cancelled(), *bands], 10)

    def _cancelled(self) -> Iterator[Band]:
        """A copy printed afterwards must not pass for a live authority."""
        row, withdrawn = self.row, self.form.withdrawn
        undone = self.dossier.find(f.LineClearVoided, f.CancellationAsked)
        if withdrawn:
            words = say("CANCELLED. Collected from the driver at {time}.", time=_when(withdrawn))
        elif undone and "entered" not in row.times:
            words = say("CANCELLED. The Line Clear has not been good since {time}.", time=_when(undone.time))
        elif self.form.form in (ENQUIRY, REPLY):
            return
        elif out := row.times.get("arrived") or row.times.get("returned") or row.times.get("closed"):
            words = say("SPENT. The movement ended at {time}. This copy is no authority to proceed.", time=_when(out))
        else:
            return
        yield Band(across=[Text(words)], red=True)

    def _opening(self) -> Iterator[Particular]:
        row = self.row
        yield say("Date and time"), _when(self.form.written.time)
        yield say("Train number"), cell(row.train, row.day, bold=True)
        if row.kind == "train":
            yield say("Description"), [Text(capital(choice(row.category or ""))), *cell(row.description, row.day)]
            yield say("Direction"), choice(self.scope.line_name(row.sender))
        yield say("From station"), self._station(row.sender)
        yield say("To station") if row.kind == "train" else say("Towards"), self._station(row.receiver)

    def _message(self) -> Iterator[Particular]:
        asked, find = self.form.written, self.dossier.find
        answered = find(f.LineClearGiven, f.LineClearRefused)
        other = self.row.receiver
        answerer = (
            answered.event.by if answered and answered.station == other else asked.after.end(other).station_master
        )
        yield say("Asked by Station Master"), asked.author
        yield say("Asked of Station Master"), self.scope.period.name_of(answerer)
        yield say("By means of"), self._means()
        yield say("In answer to message"), _numbered(ENQUIRY, self.form.serial) if self.form.form == REPLY else None
        yield say("Last train over the line"), self._last_train(asked)
        yield say("Line Clear asked at"), _when(asked.time)
        yield from self._gates()
        yield say("Line Clear given at"), _when(self.row.times.get("line_clear"))
        yield from self._private_number()
        yield say("Line Clear refused"), _why(find(f.LineClearRefused))
        yield say("Enquiry withdrawn"), _why(find(f.EnquiryWithdrawn))
        yield say("Ticket"), self.row.form and _numbered(self.row.form, self.row.ticket)
        for label, name in (
            (say("Train left at"), "entered"),
            (say("Train arrived at"), "arrived"),
            (say("Train returned at"), "returned"),
        ):
            yield label, _when(self.row.times.get(name))
        yield say("Cancellation asked"), _why(find(f.CancellationAsked))
        yield (
            say("Line Clear cancelled at"),
            _when(self.row.times.get("closed")) if self.row.outcome == "cancelled" else None,
        )

    def _ticket(self) -> Iterator[Particular]:
        on_instrument = isinstance(fact := self.form.written.fact, f.TicketIssued) and fact.lss_failed
        yield (
            say("To the driver"),
            say(
                "Line Clear has been obtained for your train. You may proceed to {station}.",
                station=self._station(self.row.receiver),
            ),
        )
        yield (
            say("Why a ticket is issued"),
            say("The Last Stop Signal has failed") if on_instrument else self._suspension(),
        )
        yield (
            say("Line Clear obtained by"),
            say("block instrument")
            if on_instrument
            else say("{means}, on form {form}", means=self._means(), form=ENQUIRY),
        )
        yield say("Line Clear given at"), _when(self.row.times.get("line_clear"))
        yield from self._private_number()
        yield from self._gates()
        caution = say(
            "Do not exceed 15 km/h over points. Where such a signal protects points, obey the hand signal at its foot."
        )
        yield say("Signals that may be passed at on"), [Text(_BLANK), Text(""), Text(""), Text(caution)]
        yield say("Points set, clamped and padlocked"), [Text(_BLANK), Text("")]
        yield say("Issued by Station Master"), self.form.written.author

    def _authority(self) -> Iterator[Particular]:
        row = self.row
        yield (
            say("To the driver"),
            say(
                "You may enter the section towards {station} without Line Clear, for this purpose.",
                station=self._station(row.receiver),
            ),
        )
        if self.scope.layout.double_line:
            wrong = row.line != self.scope.line_name(row.sender)
            words = say("{way} line, in the wrong direction") if wrong else say("{way} line")
            yield say("Line"), words.given(way=choice(row.line or ""))
        yield say("Purpose"), cell(self.form.written.said, row.day)
        yield say("Why the section is closed"), self._suspension()
        inside = [
            m.train
            for m in self.form.written.before.on_track(vars(self.form.written.fact)["line"])
            if m.place == "inside"
        ]
        yield say("Already in the section"), joined(inside, ", ") or say("No train")
        yield say("Stop at, speed and cautions"), [Text(_BLANK), Text(""), Text("")]
        yield say("Issued by Station Master"), self.form.written.author

    def _shunting(self) -> Iterator[Particular]:
        yield (
            say("To the driver"),
            say(
                "The other station has agreed to {kind}. You may shunt as set out here.",
                kind=choice(self.row.category or ""),
            ),
        )
        yield say("Purpose"), cell(self.dossier.entries[0].said, self.row.day)
        yield say("Granted at"), _when(self.row.times.get("line_clear"))
        yield from self._private_number()
        yield say("Limit of the shunt"), [Text(_BLANK), Text("")]
        yield say("Issued by Station Master"), self.form.written.author

    def _private_number(self) -> Iterator[Particular]:
        if pn := self.form.pn:
            yield say("Private Number in figures"), [Text(str(pn), bold=True)]
            yield (
                say("Private Number in words"),
                [Text(in_words(pn), bold=True), Text(say("spoken: {digits}", digits=digit_by_digit(pn)))],
            )
        elif self.row.number:
            yield say("Private Number"), say("Withheld until it has been repeated")

    def _gates(self) -> Iterator[Particular]:
        closed = {e.fact.gate: (e.fact.pn, e.time) for e in self.dossier.entries if isinstance(e.fact, f.GateClosed)}
        words = say("Gate {gate}: PN {pn}, at {time}")
        yield (
            say("Gates closed"),
            [Text(words.given(gate=gate, pn=pn, time=_when(time))) for gate, (pn, time) in closed.items()],
        )

    def _means(self) -> Message:
        for entry in reversed(self.dossier.entries):
            if isinstance(entry.fact, f.LineClearAsked | f.LineClearGiven) and entry.fact.means:
                return choice(entry.fact.means)
        return say("telephone")

    def _suspension(self) -> Message | None:
        entry = self.dossier.suspension
        if not (entry and isinstance(entry.fact, f.BlockWorkingSuspended)):
            return None
        words = say("Block working suspended at {time} ({cause}): {reason}")
        return words.given(time=_when(entry.time), cause=choice(entry.fact.cause), reason=entry.said.value)

    def _last_train(self, asked: Entry) -> Message:
        layout = self.scope.layout
        trains = [past for past in asked.before.last_trains if past.sender in layout.track(self.row.sender)]
        if not trains:
            return say("None among the last three over the section") if asked.before.last_trains else say("None")
        last = trains[-1]
        train, left, came_out = recall(last, asked)
        words = (
            say("{train} {way} left {start} at {left}, and came back at {out}")
            if last.returned
            else say("{train} {way} left {start} at {left}, and arrived at {end} at {out}")
        ).given(start=self._station(last.sender), end=self._station(layout.other(last.sender)))
        return words.given(
            train=train, way=choice(self.scope.line_name(last.sender)), left=_when(left), out=_when(came_out)
        )

    def _station(self, code: str) -> str:
        return full_name(self.scope.period.station(code))


def _cell(value: Words | Cell) -> Cell:
    return [Text(value)] if isinstance(value, Words) else value


def _numbered(form: str, serial: int | None) -> Message:
    return say("{form} No. {serial}", form=form, serial=serial)


def _when(time: Time | datetime | None) -> Message | None:
    moment = time.value if isinstance(time, Written) else time
    return say("{time} on {date}", time=f"{moment:%H:%M}", date=short_date(moment.date())) if moment else None


def _why(entry: Entry | None) -> Message | None:
    return joined([_when(entry.time), entry.said.value], ": ") if entry else None
