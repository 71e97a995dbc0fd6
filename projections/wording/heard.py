"""Heard steps, and what a journal adds to the record."""

from functools import partial

from projections.wording.declarations import REGISTER, Setting, Wording, command, fact, labels
from projections.wording.phrases import answer, entries_numbered, grounds
from register.catalogue import commands as do
from register.catalogue import facts as f
from register.kernel.message import Message, listed, say

_DIFFERENCES = {
    "pn": say("the Private Number"),
    "token": say("the token"),
    "complete": say("whether the train was complete"),
    "time": say("the time"),
}


def differences_in_words(x: f.AccountGiven) -> Message:
    return listed(map(_DIFFERENCES.get, x.differences))


def account_in_words(x: f.AccountGiven, stated: Message) -> Message:
    words = (
        say("differs from entry {entry} in {what}: {stated}")
        if x.differences
        else say("agrees with entry {entry}: {stated}")
    )
    return words.given(entry=x.entry, what=differences_in_words(x), stated=stated)


def _unreconciled(words: Message, x: f.EntryUnreconciled, setting: Setting) -> Message:
    return words.given(stated=setting.stated(x.stated), why=grounds(x.violations), answer=answer(x.violations))


WORDING: Wording = (
    fact(
        f.StepsConfirmed,
        lambda x, _: say(
            "{here} confirmed what was heard from it[ for {train}]: {which}.", which=entries_numbered(x.entries)
        ),
    ),
    fact(
        f.StepsDisputed,
        lambda x, _: say(
            "{here} DISPUTED what was heard from it[ for {train}], {which}: “{reason}”.",
            which=entries_numbered(x.entries),
        ),
        say("Steps heard from {here}[ for {train}] disputed by {author}"),
    ),
    fact(
        f.ArrivalDenied,
        say("{train} is counted as in the section again."),
        say("{train} counted as in the section again"),
    ),
    fact(
        f.AccountGiven,
        lambda x, setting: say(
            "The journal's account {account}.", account=account_in_words(x, setting.stated(x.stated))
        ),
    ),
    fact(
        f.EntryUnreconciled,
        partial(_unreconciled, say("NOT RECONCILED: {here} wrote up {stated}. {answer}")),
        partial(
            _unreconciled, say("Not reconciled. {author} wrote up {stated}, which the record did not then allow: {why}")
        ),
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
