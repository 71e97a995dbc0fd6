"""Line Clear, authorities, and each train's passage."""

from register.kernel.immutable import replace
from tests.safety.ghost.state import (
    CONDITIONAL_TICKETS,
    NONE,
    WITHOUT_COMMUNICATION,
    Train,
    gone,
    handed,
    newly_parted,
    on,
    overtaken,
    suspended,
    unsaid,
    with_train,
)


@on("ask_line_clear")
def _asked(g, station, a):
    train = Train(a.train, station, g.shared_line or station, "asked", a.category)
    return replace(g, trains=(*g.trains, train))


@on("give_line_clear")
def _given(g, station, a):
    train = g.train(a.train, g.other(station))
    return unsaid(with_train(g, train, kind="line_clear", pn=a.pn), g.rails(train.line))


@on("accept_train")
def _accepted(g, station, a):
    return with_train(g, g.train(a.train, g.other(station)), pn=a.pn)


@on("refuse_line_clear")
def refused(g, station, a):
    return gone(g, g.train(a.train, g.other(station)))


@on("withdraw_enquiry")
def _withdrawn(g, station, a):
    return gone(g, g.train(a.train, station))


@on("repeat_pn", "consent")
def _answered(g, station, a):
    own, coming = g.train(a.train, station), g.train(a.train, g.other(station))
    if a.TYPE == "repeat_pn" and own and own.pn == a.pn:
        g = with_train(g, own, pn_repeated=True)
    if a.TYPE == "repeat_pn" and not own:
        g = replace(g, unexamined=g.unexamined - {station})
    if not (coming and coming.cancelled):
        return g
    return with_train(g, coming, consented=True) if coming.holds else gone(g, coming)


@on("ask_cancellation")
def _cancelled(g, station, a):
    return with_train(g, g.train(a.train, station), cancelled=True)


@on("button cancel")
def _cancel_pressed(g, station, a):
    """On a panel it is Y that presses, and by then it has consented."""
    return with_train(g, g.cleared_from(station), cancelled=True) if g.layout.instrument == "push_button" else g


def cancelled_unanswered(g):
    """With no communication nobody can consent, so a cancellation is over once the token is put away."""
    for train in g.trains:
        if train.cancelled and g.drawn_for != (train.name, train.sender):
            g = gone(g, train)
    return g


@on("signal lss off", "signal lss on")
def _last_stop_signal(g, station, a):
    return g if g.layout.token_class else handed(g, g.cleared_from(station), "signal", a.position == "off")


@on("issue_ticket")
def _ticket_issued(g, station, a):
    train = g.train(a.train, station)
    return handed(g, train, "notice" if g.shared_line and not (a.lss_failed or g.by_telephone(train)) else "paper")


@on("issue_authority", "issue_machine_order")
def _authority_issued(g, station, a):
    line, form = g.line_written(station, a), a.on_form
    kind = "relief" if form == "T/A 602" else "unannounced" if form in WITHOUT_COMMUNICATION else "material"
    listed = frozenset(caution.serial for caution in g.cautions if line in caution.lines)
    train = Train(a.train, station, line, kind, form=form, holds=frozenset(["paper"]), warned_of=listed)
    return unsaid(replace(g, trains=(*g.trains, train)), g.rails(line))


@on("withdraw_ticket")
def _ticket_withdrawn(g, station, a):
    train = g.train(a.train, station)
    return gone(g, train) if train.form else with_train(g, train, holds=train.holds - {"paper", "notice"})


def _set_off(g, train, **changes):
    if not train.inside:
        others = {sent for sent in g.last_sent if sent[0] != train.sender}
        g = replace(g, last_sent=frozenset({*others, (train.sender, g.clock)}))
        if "token" in train.holds and g.token_with != "nobody":
            g = replace(g, token_with="driver")
    g = with_train(g, train, inside=True, holds=train.holds - {"signal"}, **changes)
    return unsaid(g, g.rails(changes.get("line", train.line)))


@on("train_entered")
def _entered(g, station, a):
    train = g.train(a.train, station)
    if train.form == "T/B 602":
        g = replace(g, engine_away=station, conditional=NONE)
    elif train.form in CONDITIONAL_TICKETS:
        g = replace(g, conditional=g.conditional & {station})
    return _set_off(g, train)


@on("report_irregular_entry")
def _entered_irregularly(g, station, a):
    if not (train := g.train(a.train, a.from_)):
        train = Train(a.train, a.from_, a.from_, "irregular")
        g = replace(g, trains=(*g.trains, train))
    line = g.other(a.from_) if a.wrong_line and g.layout.double_line else train.line
    lapsed = {"pn": None, "pn_repeated": False} if train.cancelled or train.overtaken else {}
    g = _set_off(g, train, kind="irregular", cancelled=False, consented=False, overtaken=False, line=line, **lapsed)
    return suspended(overtaken(g, g.rails(None)), g.rails(None))


@on("advise_push_back")
def _pushing_back(g, station, a):
    return with_train(g, g.train(a.train, station), going_back=True)


@on("train_arrived", "train_returned")
def _came_out(g, station, a):
    train = g.train(a.train, station if a.TYPE == "train_returned" else g.other(station))
    if "token" in train.holds and g.token_with == "driver":
        g = replace(g, token_with=station)
    if not a.complete:
        return with_train(g if train.portions_at else newly_parted(g), train, portions_at=train.portions_at | {station})
    if g.shared_line or not g.layout.double_line:
        g = replace(g, last_sent=frozenset(sent for sent in g.last_sent if sent[0] != station))
    if train.form in CONDITIONAL_TICKETS or train.form == "T/B 602":
        brought = NONE if (train.form, train.sender) == ("T/B 602", station) else {station}
        away = None if g.engine_away == station else g.engine_away
        g = replace(g, conditional=g.conditional | brought, engine_away=away)
    if train.sender == station and g.layout.instrument == "sge" and not g.by_telephone(train):
        g = suspended(g, g.rails(train.line))  # BWM C 8.3(k)
    return gone(g, train)


@on("vouch_for_portion")
def _vouched_for(g, station, a):
    train = next(t for t in g.trains if t.name == a.train and len(t.portions_at) == 2)
    if g.other(station) in train.vouched_by:
        return gone(g, train)
    return with_train(g, train, vouched_by=train.vouched_by | {station})
