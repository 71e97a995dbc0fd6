"""Private Numbers passed between the two ends."""

from projections.wording.declarations import LINE_CLEAR, Wording, command, fact, labels
from register.catalogue import commands as do
from register.catalogue import facts as f
from register.kernel.message import Message, say
from register.kernel.vocabulary import PnPurpose

PURPOSES: dict[PnPurpose, Message] = {
    "line_clear": say("the Line Clear"),
    "cancellation": say("the cancellation"),
    "return": say("the return"),
    "arrival": say("the arrival"),
    "consent": say("the consent"),
    "block": say("the block"),
    "block_clear": say("the end of the block"),
    "reset": say("the axle counter reset"),
    "caution": say("a caution"),
    "single_line": say("single line working"),
    "communication": say("the restoring of communication"),
    "relief": say("the relief"),
    "portions": say("the portions"),
}

WORDING: Wording = (
    fact(
        f.PrivateNumberRepeated,
        lambda x, _: say("{here} repeated PN {pn}, given for {purpose}[ of {train}].").given(
            purpose=PURPOSES[x.purpose]
        ),
    ),
    command(
        do.RepeatPn,
        (LINE_CLEAR, 5),
        say("Repeat a Private Number"),
        say("Repeat the Private Number for {train}"),
        heard=say("{other} repeated your Private Number for {train}"),
    ),
    labels(pn=say("Private Number")),
)
