"""What a caution obliges a station to do when it comes after the driver's authority."""

from collections.abc import Iterator

from register.kernel.citation import APP_I
from register.kernel.message import say
from register.section.cautions.guards import must_be_warned
from register.section.model.movement import Movement
from register.section.model.obligation import Obligation
from register.section.model.state import Section
from register.section.running.rules import has_authority


def cautions_since(section: Section, movement: Movement) -> Iterator[Obligation]:
    if section.cautions and has_authority(section, movement) and must_be_warned(section, movement):
        advice = say(
            "{train} has its authority, and a new caution is in force. Hold it until it has a caution order.",
            train=movement.train,
        )
        yield Obligation(movement.sender, "caution_order_due", APP_I("2.3"), advice)
