"""A server's memory with a whole railway's sections in use."""

from contextlib import closing

import psutil

from api.bootstrap import open_service
from tests.benchmarks.clients import drive, requests_for
from tests.benchmarks.traffic import open_sections
from tests.support.http import Server

SECTIONS, ROUNDS, ACTIONS_A_ROUND = 7000, 6, 2


def measure(bench):
    with closing(open_service(url := bench.new_database(), migrate=True)) as service:
        desks = open_sections(service, SECTIONS)
        service.record.index.catch_up()
    clients, sizes = requests_for(desks), []
    with Server(url) as server:
        for _ in range(ROUNDS):
            run = drive(server.port, clients, SECTIONS * ACTIONS_A_ROUND)
            sizes.append(max(each.memory_info().rss for each in psutil.Process(server.process.pid).children()) / 1e6)
    result = f"{', '.join(f'{size:.0f}' for size in sizes)} MB, ending at {run.rate:,.0f} actions a second"
    held = max(sizes) < 500 and sizes[-1] <= 1.05 * sizes[ROUNDS // 2 - 1]
    measure = f"Memory with {SECTIONS:,} sections, after each {SECTIONS * ACTIONS_A_ROUND:,} actions"
    bench.report(measure, result, "< 500 MB, flat", held)
