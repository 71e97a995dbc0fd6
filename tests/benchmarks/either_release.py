"""A program that runs under the first release as well as this one. PYTHONPATH says which.

`work FILE SECTIONS EVENTS` makes a register whose sections all begin on one day, and `restore FILE URL` copies it.
`answer URL [upgrade]` times each request that it reads, and prints the seconds and the answer as JSON.
"""

import json
import sys
from contextlib import closing
from datetime import timedelta
from functools import partial
from pathlib import Path
from time import perf_counter

from api import tokens
from api.app import create_app
from api.bootstrap import open_service
from api.settings import Settings
from projections.evidence.rebuild import rebuild
from register.store import copy, schema
from tests.benchmarks import traffic

TOKEN = tokens.new_token("S", b"the same in every run")


def work(file, sections, events):
    from register.clock import SimulatedClock  # where the first release has it

    clock, setup = SimulatedClock(traffic.LONG_AGO), traffic.setup
    # As quick as these trains are. Otherwise each would raise `run_too_quick`, which the first release has not.
    setup.NewSection = partial(setup.NewSection, running_minutes=1)
    with closing(open_service(f"sqlite:///{file}", clock=clock, migrate=True)) as service:
        supervisor = setup.NewStaff("S", "Invented supervisor", "supervisor")
        service.ledger.record(lambda draft: setup.enrol(draft, None, supervisor, tokens.digest(TOKEN)))
        for desk in traffic.open_sections(service, int(sections)):
            clock.now = traffic.LONG_AGO + timedelta(hours=18)  # half an hour before midnight in India
            traffic.work_trains(service, desk, int(events))
        service.record.index.catch_up()


def answer(url, upgrade=False):
    with closing(open_service(url, migrate=True)) as service:
        if upgrade:
            rebuild(service.record.archive)  # for the snapshots. It stores no day
        if url.startswith("postgresql"):
            service.record.archive.database.query("VACUUM ANALYZE")
        client = create_app(service, Settings(url, rate_limit=0)).test_client()
        for path in sys.stdin:
            started = perf_counter()
            reply = client.get(path.strip(), headers={"Authorization": f"Bearer {TOKEN}"})
            seconds = perf_counter() - started
            assert reply.status_code == 200, reply.text
            print(json.dumps([seconds, reply.json if reply.is_json else len(reply.data)]), flush=True)


def restore(file, url):
    with closing(schema.connect(url)) as database:
        copy.restore(Path(file), database, lambda *progress: None)


if __name__ == "__main__":
    {"work": work, "restore": restore, "answer": answer}[sys.argv[1]](*sys.argv[2:])
