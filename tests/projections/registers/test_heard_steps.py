"""How a page says whose word each entry is."""

from datetime import timedelta

from register.catalogue import commands as do
from tests.projections.registers.support import pages, printed, rows, written
from tests.support.audit import told


def hear_line_clear(line, train="1", pn=24):
    line.do("X", do.AskLineClear(train, "goods"))
    return line.do("X", do.GiveLineClear(train, pn, heard=True))["entry"]


def test_a_heard_time_is_marked_in_json_and_in_print(quick_railway):
    line = quick_railway.line("panel")
    hear_line_clear(line)

    assert rows(line, "train")[0]["marks"] == {"time": [], "asked": [], "line_clear": ["heard"]}
    assert "10:00#" in printed(line, station="Y")


def test_a_struck_heard_entry_is_still_the_hearers_word_and_a_struck_row_keeps_its_number(quick_railway):
    line = quick_railway.line("panel")
    line.do("X", do.Retract(line.do("X", do.AskLineClear("77", "goods", heard=True))["entry"], "Wrong tap"))
    line.run("88")

    struck, train = rows(line, "retracted", "train")

    assert (struck["row"], train["row"], struck["retracted"][0]["heard_by"]) == (1, 2, "X")
    assert "1 77 Struck through 10:00 Heard at X: Y asked" in printed(line)


def test_a_differing_account_and_an_unreconciled_entry_are_in_plain_words(quick_railway):
    line = quick_railway.line("panel")
    hear_line_clear(line)
    line.wait(600)
    then = line.clock() - timedelta(minutes=10)
    line.write_up("Y", do.GiveLineClear("1", 37, at=then), do.LogArrival("9", True, at=then))

    text = printed(line, station="Y")

    assert "10:00† The journal of Staff Y at Y differs in the Private Number: ‘Give Line Clear’ for 1 (PN 37)" in text  # noqa: RUF001
    [kept] = rows(line, "unreconciled", station="Y")
    assert "for 9 (complete), which the record did not then allow" in text
    assert all(each["message"] not in text and each["rule"] in text for each in kept["violations"])


def test_a_disputes_reason_is_printed_once_and_the_replay_counts_its_entries(quick_railway):
    line = quick_railway.line("panel")
    entry = hear_line_clear(line)
    line.do("Y", do.Dispute("I gave no such thing", "1"))

    assert [page.count("I gave no such thing") for page in pages(written(line, "pdf"))] == [1, 0]  # Up and Down
    assert f"for 1, entry {entry}:" in told(quick_railway, "section", line.id)[-1]["text"]
