"""A late entry that is the only thing which the line was waiting for."""

from projections.evidence.verify import verify_database
from register.catalogue import commands as do


def test_a_signal_put_back_out_of_touch_closes_the_line_behind_a_train_that_has_arrived(quick_railway):
    line = quick_railway.line("panel")
    line.despatch("1")
    put_back = do.WorkSignal("lss", "on", at=line.clock())
    line.wait(300)
    line.do("Y", do.WorkSignal("reception", "off"), do.LogArrival("1", True), do.WorkSignal("reception", "on"))
    arrived = line.clock()
    line.wait(600)
    assert [each["outcome"] for each in line.write_up("X", put_back)] == ["recorded"]
    assert not line.section.movements and not quick_railway.record.section_at(line.id, arrived).movements
    assert verify_database(quick_railway.record).sound
    line.run("2")
