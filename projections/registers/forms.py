"""The forms that a station wrote: messages, tickets, written authorities and caution orders, all from the record."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from projections.registers import passages
from projections.registers.entries import NOTHING, Corrections, Entry
from projections.registers.figures import in_words
from projections.registers.listing import Field, Item, Listing
from projections.registers.rows import Passage, Time
from projections.registers.scope import Scope
from projections.registers.walk import rewound_span, walk
from register.catalogue import facts as f
from register.kernel.message import say
from register.section.model.state import Section

ENQUIRY, REPLY, RESTORATION, SHUNTING = "T/A 1425", "T/B 1425", "T/I 602", "T/806"
AT_ON = "T/369(3b)"
PAST_A_SIGNAL = (f.ReceptionAuthorised, f.DepartureAuthorised)
MESSAGES = (ENQUIRY, REPLY, RESTORATION)  # they pass between the stations, and no driver holds one
TITLES = {
    ENQUIRY: say("Line Clear enquiry, sending station"),
    REPLY: say("Line Clear reply, receiving station"),
    "T/C 1425": say("Paper Line Clear Ticket (Up)"),
    "T/D 1425": say("Paper Line Clear Ticket (Down)"),
    "T/A 602": say("Relief into an obstructed section"),
    "T/B 602": say("Authority to open communication"),
    "T/C 602": say("Authority during total interruption"),
    "T/D 602": say("Authority for single line working"),
    "T/G 602": say("Conditional Line Clear Ticket (Up)"),
    "T/H 602": say("Conditional Line Clear Ticket (Down)"),
    RESTORATION: say("Message on restoration of communication"),
    "T/409": say("CAUTION ORDER"),
    "T/A 409": say("NIL CAUTION ORDER"),
    "T/462": say("Material train, in and back"),
    "T/A 462": say("Material train, through"),
    "T/465": say("Track machine, in and back"),
    "T/A 465": say("Track machine, through"),
    SHUNTING: say("Shunting order"),
    "T/509": say("Reception on an obstructed line"),
    AT_ON: say("Authority to pass a signal at on"),
}
FIELDS = tuple(
    Field(name, "")
    for name in (
        "id",
        "form",
        "title",
        "serial",
        "printed_serial",
        "time",
        "train",
        "from",
        "to",
        "pn",
        "pn_words",
        "outcome",
        "by",
        "name",
    )
)


@dataclass
class Dossier:
    """A row with its entries, and why block working was suspended while it was in hand."""

    row: Passage
    entries: list[Entry] = field(default_factory=list)
    suspension: Entry | None = None
    by_telephone: bool = False

    def find(self, *kinds: type) -> Entry | None:
        return next((entry for entry in reversed(self.entries) if isinstance(entry.fact, kinds)), None)

    def first_hand(self, entry: Entry) -> Entry | None:
        """The entry or, if it was heard or presumed, its own station's account of it."""
        accounts = (
            x
            for x in self.entries
            if isinstance(x.fact, f.AccountGiven) and x.fact.first_hand and x.fact.entry == entry.version
        )
        return next(accounts, None) if entry.event.heard_by else entry


class Form(NamedTuple):
    form: str
    serial: int
    written: Entry  # the entry at which it was made out
    dossier: Dossier

    @property
    def id(self) -> str:
        """Unique at one end of a section. A message's serial begins again each day, so its id has the date."""
        name = re.sub(r"\W", "", self.form)
        return (
            f"{name}-{self.written.day:%Y%m%d}-{self.serial}"
            if self.form in (ENQUIRY, REPLY)
            else f"{name}-{self.serial}"
        )

    @property
    def pn(self) -> int | None:
        row = self.dossier.row
        number = row.numbers[0] if self.form == RESTORATION else row.number if self.is_for_the_section else None
        return number.pn if number else None

    @property
    def is_order(self) -> bool:
        """A caution order that goes with some other authority to proceed."""
        return isinstance(self.written.fact, f.CautionOrderIssued)

    @property
    def is_for_the_section(self) -> bool:
        return not (self.is_order or isinstance(self.written.fact, PAST_A_SIGNAL))

    @property
    def later(self) -> list[Entry]:
        return self.dossier.entries[self.dossier.entries.index(self.written) + 1 :]

    @property
    def printed_serial(self) -> str | None:
        following = (entry.fact for entry in self.later if self.author and entry.event.follows == self.author.version)
        return next((fact.printed_serial for fact in following if isinstance(fact, f.PrintedFormUsed)), None)

    @property
    def withdrawn(self) -> Time | None:
        if self.form in MESSAGES or not self.is_for_the_section:
            return None
        return next((entry.time for entry in self.later if isinstance(entry.fact, f.TicketWithdrawn)), None)

    @property
    def author(self) -> Entry | None:
        if self.form == REPLY:
            answer = self.dossier.find(f.LineClearGiven, f.LineClearRefused)
            return self.dossier.first_hand(answer) if answer and answer.station != self.written.station else None
        return self.dossier.first_hand(self.written)


def forms_of(scope: Scope) -> list[Form]:
    """Each is filed under the day that it was made out."""
    messages: Counter[tuple[str, date]] = Counter()
    forms = []
    for dossier in sorted(_dossiers(scope), key=lambda each: each.entries[0].event.originator_version):
        asked = dossier.entries[0]
        if dossier.by_telephone and isinstance(asked.fact, f.LineClearAsked):
            name = ENQUIRY if asked.station == scope.station else REPLY
            messages[name, asked.day] += 1  # from one at each zero hour (BWM PLCT 1.2)
            forms.append(Form(name, messages[name, asked.day], asked, dossier))
        forms += _authorities(dossier, scope.station)
    # What the other end only heard or presumed of this station is no form of its making.
    own = (form for form in forms if form.author or form.form == REPLY)
    return sorted((form for form in own if form.written.day in scope.period), key=lambda form: form.written.day)


def _authorities(dossier: Dossier, station: str) -> Iterator[Form]:
    for entry in dossier.entries:
        match fact := entry.fact if entry.station == station else None:
            case f.TicketIssued():
                yield Form(fact.form, fact.ticket, entry, dossier)
            case f.AuthorityIssued() | f.CautionOrderIssued():
                yield Form(fact.form, fact.serial, entry, dossier)
            case f.ReceptionAuthorised(serial=int(serial)):
                yield Form(fact.form, serial, entry, dossier)
            case f.DepartureAuthorised():
                yield Form(AT_ON, fact.serial, entry, dossier)
            case f.RestorationReported():
                yield Form(RESTORATION, fact.serial, entry, dossier)
            case f.PrivateNumberRepeated(purpose="block") if dossier.row.category != "line_block":
                # The order is made out once the block is in force, before the vehicles move.
                yield Form(SHUNTING, fact.row, entry, dossier)
                return


def _dossiers(scope: Scope) -> Iterator[Dossier]:
    corrections = Corrections(scope.period, scope.layout.id)
    in_hand: dict[int | None, Dossier] = {}
    messages: dict[int | None, Dossier] = {}  # those that belong to no row, by their entry
    suspended: dict[str, Entry] = {}  # by line

    def unfinished(section: Section) -> object:
        return [each for each in (*section.movements, *section.blocks) if each.id in in_hand]

    def standing(section: Section) -> object:
        return section.movements or section.suspensions or any(b.kind != "line_block" for b in section.blocks)

    for entry in walk(corrections, rewound_span(corrections, standing), unfinished):
        if isinstance(entry.fact, f.BlockWorkingSuspended):
            suspended |= {line: entry for line in entry.fact.lines if not entry.before.suspension(line)}
        if isinstance(entry.fact, f.RestorationReported):
            messages[entry.version] = _message(entry, scope)
        elif entry.event.follows in messages:
            messages[entry.event.follows].entries.append(entry)
        if entry.opens_row and entry.day <= scope.period.last:
            in_hand[entry.row] = Dossier(passages.opened(entry, scope))
        if not (dossier := in_hand.get(entry.row)):
            continue
        passages.write(dossier.row, entry, scope)
        dossier.entries.append(entry)
        movement = entry.before.movement(entry.row) or entry.after.movement(entry.row)
        if movement and entry.before.by_telephone(movement) and _needs_paper(entry):
            dossier.suspension, dossier.by_telephone = suspended.get(movement.line), True
        if dossier.row.outcome != "open":
            del in_hand[entry.row]
            on_paper = dossier.by_telephone or dossier.row.form or dossier.find(f.CautionOrderIssued, *PAST_A_SIGNAL)
            yield from [dossier] if on_paper or dossier.row.kind == "block" else []
    yield from (*in_hand.values(), *messages.values())


def _message(entry: Entry, scope: Scope) -> Dossier:
    sender = entry.station or ""
    row = Passage(
        "failure",
        entry.day,
        entry.time,
        id=0,
        sender=sender,
        receiver=scope.layout.other(sender),
        train=NOTHING,
        outcome="completed",
    )
    passages.write(row, entry, scope)
    return Dossier(row, [entry])


def _needs_paper(entry: Entry) -> bool:
    if isinstance(entry.fact, f.TicketIssued):
        return not entry.fact.lss_failed
    return isinstance(entry.fact, f.LineClearAsked | f.LineClearGiven | f.AuthorityIssued)


def form_list(forms: list[Form], notices: list[Item]) -> Listing:
    return Listing(FIELDS, sorted([*map(_item, forms), *notices], key=lambda item: item.day))


def _item(form: Form) -> Item:
    row, author = form.dossier.row, form.author
    values = {
        "id": form.id,
        "form": form.form,
        "title": TITLES[form.form],
        "serial": form.serial,
        "printed_serial": form.printed_serial,
        "time": form.written.time,
        "train": row.train,
        "from": row.sender,
        "to": row.receiver,
        "pn": form.pn,
        "pn_words": form.pn and in_words(form.pn),
        "outcome": "withdrawn" if form.withdrawn else row.outcome,
        "by": author and author.event.by,
        "name": author and author.author,
    }
    return Item(form.written.day, values, row.events)
