"""A form for any action, built from the action's own schema and narrowed to what this section has."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from marshmallow import fields, validate

from api.console import words
from api.schemas.bodies import schema_for
from api.schemas.fields import Flag, Several, Time
from projections.wording.catalogue import MENU
from projections.wording.cautions import caution_in_words
from register.catalogue import commands as do
from register.catalogue.commands import ACTIONS, Action, AskCancellation, WorkSignal
from register.kernel.command import Command
from register.kernel.message import Message, Words, capital, joined, say
from register.kernel.vocabulary import Role
from register.section.authorities.commands import AuthorityAction
from register.section.decide import instrument_of
from register.section.interruption.guards import WITHOUT_COMMUNICATION
from register.section.model.commands import GivingAction
from register.section.model.state import Section
from register.section.sidings.guards import has_siding

Json = dict[str, Any]
Choices = tuple[tuple[str, Words], ...]  # each value, with its words
_DOUBLE_LINE_ONLY = {"open_under_caution", "propose_single_line", "accept_single_line", "end_single_line"}
# A small button that names a signal or a form settles that field, and has no use for these others.
_SETTLING = {"code": ("train", "refusal"), "form": ("from",)}
_BOTH_LINES: Json = {"hint": say("“Not stated” means both lines.")}
_WHICH_LINE: dict[type[Command], Json] = {
    do.Suspend: _BOTH_LINES,
    do.ImposeCaution: _BOTH_LINES,
    do.IssueAuthority: {"hint": say("“Not stated” means your own line.")},
    do.ReportIrregularEntry: {"label": say("Station that it left")},
    do.ProposeSingleLine: {"label": say("Use the line from")},
    do.OpenUnderCaution: {"label": say("Open the line from")},
}
LSS_ON = WorkSignal("lss", "on")
MEMO: Json = {
    "label": say("Driver’s memo"),
    "hint": say("If a departure signal goes back before its train has left: the driver’s acknowledgement."),
}
FROM_THE_BOOK: Json = {"required": True, "hint": say("The next one in the station’s Private Number book.")}
_CONTROLS = ((Several, "several"), (Flag, "flag"), (Time, "time"), (fields.Integer, "number"))


@dataclass(frozen=True)
class Field:
    name: str
    label: Words
    control: str = "text"  # or number, flag, time or several
    required: bool = False
    choices: Choices = ()
    value: str = ""
    hint: Words = ""
    longest: int | None = None
    shape: tuple[str, str] | None = None  # the pattern that it must fit, and what to say if it does not


@dataclass(frozen=True)
class ActionForm:
    """`plan` is the actions to record. Each null in it is filled from the field of that name."""

    title: Message
    plan: list[Json]
    fields: list[Field]


def schema_fields(kind: type[Command]) -> dict[str, fields.Field[Any]]:
    return {each.data_key or name: each for name, each in schema_for(kind).fields.items() if name != "type"}


def worded(values: Iterable[str]) -> Choices:
    return tuple((value, capital(words.choice(value))) for value in values)


def as_they_are(values: Iterable[object]) -> Choices:
    return tuple((str(value), str(value)) for value in values)


def field_of(kind: type[Command], name: str) -> Field:
    declared = schema_fields(kind)[name]
    control = next((control for of, control in _CONTROLS if isinstance(declared, of)), "text")
    field = Field(name, words.field_label(name), control, declared.required)
    if control == "flag" and declared.required:
        return replace(field, choices=worded(["true", "false"]))
    for check in declared.validators:
        if isinstance(check, validate.Regexp):
            field = replace(field, shape=(str(check.regex.pattern), check.error.format()))
        if isinstance(check, validate.OneOf):
            return replace(field, choices=worded(check.choices))
        if isinstance(check, validate.Length) and control == "text":
            field = replace(field, longest=check.max)
    if name == "pn" and issubclass(kind, GivingAction):
        return replace(
            field, hint=say("Leave it empty to draw your next from the sheet. One that you heard must be typed.")
        )
    return field


def form_of(kind: type[Command], changes: Mapping[str, Json | None], given: Mapping[str, str]) -> ActionForm:
    """`changes` alters fields by name, or with None leaves them out. `given` fills them in."""
    shown = []
    for name in schema_fields(kind):
        if (change := changes.get(name, {})) is not None:
            field = replace(field_of(kind, name), **change)
            shown.append(replace(field, value=given.get(name, field.value)))
    return ActionForm(words.title(kind.TYPE), [{"type": kind.TYPE} | dict.fromkeys(each.name for each in shown)], shown)


def fitted_steps(section: Section, station: str) -> list[list[str]]:
    """The instrument's steps, each as its words, less those for a siding, gate, counter or line that is not there."""
    lacking = {"ask_gate", "gate_closed", "gate_opened", "gate_restored"} if not _gates(section, station) else set()
    lacking |= set() if section.layout.gates else {"report_gate_failure"}
    lacking |= set() if section.layout.double_line else _DOUBLE_LINE_ONLY
    lacking |= set() if section.end(station).counters else {"read_counter"}
    for siding in ("slip", "catch"):
        if not has_siding(section, station, siding):
            lacking |= {siding, f"{siding}_siding"}
    return [step for step in map(str.split, instrument_of(section).steps) if lacking.isdisjoint(step)]


def menu(section: Section, station: str, role: Role) -> dict[Message, list[str]]:
    """The types of action that this role can take here, under their headings."""
    left = {step[0] for step in fitted_steps(section, station) if role in ACTIONS[step[0]].ROLES}
    groups = {heading: [name for name in group if name in left] for heading, group in MENU.items()}
    return {heading: names for heading, names in groups.items() if names}


def action_form(section: Section, station: str, role: Role, action_type: str, given: Mapping[str, str]) -> ActionForm:
    kind, other = ACTIONS[action_type], section.layout.other(station)
    settled: Json = {name: given[name] for name in _SETTLING if name in given and name in schema_fields(kind)}
    changes = circumstances(section, station, kind) | _parts(section, station, kind)
    changes |= dict.fromkeys(each for name in settled for each in (name, *_SETTLING[name]))
    first = [action.as_json() for action in steps_before(section, station, kind)]
    can_be_heard = kind.KNOWN_BY == "telephone" and role == "station_master"
    if can_be_heard and given.get("heard") == "true":
        first, settled["heard"] = [], True
        changes["pn"] = {"required": True, "hint": say("As {teller} tells it to you by telephone.", teller=other)}
        settled |= {"train": given["train"]} if "train" in given.keys() & schema_fields(kind) else {}
    if first or not can_be_heard:  # what goes first is the caller's own step
        changes["heard"] = None
    form = form_of(kind, changes | dict.fromkeys(settled), given)
    plan = form.plan[0] | settled
    before = joined((words.step(action, other) for action in first), ", ")
    title = say("[{before}, then ]{title}", before=before, title=words.step(plan, other) if settled else form.title)
    memo = [replace(field_of(WorkSignal, "memo"), **MEMO)] if first else []
    return ActionForm(title, [*(each | {"memo": None} for each in first), plan], [*form.fields, *memo])


def steps_before(section: Section, station: str, kind: type[Command]) -> list[Action]:
    """What goes in the same confirmation, ahead of it: a Line Clear is cancelled with its signal back to on."""
    return [LSS_ON] if kind is AskCancellation and is_put_back(section, station) else []


def is_put_back(section: Section, station: str) -> bool:
    """Whether putting the Last Stop Signal on would take it from a train that has yet to leave."""
    return any(each.sender == station and each.lss_off and each.place == "waiting" for each in section.movements)


def _parts(section: Section, station: str, kind: type[Command]) -> dict[str, Json | None]:
    """A field that names the step, such as which key, offers only what is fitted."""
    fitted = {word for step in fitted_steps(section, station) if step[0] == kind.TYPE for word in step[1:]}
    narrowed: dict[str, Json | None] = {}
    for name in schema_fields(kind):
        field = field_of(kind, name)
        if field.required and (choices := tuple(each for each in field.choices if each[0] in fitted)):
            narrowed[name] = {"choices": choices}
    return narrowed


def circumstances(section: Section, station: str, kind: type[Command]) -> dict[str, Json | None]:
    layout, instrument, declared = section.layout, instrument_of(section), schema_fields(kind)
    trains, ends = [movement.train for movement in section.movements], as_they_are(layout.stations)
    is_new = issubclass(kind, do.AskLineClear | AuthorityAction | do.ReportIrregularEntry | do.AskBlock)
    gates = [gate.gate for gate in layout.gates] if kind is do.ReportGateFailure else _gates(section, station)
    needs_line = "from" in declared and declared["from"].required
    lines = as_they_are(section.around(station).lines)
    changes: dict[str, Json | None] = {
        "line": {"choices": lines, "required": kind is do.AuthoriseReception} if lines else None,
        "memo": MEMO if kind is WorkSignal else {},
        "train": {"value": trains[0]} if len(trains) == 1 and not is_new else {},
        "from": {"choices": ends} | _WHICH_LINE.get(kind, {}) if layout.double_line or needs_line else None,
        "to": {
            "choices": ends,
            "label": say("To clear into") if kind is do.AdviseRelief else say("To the instrument at"),
        },
        "controller": {"required": True} if layout.controlled else None,
        "gate": {"choices": as_they_are(gates)},
        "caution": {
            "choices": tuple((str(x.serial), joined([x.serial, caution_in_words(x)], ": ")) for x in section.cautions),
            "required": True,
        },
        "wrong_line": {} if layout.double_line else None,
        "counter": {"choices": worded(name for name, _ in section.end(station).counters)},
        "kind": {"choices": worded(instrument.block_kinds)},
        "block": {"choices": tuple((str(b.id), f"{b.id}: {b.reason[:60]}") for b in section.blocks)},
    }
    if kind is do.IssueAuthority and not section.interruption:
        usual = tuple(each for each in field_of(kind, "form").choices if each[0] not in WITHOUT_COMMUNICATION)
        hint = say("T/A 602 is for relief, the 462 forms for a material train, and the 465 forms for a track machine.")
        changes |= {"form": {"choices": usual, "hint": hint}, "category": None}
    if kind is do.CountTokens:
        hint = say("Every token in your instrument, as in 1-6, 9, or 0 if it is empty. The register has: {tokens}.")
        changes["tokens"] = {"hint": hint.given(tokens=words.runs_of(section.end(station).tokens))}
    if not instrument.has_tokens:
        changes |= dict.fromkeys(("token", "token_class", "galvanometer"))
    return changes


def _gates(section: Section, station: str) -> list[str]:
    return [gate.gate for gate in section.layout.gates if gate.station == station]
