"""A server's rate and memory with a whole railway's sections in use."""

from statistics import median

from tests.benchmarks.clients import drive, requests_for
from tests.benchmarks.throughput import SECTIONS as FEW
from tests.benchmarks.traffic import desks_of
from tests.support.faults import frozen
from tests.support.http import Server

SECTIONS, ROUNDS, ACTIONS = 7000, 7, 14_000


def measure(bench):
    # Each section has had four trains already, since its state grows until it holds the last three.
    with Server(bench.worked(1, SECTIONS, afresh=True)) as many, Server(bench.worked(1, FEW, afresh=True)) as few:
        clients = {many: requests_for(desks_of(SECTIONS)), few: requests_for(desks_of(FEW))}
        rates, sizes = {many: [], few: []}, []
        for _ in range(1 + ROUNDS):
            for server, other in ((many, few), (few, many)):
                with frozen(
                    other.process.pid
                ):  # or it would fold its days, as a server does when no station is logging
                    rates[server].append(drive(server.port, clients[server], ACTIONS).rate)
            sizes.append(many.megabytes())
    first, *ratios = (a / b for a, b in zip(rates[many], rates[few], strict=True))
    both = " against ".join(f"{median(rates[server][1:]):,.0f}" for server in (many, few))
    result = f"{median(ratios):.2f}× ({both}; rounds {min(ratios):.2f}–{max(ratios):.2f})"
    bench.report(f"Actions a second at {SECTIONS:,} sections, against {FEW}", result, "≥ 0.85×", median(ratios) >= 0.85)
    bench.report("The same just after a start, while the cache fills", f"{first:.2f}×")
    result = f"{', '.join(f'{size:.0f}' for size in sizes)} MB"
    held = max(sizes) < 500 and sizes[-1] <= 1.05 * sizes[ROUNDS // 2]
    bench.report(f"Memory with {SECTIONS:,} sections, after each round", result, "< 500 MB, flat", held)
