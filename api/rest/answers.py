"""The shapes of answers, for the OpenAPI description. A later release may add fields to any."""

from typing import Any

Shape = dict[str, Any]

STRING: Shape = {"type": "string"}
INTEGER: Shape = {"type": "integer"}
BOOLEAN: Shape = {"type": "boolean"}
TIME: Shape = {"type": "string", "format": "date-time"}
DATE: Shape = {"type": "string", "format": "date"}
OBJECT: Shape = {"type": "object"}


def record(*optional: str, **fields: Shape) -> Shape:
    """An object with these fields, all present but those named first."""
    return {"type": "object", "properties": fields, "required": [name for name in fields if name not in optional]}


def array(member: Shape) -> Shape:
    return {"type": "array", "items": member}


def mapping(value: Shape) -> Shape:
    return {"type": "object", "additionalProperties": value}


def nullable(shape: Shape) -> Shape:
    return {"anyOf": [shape, {"type": "null"}]}


def one_of(*words: str) -> Shape:
    return {"type": "string", "enum": list(words)}


def page(name: str, member: Shape, cursor: Shape = STRING) -> Shape:
    return record(**{name: array(member)}, next=nullable(cursor))


PROBLEM = record(
    *("code", "field", "errors", "index", "violations"),
    type=STRING | {"description": "`/docs#refused`, `/docs#invalid`, `/docs#` and the `code`, or else `about:blank`"},
    status=INTEGER,
    title=STRING,
    detail=STRING,
    code=STRING,
    field=STRING,
    errors=mapping(STRING),
    index=INTEGER,
    violations=array(record(code=STRING, rule=STRING, message=STRING)),
)

RECEIPT = record(
    *("pn", "ticket", "caution", "block", "restriction", "mistimed", "open_blocks", "at_station", "results"),
    version=INTEGER,
    entry=INTEGER,
    at=TIME,
    recorded_at=TIME,
    pn=INTEGER,
    ticket=INTEGER,
    caution=INTEGER,
    block=INTEGER,
    mistimed=BOOLEAN,
    restriction=INTEGER,
    open_blocks=array(STRING),
    at_station=array(STRING),
    results=array(OBJECT),
)

JOURNAL = record(
    results=array(
        record(
            *("entry", "violations", "differences", "errors"),
            id={},
            outcome=one_of("recorded", "confirms", "differs", "unreconciled", "invalid"),
            entry=INTEGER,
            violations=PROBLEM["properties"]["violations"],
            differences=array(STRING),
            errors=mapping(STRING),
        )
    )
)

STATION = record(
    code=STRING,
    name=STRING,
    local_name=nullable(STRING),
    on_paper=BOOLEAN,
    lines=array(STRING),
    sections=array(STRING),
    on_duty=nullable(STRING),
    duty_since=nullable(TIME),
    handover_to=nullable(STRING),
)

STATION_STATE = record(
    code=STRING,
    name=STRING,
    version=INTEGER,
    as_of=TIME,
    lines=mapping(
        record(
            state=one_of("free", "set", "occupied", "blocked"),
            trains=array(STRING),
            set_for=nullable(STRING),
            gear=array(STRING),
        )
    ),
    restrictions=array(
        record(
            restriction=INTEGER,
            kind=one_of("blocked", "disconnection", "defect"),
            gear=nullable(STRING),
            lines=array(STRING),
            reason=STRING,
            state=one_of("offered", "in_force", "reconnection_offered"),
            since=TIME,
            text=STRING,
        )
    ),
    trains=array(
        record(
            train=STRING,
            category=nullable(STRING),
            state=one_of("approaching", "standing"),
            section=nullable(STRING),
            line=nullable(STRING),
            since=nullable(TIME),
        )
    ),
    obligations=array(OBJECT),
    next=array(OBJECT),
)

STAFF = record(
    "token",
    id=STRING,
    name=STRING,
    role=STRING,
    stations=array(STRING),
    competency_expires=nullable(DATE),
    has_token=BOOLEAN,
    token=nullable(STRING),
)

ENROLMENT_CODE = record(id=STRING, name=STRING, code=STRING, expires=TIME)

LAYOUT = record(
    id=STRING,
    stations=array(STRING),
    instrument=STRING,
    double_line=BOOLEAN,
    running_minutes=INTEGER,
    time_release_seconds=INTEGER,
    slip_sidings=array(STRING),
    catch_sidings=array(STRING),
    token_class=nullable(STRING),
    controlled=BOOLEAN,
    gates=array(record(gate=STRING, station=STRING)),
    evaluator=nullable(STRING),
    length_km=nullable({"type": "number"}),
    closed=BOOLEAN,
)

_DIRECTION = record(
    state=one_of("closed", "asked", "line_clear", "occupied", "closing"),
    trains=array(STRING),
    movements=array(OBJECT),
    blocked=BOOLEAN,
    axle_counter_fault=BOOLEAN,
    suspended=BOOLEAN,
    suspension=nullable(OBJECT),
)

_END = record(
    *("handle", "switches", "points", "tokens", "token_numbers"),
    station_master=nullable(STRING),
    on_paper=BOOLEAN,
    keys=mapping(one_of("in", "out")),
    signals=mapping(one_of("on", "off")),
    counters=mapping(INTEGER),
    lamps=mapping(STRING),
    handle=STRING,
    switches=mapping(one_of("normal", "reversed")),
    points=mapping(one_of("normal", "set")),
    tokens=INTEGER,
    token_numbers=array(INTEGER),
)

STATE = record(
    **LAYOUT["properties"],
    version=INTEGER,
    as_of=TIME,
    suspended=BOOLEAN,
    obstructed=BOOLEAN,
    under_test=BOOLEAN,
    cautions=array(record(caution=INTEGER, lines=array(STRING), text=STRING, awaits=nullable(STRING))),
    single_line=nullable(STRING),
    single_line_working=nullable(OBJECT),
    interruption=nullable(OBJECT),
    directions=mapping(_DIRECTION),
    ends=mapping(_END),
    unanswered=array(OBJECT),
    obstructions=array(OBJECT),
    blocks=array(OBJECT),
    loose_tokens=array(OBJECT),
    last_trains=array(OBJECT),
    unconfirmed=array(record(station=STRING, train=nullable(STRING), row=nullable(INTEGER), entries=array(INTEGER))),
    obligations=array(record(station=STRING, code=STRING, rule=STRING, message=STRING)),
    next=array(record(type=STRING)),
)

WHOSE_WORD = {"heard": BOOLEAN, "presumed": BOOLEAN, "heard_by": nullable(STRING), "journal": BOOLEAN}

EVENT = record(
    "hash",
    version=INTEGER,
    type=STRING,
    at=TIME,
    recorded_at=TIME,
    by=nullable(STRING),
    station=nullable(STRING),
    follows=nullable(INTEGER),
    mistimed=BOOLEAN,
    **WHOSE_WORD,
    after=nullable(INTEGER),
    data=OBJECT,
    hash=STRING,
)
