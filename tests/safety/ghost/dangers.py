"""Danger codes, and the hold for a train that is to be examined."""

from register.kernel.immutable import replace
from tests.safety.ghost.state import NONE, Danger, newly_parted, on, overtaken, with_train
from tests.safety.ghost.trains import refused

LOOSE_VEHICLES = {"train_divided", "running_away", "running_away_right_direction"}
OBSTRUCTING = LOOSE_VEHICLES | {"obstruction_danger"}


def _only_train_meant(g, a):
    meant = [train for train in g.trains if train.inside and a.train in (None, train.name)]
    return meant[0] if len(meant) == 1 else None


@on(*(f"bell {code}" for code in OBSTRUCTING))
def _danger(g, station, a):
    """A station's second signal of one code is another danger only if it gives another reason."""
    if a.refusal:
        return refused(g, station, a)
    if a.code == "train_divided" and (train := _only_train_meant(g, a)) and station not in train.divided_by:
        g = with_train(newly_parted(g) if a.train else g, train, divided_by=train.divided_by | {station})
    reasons = {danger.nature for danger in g.dangers if (danger.station, danger.code) == (station, a.code)}
    if not reasons or (a.reason and reasons.isdisjoint({None, a.reason})):
        g = newly_parted(g) if a.code == "train_divided" else g
        g = replace(g, dangers=(*g.dangers, Danger(station, a.code, a.reason)))
    if a.code == "train_divided" and not a.train:
        latest = next(x for x in reversed(g.dangers) if (x.station, x.code) == (station, a.code))
        g = replace(g, dangers=tuple(x._replace(of_any_train=True) if x is latest else x for x in g.dangers))
    return overtaken(replace(g, trains=tuple(t for t in g.trains if t.kind != "asked")), g.rails(None))


def cause_is_inside(g, danger):
    meant = (danger.station in train.divided_by or (danger.of_any_train and train.inside) for train in g.trains)
    divided = danger.code == "train_divided" and any(meant)
    return divided or any(train.portions_at for train in g.trains)


def endable_by(g, station):
    """Its own dangers or, if it has none, the other end's loose vehicles."""
    own = [danger for danger in g.dangers if danger.station == station]
    return own or [danger for danger in g.dangers if danger.code in LOOSE_VEHICLES]


@on("acknowledge obstruction_removed")
def _danger_removed(g, station, a):
    if not (endable := endable_by(g, g.other(station))):
        return replace(g, unexamined=NONE)
    ended = next((danger for danger in endable if not cause_is_inside(g, danger)), None)
    return replace(g, dangers=tuple(danger for danger in g.dangers if danger is not ended))


@on("bell stop_and_examine")
def _to_be_examined(g, station, a):
    return with_train(g, _only_train_meant(g, a), suspect=True) if a.train else g


@on("acknowledge train_out")
def _signalled_out(g, station, a):
    """X acknowledges it after an arrival, and Y after a push back."""
    return replace(g, unexamined=NONE) if g.unexamined else g
