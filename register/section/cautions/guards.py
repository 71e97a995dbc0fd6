"""What a caution forbids until the driver has been warned of it."""

from register.engine.precondition import precondition
from register.kernel.citation import APP_I, GR, together
from register.kernel.message import Message, listed, say
from register.section.model.abnormal import Caution
from register.section.model.case import Case, has_train
from register.section.model.commands import Action
from register.section.model.movement import Movement
from register.section.model.state import Section


def unwarned(section: Section, movement: Movement) -> list[Caution]:
    """The cautions on its line that its latest order does not list. No train runs on a test."""
    cautions = () if movement.category == "testing" else section.cautions_on(movement.line)
    return [caution for caution in cautions if caution.id not in movement.warned_of]


def must_be_warned(section: Section, movement: Movement) -> list[Caution]:
    """Those that it will not have been given at the Notice Station either."""
    return [caution for caution in unwarned(section, movement) if movement.sender not in caution.notified_by]


@precondition(
    "caution_order_not_issued",
    rule=together(GR("4.09(1)"), APP_I("2.3")),
    when=lambda c: c.section.cautions and has_train(c),
)
def caution_order_issued(c: Case[Action]) -> Message | None:
    """The driver holds a caution order that lists every caution required on the line."""
    if cautions := must_be_warned(c.section, c.movement):
        return say(
            "{train} has not been warned of caution {cautions}. Issue a caution order first.",
            train=c.movement.train,
            cautions=listed(caution.serial for caution in cautions),
        )
    return None
