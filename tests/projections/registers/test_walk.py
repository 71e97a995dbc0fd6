"""A day costs the same to read however much was written after it."""

from projections.registers import walk
from register.catalogue import commands as do
from register.store.archive import Archive
from tests.projections.registers.support import rows, set_clock


def notes(line, count):
    for _ in range(count // 50):
        line.do("X", *[do.Note("Quiet")] * 50)


def events_read(monkeypatch, work):
    decode, count = Archive.decode, []
    with monkeypatch.context() as patch:
        patch.setattr(Archive, "decode", lambda self, link: count.append(1) or decode(self, link))
        work()
    return len(count)


def test_later_days_are_not_read(quick_railway, monkeypatch):
    line = quick_railway.line("daido")
    line.run("1")
    set_clock(line, 10, 0, days=2)
    counts = []
    for more in (100, 600):
        notes(line, more)
        quick_railway.record.index.catch_up()
        counts.append(events_read(monkeypatch, lambda: [rows(line, name=n) for n in ("tsr", "counters", "forms")]))

    assert counts[0] == counts[1]


def test_a_block_that_stood_for_weeks_is_closed_without_reading_them(quick_railway, monkeypatch):
    monkeypatch.setattr(walk, "PATIENCE", 50)
    line = quick_railway.line("panel")
    line.do("X", do.AskBlock("line_block", "Bridge rebuilt", from_="Y"))
    line.do("Y", do.GrantBlock(41))
    line.do("X", do.RepeatBlockPn(41))
    set_clock(line, 10, 0, days=20)
    notes(line, 1000)
    assert rows(line, "block")[0]["outcome"] == "open"
    line.do("X", do.GiveBackBlock(52))
    line.follow()
    notes(line, 200)

    (row,) = rows(line, "block")

    assert (row["outcome"], row["closed"][:10]) == ("completed", "2025-12-02") and "PN 52" in row["remarks"]
    assert events_read(monkeypatch, lambda: rows(line)) < 500
