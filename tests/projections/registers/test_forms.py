import pytest

from projections.registers.figures import digit_by_digit, in_words
from register.catalogue import commands as do
from register.kernel.errors import NotFound
from tests.projections.registers.support import NEXT_DAY, pages, printed, rows, set_clock, written


@pytest.fixture
def line(quick_railway):
    quick_railway.station("X", "Kovvalapalli")
    quick_railway.station("Y", "Sundarnagar Junction")
    return quick_railway.line("daido")


def by_telephone(line, train, pn):
    line.do("X", do.AskLineClear(train, "passenger"))
    line.do("Y", do.GiveLineClear(train, pn))
    line.do("X", do.RepeatPn(train, pn))


def ids(line, **which):
    return [row["id"] for row in rows(line, name="forms", **which)]


def test_a_ticket_bears_full_names_the_time_and_the_registers_pn(line):
    line.fail()
    by_telephone(line, "17663", 7351)
    line.do("X", do.IssueTicket("17663"))

    driver, record = pages(written(line, "pdf", "forms", only="TC1425-1"))

    for words in ("T/C 1425", "Kovvalapalli", "proceed to Sundarnagar Junction", "10:00 on 12 Nov 2025", "7351"):
        assert words in driver and words in record
    assert "seven thousand three hundred and fifty-one" in driver and "No bell from the other end" in driver
    assert "Driver’s copy" in driver and "Station record" in record and "not an official form" in driver
    assert "SPENT" not in driver and "CANCELLED" not in driver


def test_each_end_has_its_own_forms_and_messages_count_from_one_each_day(line):
    line.run("0")
    line.fail()
    line.run("1")
    line.run("2", "Y")
    set_clock(line, 23, 59)
    by_telephone(line, "3", 24)
    line.wait(120)
    line.follow()
    line.run("4")

    assert ids(line) == ["TA1425-20251112-1", "TC1425-1", "TB1425-20251112-1", "TA1425-20251112-2"]
    assert ids(line, first=NEXT_DAY) == ["TC1425-2", "TA1425-20251113-1", "TC1425-3"]
    assert ids(line, station="Y") == ["TB1425-20251112-1", "TA1425-20251112-1", "TD1425-1", "TB1425-20251112-2"]
    assert "0 Up left Kovvalapalli at 10:00" in printed(line, "forms", station="Y", only="TB1425-20251112-1")
    assert "No bell from the other end" in printed(line, "forms", first=NEXT_DAY, only="TC1425-3")
    with pytest.raises(NotFound, match="no form TC1425-3"):
        ids(line, only="TC1425-3")


def test_a_reprint_never_passes_for_a_live_authority(line):
    line.fail()
    by_telephone(line, "1", 24)
    line.do("X", do.IssueTicket("1"), do.WithdrawTicket("1"), do.IssueTicket("1"))
    line.follow()
    by_telephone(line, "2", 31)
    line.do("X", do.IssueTicket("2"))
    line.do("Y", do.SendBell("obstruction_danger"))

    first, second, third = (printed(line, "forms", only=f"TC1425-{serial}") for serial in (1, 2, 3))

    assert "CANCELLED. Collected from the driver" in first
    assert "SPENT" in second and "CANCELLED" not in second
    assert "CANCELLED. The Line Clear has not been good" in third


def test_a_refusal_and_a_cancellation_are_on_the_message(line):
    line.fail()
    line.do("X", do.AskLineClear("1", "goods"))
    line.do("Y", do.RefuseLineClear("1", "Loop occupied"))
    by_telephone(line, "1", 24)
    line.do("X", do.AskCancellation("1", "Engine failed"))
    line.follow()

    refused, cancelled = pages(written(line, "pdf", "forms", station="Y"))

    assert "Line Clear refused 10:00 on 12 Nov 2025: Loop occupied" in refused
    assert "Engine failed" in cancelled and "Line Clear cancelled at" in cancelled


def test_a_relief_trains_authority_names_the_train_that_is_inside(line):
    line.despatch("17663")
    line.do("X", do.WorkSignal("lss", "on"))
    line.fail("obstruction")
    line.do("Y", do.IssueAuthority("LE1", "T/A 602", "Assist at km 41"))

    text = printed(line, "forms", station="Y")

    assert ids(line, station="Y") == ["TA602-1"] and ids(line) == []
    assert "Assist at km 41" in text and "Already in the section 17663" in text


def test_a_shunting_order_is_ready_once_the_block_is_in_force(line):
    line.do("X", do.AskBlock("shunting", "Attach a wagon", "G7"))
    line.do("Y", do.GrantBlock(41))
    assert ids(line) == []

    line.do("X", do.RepeatBlockPn(41))

    assert ids(line) == ["T806-1"]
    assert "forty-one" in (text := printed(line, "forms")) and "Attach a wagon" in text


def test_numbers_in_words():
    assert [in_words(n) for n in (7, 15, 40, 100, 1005, 9900)] == [
        "seven",
        "fifteen",
        "forty",
        "one hundred",
        "one thousand and five",
        "nine thousand nine hundred",
    ]
    assert len({in_words(n) for n in range(1, 10000)}) == 9999
    assert digit_by_digit(1005) == "one zero zero five"
