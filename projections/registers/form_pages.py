"""Laying out forms, one to a page. The particulars are the manual's; the wording and the layout are ours."""

from collections.abc import Callable, Iterator
from datetime import datetime

from projections.printing.pages import Heading
from projections.printing.pen import BLACK, BLUE
from projections.printing.tables import Band, Cell, Column, Table, Text
from projections.registers.entries import Entry, Written
from projections.registers.figures import digit_by_digit, in_words
from projections.registers.forms import ENQUIRY, REPLY, SHUNTING, TITLES, Form
from projections.registers.paperwork import cell, correction_note, section_heading, short_date
from projections.registers.recall import recall
from projections.registers.rows import Time
from projections.registers.scope import Scope, full_name
from projections.registers.wording import MEANS, plain
from register.catalogue import facts as f

LEGEND = "Part of a minute counts as a whole one."
_COLUMNS = (Column("", 30, "left"), Column("", 70, "left"))
_BLANK = "Not recorded: to be written in by hand"

Particular = tuple[str, str | Cell | None]


def form_tables(scope: Scope, forms: list[Form]) -> Iterator[Table]:
    if not forms:
        yield Table(section_heading("Forms", scope), _COLUMNS, [Band(across=[Text("No form was made out.")])], 10)
    for form in forms:
        copies = ("Station record",) if form.form in (ENQUIRY, REPLY) else ("Driver’s copy", "Station record")
        yield from (_Page(scope, form).table(copy) for copy in copies)


class _Page:
    def __init__(self, scope: Scope, form: Form) -> None:
        self.scope, self.form, self.dossier, self.row = scope, form, form.dossier, form.dossier.row

    def table(self, copy: str) -> Table:
        form, is_message = self.form, self.form.form in (ENQUIRY, REPLY)
        kinds: dict[str, Callable[[], Iterator[Particular]]] = {
            **dict.fromkeys((ENQUIRY, REPLY), self._message),
            **dict.fromkeys(("T/C 1425", "T/D 1425"), self._ticket),
            SHUNTING: self._shunting,
        }
        particulars = [*self._opening(), *kinds.get(form.form, self._authority)()]
        bands = [Band([[Text(label)], _cell(value)]) for label, value in particulars if value]
        bands += [Band(across=[correction_note(strike, self.row.day)]) for strike in self.row.corrections]
        signers = ["Station Master’s signature"] + (
            [] if is_message else ["Station stamp", "Driver’s signature, date and time"]
        )
        bands += [Band([[Text(label)], []], least_lines=3) for label in signers]
        heading = Heading(
            TITLES[form.form],
            self._station(self.scope.station),
            f"{copy} · block section {self.scope.layout.id}",
            f"Form {form.form}",
            f"No. {form.serial}",
            BLUE if isinstance(form.written.fact, f.TicketIssued) else BLACK,
        )
        return Table(heading, _COLUMNS, [*self._cancelled(), *bands], 10)

    def _cancelled(self) -> Iterator[Band]:
        """A copy printed afterwards must not pass for a live authority."""
        row, withdrawn = self.row, self.form.withdrawn
        undone = self.dossier.find(f.LineClearVoided, f.CancellationAsked)
        if withdrawn:
            words = f"CANCELLED. Collected from the driver at {_when(withdrawn)}."
        elif undone and "entered" not in row.times:
            words = f"CANCELLED. The Line Clear has not been good since {_when(undone.time)}."
        elif self.form.form in (ENQUIRY, REPLY):
            return
        elif out := row.times.get("arrived") or row.times.get("returned") or row.times.get("closed"):
            words = f"SPENT. The movement ended at {_when(out)}. This copy is no authority to proceed."
        else:
            return
        yield Band(across=[Text(words)], red=True)

    def _opening(self) -> Iterator[Particular]:
        row = self.row
        yield "Date and time", _when(self.form.written.time)
        yield "Train number", cell(row.train, row.day, bold=True)
        if row.kind == "train":
            yield "Description", [Text(plain(row.category or "").capitalize()), *cell(row.description, row.day)]
            yield "Direction", self.scope.line_name(row.sender).title()
        yield "From station", self._station(row.sender)
        yield "To station" if row.kind == "train" else "Towards", self._station(row.receiver)

    def _message(self) -> Iterator[Particular]:
        asked, find = self.form.written, self.dossier.find
        answered = find(f.LineClearGiven, f.LineClearRefused)
        other = self.row.receiver
        answerer = (
            answered.event.by if answered and answered.station == other else asked.after.end(other).station_master
        )
        yield "Asked by Station Master", asked.author
        yield "Asked of Station Master", self.scope.period.name_of(answerer)
        yield "By means of", self._means()
        yield "In answer to message", (self.form.form == REPLY and f"{ENQUIRY} No. {self.form.serial}") or None
        yield "Last train over the line", self._last_train(asked)
        yield "Line Clear asked at", _when(asked.time)
        yield from self._gates()
        yield "Line Clear given at", _when(self.row.times.get("line_clear"))
        yield from self._private_number()
        yield "Line Clear refused", _why(find(f.LineClearRefused))
        yield "Enquiry withdrawn", _why(find(f.EnquiryWithdrawn))
        yield "Ticket", self.row.form and f"{self.row.form} No. {self.row.ticket}"
        for label, name in (
            ("Train left at", "entered"),
            ("Train arrived at", "arrived"),
            ("Train returned at", "returned"),
        ):
            yield label, _when(self.row.times.get(name))
        yield "Cancellation asked", _why(find(f.CancellationAsked))
        yield (
            "Line Clear cancelled at",
            _when(self.row.times.get("closed")) if self.row.outcome == "cancelled" else None,
        )

    def _ticket(self) -> Iterator[Particular]:
        on_instrument = getattr(self.form.written.fact, "lss_failed", False)
        yield (
            "To the driver",
            f"Line Clear has been obtained for your train. You may proceed to {self._station(self.row.receiver)}.",
        )
        yield "Why a ticket is issued", "The Last Stop Signal has failed" if on_instrument else self._suspension()
        yield "Line Clear obtained by", "block instrument" if on_instrument else f"{self._means()}, on form {ENQUIRY}"
        yield "Line Clear given at", _when(self.row.times.get("line_clear"))
        yield from self._private_number()
        yield from self._gates()
        caution = (
            "Do not exceed 15 km/h over points. Where such a signal protects points, obey the hand signal at its foot."
        )
        yield "Signals that may be passed at on", [Text(_BLANK), Text(""), Text(""), Text(caution)]
        yield "Points set, clamped and padlocked", [Text(_BLANK), Text("")]
        yield "Issued by Station Master", self.form.written.author

    def _authority(self) -> Iterator[Particular]:
        row = self.row
        yield (
            "To the driver",
            f"You may enter the section towards {self._station(row.receiver)} without Line Clear, for this purpose.",
        )
        if self.scope.layout.double_line:
            wrong = row.line != self.scope.line_name(row.sender)
            yield "Line", f"{(row.line or '').title()} line" + (", in the wrong direction" if wrong else "")
        yield "Purpose", cell(self.form.written.said, row.day)
        yield "Why the section is closed", self._suspension()
        inside = [
            m.train
            for m in self.form.written.before.on_track(vars(self.form.written.fact)["line"])
            if m.place == "inside"
        ]
        yield "Already in the section", ", ".join(inside) or "No train"
        yield "Stop at, speed and cautions", [Text(_BLANK), Text(""), Text("")]
        yield "Issued by Station Master", self.form.written.author

    def _shunting(self) -> Iterator[Particular]:
        yield (
            "To the driver",
            f"The other station has agreed to {plain(self.row.category or '')}. You may shunt as set out here.",
        )
        yield "Purpose", cell(self.dossier.entries[0].said, self.row.day)
        yield "Granted at", _when(self.row.times.get("line_clear"))
        yield from self._private_number()
        yield "Limit of the shunt", [Text(_BLANK), Text("")]
        yield "Issued by Station Master", self.form.written.author

    def _private_number(self) -> Iterator[Particular]:
        if pn := self.form.pn:
            yield "Private Number in figures", [Text(str(pn), bold=True)]
            yield "Private Number in words", [Text(in_words(pn), bold=True), Text(f"spoken: {digit_by_digit(pn)}")]
        elif self.row.number:
            yield "Private Number", "Withheld until it has been repeated"

    def _gates(self) -> Iterator[Particular]:
        closed = {e.fact.gate: (e.fact.pn, e.time) for e in self.dossier.entries if isinstance(e.fact, f.GateClosed)}
        yield "Gates closed", [Text(f"Gate {gate}: PN {pn}, at {_when(time)}") for gate, (pn, time) in closed.items()]

    def _means(self) -> str:
        for entry in reversed(self.dossier.entries):
            if means := getattr(entry.fact, "means", None):
                return MEANS[means]
        return "telephone"

    def _suspension(self) -> str | None:
        if not (entry := self.dossier.suspension):
            return None
        return (
            f"Block working suspended at {_when(entry.time)} ({plain(vars(entry.fact)['cause'])}): {entry.said.value}"
        )

    def _last_train(self, asked: Entry) -> str:
        layout = self.scope.layout
        trains = [past for past in asked.before.last_trains if past.sender in layout.track(self.row.sender)]
        if not trains:
            return "None among the last three over the section" if asked.before.last_trains else "None"
        last = trains[-1]
        train, left, came_out = recall(last, asked)
        start, end = self._station(last.sender), self._station(layout.other(last.sender))
        went = f"{train} {self.scope.line_name(last.sender).title()} left {start} at {_when(left)}"
        return f"{went}, and {'came back' if last.returned else f'arrived at {end}'} at {_when(came_out)}"

    def _station(self, code: str) -> str:
        return full_name(self.scope.period.station(code))


def _cell(value: str | Cell) -> Cell:
    return [Text(value)] if isinstance(value, str) else value


def _when(time: Time | datetime | None) -> str | None:
    moment = time.value if isinstance(time, Written) else time
    return f"{moment:%H:%M} on {short_date(moment)}" if moment else None


def _why(entry: Entry | None) -> str | None:
    return ": ".join(filter(None, [_when(entry.time), entry.said.value])) if entry else None
