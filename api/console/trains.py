"""Working by train: the sections' offers, gathered under the trains that they are for, the likeliest first."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime

from api.console.booked import Booked
from api.console.cards import Card
from api.console.forms import Json
from api.console.offers import Offer
from register.catalogue import commands as do


@dataclass
class Train:
    name: str
    booked: Booked | None
    category: str | None = None
    legs: list[tuple[Card, Json]] = field(default_factory=list)  # its movements, the one in rear first
    stands: bool = False
    line: str | None = None  # that it stands on, or that is set for it
    offers: list[Offer] = field(default_factory=list)
    is_time_to_ask: bool = False

    @property
    def ends_here(self) -> bool:
        return self.booked is not None and self.booked.due.departure is None

    def is_booked_by(self, offer: Offer) -> bool:
        """Whether that is its way onward, as far as the timetable tells."""
        return self.booked is not None and self.booked.goes_to in (None, offer.other)


def trains_of(
    station: Json, cards: Sequence[Card], booked: dict[str, Booked], due: Sequence[Booked], now: datetime
) -> dict[str, Train]:
    """Those in hand and those `due`, by number in capitals. Their order never changes, so that no button jumps."""
    trains: dict[str, Train] = {}

    def named(name: str, category: str | None) -> Train:
        train = trains.setdefault(name.upper(), Train(name, booked.get(name.upper())))
        train.category = train.category or category
        return train

    legs = [(card, movement) for card in cards for movement in card.movements]
    for card, movement in sorted(legs, key=lambda leg: leg[1]["from"] == station["code"]):
        named(movement["train"], movement["category"]).legs.append((card, movement))
    for each in station["trains"]:
        train = named(each["train"], each["category"])
        train.stands, train.line = train.stands or each["state"] == "standing", train.line or each["line"]
    trains = dict(sorted(trains.items()))
    for booking in due:
        named(booking.due.train, booking.category)
    for key, train in trains.items():
        own = [offer for card in cards for offer in card.offers if offer.train == key and not offer.is_alarm]
        own = [offer for offer in own if not (offer.asks and train.ends_here and not offer.plan[0].get("heard"))]
        if train.booked and (ask_at := train.booked.due.ask_at) and ask_at <= now:
            train.is_time_to_ask = any(each.asks and train.is_booked_by(each) for each in own)
        train.offers = sorted(_running_through(train, own), key=lambda offer: _rank(train, offer))
    return trains


def _running_through(train: Train, offers: list[Offer]) -> list[Offer]:
    """A train that does not stop arrives and enters the section ahead at one moment, so one tap records both."""
    arrival, entry = (
        next((each for each in offers if each.plan[0]["type"] == kind.TYPE and not each.plan[0].get("heard")), None)
        for kind in (do.LogArrival, do.LogEntry)
    )
    if train.stands or not (arrival and entry) or arrival.section == entry.section or entry.fields or entry.pick:
        return offers
    ahead = [step | {"section": entry.section} for step in entry.plan]
    both = replace(arrival, id=arrival.id + entry.id, plan=arrival.plan + ahead, words=arrival.words + entry.words)
    return [both if each is entry else each for each in offers]


def _rank(train: Train, offer: Offer) -> int:
    """What someone waits for comes first, and what waits for the train to move comes after a timely enquiry."""
    booked, first = train.booked, offer.plan[0]["type"]
    if offer.asks:
        return (1 if train.is_time_to_ask else 5) if train.is_booked_by(offer) else 6
    if offer.runs_through:
        return 2 if booked and booked.runs_through else 4
    return {do.LogArrival.TYPE: 3, do.LogStop.TYPE: 3, do.LogEntry.TYPE: 4}.get(first, 0)
