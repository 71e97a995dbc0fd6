"""What is true on the ground, worked out from the accepted actions alone.

It imports none of the rules and never looks at the section's state, so that it can disagree with them.
"""

from dataclasses import dataclass, field

from register.kernel.immutable import replace

LOOSE_VEHICLES = {"train_divided", "running_away", "running_away_right_direction"}
OBSTRUCTING = LOOSE_VEHICLES | {"obstruction_danger"}


@dataclass(frozen=True)
class Train:
    """From its enquiry until it is out complete, or its Line Clear is cancelled by consent."""

    name: str
    sender: str
    line: str
    kind: str  # asked, line_clear, relief, material or irregular
    testing: bool = False
    pn: int | None = field(default=None, compare=False)
    pn_repeated: bool = False
    holds: frozenset = frozenset()  # signal, token or paper
    inside: bool = False
    going_back: bool = False
    overtaken: bool = False  # a danger arose after its Line Clear or authority was given
    cancelled: bool = False
    gates_told: frozenset = frozenset()
    gates_shut: frozenset = frozenset()


@dataclass(frozen=True)
class Work:
    """A shunt or line block, from its request until it is given back."""

    number: int = field(compare=False)
    kind: str
    asker: str
    lines: frozenset
    granted: bool = False
    inside: bool = False


@dataclass(frozen=True)
class Ghost:
    layout: object = field(compare=False)
    tokens: dict = field(compare=False)  # where each is: a station, out, secured, damaged, lost or withdrawn
    drawn_for: tuple | None = None  # the name and sender of the train whose token is out, while it is in hand
    trains: tuple = ()
    works: tuple = ()
    dangers: frozenset = frozenset()  # (station, code)
    closed_lines: frozenset = frozenset()  # suspended for a line block or an obstruction
    said_free: frozenset = frozenset()  # (line, station, the action by which it said so)

    def other(self, station):
        return next(code for code in self.layout.stations if code != station)

    def rails(self, line):
        """The directions that share rails with this one. Naming none means both."""
        return frozenset([line] if line and self.layout.double_line else self.layout.stations)

    def train(self, name, sender):
        return next((t for t in self.trains if (t.name, t.sender) == (name, sender)), None)

    def cleared_from(self, station):
        """The train that waits there with Line Clear."""
        return next((t for t in self.trains if t.sender == station and t.kind == "line_clear" and not t.inside), None)

    def work(self, number):
        return next((work for work in self.works if work.number == number), None)

    def after(self, station, action, row):
        """`row` is the number that the answer gives to a new block."""
        if action.TYPE == "ask_block":
            return _block_asked(self, station, action, row)
        change = _CHANGES.get(action.step) or _CHANGES.get(action.TYPE)
        return change(self, station, action) if change else self


_CHANGES = {}


def _on(*steps):
    def register(change):
        _CHANGES.update(dict.fromkeys(steps, change))
        return change

    return register


def _with(g, train, **changes):
    return replace(g, trains=tuple([replace(t, **changes) if t is train else t for t in g.trains]))


def _each(g, change):
    return replace(g, trains=tuple([change(train) for train in g.trains]))


def _gone(g, train):
    drawn_for = None if train and g.drawn_for == (train.name, train.sender) else g.drawn_for
    return replace(g, trains=tuple([t for t in g.trains if t is not train]), drawn_for=drawn_for)


def _handed(g, train, authority, held=True):
    if train is None:
        return g
    return _with(g, train, holds=train.holds | {authority} if held else train.holds - {authority})


def _overtaken(g, lines):
    return _each(
        g, lambda t: replace(t, overtaken=True) if t.line in lines and t.kind != "asked" and not t.inside else t
    )


def _unsaid(g, lines):
    return replace(g, said_free=frozenset(said for said in g.said_free if said[0] not in lines))


@_on("ask_line_clear")
def _asked(g, station, a):
    return replace(g, trains=(*g.trains, Train(a.train, station, station, "asked", a.category == "testing")))


@_on("give_line_clear")
def _given(g, station, a):
    return _with(g, g.train(a.train, g.other(station)), kind="line_clear", pn=a.pn)


@_on("refuse_line_clear")
def _refused(g, station, a):
    return _gone(g, g.train(a.train, g.other(station)))


@_on("withdraw_enquiry")
def _withdrawn(g, station, a):
    return _gone(g, g.train(a.train, station))


@_on("repeat_pn", "consent")
def _answered(g, station, a):
    own, coming = g.train(a.train, station), g.train(a.train, g.other(station))
    if a.TYPE == "repeat_pn" and own and own.pn == a.pn:
        g = _with(g, own, pn_repeated=True)
    return _gone(g, coming) if coming and coming.cancelled and not coming.holds - {"token"} else g


@_on("ask_cancellation")
def _cancelled(g, station, a):
    return _with(g, g.train(a.train, station), cancelled=True)


@_on("button cancel")
def _cancel_pressed(g, station, a):
    """On a panel it is Y that presses, and by then it has consented."""
    return _with(g, g.cleared_from(station), cancelled=True) if g.layout.instrument == "push_button" else g


@_on("signal lss off", "signal lss on")
def _last_stop_signal(g, station, a):
    return g if g.layout.token_class else _handed(g, g.cleared_from(station), "signal", a.position == "off")


@_on("issue_ticket")
def _ticket_issued(g, station, a):
    return _handed(g, g.train(a.train, station), "paper")


@_on("issue_authority")
def _authority_issued(g, station, a):
    line = a.from_ if a.from_ and g.layout.double_line else station
    train = Train(a.train, station, line, "relief" if a.form == "T/A 602" else "material", holds=frozenset(["paper"]))
    return _unsaid(replace(g, trains=(*g.trains, train)), g.rails(line))


@_on("withdraw_ticket")
def _ticket_withdrawn(g, station, a):
    train = g.train(a.train, station)
    return _handed(g, train, "paper", False) if train.kind == "line_clear" else _gone(g, train)


@_on("train_entered")
def _entered(g, station, a):
    train = g.train(a.train, station)
    return _with(g, train, inside=True, holds=train.holds - {"signal"})


@_on("advise_push_back")
def _pushing_back(g, station, a):
    return _with(g, g.train(a.train, station), going_back=True)


@_on("train_arrived", "train_returned")
def _came_out(g, station, a):
    sender = station if a.TYPE == "train_returned" else g.other(station)
    return _gone(g, g.train(a.train, sender)) if a.complete else g


@_on("report_irregular_entry")
def _entered_irregularly(g, station, a):
    if known := g.train(a.train, a.from_):
        g = _with(g, known, kind="irregular", inside=True, cancelled=False, holds=known.holds - {"signal"})
    else:
        g = replace(g, trains=(*g.trains, Train(a.train, a.from_, a.from_, "irregular", inside=True)))
    return _unsaid(_overtaken(g, g.rails(None)), g.rails(None))


@_on(*(f"bell {code}" for code in OBSTRUCTING))
def _danger(g, station, a):
    trains = tuple(train for train in g.trains if train.kind != "asked")
    return _overtaken(replace(g, trains=trains, dangers=g.dangers | {(station, a.code)}), g.rails(None))


@_on("acknowledge obstruction_removed")
def _danger_removed(g, station, a):
    own = {danger for danger in g.dangers if danger[0] != station}
    return replace(g, dangers=g.dangers - (own or {danger for danger in g.dangers if danger[1] in LOOSE_VEHICLES}))


@_on("suspend")
def _suspended(g, station, a):
    lines = g.rails(a.from_)
    if a.cause in ("line_block", "obstruction"):
        g = _overtaken(replace(g, closed_lines=g.closed_lines | lines), lines)
    return _unsaid(g, lines)


@_on("resume", "report_line_free")
def _said_free(g, station, a):
    lines = g.rails(a.from_) & g.closed_lines
    by_both = {line for line in lines if (line, g.other(station), a.TYPE) in g.said_free}
    said = g.said_free | {(line, station, a.TYPE) for line in lines}
    return _unsaid(replace(g, said_free=said, closed_lines=g.closed_lines - by_both), by_both)


@_on("handle tgt")
def _token_drawn(g, station, a):
    if a.token is None:
        return g
    train = g.cleared_from(station)
    return replace(g, tokens=g.tokens | {a.token: "out"}, drawn_for=train and (train.name, station))


@_on("deliver_token")
def _token_delivered(g, station, a):
    return _handed(g, g.train(a.train, station), "token")


@_on("insert_token", "account_for_token", "remove_token", "add_token")
def _token_put_away(g, station, a):
    if g.tokens.get(a.token) == "out":
        g = replace(_each(g, lambda t: replace(t, holds=t.holds - {"token"})), drawn_for=None)
    return replace(g, tokens=g.tokens | {a.token: getattr(a, "as_", None) or getattr(a, "to", station)})


@_on("move_tokens")
def _tokens_moved(g, station, a):
    return replace(g, tokens=g.tokens | dict.fromkeys(a.tokens, a.to))


def _block_asked(g, station, a, row):
    line = {"line_block": a.from_, "block_back": g.other(station)}.get(a.kind, station)
    return replace(g, works=(*g.works, Work(row, a.kind, station, g.rails(line))))


@_on("grant_block", "shunt_entered", "shunt_returned")
def _block_worked(g, station, a):
    changes = {"granted": True} if a.TYPE == "grant_block" else {"inside": a.TYPE == "shunt_entered"}
    return replace(g, works=tuple(replace(w, **changes) if w.number == a.block else w for w in g.works))


@_on("refuse_block", "withdraw_block", "give_back_block")
def _block_ended(g, station, a):
    return replace(g, works=tuple(work for work in g.works if work.number != a.block))


@_on("ask_gate", "gate_closed")
def _gateman_spoke(g, station, a):
    def spoken_of(t):
        if t.name != a.train or t.inside:
            return t
        if a.TYPE == "ask_gate":
            return replace(t, gates_told=t.gates_told | {a.gate})
        return replace(t, gates_shut=t.gates_shut | ({a.gate} & t.gates_told))

    return _each(g, spoken_of)


@_on("gate_opened")
def _gate_opened(g, station, a):
    return _each(g, lambda t: replace(t, gates_told=t.gates_told - {a.gate}, gates_shut=t.gates_shut - {a.gate}))
