"""Notes, corrections, changes of duty and signatures. The register rules the last two across its page."""

from projections.wording.choices import choice
from projections.wording.declarations import REGISTER, Setting, Wording, command, fact, labels
from projections.wording.phrases import correction_in_words, entries_numbered
from register.catalogue import commands as do
from register.catalogue import facts as f
from register.kernel.message import Message, joined, say

_HOW = {
    "in_charge": say("{incoming_name} ({incoming}) is in charge of {station}"),
    "sign_on": say("{incoming_name} ({incoming}) signed on at {station}"),
    "take_over": say("{incoming_name} ({incoming}) took over {station}"),
    "relieved": say("{incoming_name} ({incoming}) was put by a supervisor in charge of {station}"),
}


def _duty_changed(x: f.DutyChanged, _: Setting) -> Message:
    return say(
        "{how}, on duty from {since}[, relieving {outgoing_name} ({outgoing})][: “{reason}”]."
        "[ Instrument test: {instrument_test}.][ Counters: {counters}.][ Tokens: {token_balance}.]"
        "[ Last PN: {last_pn}.][ In hand: {trains_in_hand}.][ Open blocks: {open_blocks}.]"
        "[ At the station: {at_station}.]"
    ).given(
        how=_HOW[x.how],
        counters=joined((joined([choice(name), reading]) for name, reading in x.counters), ", "),
        open_blocks=joined((say("“{text}”", text=block) for block in x.open_blocks), "; "),
        at_station=joined((say("“{text}”", text=each) for each in x.at_station), "; "),
    )


WORDING: Wording = (
    fact(
        f.NoteMade,
        say("{here} made a note[ in red{red}]: “{text}”."),
        say("Note by {author}, {here}"),
        row="note",
        routine=True,
    ),
    fact(
        f.EntryCorrected,
        lambda x, setting: say("{here} corrected entry {entry}, of {entry_filed_at}: {change}").given(
            change=correction_in_words(x, setting.time)
        ),
    ),
    fact(f.DutyChanged, _duty_changed),
    fact(f.RegisterSigned, say("{name} ({role}) signed {station}'s register for {day}[: “{remark}”].")),
    fact(f.InspectionRemarkMade, say("{name} ({role}) remarked on {station}'s register for {day}: “{text}”.")),
    fact(
        f.PrintedFormUsed,
        say("It was made out on printed form No. “{printed_serial}”."),
        say("Printed form No. {printed_serial}"),
    ),
    fact(
        f.EntryRetracted,
        lambda x, _: say("{here} struck through {which}[, for {train}]: “{reason}”.").given(
            which=entries_numbered(x.entries)
        ),
    ),
    fact(f.SectionRestated, say("The state was worked out again, for entries from {changed_at} on.")),
    command(do.Retract, (REGISTER, 3), say("Retract an entry")),
    command(do.Note, (REGISTER, 1), say("Make a note")),
    command(do.Correct, (REGISTER, 2), say("Correct an entry")),
    labels(printed_serial=say("Number on the printed form"), text=say("Note"), red=say("In red ink")),
    labels(entry=say("Entry"), field=say("What is wrong"), value=say("Right value")),
)
