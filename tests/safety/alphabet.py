"""The actions that are tried in a state: every step of the world, from both ends, for everything in hand."""

from functools import cache, lru_cache
from itertools import count, product
from typing import get_args

from register.catalogue import commands as do
from register.catalogue.commands import ACTIONS
from register.kernel.vocabulary import DANGER_CODES, Cause, ReceptionForm
from tests.safety.scene import STATIONS

WHY = "Explored"
_BELLS_FOR_A_TRAIN = ("is_line_clear", "train_entering", "train_out", "cancel_last")
_OF_A_TRAIN = ("bell stop_and_examine", "bell train_divided", "bell obstruction_danger")
_BY_MAINTAINER = ("certify", "add_token", "remove_token", "move_tokens")


def tries(world, steps, section):
    """Each (station, action) to try. The maintainer has no station."""
    trains = tuple(dict.fromkeys(held.train for held in (*section.movements, *section.blocks) if held.train))
    past = tuple(past.train for past in section.last_trains[-1:]) if world.with_last_train else ()
    named = {*trains, *(each.train for each in section.unconfirmed), *(x for m in section.movements for x in m.aliases)}
    fresh = next(f"T{n}" for n in count(1) if f"T{n}" not in named)
    blocks = tuple(block.id for block in section.blocks)
    gates = tuple(gate.gate for gate in section.layout.gates)
    lines = world.lines if section.layout.double_line else (None,)
    lss_failed = (False,) if section.layout.token_class else world.lss_failed  # a token is the authority there
    fixed = _fixed_tries(world, steps, tuple(dict.fromkeys(trains + past)), fresh, blocks, gates, lines, lss_failed)
    for step in steps:
        if step in _OF_A_TRAIN:
            yield from product(STATIONS, _about_each_train(world, step.split()[1], section))
        if step == "count_tokens":
            yield from _counts(section)
        yield from _by_whom(step, _NUMBERED[step](section)) if step in _NUMBERED else fixed[step]


def _about_each_train(world, code, section):
    """These danger codes are also tried with a train named. Six beats name one only to refuse it."""
    if code != "obstruction_danger":
        return [do.SendBell(code, movement.train, WHY) for movement in section.movements]
    return [do.SendBell(code, movement.train, WHY, True) for movement in section.movements if world.refusals]


def _counts(section):
    """Each end finds what the register has, or one token fewer, or one more that should be elsewhere."""
    for end in section.ends:
        more = [(*end.tokens, token) for token in _tokens(section) if token and token not in end.tokens]
        yield from ((end.station, do.CountTokens(tokens)) for tokens in (end.tokens, end.tokens[1:], *more))


def is_idle(section, station, action):
    """A control put where it already is, or an answer when no bell has rung. Only the random walks try these."""
    kind = action.TYPE
    if kind == "acknowledge":
        return not any(bell.code == action.code for bell in section.bells)
    if kind == "signal":
        return action.position == "on" and action.signal not in section.end(station).signals_off
    if kind == "key":
        return (action.position == "out") == (action.key in section.end(station).keys_out)
    if kind == "points":
        return (action.position == "set") == (action.siding in section.end(station).points_set)
    return False


def protective_tries(section):
    """Every action that only protects the line, and that this instrument has the part for."""
    trains = tuple(movement.train for movement in section.movements)
    return _protective_tries(section.layout.instrument, trains, tuple(gate.gate for gate in section.layout.gates))


@cache
def _protective_tries(instrument, trains, gates):
    actions = [do.SendBell(code) for code in sorted(DANGER_CODES)]
    actions += [do.SendBell("stop_and_examine", train) for train in trains]
    actions += [do.WorkSignal("lss", "on"), do.WorkSignal("reception", "on")]
    actions += [do.Suspend(cause, WHY) for cause in get_args(Cause)]
    actions += [do.ReportIrregularEntry(train, line, WHY) for train in (*trains, "T9") for line in STATIONS]
    actions += [do.ReportIrregularEntry(train, "X", WHY, True) for train in (*trains, "T9")]
    actions += [do.LogGateOpened(gate) for gate in gates]
    actions += [do.ReportGateFailure(gate, WHY) for gate in gates]
    actions += [do.ImposeCaution(WHY, WHY), do.ReportTotalInterruption(WHY)]
    actions += [do.MoveKey("lcb", "out")] if instrument == "panel" else []
    actions += [do.ReportAxleCounter(WHY)] if instrument.startswith("panel") else []
    return list(product(STATIONS, actions))


def _by_whom(step, actions):
    return product([None] if step in _BY_MAINTAINER else STATIONS, actions)


@lru_cache(maxsize=20_000)
def _fixed_tries(world, steps, trains, fresh, blocks, gates, lines, lss_failed):
    choices = {
        "train": trains,
        "block": blocks,
        "gate": gates,
        "from_": lines,
        "category": world.categories,
        "cause": world.causes,
        "form": world.forms,
        "kind": world.kinds,
        "means": world.means,
        "complete": world.complete,
        "lss_failed": lss_failed,
        "result": ("ok", "failed"),
        "reason": (WHY,),
    }
    new = (fresh, *trains) if world.same_train_twice else (fresh,)
    own = {
        "ask_line_clear": {"train": new, "means": (None,), "controller": ("Board 2",)},
        "issue_authority": {"train": new, "category": (None,)},
        "issue_machine_order": {"train": new},
        "advise_relief": {"to": ("X",)},
        "report_irregular_entry": {"train": (fresh, *trains), "from_": STATIONS, "wrong_line": world.wrong_line},
        "bell obstruction_danger": {"reason": world.natures},
        "impose_caution": {"place": (WHY,)},
        "open_under_caution": {"from_": STATIONS},
        "propose_single_line": {"from_": STATIONS},
        "ask_block": {"train": ("P1",)},
        "signal reception off": {"line": world.running_lines},
        "signal lss on": {"memo": world.memos},
        "train_arrived": {"line": world.running_lines},
        "train_returned": {"line": world.running_lines},
        "authorise_reception": {"form": get_args(ReceptionForm), "line": world.running_lines},
        "authorise_departure": {"form": ("T/369(3b)",)},
        "retract": {"entry": (1,)},
        "note": {"text": (WHY,)},
        "correct": {"entry": (1,), "field": ("remark",), "value": (WHY,)},
    }
    spelled = {step: _spelled(step, choices | own.get(step, {})) for step in steps if step not in _NUMBERED}
    return {step: list(_by_whom(step, actions)) for step, actions in spelled.items()}


def _spelled(step, choices):
    """The words of a step's name fill its first fields, as in `key sm out`. The rest take every choice."""
    kind, *words = step.split()
    fields = list(ACTIONS[kind].__match_args__)
    if kind == "advise_time":
        fields.reverse()
    if kind == "bell" and words[0] not in _BELLS_FOR_A_TRAIN:
        choices = choices | {"train": (None,)}
    open_fields = [name for name in fields[len(words) :] if name in choices]
    return [
        ACTIONS[kind](**dict(zip((*fields[: len(words)], *open_fields), (*words, *values), strict=True)))
        for values in product(*(choices[name] for name in open_fields))
    ]


def _tokens(section):
    """One from each instrument, and every loose one."""
    return [token for end in section.ends for token in end.tokens[:1]] + [x.number for x in section.loose_tokens]


def _pns(held):
    return sorted({pn.number for pn in held.numbers})


def _gate_pns(section):
    last = dict(section.gate_numbers)
    return [(gate.gate, last.get(gate.gate, 0) % 2 + 1) for gate in section.layout.gates]


# The steps that carry a number, which is read from the state.
_NUMBERED = {
    "repeat_pn": lambda s: [do.RepeatPn(m.train, pn) for m in s.movements for pn in _pns(m)],
    "repeat_block_pn": lambda s: [do.RepeatBlockPn(pn, b.id) for b in s.blocks for pn in _pns(b)],
    "gate_closed": lambda s: [do.LogGateClosed(m.train, *each) for m in s.movements for each in _gate_pns(s)],
    "acknowledge_caution": lambda s: [do.AcknowledgeCaution(caution=x.serial) for x in s.cautions],
    "advise_notice_station": lambda s: [do.AdviseNoticeStation(caution=x.serial) for x in s.cautions],
    "cancel_caution": lambda s: [do.CancelCaution(WHY, caution=x.serial) for x in s.cautions],
    "handle tgt": lambda s: [do.TurnHandle("tgt", token) for token in _tokens(s) or [None]],
    "deliver_token": lambda s: [do.DeliverToken(m.train, token) for m in s.movements for token in _tokens(s)],
    "repeat_token": lambda s: [do.RepeatToken(m.train, m.token) for m in s.movements if m.token],
    "insert_token": lambda s: [do.InsertToken(token) for token in _tokens(s)],
    "account_for_token": lambda s: [do.AccountForToken(t, how) for t in _tokens(s) for how in ("secured", "lost")],
    "add_token": lambda s: [do.AddToken(token, to, WHY) for token in _tokens(s) for to in STATIONS],
    "remove_token": lambda s: [do.RemoveToken(token, "lost", WHY) for token in _tokens(s)],
    "count_tokens": lambda s: [],
    "read_counter": lambda s: [do.ReadCounter(name, reading) for name in s.layout.counters for reading in (0, 500)],
    "move_tokens": lambda s: [do.MoveTokens((token,), to, WHY) for token in _tokens(s) for to in STATIONS],
}
