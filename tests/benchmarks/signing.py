"""Signing against the signer's memory, on a railway of 7,000 sections. The events are filler, since none is decoded."""

from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from api.bootstrap import open_service
from projections.sealing.extension import empty, extended
from projections.sealing.keys import ensure_key
from tests.benchmarks.bench import interleaved, seconds

SECTIONS, STAFF_EACH, EVENTS_EACH = 7000, 3, 20
STATE = "x" * 300
PAGE = ("section/0", "station/0", "station/1")


class _Railway:
    def __init__(self, bench, folder, sections):
        ensure_key(key := Path(folder, str(sections)))
        self.service = open_service(bench.new_database(), signing_key=key, migrate=True)
        self.notary, self.tips = self.service.record.notary, {}
        self.sections = [f"section/{number}" for number in range(sections)]
        self.work([*self.sections, *(f"station/{number}" for number in range(sections + 1))], 1)
        self.work([f"staff/{number}" for number in range(sections * STAFF_EACH)], 1)

    def work(self, streams, events):
        for _ in range(events):
            self.tips |= {each: extended(self.tips.get(each) or empty(each), "x", STATE.encode()) for each in streams}
            rows = [(each, self.tips[each].version, "x", STATE, self.tips[each].hash) for each in streams]
            self.notary.archive.recorder.append([], rows)

    def page(self):
        self.work(PAGE, 1)
        assert self.notary.checkpoint(PAGE).signed

    def whole(self):
        self.notary.sign(self.notary.whole().checkpoint, None)


def measure(bench):
    with TemporaryDirectory(dir=bench.folder) as folder:
        small, large = (_Railway(bench, folder, sections) for sections in (7, SECTIONS))
        with closing(small.service), closing(large.service):
            small.whole(), large.whole()
            few, many = interleaved(31, small.page, large.page)
            result = f"{many / few:.2f}× that of 7 sections"
            bench.report("Logging, then sealing a page, among 7,000 sections", result, "≤ 2×", many / few <= 2)
            large.work(large.sections, EVENTS_EACH)
            reading = seconds(lambda: sum(1 for _ in large.notary.archive.everything(len(large.tips))))
            signing = seconds(large.whole)
            result = f"{signing / reading:.1f}× reading them ({signing:.1f} s)"
            bench.report(f"Signing {len(large.tips):,} streams after {SECTIONS * EVENTS_EACH:,} new events", result)
