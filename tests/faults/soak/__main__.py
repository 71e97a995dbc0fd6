"""A primary, a synchronous standby and two servers, under faults. docs/operations/postgresql.md has the method."""

import argparse
import signal
import sys
import time

from tests.faults.soak.run import soak


def main():
    parser = argparse.ArgumentParser(prog="make soak", description=__doc__)
    parser.add_argument("--faults", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--pgbouncer", action="store_true", help="put one of the servers behind PgBouncer")
    given, began = parser.parse_args(), time.monotonic()
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that its servers are stopped too

    def progress(done, fault):
        print(f"{done:5} {time.monotonic() - began:7.1f} s  {fault.__name__}", file=sys.stderr)

    outcome = soak(given.faults, given.seed, given.pgbouncer, progress)
    print("| Fault | Times |\n|---|---|")
    for name, times in sorted(outcome.faults.items()):
        print(f"| {name.capitalize()} | {times} |")
    answers = ", ".join(f"{times:,} × {status or 'none'}" for status, times in outcome.answers.most_common())
    print(f"\n{outcome.faults.total():,} faults with seed {given.seed}, in {time.monotonic() - began:.0f} s.")
    print(f"Answers: {answers}. The slowest took {outcome.longest:.1f} s.")
    print(f"{outcome.promised:,} entries got a 201, and the record holds {outcome.events:,} events.")
    print("\n".join(outcome.complaints) or "Nothing was lost or doubled, and the record verifies.")
    return int(bool(outcome.complaints))


if __name__ == "__main__":
    sys.exit(main())
