"""An instrument's handles, buttons, switches, keys and counters."""

from projections.wording.declarations import INSTRUMENT, Wording, command, fact, labels
from register.catalogue import commands as do
from register.catalogue import facts as f
from register.kernel.message import say

_ROUTINE_KEYS = ("sm", "lss_control")
_KEY_MOVES = {
    "in": say("{here} put the {key} in[: “{reason}”]."),
    "out": say("{here} took the {key} out[: “{reason}”]."),
}

WORDING: Wording = (
    fact(f.HandleTurned, say("{here} turned its handle to {position}[, with the galvanometer to the {galvanometer}].")),
    fact(
        f.ButtonPressed,
        say("{here} pressed {button}[ for the {arrow} arrow][ for {train}][ for {lines}]."),
        lambda x, _: say("Reset co-operation[ on the {way} line] by {here}") if x.button == "reset_coop" else None,
    ),
    fact(f.SwitchTurned, say("{here} turned {switch} to {position}.")),
    fact(
        f.KeyMoved,
        lambda x, _: _KEY_MOVES[x.position],
        lambda x, page: say("{key} {position} at {here}") if page.said or x.key not in _ROUTINE_KEYS else None,
        routine=True,
    ),
    fact(
        f.CounterStepped,
        say("The {counter} counter at {station} stepped to {reading}."),
        say("Counter {counter:capital} at {station} stepped to {reading}"),
    ),
    fact(
        f.CounterRead,
        say("{here} read its {counter} counter as {reading}[, where the register had {was}]."),
        say("Counter {counter:capital} at {here} read as {reading}[; the register had {was}]"),
    ),
    command(do.ReadCounter, (INSTRUMENT, 10), say("Read a counter")),
    labels(counter=say("Counter"), reading=say("Its reading")),
    command(do.TurnHandle, (INSTRUMENT, 3), say("Turn the handle"), say("Turn the handle to {position}")),
    command(
        do.PressButton, (INSTRUMENT, 4), say("Press a button"), say("Press {button}"), ackn=say("Silence the buzzer")
    ),
    command(do.TurnSwitch, (INSTRUMENT, 5), say("Turn a switch"), say("Put {switch} to {position}")),
    command(do.MoveKey, (INSTRUMENT, 6), say("Move a key"), in_=say("Put the {key} in"), out=say("Take the {key} out")),
    labels(button=say("Button"), switch=say("Switch"), key=say("Key")),
    labels(arrow=say("For which line"), galvanometer=say("Needle points")),
)
