"""When the steps that agree Line Clear are due, for `next`."""

from register.section.gates.moves import close_gates
from register.section.line_clear.commands import GiveLineClear, RefuseLineClear
from register.section.model.moves import BLANK, X, Y, move
from register.section.private_numbers.moves import repeat_number

AGREE = (
    close_gates(Y, lambda s, m: True),
    move(Y, lambda m: GiveLineClear(m.train), lambda s, m: m.stage == "asked"),
    move(Y, lambda m: RefuseLineClear(m.train, BLANK), lambda s, m: m.stage == "asked"),
    repeat_number(X, "line_clear"),
)
