"""Cautions, failed gates, and which drivers have been warned of them."""

from register.kernel.immutable import replace
from tests.safety.ghost.equipment import gate_opened
from tests.safety.ghost.state import Caution, each_train, on, with_train


def imposed(g, station, a, serial):
    passes = a.TYPE == "open_under_caution"
    caution = Caution(serial, g.rails(a.from_), passes_parting=passes, unheard_by=g.other(station))
    return replace(g, cautions=(*g.cautions, caution))


def gate_failed(g, station, a, serial):
    if any(caution.gate == a.gate for caution in g.cautions):
        return g
    caution = Caution(serial, g.rails(None), a.gate, unheard_by=g.other(station))
    return replace(gate_opened(g, station, a), cautions=(*g.cautions, caution))


def _named(g, a):
    return next(caution for caution in g.cautions if a.caution in (None, caution.serial))


def _with(g, caution, **changes):
    return replace(g, cautions=tuple(replace(x, **changes) if x is caution else x for x in g.cautions))


def _ended(g, caution):
    g = each_train(g, lambda t: replace(t, warned_of=t.warned_of - {caution.serial}))
    return replace(g, cautions=tuple(x for x in g.cautions if x is not caution))


@on("acknowledge_caution")
def _acknowledged(g, station, a):
    caution = _named(g, a)
    if caution.unheard_by != station:
        return g
    return _ended(g, caution) if caution.cancelled else _with(g, caution, unheard_by=None)


@on("cancel_caution")
def _cancelled(g, station, a):
    caution = _named(g, a)
    return g if caution.gate else _with(g, caution, cancelled=True, unheard_by=g.other(station))


@on("gate_restored")
def _gate_restored(g, station, a):
    return _ended(g, next(caution for caution in g.cautions if caution.gate == a.gate))


@on("advise_notice_station")
def _notice_station_advised(g, station, a):
    caution = _named(g, a)
    return _with(g, caution, notified_by=caution.notified_by | {station})


@on("issue_caution_order")
def _order_issued(g, station, a):
    train = g.train(a.train, station) or g.train(a.train, g.other(station))
    return with_train(g, train, warned_of=frozenset(x.serial for x in g.cautions if train.line in x.lines))
