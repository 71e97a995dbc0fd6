"""A section's opening, a refusal, and the fields that many commands have."""

from projections.wording.declarations import Page, Setting, Wording, fact, labels
from projections.wording.phrases import attempt_in_words, steps_in_words
from register.catalogue import facts as f
from register.kernel.message import Message, listed, say
from register.section.instruments import INSTRUMENTS


def _opened(x: f.SectionOpened, _: Setting) -> Message:
    (first, second), instrument = x.layout.stations, INSTRUMENTS[x.layout.instrument].title
    words = say("The section was opened: {first} to {second}, {instrument}, running time {minutes} min.")
    return words.given(first=first, second=second, instrument=instrument, minutes=x.layout.running_minutes)


def _amended(x: f.SectionAmended, _: Setting) -> Message:
    return say("The section's settings were changed to: {settings}.", settings=_settings(x))


def _amended_on_page(x: f.SectionAmended, page: Page) -> Message:
    was = _settings(f.SectionAmended(page.before.layout, page.before.closed))
    return say("Settings changed to: {settings}. They were: {was}", settings=_settings(x), was=was)


def _settings(x: f.SectionAmended) -> Message:
    words = say("{instrument}, running time {minutes} min, {gates}[, {renewed}][, {shut}]")
    gates = listed(gate.gate for gate in x.layout.gates)
    return words.given(
        instrument=INSTRUMENTS[x.layout.instrument].title,
        minutes=x.layout.running_minutes,
        gates=say("gate {gates}", gates=gates) if gates else say("no gates"),
        renewed=say("a new set of tokens") if x.tokens and any(x.tokens) else None,
        shut=say("closed to traffic") if x.closed else None,
    )


def _refused(x: f.ActionRefused, _: Setting) -> Message:
    place = None if x.batch_index is None else x.batch_index + 1
    words = say("REFUSED: {here} tried {action}[, as action {place} of a batch].[ Not recorded either: {others}.]")
    return words.given(action=attempt_in_words(x.action), place=place, others=steps_in_words(x.unrecorded))


WORDING: Wording = (
    fact(f.SectionOpened, _opened),
    fact(f.SectionAmended, _amended, _amended_on_page),
    fact(f.ActionRefused, _refused),
    labels(at=say("When it happened, if earlier"), train=say("Train number"), reason=say("Reason")),
    labels(from_=say("On the line from"), to=say("To"), position=say("Position")),
)
