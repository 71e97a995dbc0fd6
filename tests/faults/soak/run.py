"""One soak, and the audit of the record against every 201."""

import random
from collections import Counter
from contextlib import closing
from dataclasses import dataclass, field

from api.bootstrap import open_service
from projections.evidence.verify import verify_database
from register.section.model.state import section_stream
from tests.faults.soak.clients import Clients
from tests.faults.soak.faults import schedule
from tests.faults.soak.rig import Rig
from tests.support.http import wait_until

JOURNAL_STEPS_A_FAULT = 60


@dataclass
class Outcome:
    faults: Counter = field(default_factory=Counter)
    answers: Counter = field(default_factory=Counter)
    longest: float = 0
    promised: int = 0  # entries that got a 201
    events: int = 0
    complaints: list = field(default_factory=list)


def soak(how_many, seed, pooled=False, progress=lambda done, fault: None):
    """The seed fixes the order of the faults and their lengths. Where each lands in a request is left to chance."""
    dice, outcome = random.Random(seed), Outcome()
    with Rig(pooled) as rig:
        clients = Clients(rig, seed, how_many * JOURNAL_STEPS_A_FAULT)
        clients.start()
        for done, fault in enumerate(schedule(how_many, dice), 1):
            _wait_for_service(clients)
            if clients.complaints:
                break
            fault(rig, clients, random.Random(dice.random()))
            outcome.faults[fault.__name__.replace("_", " ")] += 1
            progress(done, fault)
        rig.wait_for_servers()
        for server in rig.servers:
            wait_until(lambda server=server: server.call("", "/readyz")[0] == 200)
        clients.finish(60)
        outcome.answers, outcome.longest, outcome.promised = clients.answers, clients.longest, len(clients.receipts)
        with closing(open_service(rig.url)) as service:
            service.record.index.catch_up()
            outcome.events = service.record.index.position()[1]
            outcome.complaints = [*clients.complaints, *_audit(service.record, rig.set_up_through, clients.receipts)]
    return outcome


def _wait_for_service(clients):
    """So that no fault strikes a service that is still down."""
    before = clients.answers[201]
    wait_until(lambda: clients.answers[201] >= before + 3 or clients.complaints)


def _audit(record, set_up_through, receipts):
    stored = {
        (section, event.originator_version): (event.by, event.action["type"], event.action.get("text"))
        for section, version in set_up_through.items()
        for event in record.archive.stream(section_stream(section), version)
        if event.action and event.by and not event.follows
    }
    for section, entry, who, action in receipts:
        if (found := stored.pop((section, entry), None)) != (who, action.TYPE, getattr(action, "text", None)):
            yield f"Lost: entry {entry} of {section} was answered 201 as {action.as_json()}, but is {found}."
    for (section, entry), found in stored.items():
        yield f"Doubled: no client was told of entry {entry} of {section}, which is {found}."
    yield from (f"Does not verify: {fault.message}" for fault in verify_database(record).faults)
