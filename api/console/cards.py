"""What a desk shows and offers on one of its sections."""

from dataclasses import dataclass, field

from api.console import forms
from api.console.corrections import events_of, in_words
from api.console.forms import Json
from api.console.offers import Offer, audible, awaited, departures, offers, passable, touches
from api.console.post import Post
from api.web.context import service
from projections.state import state_view
from register.catalogue.commands import Confirm
from register.kernel.message import Message, Words
from register.section.decide import elapse
from register.section.heard.rules import awaiting
from register.section.model.state import Section
from register.section.taking import is_heard_of


@dataclass
class Card:
    state: Json
    other: str
    passable: list[str]
    menu: dict[Message, list[str]] = field(default_factory=dict)
    offers: list[Offer] = field(default_factory=list)
    departures: list[tuple[Words, Json]] = field(default_factory=list)
    touches: list[tuple[str | None, Json]] = field(default_factory=list)  # each with its train
    awaited: list[tuple[str | None, str]] = field(default_factory=list)
    is_heard_of: bool = False
    audible: list[tuple[Words, Json]] = field(default_factory=list)
    written_for: list[tuple[Json, dict[int, Message]]] = field(default_factory=list)  # each confirmation's entries

    @property
    def movements(self) -> list[Json]:
        return [each for way in self.state["directions"].values() for each in way["movements"]]


def card_for(post: Post, section: Section) -> Card:
    code, now, section = post.station.code, post.now, elapse(section, post.now)
    card = Card(state_view(section, now, post.viewer), section.layout.other(code), passable(section, now))
    if post.maintains or post.on_duty:
        card.menu = forms.menu(section, code, post.staff.role)
        card.departures = departures(section, post.viewer.station, now)
    if post.on_duty:
        card.touches = touches(section, code, now)
        card.offers, card.awaited = offers(section, code, now), awaited(section, code, now)
        card.is_heard_of, card.audible = is_heard_of(section, card.other), audible(section, code, now, card.offers)
        confirmations = (step for step in card.state["next"] if step["type"] == Confirm.TYPE)
        card.written_for = [(step, _written_for(post, section, step.get("train"))) for step in confirmations]
    return card


def _written_for(post: Post, section: Section, train: str | None) -> dict[int, Message]:
    record = service().record
    events = events_of(record, section.id, (step.entry for step in awaiting(section, post.station.code, train)))
    return {event.originator_version: in_words(record, section, post.viewer, event) for event in events}
