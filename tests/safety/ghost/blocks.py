"""Shunting and line blocks."""

from register.kernel.immutable import replace
from tests.safety.ghost.state import Work, on, unsaid


def _with(g, number, **changes):
    return replace(g, works=tuple(replace(w, **changes) if w.number == number else w for w in g.works))


def asked(g, station, a, number):
    line = {"line_block": a.from_, "block_back": g.other(station)}.get(a.kind, station)
    return replace(g, works=(*g.works, Work(number, a.kind, station, g.rails(line))))


@on("grant_block")
def _granted(g, station, a):
    return _with(g, a.block, granted=True)


@on("repeat_block_pn")
def _repeated(g, station, a):
    own = next((w for w in g.works if w.asker == station and w.granted and a.block in (None, w.number)), None)
    return _with(g, own.number, pn_repeated=True) if own else g


@on("shunt_entered", "shunt_returned")
def _shunted(g, station, a):
    work = g.work(a.block)
    if work.kind != "shunting" or not g.layout.double_line:  # or it stays inside the Last Stop Signal
        g = unsaid(g, work.lines)
    return _with(g, a.block, inside=a.TYPE == "shunt_entered")


@on("refuse_block", "withdraw_block", "give_back_block")
def _ended(g, station, a):
    return replace(g, works=tuple(work for work in g.works if work.number != a.block))
