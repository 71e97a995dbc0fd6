"""What the benchmarks share: databases of one kind, interleaved timing, and the table of results."""

from contextlib import closing
from itertools import count
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter

from api.bootstrap import open_service
from register.kernel.clock import SimulatedClock
from register.store import copy, schema
from tests.benchmarks.traffic import LONG_AGO, open_sections, work_trains

_names = count(1)


class Bench:
    def __init__(self, dialect, folder, postgres, longest, originals):
        self.dialect, self.folder, self.postgres, self.longest = dialect, folder, postgres, longest
        self.originals = originals
        self.missed = False
        self._worked = {}

    def new_database(self):
        if self.dialect == "sqlite":
            return f"sqlite:///{self.folder}/{next(_names)}.db"
        return self.postgres.new_database()

    def worked(self, events, sections=1, afresh=False):
        """A database whose sections, from S0 on, have at least this many events. They are worked once, then copied.

        Benchmarks share it, unless they ask for it `afresh`.
        """
        if url := not afresh and self._worked.get((events, sections)):
            return url
        with closing(schema.connect(url := self.new_database())) as database:
            copy.restore(_original(self.originals, events, sections), database, lambda *progress: None)
        with closing(open_service(url)) as service:
            service.record.index.catch_up()
            if self.dialect == "postgresql":
                service.record.archive.database.query("VACUUM ANALYZE")
        return url if afresh else self._worked.setdefault((events, sections), url)

    def report(self, measure, result, target="", held=None):
        self.missed |= held is False
        verdict = {True: "yes", False: "NO", None: ""}[held]
        print(f"| {self.dialect} | {measure} | {result} | {target} | {verdict} |", flush=True)


def _original(folder, events, sections):
    """Their SQLite file, which is worked now unless the folder already has it."""
    original = folder / f"{sections}-of-{events}.db"
    if not original.exists():
        with TemporaryDirectory(dir=folder) as scratch:
            url = f"sqlite:///{scratch}/long.db"
            with closing(open_service(url, clock=SimulatedClock(LONG_AGO), migrate=True)) as service:
                for desk in open_sections(service, sections):
                    work_trains(service, desk, events)
            Path(scratch, "long.db").rename(original)
    return original


def seconds(work):
    started = perf_counter()
    work()
    return perf_counter() - started


def interleaved(rounds, *works):
    """The median time of each, taking turns, so that all meet the same noise."""
    times = [[seconds(work) for work in works] for _ in range(rounds)]
    return [median(column) for column in zip(*times, strict=True)]
