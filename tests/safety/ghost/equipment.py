"""Tokens, slip points, axle counters and gates."""

from register.kernel.immutable import replace
from tests.safety.ghost.state import each_train, handed, on, said, unsaid

UNREAD = 0  # stands for the number of a token that was presumed drawn


def _but_unread(g):
    return replace(g, tokens={token: at for token, at in g.tokens.items() if token != UNREAD}, unread_from=None)


def token_named(g, station, a):
    """An unread token takes its number from the first step that names one, or from a count that misses one."""
    token = getattr(a, "token", None)
    if token == UNREAD and a.TYPE == "handle":
        return replace(g, tokens=g.tokens | {UNREAD: station}, unread_from=station)
    if a.TYPE == "count_tokens" and g.unread_from == station:
        missing = [each for each, at in g.tokens.items() if at == station and each not in a.tokens]
        token = missing[0] if len(missing) == 1 else None
    if not (g.unread_from and token and g.tokens.get(token) in g.layout.stations):
        return g
    return _but_unread(replace(g, tokens=g.tokens | {token: g.tokens[UNREAD]}))


@on("handle tgt")
def _token_drawn(g, station, a):
    if a.token is None:
        return g
    train = g.cleared_from(station)
    return replace(g, tokens=g.tokens | {a.token: "out"}, drawn_for=train and (train.name, station), token_with=station)


@on("deliver_token")
def _token_delivered(g, station, a):
    return handed(g, g.train(a.train, station), "token")


@on("insert_token", "account_for_token", "remove_token", "add_token")
def _token_put_away(g, station, a):
    if g.tokens.get(a.token) == "out":
        g = replace(each_train(g, lambda t: replace(t, holds=t.holds - {"token"})), drawn_for=None, token_with=None)
        g = replace(g, trains=tuple(train for train in g.trains if not train.consented))
    if a.token == UNREAD:
        return _but_unread(g)
    return replace(g, tokens=g.tokens | {a.token: getattr(a, "as_", None) or getattr(a, "to", station)})


@on("move_tokens")
def _tokens_moved(g, station, a):
    return replace(g, tokens=g.tokens | dict.fromkeys(a.tokens, a.to))


@on("count_tokens")
def _tokens_counted(g, station, a):
    missing = {token: "lost" for token, at in g.tokens.items() if at == station}
    return replace(g, tokens=g.tokens | missing | dict.fromkeys(a.tokens, station))


@on("points slip set", "points slip normal")
def _slip_points_worked(g, station, a):
    return replace(g, slips_set=g.slips_set | {station} if a.position == "set" else g.slips_set - {station})


@on("report_axle_counter")
def _shows_occupied(g, station, a):
    return unsaid(replace(g, occupied=g.occupied | g.rails(a.from_)), g.rails(a.from_), "verify_clear")


@on("verify_clear")
def _verified(g, station, a):
    return said(g, station, a.TYPE, g.rails(a.from_) & g.occupied)


@on("button reset")
def _reset(g, station, a):
    lines = g.rails(g.other(station))
    return unsaid(replace(g, occupied=g.occupied - lines), lines, "verify_clear")


@on("ask_gate", "gate_closed")
def _gateman_spoke(g, station, a):
    def spoken_of(t):
        if t.name != a.train:
            return t
        if a.TYPE == "ask_gate":
            return replace(t, gates_told=t.gates_told | {a.gate})
        return replace(t, gates_shut=t.gates_shut | ({a.gate} & t.gates_told))

    return each_train(g, spoken_of)


@on("gate_opened")
def gate_opened(g, station, a):
    return each_train(g, lambda t: replace(t, gates_told=t.gates_told - {a.gate}, gates_shut=t.gates_shut - {a.gate}))
