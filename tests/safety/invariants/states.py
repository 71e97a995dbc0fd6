"""What must hold in every state: of the ghost itself, and between the ghost and the section."""

from tests.safety.invariants.authorities import may_follow
from tests.safety.invariants.breach import require


def check_state(g, section):
    _one_way_at_a_time(g)
    _nothing_forgotten(g, section)
    recorded = [(token, end.station) for end in section.ends for token in end.tokens]
    recorded += [(token.number, token.status) for token in section.loose_tokens]
    require(len(recorded) == len(g.tokens) and dict(recorded) == g.tokens, "tokens", "one is not where it was put")
    inside = sorted((m.train, m.sender, m.line) for m in section.movements if m.place == "inside")
    require(
        inside == sorted((t.name, t.sender, t.line) for t in g.trains if t.inside), "record", "of the trains inside"
    )
    working = {x.line for x in section.suspensions}, section.shared_line, bool(section.interruption)
    require(working == (g.suspended, g.shared_line, g.interrupted), "record", "of how the section is worked")


def _one_way_at_a_time(g):
    for line in g.layout.stations:
        trains = g.on(g.rails(line))
        leaving = [t for t in trains if t.holds and not t.inside]
        require(len(leaving) < 2, "one_authority", "two waiting trains hold an authority for one line")
        for train in (t for t in leaving if t.kind != "relief" and not t.overtaken):
            clear = all(may_follow(train.form, train.sender, ahead) for ahead in trains if ahead.inside)
            require(clear, "one_authority", "one stands for an occupied line")


def _nothing_forgotten(g, section):
    require(g.occupied <= {fault.line for fault in section.faults}, "causes", "Line Occupied ends without a reset")
    require(len(g.dangers) <= len(section.obstructions), "causes", "a danger that was never removed has gone")
    if any(train.divided_by for train in g.trains):
        stands = any(danger.code == "train_divided" for danger in section.obstructions)
        require(stands, "causes", "'Train divided' has ended with that train inside")
    in_force = {caution.serial for caution in section.cautions}
    require({caution.serial for caution in g.cautions} <= in_force, "causes", "a caution ends on one end's word")


def check_counters(before, after, station, action):
    for was, now in zip(before.ends, after.ends, strict=True):
        if action.TYPE == "read_counter" and now.station == station:
            read = dict(was.counters) | {action.counter: action.reading}
            require(dict(now.counters) == read, "counters", "a reading is not adopted, or moves another counter")
        elif was is not now:
            steps = [b - a for a, b in zip(_readings(was), _readings(now), strict=True)]
            require(set(steps) <= {0, 1}, "counters", "a counter or serial number fell, or jumped")


def _readings(end):
    return (*dict(end.counters).values(), end.tickets_issued, end.authorities_issued, end.caution_orders_issued)
