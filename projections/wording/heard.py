"""Heard steps, and what a journal adds to the record."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from projections.wording.choices import choice
from projections.wording.declarations import REGISTER, Setting, Wording, command, fact, labels
from projections.wording.phrases import WHICH_STEP, attempt_in_words
from register.catalogue import commands as do
from register.catalogue import facts as f
from register.kernel.message import Message, Parameter, joined, listed, say

_DIFFERENCES = {
    "pn": say("the Private Number"),
    "token": say("the token"),
    "complete": say("whether the train was complete"),
    "time": say("the time"),
}


def stated_in_words(stated: Mapping[str, Any]) -> Message:
    """A request with all its particulars. Like the step's name, they are in the API's own words."""
    told = {name: value for name, value in stated.items() if name not in ("type", "train", "heard", *WHICH_STEP)}
    particulars = (joined([name.replace("_", " "), _value(value)]) for name, value in told.items() if value is not None)
    return say("{step}[ ({particulars})]", step=attempt_in_words(stated), particulars=joined(particulars, ", "))


def _value(value: object) -> Parameter:
    if isinstance(value, bool):
        return choice(str(value).lower())
    return f"“{value}”" if isinstance(value, str) else value if isinstance(value, Message) else str(value)


def account_in_words(x: f.AccountGiven) -> Message:
    words = (
        say("differs from entry {entry} in {what}: {stated}")
        if x.differences
        else say("agrees with entry {entry}: {stated}")
    )
    return words.given(
        entry=x.entry, what=listed(map(_DIFFERENCES.get, x.differences)), stated=stated_in_words(x.stated)
    )


def _unreconciled(words: Message, x: f.EntryUnreconciled, _: Setting) -> Message:
    return words.given(stated=stated_in_words(x.stated), why=joined(each.message for each in x.violations))


WORDING: Wording = (
    fact(f.StepsConfirmed, say("{here} confirmed the steps that were heard from it[ for {train}]: entries {entries}.")),
    fact(
        f.StepsDisputed,
        say("{here} DISPUTED the steps that were heard from it[ for {train}], entries {entries}: “{reason}”."),
        say("Steps heard from {here}[ for {train}] disputed by {author}"),
    ),
    fact(
        f.ArrivalDenied,
        say("{train} is counted as in the section again."),
        say("{train} counted as in the section again"),
    ),
    fact(f.AccountGiven, lambda x, _: say("The journal's account {account}.", account=account_in_words(x))),
    fact(
        f.EntryUnreconciled,
        partial(_unreconciled, say("NOT RECONCILED: {here} wrote up {stated}. {why}")),
        partial(_unreconciled, say("Not reconciled. {author} wrote up {stated}. {why}")),
        row="unreconciled",
    ),
    fact(
        f.PaperRegisterSet,
        lambda x, _: (
            say("{station} keeps a paper register, and is worked by heard steps.")
            if x.on_paper
            else say("{station} no longer keeps a paper register.")
        ),
    ),
    command(
        do.Confirm,
        (REGISTER, 4),
        say("Confirm what was written for you"),
        say("Confirm what {other} wrote for you[ about {train}]"),
    ),
    command(do.Dispute, (REGISTER, 5), say("Dispute what was written for you")),
    labels(heard=say("This is the other station’s step, as I heard it")),
)
