"""When two scenes count as one state.

A field is kept unless it is named here, so one that is added to the state is explored without being asked for.
"""

from tests.safety.scene import LONG_AGO

PLENTY = 2  # more tokens than this in an instrument are not told apart


def key(scene, intervals=False):
    """Rows, trains and cautions are numbered in order. Of a PN, token or ticket, only that there is one.

    When each end last sent a train counts only with `intervals`, since only a total interruption reads it.
    """
    section, ghost = scene.section, scene.ghost
    held = sorted(each.id for each in (*section.movements, *section.blocks))
    names = {None: None}

    def row(number):
        return held.index(number) if number in held else number and -1

    def name(train):
        return names.setdefault(train, len(names))

    def timer(ends_at):
        return ends_at and ("over" if ends_at <= scene.clock else "running")

    def in_hand(each, **abstracted):
        numbers = tuple([(pn.purpose, pn.giver, pn.repeated) for pn in each.numbers])
        return _fields(each, id=row(each.id), train=name(each.train), numbers=numbers, heard_between=None, **abstracted)

    movements = [
        in_hand(
            m,
            token=m.token and True,
            ticket=m.ticket is None,
            entered_at=None,
            aliases=bool(m.aliases),
            warned_of=tuple([caution.id in m.warned_of for caution in section.cautions]),
            release_ends_at=timer(m.release_ends_at),
            cooperation_until=timer(m.cooperation_until),
        )
        for m in section.movements
    ]
    blocks = [in_hand(block, reason=None) for block in section.blocks]
    trains = [
        _fields(t, name=name(t.name), pn=None, warned_of=tuple([x.serial in t.warned_of for x in ghost.cautions]))
        for t in ghost.trains
    ]
    running = tuple([_age(end.last_sent_at) == "running" for end in section.ends]) if intervals else ()
    return _fields(
        section,
        layout=None,
        version=None,
        last_at=None,
        filed_until=None,
        rows_opened=None,
        gate_numbers=None,
        ends=tuple([_end(end) for end in section.ends]),
        movements=tuple(movements),
        blocks=tuple(blocks),
        bells=frozenset([(bell.code, bell.sender, row(bell.row)) for bell in section.bells]),
        obstructions=tuple([_fields(x, since=_age(x.since), row=row(x.row)) for x in section.obstructions]),
        warnings=frozenset([(x.code, x.sender, row(x.row)) for x in section.warnings]),
        loose_tokens=tuple(sorted([str(_fields(x, number=None, row=row(x.row))) for x in section.loose_tokens])),
        faults=tuple([_fields(x, cooperation_until=timer(x.cooperation_until)) for x in section.faults]),
        last_trains=any(running) and tuple([(past.sender, past.returned) for past in section.last_trains[-1:]]),
        cautions=tuple([_fields(x, id=None, serial=None, since=None, imposed_by=None) for x in section.cautions]),
        caution_serials=None,
        unconfirmed=frozenset([(x.station, row(x.row), x.brought_out) for x in section.unconfirmed]),
        single_line=section.single_line and _fields(section.single_line, reason=None, sent_from=None),
    ) + _fields(
        ghost,
        layout=None,
        tokens=None,
        clock=None,
        trains=tuple(trains),
        drawn_for=ghost.drawn_for is None,
        last_sent=intervals and (running, frozenset([station for station, _ in ghost.last_sent])),
    )


def _fields(record, **abstracted):
    return tuple((vars(record) | abstracted).values())


def _age(since):
    return since and ("over" if since == LONG_AGO else "running")


def _end(end):
    """No rule reads a buzzer, or the value of a counter or serial number."""
    return _fields(
        end,
        tokens=min(len(end.tokens), PLENTY),
        unheard=None,
        counters=None,
        counters_read=None,
        last_pn=None,
        last_pn_secret=None,
        tickets_issued=None,
        authorities_issued=None,
        caution_orders_issued=None,
        signal_authorities_issued=None,
        last_sent_at=None,
    )
