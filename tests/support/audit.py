"""Asking for findings and replays, and histories that nobody planned."""

import random
from datetime import timedelta

from projections.findings.search import section_findings
from projections.replay.timeline import replay, window_of
from register.catalogue import commands as do
from register.kernel.errors import RegisterError
from register.kernel.immutable import replace
from register.section.guidance import next_steps
from tests.support.railway import START

DAY = START.date()
NEXT_DAY = DAY + timedelta(days=1)


def findings(line, code=None, day=DAY):
    return [each for each in section_findings(line.railway.record, line.id, day) if code in (None, each.code)]


def codes(line, day=DAY):
    return [each.code for each in findings(line, day=day)]


def at(line, hour, minute=0, second=0, days=0):
    """Sets the clock."""
    line.clock.now = START.replace(hour=hour, minute=minute, second=second) + timedelta(days=days)


def ago(line, seconds):
    return line.clock() - timedelta(seconds=seconds)


def enter(line, train, sender=None, category="passenger"):
    """Works a train into the section, with every signal answered."""
    line.despatch(train, sender, category)
    line.follow(lambda s: not s.bells and _only_arrival_remains(line, s, train))


def _only_arrival_remains(line, section, train):
    offered = (p.action for end in section.ends for p in next_steps(section, end.station, line.clock()))
    movement = next(m for m in section.movements if m.train == train)
    return do.LogArrival(train, True) in offered and "lss" not in section.end(movement.sender).signals_off


def told(railway, subject, name, start=START, end=None):
    return list(replay(railway.record, subject, name, window_of(railway.record, start, end)))


def muddle(line, seed, steps=120):
    """Mostly the steps offered, among mishaps, refusals, late entries and long waits."""
    chance = random.Random(seed)
    for number in range(steps):
        line.wait(chance.choice([1, 5, 5, 30, 90, 900, 900, 14400]))
        station, train = chance.choice([line.x, line.y]), chance.choice(["101", "102", f"T{number}"])
        offered = [(code, p.action) for code in (line.x, line.y) for p in next_steps(line.section, code, line.clock())]
        offered = [(code, action) for code, action in offered if not isinstance(action, do.AskLineClear)]
        if offered and chance.random() < 0.75:
            station, action = chance.choice(offered)
        else:
            action = chance.choice(_mishaps(line, train, station, chance))
        if chance.random() < 0.15:
            action = replace(action, at=ago(line, chance.choice([-20, 30, 61, 4000, 90000, 700000])))
        try:
            line.attempt(station, action)
        except RegisterError:
            continue


def _mishaps(line, train, station, chance):
    held = [movement.train for movement in line.section.movements] or [train]
    return [
        *[do.AskLineClear(train, "passenger")] * 12,
        do.AskCancellation(held[0], "Engine failed"),
        do.AdvisePushBack(held[0], "Stalled"),
        do.LogArrival(held[0], False),
        do.SendBell(chance.choice(["call_attention", "obstruction_danger", "given_in_error", "no_tail_lamp"])),
        do.SendBell("obstruction_removed"),
        do.Suspend(chance.choice(["link_failure", "obstruction", "token_lost"]), "Out of order"),
        do.AgreeMeans("vhf"),
        do.Resume(),
        do.AskBlock("line_block", "Rail renewal"),
        do.ReportAxleCounter("Shows red"),
        do.Correct(chance.randint(1, line.section.version), "train", "999", "Misheard"),
        do.Note("Fog"),
        *([do.ReportIrregularEntry(train, station, "Ran past")] if chance.random() < 0.3 else []),
    ]
