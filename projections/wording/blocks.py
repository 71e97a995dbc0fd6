"""Shunting and line blocks."""

from projections.wording.declarations import BLOCKS, Wording, command, fact, labels
from register.catalogue import commands as do
from register.catalogue import facts as f
from register.kernel.message import say

WORDING: Wording = (
    fact(
        f.BlockAsked,
        say("{here} asked for {kind} on {lines}[ for {train}]: “{reason}”."),
        say("{here} asked for {kind}[ on the {way} line]"),
    ),
    fact(f.BlockGranted, say("{here} granted the {kind}, with PN {pn}.")),
    fact(
        f.ShuntEntered,
        say("Vehicles entered the section from {here} for the {kind}."),
        say("Shunt entered on form T/806"),
    ),
    fact(f.ShuntReturned, say("All the vehicles of the {kind} are back at {here}."), say("Shunt back complete")),
    fact(
        f.BlockGivenBack, say("{here} gave the line back after the {kind}, with PN {pn}."), say("Given back by {here}")
    ),
    fact(
        f.BlockClearConfirmed,
        say("{here} confirmed the line clear after the {kind}, with PN {pn}."),
        say("Confirmed clear by {here}"),
    ),
    fact(
        f.BlockEnded,
        say("The {kind} ended: {outcome}[, “{reason}”]."),
        lambda x, _: None if x.outcome == "completed" else say("Request {outcome} by {here}"),
    ),
    command(do.AskBlock, (BLOCKS, 1), say("Ask for a block")),
    command(do.GrantBlock, (BLOCKS, 2), say("Grant the block"), heard=say("{other} granted the block")),
    command(do.RefuseBlock, (BLOCKS, 3), say("Refuse the block"), heard=say("{other} refused the block")),
    command(do.WithdrawBlock, (BLOCKS, 4), say("Withdraw the request")),
    command(
        do.RepeatBlockPn,
        (BLOCKS, 5),
        say("Repeat the block’s Private Number"),
        heard=say("{other} repeated the block’s Private Number"),
    ),
    command(
        do.LogShuntEntry,
        (BLOCKS, 6),
        say("Log the shunt as entered"),
        heard=say("{other} says that the shunt has entered"),
    ),
    command(
        do.LogShuntReturn, (BLOCKS, 7), say("Log the shunt as back"), heard=say("{other} says that the shunt is back")
    ),
    command(do.GiveBackBlock, (BLOCKS, 8), say("Give the block back"), heard=say("{other} gave the block back")),
    command(
        do.ConfirmBlockClear, (BLOCKS, 9), say("Confirm the line clear"), heard=say("{other} confirmed the line clear")
    ),
    labels(kind=say("Kind"), block=say("Block number")),
)
