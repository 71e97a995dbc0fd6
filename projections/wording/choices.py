"""The words for each code that stands for a choice, such as a train's category."""

from register.kernel import vocabulary
from register.kernel.message import Message, say, verbatim

_NAMES: dict[str, Message] = dict([*vocabulary.BELL_NAMES.items(), *vocabulary.PART_NAMES.items()])
# The code of each is its English, with underscores for spaces.
_WORDS = (
    *vocabulary.BLOCK_NAMES.values(),
    *vocabulary.BLOCK_STAGES.values(),
    *vocabulary.ROLE_NAMES.values(),
    *vocabulary.SIDING_NAMES.values(),
    *vocabulary.SWITCH_POSITIONS.values(),
    *vocabulary.TOKEN_STATES.values(),
    # Trains
    *(say("passenger"), say("goods"), say("light engine"), say("material"), say("trolley"), say("relief")),
    *(
        say("entered"),
        say("testing"),
        say("line clear"),
        say("occupied"),
        say("closing"),
        say("arrived"),
        say("returned"),
    ),
    *(say("open"), say("completed"), say("refused"), say("cancelled"), say("pushed back"), say("departure")),
    # Failures and dangers
    *(say("instrument failure"), say("token lost"), say("maintenance"), say("no token left"), say("signal key lost")),
    *(say("handle locked"), say("link failure"), say("obstruction"), say("irregular entry"), say("axle counter")),
    *(say("last stop signal"), say("ok"), say("failed"), say("obstruction danger"), say("train divided")),
    *(say("running away"), say("running away right direction")),
    *(say("no communication"), say("divided"), say("caution"), say("single line"), say("communication")),
    *(say("portions"), say("imposed"), say("acknowledged"), say("notice station advised"), say("order issued")),
    *(say("ended"), say("gate failed"), say("gate restored"), say("brought forward")),
    *(say("accounts differ"), say("heard"), say("presumed"), say("confirmed"), say("disputed"), say("differs")),
    *(say("retracted"), say("unconfirmed"), say("journal"), say("counted"), say("read"), say("category")),
    # Controls and counters
    *(say("in"), say("on"), say("off"), say("set"), say("left"), say("right"), say("cancel"), say("s1"), say("s2")),
    *(say("handle turned"), say("button pressed"), say("switch turned"), say("key moved"), say("signal worked")),
    # Lamps and needles
    *(say("red"), say("green"), say("yellow"), say("flashing green"), say("flashing yellow")),
    *(say("clockwise"), say("anticlockwise"), say("opposite")),
    # Private Numbers and tokens
    *(say("cancellation"), say("push back"), say("return"), say("arrival"), say("consent"), say("reset")),
    *(say("block"), say("block clear"), say("drawn"), say("typed"), say("skipped"), say("inserted"), say("added")),
    *(say("moved"), say("removed damaged"), say("removed lost"), say("removed withdrawn"), say("midnight tally")),
    # The station diary
    *(say("running line"), say("disconnection"), say("defect"), say("reconnection"), say("duty"), say("handover")),
    *(say("unreconciled"), say("settings"), say("merged"), say("new instruments"), say("in two sections")),
    # Findings
    *(say("gate opened"), say("received on obstructed line"), say("train overdue"), say("train in two sections")),
    *(say("gear passed"), say("train incomplete"), say("train warning"), say("passed over unset points")),
    *(say("entered unwarned"), say("push back not advised"), say("suspended over train")),
    *(say("caution unacknowledged"), say("entry unreconciled"), say("count differs"), say("gate answer too quick")),
    *(say("entry before duty"), say("duty backdated"), say("block suspended")),
    *(say("refused action"), say("signal unacknowledged"), say("signal put back"), say("relief not advised")),
    *(say("cause contradicts state"), say("certified without test"), say("entry unconfirmed"), say("entry retracted")),
    *(say("run too quick"), say("enquiry unanswered"), say("axle counter reset"), say("axle counter fault")),
    *(say("line clear unused"), say("block left open"), say("entries incomplete")),
    *(say("station master relieved"), say("handover with train"), say("mistimed entry"), say("times out of order")),
    *(say("clock difference"), say("late entry"), say("actual time given"), say("entry corrected")),
    *(say("low token balance"), say("day not signed")),
    # Their severity, and a section's condition
    *(say("critical"), say("high"), say("medium"), say("low"), say("overdue"), say("obstructed"), say("suspended")),
    *(say("unanswered"), say("blocked"), say("working"), say("closed")),
    # What may be corrected
    *(say("time"), say("description"), say("remark"), say("train")),
)
CHOICES: dict[str, Message] = {
    **_NAMES,
    **{word.key.replace(" ", "_"): word for word in _WORDS},
    "block_phone": say("block telephone"),
    "station_phone": say("station telephone"),
    "railway_phone": say("railway telephone"),
    "control_phone": say("control telephone"),
    "vhf": say("VHF radio"),
    "vhf_for_passenger_train": say("VHF for a passenger train"),
    "lss_failed": say("failed Last Stop Signal"),
    "up": say("Up"),
    "down": say("Down"),
    "true": say("yes"),
    "false": say("no"),
}


def choice(code: str, named: bool = False) -> Message:
    """`named` means the bell signal or instrument's part, where a code such as `testing` is also a plain word.

    A code with no words, such as a form's number, is shown as it is.
    """
    return (named and _NAMES.get(code)) or CHOICES.get(code) or verbatim(code.replace("_", " "))
