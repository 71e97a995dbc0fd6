"""What each form says. The particulars are the manual's; the wording is ours."""

from collections.abc import Callable, Iterator
from datetime import datetime
from typing import cast

from projections.printing.tables import Cell, Text
from projections.registers.cautions import by_kilometre
from projections.registers.entries import Entry, Written
from projections.registers.figures import digit_by_digit, in_words
from projections.registers.forms import AT_ON, ENQUIRY, REPLY, RESTORATION, SHUNTING, Form
from projections.registers.paperwork import cell
from projections.registers.recall import recall
from projections.registers.rows import Time
from projections.registers.scope import Scope, full_name
from projections.wording.cautions import caution_in_words
from projections.wording.choices import choice
from projections.wording.times import short_date
from register.catalogue import facts as f
from register.kernel.message import Message, Words, capital, joined, listed, say
from register.section.interruption.facts import CONDITIONAL_TICKETS
from register.section.model.state import PastTrain

_BLANK = say("Not recorded: to be written in by hand")
Particular = tuple[Message, Words | Cell | None]
# What the rules prescribe for whoever goes without Line Clear.
_SPEEDS = {
    "T/A 602": say(
        "15 km/h by day with a clear view, otherwise 10 km/h. Walking pace in fog or storm (SR 6.02.6 para 1)"
    ),
    "T/B 602": say(
        "15 km/h by day with a clear view, otherwise 10 km/h. Walking pace in fog or storm (SR 6.02.4 para 6.1)"
    ),
    "T/C 602": say("25 km/h on the straight, and 10 km/h where the view is not clear (SR 6.02.3 para 3)"),
}
_FOLLOWING = say("25 km/h on the straight, and 10 km/h where the view is not clear (SR 6.02.4 para 18)")
_ORDERS = {
    "T/B 602": say(
        "You may run to {station} without Line Clear, to open communication, passing the departure signals at on. Be "
        "ready to meet an engine from the other end."
    ),
    "T/C 602": say(
        "You may run to {station} without Line Clear, passing the Last Stop Signal at on. Stop outside its First "
        "Stop Signal and whistle. Give up this form there."
    ),
    **dict.fromkeys(
        CONDITIONAL_TICKETS,
        say("You may run to {station} on a conditional Line Clear, passing the Last Stop Signal at on."),
    ),
}
_INTO_THE_SECTION = say("You may enter the section towards {station} without Line Clear, for this purpose.")
_ONTO_AN_OBSTRUCTION = say(
    "You are to be received at {station} on an OBSTRUCTED line[ (line {line})]. You may pass the reception signals at "
    "on, piloted by the bearer. Stop at the facing points until you are hand-signalled forward, and be ready to stop "
    "short of any obstruction. Stop at the Stop hand signal, which is at least 45 metres from it (GR 5.09)."
)
_TO_COME_IN = say(
    "You may pass the reception signal at on, since it is out of order, and enter {station}[ on line {line}]. Move "
    "only on a Proceed hand signal at the foot of the signal, at no more than 15 km/h (SR 3.69.3)."
)
_TO_LEAVE = say(
    "You may pass the Starter of line {line} at {station} at on. Where it detects points, move only on a Proceed hand "
    "signal at its foot (SR 3.70.1). This is no authority to pass the Last Stop Signal, or to enter the block section."
)


class Particulars:
    def __init__(self, scope: Scope, form: Form) -> None:
        self.scope, self.form, self.dossier, self.row = scope, form, form.dossier, form.dossier.row

    def __iter__(self) -> Iterator[Particular]:
        kinds: dict[str, Callable[[], Iterator[Particular]]] = {
            **dict.fromkeys((ENQUIRY, REPLY), self._message),
            **dict.fromkeys(("T/C 1425", "T/D 1425"), self._ticket),
            "T/D 602": self._single_line,
            RESTORATION: self._restoration,
            SHUNTING: self._shunting,
            **dict.fromkeys(("T/509", AT_ON), self._past_a_signal),
        }
        yield from self._opening()
        yield from self._caution_order() if self.form.is_order else kinds.get(self.form.form, self._authority)()
        if self.form.form not in (ENQUIRY, REPLY):
            yield say("Issued by Station Master"), self._author(self.form.written)

    def _opening(self) -> Iterator[Particular]:
        row = self.row
        yield say("Number on the printed form"), self.form.printed_serial
        yield say("Date and time"), when(self.form.written.time)
        yield say("Train number"), cell(row.train, row.day, bold=True)
        if row.kind == "train":
            yield (
                say("Description"),
                [*cell(row.category and capital(choice(row.category)), row.day), *cell(row.description, row.day)],
            )
            yield say("Direction"), choice(self.scope.line_name(row.sender))
        yield say("From station"), self._station(row.sender)
        yield say("To station") if row.kind != "block" else say("Towards"), self._station(row.receiver)

    def _message(self) -> Iterator[Particular]:
        asked, find = self.form.written, self.dossier.find
        answered = find(f.LineClearGiven, f.LineClearRefused)
        other = self.row.receiver
        answerer = (
            answered.event.by if answered and answered.event.writer == other else asked.after.end(other).station_master
        )
        yield say("Asked by Station Master"), self._author(asked)
        yield say("Asked of Station Master"), self.scope.period.name_of(answerer)
        yield say("By means of"), self._means()
        yield say("In answer to message"), _numbered(ENQUIRY, self.form.serial) if self.form.form == REPLY else None
        yield say("Last train over the line"), self._last_train(asked)
        yield say("Line Clear asked at"), when(asked.time)
        yield from self._gates()
        yield say("Line Clear given at"), when(self.row.times.get("line_clear"))
        yield from self._private_number()
        yield say("Line Clear refused"), _why(find(f.LineClearRefused))
        yield say("Enquiry withdrawn"), _why(find(f.EnquiryWithdrawn))
        yield say("Ticket"), self.row.form and _numbered(self.row.form, self.row.ticket)
        for label, name in (
            (say("Train left at"), "entered"),
            (say("Train arrived at"), "arrived"),
            (say("Train returned at"), "returned"),
        ):
            yield label, when(self.row.times.get(name))
        yield say("Cancellation asked"), _why(find(f.CancellationAsked))
        yield (
            say("Line Clear cancelled at"),
            when(self.row.times.get("closed")) if self.row.outcome == "cancelled" else None,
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
            else say(
                "{means}[, on form {form}]",
                means=self._means(),
                form=ENQUIRY if self.dossier.find(f.LineClearAsked) else None,
            ),
        )
        yield say("Line Clear given at"), when(self.row.times.get("line_clear"))
        yield from self._private_number()
        yield from self._gates()
        caution = say(
            "Do not exceed 15 km/h over points. Where such a signal protects points, obey the hand signal at its foot."
        )
        yield say("Signals that may be passed at on"), [Text(_BLANK), Text(""), Text(""), Text(caution)]
        yield say("Points set, clamped and padlocked"), [Text(_BLANK), Text("")]

    def _authority(self) -> Iterator[Particular]:
        row = self.row
        orders = _ORDERS.get(self.form.form, _INTO_THE_SECTION)
        yield say("To the driver"), orders.given(station=self._station(row.receiver))
        yield from self._line()
        yield say("Purpose"), cell(self.form.written.said, row.day)
        yield say("Why the section is closed"), self._suspension()
        inside = [
            m.train
            for m in self.form.written.before.on_track(vars(self.form.written.fact)["line"])
            if m.place == "inside"
        ]
        yield say("Already in the section"), joined(inside, ", ") or say("No train")
        behind = inside or any(past.sender == row.sender for past in self.form.written.before.last_trains[-1:])
        follows = self.form.form in CONDITIONAL_TICKETS and behind
        yield say("Speed"), _FOLLOWING if follows else _SPEEDS.get(self.form.form)
        if (advice := self.dossier.find(f.ReliefAdvised)) and isinstance(advice.fact, f.ReliefAdvised):
            yield say("To clear into"), self._station(advice.fact.to)
        yield self._cautions()
        yield say("Stop at, and any further caution"), [Text(_BLANK), Text(""), Text("")]

    def _shunting(self) -> Iterator[Particular]:
        yield (
            say("To the driver"),
            say(
                "The other station has agreed to {kind}. You may shunt as set out here.",
                kind=choice(self.row.category or ""),
            ),
        )
        yield say("Purpose"), cell(self.dossier.entries[0].said, self.row.day)
        yield say("Granted at"), when(self.row.times.get("line_clear"))
        yield from self._private_number()
        yield say("Limit of the shunt"), [Text(_BLANK), Text("")]

    def _past_a_signal(self) -> Iterator[Particular]:
        written = self.form.written
        fact = cast(f.ReceptionAuthorised | f.DepartureAuthorised, written.fact)
        leaving = isinstance(fact, f.DepartureAuthorised)
        orders = _TO_LEAVE if leaving else _TO_COME_IN if self.form.form == AT_ON else _ONTO_AN_OBSTRUCTION
        yield say("To the driver"), orders.given(station=self._station(self.scope.station), line=fact.line)
        yield say("Running line"), [Text(fact.line or _BLANK, bold=bool(fact.line))]
        yield say("Gear out of use"), listed(fact.gear) if isinstance(fact, f.DepartureAuthorised) else None
        yield say("Reason"), cell(written.said, self.row.day)
        yield say("Signals that may be passed at on"), [Text(_BLANK), Text("")]
        yield say("Points set and locked, or clamped and padlocked"), [Text(_BLANK), Text("")]
        yield say("Piloted by") if self.form.form != AT_ON else say("Hand signal shown by"), [Text(_BLANK), Text("")]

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
            [Text(words.given(gate=gate, pn=pn, time=when(time))) for gate, (pn, time) in closed.items()],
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
        return words.given(time=when(entry.time), cause=choice(entry.fact.cause), reason=entry.said.value)

    def _last_train(self, asked: Entry) -> Message:
        layout = asked.layout
        trains = [past for past in asked.before.last_trains if past.sender in layout.track(self.row.sender)]
        if not trains:
            return say("None among the last three over the section") if asked.before.last_trains else say("None")
        return self._passage_of(trains[-1], asked)

    def _passage_of(self, last: PastTrain, since: Entry) -> Message:
        train, left, came_out = recall(last, since)
        words = (
            say("{train} {way} left {start} at {left}, and came back at {out}")
            if last.returned
            else say("{train} {way} left {start} at {left}, and arrived at {end} at {out}")
        ).given(start=self._station(last.sender), end=self._station(self.scope.layout.other(last.sender)))
        return words.given(
            train=train, way=choice(self.scope.line_name(last.sender)), left=when(left), out=when(came_out)
        )

    def _author(self, entry: Entry) -> Words | None:
        own = self.dossier.first_hand(entry)
        return own.author if own else _BLANK

    def _station(self, code: str) -> str:
        return full_name(self.scope.period.station(code, self.form.written.event.filed_at))

    def _single_line(self) -> Iterator[Particular]:
        row, working = self.row, self.form.written.before.single_line
        wrong = row.line != self.scope.line_name(row.sender)
        first = working is not None and row.sender not in working.sent_from
        orders = (
            say(
                "Line Clear has been obtained. You may be piloted past the departure signals at on, and run to "
                "{station} on the "
                "wrong line with the flasher on. Pass each gate only on a hand signal. Stop at that line’s Last Stop "
                "Signal at {station}, whistle, and wait to be piloted in."
            )
            if wrong
            else say("Single line working is in force. Run to {station} on the right line, and obey the signals.")
        )
        yield say("To the driver"), orders.given(station=self._station(row.receiver))
        yield from self._line()
        yield say("The other line is obstructed"), working.reason if working else None
        yield (
            say("Speed"),
            say("25 km/h at most, as the first train in this direction (SR 6.02.1 para 15)") if first else None,
        )
        if first and wrong:
            yield (
                say("On the way"),
                say("Stop and tell every gateman and gang that single line working has begun on this line."),
            )
        yield self._cautions()
        yield say("Line Clear obtained by"), self._means() if wrong else say("block instrument")
        yield say("Line Clear given at"), when(row.times.get("line_clear"))
        yield from self._private_number()
        yield from self._gates()
        yield say("Kilometres of the obstruction, and any neutral section"), [Text(_BLANK), Text("")]
        yield say("Points set, clamped and padlocked"), [Text(_BLANK), Text("")] if wrong else None

    def _caution_order(self) -> Iterator[Particular]:
        yield from self._line()
        movement = self.form.written.before.movement(self.row.id)
        if movement and movement.is_stranded:
            yield (
                say("To the driver"),
                say("Your train is in the section without authority. Move only as set out here."),
            )
            yield say("Instructions"), [Text(_BLANK), Text(""), Text("")]
        yield self._cautions()
        yield say("Extent"), say("This block section only. It is no authority to proceed.")

    def _restoration(self) -> Iterator[Particular]:
        written = self.form.written
        yield (
            say("Message"),
            say("Communication is restored. Every train that went without Line Clear has been counted out."),
        )
        yield (
            say("Last trains"),
            [Text(self._passage_of(past, written)) for past in written.before.last_trains] or say("None"),
        )
        yield from self._private_number()

    def _line(self) -> Iterator[Particular]:
        if self.form.written.layout.double_line:
            wrong = self.row.line != self.scope.line_name(self.row.sender)
            words = say("{way} line, in the wrong direction") if wrong else say("{way} line")
            yield say("Line"), words.given(way=choice(self.row.line or ""))

    def _cautions(self) -> Particular:
        """Those in force on its line when the form was made out."""
        section = self.form.written.after
        movement = section.movement(self.row.id)
        cautions = by_kilometre(section.cautions_on(movement.line) if movement else ())
        each = [
            Text(say("No. {serial}. {text}", serial=x.serial, text=caution_in_words(x)), bold=True) for x in cautions
        ]
        return say("Cautions, by rising kilometre"), each or say("Nil")


def _numbered(form: str, serial: int | None) -> Message:
    return say("{form} No. {serial}", form=form, serial=serial)


def when(time: Time | datetime | None) -> Message | None:
    moment = time.value if isinstance(time, Written) else time
    return say("{time} on {date}", time=f"{moment:%H:%M}", date=short_date(moment.date())) if moment else None


def _why(entry: Entry | None) -> Message | None:
    return joined([when(entry.time), entry.said.value], ": ") if entry else None
