"""A day worked with no break, and the same day as two stations would log it over links that fail."""

from typing import NamedTuple

from register.catalogue import commands as do
from register.kernel.immutable import replace
from register.section.decide import instrument_of
from register.section.guidance import next_steps
from register.section.taking import is_presumable

# What a station master does not pass on, and the other end therefore never writes down.
UNTOLD = (do.AskGate, do.LogGateClosed, do.LogStop, do.Note)
MISHAPS = (None, None, None, "cancel", "push back", "failure", "shunt", "crossing", "refusal")


class Step(NamedTuple):
    who: str
    action: do.Action  # with its time, and any Private Number that was drawn


def random_day(line, chance, rows=8, mishaps=MISHAPS):
    """Works trains both ways with failures, cancellations, push backs and shunts, and returns every step."""
    steps = []

    def do_(who, action):
        line.wait(chance.choice([0, 0, 5, 19]))
        answer = line.do(who, action)
        action = action.with_pn(answer["pn"]) if "pn" in answer else action
        steps.append(Step(who, replace(action, at=line.clock())))

    def settle(until=lambda section: False):
        while not until(section := line.section):
            offers = [(who, each.action) for who in "XY" for each in next_steps(section, who, line.clock())]
            offers = [each for each in offers if not isinstance(each[1], do.AskLineClear | do.Resume)]
            timers = [m.release_ends_at for m in section.movements if m.release_ends_at]
            if offers:
                who, action = chance.choice(
                    [each for each in offers if each == next(x for x in offers if x[0] == each[0])]
                )
                line.wait(200 * isinstance(action, do.LogArrival))
                do_(who, action)
            elif timers and max(timers) > line.clock():
                line.clock.now = max(timers)
            else:
                return

    def restore():
        if any(each.awaits_certificate for each in line.section.suspensions):
            do_("M", do.Certify("Fit"))
        for who in chance.sample("XY", 2) if line.section.suspensions else ():
            do_(who, do.Resume())

    for number in range(rows):
        sender, train = chance.choice("XY"), f"T{number}"
        mishap = chance.choice(mishaps)
        line.wait(chance.choice([10, 200, 900]))
        if mishap == "shunt":
            kinds = instrument_of(line.section).block_kinds[: 2 if line.section.layout.instrument == "sge" else -1]
            do_(sender, do.AskBlock(chance.choice(kinds), "Attach a van", train))
            settle()
            continue
        if mishap == "failure":
            do_(sender, do.Suspend("instrument_failure", "No bell"))
            settle()
        do_(sender, do.AskLineClear(train, "goods"))
        if mishap == "refusal":
            do_("Y" if sender == "X" else "X", do.RefuseLineClear(train, "No room"))
        elif mishap == "crossing" and line.section.layout.double_line:
            do_("Y" if sender == "X" else "X", do.AskLineClear(f"{train}X", "goods"))
        elif mishap == "cancel":
            settle(lambda s: s.movements[0].obtained and not s.bells)
            do_(sender, do.AskCancellation(train, "Engine failed"))
        elif mishap == "push back":
            settle(lambda s: s.movements[0].place == "inside" and not s.bells and _is_signalled_in(s))
            do_(sender, do.AdvisePushBack(train, "Stalled"))
        settle()
        restore()
        assert not (line.section.movements or line.section.blocks)
    return steps


def _is_signalled_in(section):
    [movement] = section.movements
    on = not section.end(movement.sender).signals_off
    return on and ("train_entering" in movement.signalled or "panel" in section.layout.instrument)


def is_told(step, bells):
    """Whether the other end writes it down. Where bells tell of an entry or an arrival, those are left to presuming."""
    rung = bells and isinstance(step.action, do.LogEntry | do.LogArrival)
    return not (is_presumable(step.action) or isinstance(step.action, UNTOLD) or rung)


def log_with_outages(line, steps, cuts, chance, tamper=lambda who, entries: entries, paper=None):
    """`cuts` gives each station the indexes of the steps for which its link is down. Returns the journals' results.

    A station sends its journal before its next live step. Until then, the other end works it by heard steps.
    A step that is refused for want of a control that the silent end has not logged goes by journal, with the next
    that is heard. So does one that was presumed already. The maintainer certifies only once both have caught up.
    """
    kept, sent, results, held_up = {"X": [], "Y": []}, [], [], set()
    rung = {(s.action.code, s.action.train) for s in steps if isinstance(s.action, do.SendBell)}

    def send(who):
        if kept[who]:
            sent.append((who, entries := tamper(who, kept[who])))
            results.extend(line.write_up(who, *entries))
            kept[who] = []
        for again, entries in chance.sample(sent, min(len(sent), chance.randrange(2))):
            version = line.section.version
            assert line.write_up(again, *entries) and line.section.version == version

    for index, step in enumerate(steps):
        who, action = step
        line.clock.now = action.at
        down = {station for station in "XY" if index in cuts[station] and who != "M"}
        held_up = held_up if down else set()
        for station in chance.sample("XY", 2):
            if station not in down | held_up:
                send(station)
        if who == "M":
            line.do(who, action)
            continue
        other = "Y" if who == "X" else "X"
        if isinstance(action, do.Suspend) and other in down and line.section.movements:
            held_up.add(who)
        code = "train_entering" if isinstance(action, do.LogEntry) else "train_out"
        heard = replace(action, heard=True) if is_told(step, (code, action.named_train) in rung) else None
        for station, entry in ((who, action), (other, heard if down or held_up or paper else None)):
            if entry and station != paper:
                if station in down | held_up:
                    kept[station].append((f"{station}{index}", entry))
                    held_up -= {station} if entry.heard else set()
                elif (station == who or who in down | held_up or who == paper) and line.attempt(
                    station, entry
                ).status != 201:
                    assert not (entry.heard or paper), entry
                    kept[station].append((f"{station}{index}", entry))
                    held_up.add(station)
    line.wait(30)
    for station in chance.sample("XY", 2):
        send(station)
    return results
