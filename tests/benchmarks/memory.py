"""A server's memory with a whole railway's sections in use."""

import psutil

from tests.benchmarks.clients import drive, requests_for
from tests.benchmarks.traffic import desks_of
from tests.support.http import Server

SECTIONS, ROUNDS, ACTIONS_A_ROUND = 7000, 6, 3


def measure(bench):
    # Each section has had four trains already, since its state grows until it holds the last three.
    url = bench.worked(1, SECTIONS)
    clients, sizes = requests_for(desks_of(SECTIONS)), []
    with Server(url) as server:
        for _ in range(ROUNDS):
            run = drive(server.port, clients, SECTIONS * ACTIONS_A_ROUND)
            sizes.append(max(each.memory_info().rss for each in psutil.Process(server.process.pid).children()) / 1e6)
    result = f"{', '.join(f'{size:.0f}' for size in sizes)} MB, ending at {run.rate:,.0f} actions a second"
    held = max(sizes) < 500 and sizes[-1] <= 1.05 * sizes[ROUNDS // 2 - 1]
    measure = f"Memory with {SECTIONS:,} sections, after each {SECTIONS * ACTIONS_A_ROUND:,} actions"
    bench.report(measure, result, "< 500 MB, flat", held)
