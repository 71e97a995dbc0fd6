"""What a second worker gains, and the ceiling that the one append lock sets on any number of them."""

import os
from contextlib import closing
from itertools import cycle, islice
from statistics import median
from time import perf_counter

from api.bootstrap import open_service
from register.application import actions
from register.application.draft import Draft
from register.kernel.clock import unguessable_pn
from register.store.cache import HeadCache
from register.store.commit import Commit
from register.store.recorders import RequestRow, microseconds
from tests.benchmarks.clients import drive, requests_for
from tests.benchmarks.throughput import ACTIONS, ROUNDS, SECTIONS
from tests.benchmarks.traffic import desks_of, endless_steps
from tests.support.faults import frozen
from tests.support.http import Server, wait_until

AT_ONCE = 32
COMMITS = 300


def measure(bench):
    _two_against_one(bench)
    _the_lock(bench)


def _two_against_one(bench):
    one, two = (Server(bench.worked(1, SECTIONS, afresh=True), "--workers", workers) for workers in "12")
    # Each section is a client of its own, so its actions reach either worker, as they would through nginx.
    clients, rates = {server: requests_for(desks_of(SECTIONS), SECTIONS) for server in (one, two)}, {one: [], two: []}
    with one, two:
        wait_until(lambda: len(two.waiting()) == 2)
        for _ in range(1 + ROUNDS):
            for server, other in ((one, two), (two, one)):
                with frozen(other.process.pid):
                    rates[server].append(drive(server.port, clients[server], ACTIONS, AT_ONCE).rate)
    ratios = sorted(a / b for a, b in zip(rates[two][1:], rates[one][1:], strict=True))
    both = " against ".join(f"{median(rates[server][1:]):,.0f}" for server in (two, one))
    result = f"{median(ratios):.2f}× ({both}; rounds {ratios[0]:.2f}–{ratios[-1]:.2f})"
    bench.report("Actions a second, with two workers against one", result)


def _the_lock(bench):
    """The lock is taken and let go within one statement, so that statement's time is the most that it is held."""
    steps = cycle([(desk, endless_steps(desk)) for desk in desks_of(SECTIONS)])
    with closing(open_service(bench.worked(1, SECTIONS, afresh=True))) as service:
        ledger, times = service.ledger, {1: [], 16: [], 100: []}
        cache = HeadCache(ledger.archive)
        for _ in range(COMMITS):
            for size, taken in times.items():
                commit = Commit(ledger.archive, cache)
                for desk, own in islice(steps, size):
                    (end, action), draft = next(own), Draft(commit, ledger.clock(), ledger.zone, unguessable_pn)
                    [receipt] = actions.act(draft, draft.staff(desk.staff[end]), desk.section, [action])
                    key = os.urandom(32).hex()
                    commit.take(draft, RequestRow(key, key, repr(receipt)[:130], microseconds(draft.now)))
                began = perf_counter()
                assert commit.append()
                taken.append(perf_counter() - began)
    for size, taken in times.items():
        result = f"{median(taken) * 1000:.2f} ms, a ceiling of {size * len(taken) / sum(taken):,.0f} actions a second"
        bench.report(f"The most that the append lock is held, for a commit of {size}", result)
