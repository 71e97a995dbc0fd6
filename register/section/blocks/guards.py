"""What a shunt or a line block forbids in ordinary working."""

from register.engine.precondition import otherwise, precondition
from register.kernel.citation import OWN_RULE, SR
from register.kernel.message import Message, say
from register.kernel.vocabulary import BLOCK_NAMES
from register.section.model.case import Case
from register.section.model.commands import Action


def line_block_granted(c: Case[Action]) -> bool:
    return any(block.kind == "line_block" and block.stage != "asked" for block in c.section.blocks_on(c.line))


@precondition("line_blocked", rule={line_block_granted: SR("15.06.2.6 para 1"), otherwise: "shunt_holds_line"})
def no_block_granted(c: Case[Action]) -> Message | None:
    """No shunting, block forward, block back or line block stands on this line."""
    for block in c.section.blocks_on(c.line):
        if block.stage != "asked":
            return say(
                "{sender} holds the line for {kind}. Wait until it is given back.",
                sender=block.sender,
                kind=BLOCK_NAMES[block.kind],
            )
    return None


@precondition("line_blocked", rule=OWN_RULE)
def no_shunting_behind(c: Case[Action]) -> Message | None:
    """Nothing is being shunted behind a train that is to push back."""
    if any(block.kind != "line_block" and block.place == "inside" for block in c.section.blocks_on(c.line)):
        return say("Vehicles are being shunted behind the train. Bring them back first.")
    return None


@precondition("train_in_section", rule="shunting")
def shunt_is_back(c: Case[Action]) -> Message | None:
    """The key that protects a shunt goes back only when the vehicles have."""
    for block in c.section.blocks_on(c.line):
        has_its_own = block.sender != c.station and "shunt" in c.section.end(block.sender).keys_out
        if block.place == "inside" and not has_its_own:
            return say("{train} is still shunting. Log its return first.", train=block.train)
    return None


@precondition("train_in_section", rule="testing")
def no_shunt_inside(c: Case[Action]) -> Message | None:
    """The instruments are not tested while vehicles are being shunted in the section."""
    for block in c.section.blocks:
        if block.place == "inside":
            return say("{train} is still shunting. Test only when the section is clear.", train=block.train)
    return None
