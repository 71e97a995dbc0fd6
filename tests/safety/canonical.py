"""When two scenes count as one state.

A field is kept unless it is named here, so one that is added to the state is explored without being asked for.
"""

from tests.safety.scene import LONG_AGO

PLENTY = 2  # more tokens than this in an instrument are not told apart


def key(scene):
    """Rows and trains are numbered in order of appearance. Of a PN, token or ticket, only that there is one."""
    section, ghost = scene.section, scene.ghost
    held = sorted(each.id for each in (*section.movements, *section.blocks))
    names = {None: None}

    def row(number):
        return held.index(number) if number in held else number and -1

    def name(train):
        return names.setdefault(train, len(names))

    def in_hand(each, **abstracted):
        numbers = tuple([(pn.purpose, pn.giver, pn.repeated) for pn in each.numbers])
        return _fields(each, id=row(each.id), train=name(each.train), numbers=numbers, **abstracted)

    movements = [
        in_hand(
            m,
            token=m.token is None,
            ticket=m.ticket is None,
            entered_at=None,
            release_ends_at=_timer(m.release_ends_at),
            cooperation_until=_timer(m.cooperation_until),
        )
        for m in section.movements
    ]
    blocks = [in_hand(block, reason=None) for block in section.blocks]
    trains = [_fields(train, name=name(train.name), pn=None) for train in ghost.trains]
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
        obstructions=frozenset([(x.code, x.sender, _timer(x.since)) for x in section.obstructions]),
        warnings=frozenset([(x.code, x.sender, row(x.row)) for x in section.warnings]),
        loose_tokens=tuple(sorted([(token.status, str(row(token.row))) for token in section.loose_tokens])),
        faults=tuple([_fields(x, cooperation_until=_timer(x.cooperation_until)) for x in section.faults]),
        last_trains=None,
    ) + _fields(ghost, layout=None, tokens=None, trains=tuple(trains), drawn_for=ghost.drawn_for is None)


def _fields(record, **abstracted):
    return tuple((vars(record) | abstracted).values())


def _timer(time):
    return time and ("over" if time == LONG_AGO else "running")


def _end(end):
    """No rule reads a buzzer, or the value of a counter or serial number."""
    return _fields(
        end,
        tokens=min(len(end.tokens), PLENTY),
        unheard=None,
        counters=None,
        last_pn=None,
        tickets_issued=None,
        authorities_issued=None,
    )
