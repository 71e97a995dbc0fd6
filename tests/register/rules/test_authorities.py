"""Material trains, track machines and relief, which go in on a written authority (SR 6.02.6, 15.06.4)."""

import pytest

from register.catalogue import commands as do
from register.catalogue import facts as f
from register.kernel.errors import Invalid
from tests.support.memory import NEXT, UP, X

RELIEF = do.IssueAuthority("LE", "T/A 602", "To assist")
FORMS = ["T/462", "T/A 462", "T/465", "T/A 465", "T/409"]


def form(train, name, from_=None):
    if name == "T/409":
        return do.IssueMachineOrder(train, "Tamping", from_)
    return do.IssueAuthority(train, name, "Track work", from_)


def blocked(line, asker=X):
    line.block("line_block", asker)
    line.fail("line_block")
    return line


def test_work_goes_in_only_while_a_line_block_is_in_force(line, x, y):
    def refusals():
        return {tuple(line.refused(who, form("TM", name))) for name in FORMS for who in (x, y)}

    line.fail("line_block")
    line.do(x, do.AskBlock("line_block", "Tamping"))
    assert refusals() == {("block_not_granted",)}
    line.do(y, do.GrantBlock(41))
    assert refusals() == {("block_not_granted",)}
    line.do(x, do.RepeatBlockPn(41))
    for name in FORMS:
        line.do(y, form("TM", name), do.WithdrawTicket("TM"))
    line.do(y, do.GiveBackBlock())
    assert refusals() == {("block_not_granted",)}


@pytest.mark.parametrize("name", FORMS)
def test_the_block_is_on_the_very_line_that_the_work_takes(double, x, y, name):
    double.block("line_block", x, from_=y)
    double.fail("line_block")
    assert double.refused(x, form("TM", name)) == double.refused(y, form("TM", name, x)) == ["block_not_granted"]
    double.do(x, form("TM", name, y), do.LogEntry("TM"))
    assert (double.stage(x), double.stage(y)) == ("closed", "occupied")
    double.settle()


def test_the_far_end_gives_a_line_block_back_once_the_work_is_out(line, x, y):
    blocked(line, x).do(x, form("TM", "T/A 462"))
    assert line.refused(y, do.GiveBackBlock()) == ["train_in_section"]
    line.work("TM")
    line.do(y, do.GiveBackBlock())
    assert line.refused(y, do.Resume()) == ["line_blocked"]
    assert line.settle() == [(x, "repeat_block_pn")]
    line.restore()


@pytest.mark.parametrize("convoy", [("T/465", "T/409", "T/409"), ("T/409", "T/409", "T/A 465")])
def test_machines_go_in_one_behind_another_from_one_end(line, x, y, convoy):
    blocked(line, x)
    for number, name in enumerate(convoy):
        line.do(x, form(f"TM{number}", name))
        assert "authority_outstanding" in line.refused(x, form("LAST", "T/409"))
        line.do(x, do.LogEntry(f"TM{number}"))
        assert "authority_outstanding" in line.refused(y, form("LAST", "T/409", x))
    line.settle()
    assert line.outcomes() == ["completed"] * 3
    line.restore()


@pytest.mark.parametrize("ahead", FORMS)
def test_nothing_else_follows_work_into_the_section(daido, ahead):
    blocked(daido).do(X, form("TM", ahead), do.LogEntry("TM"))
    may_follow = {"T/465": {"T/409"}, "T/409": {"T/409", "T/A 465"}}.get(ahead, set())
    for action in (*(form("TM2", name) for name in set(FORMS) - may_follow), form("TM", "T/409")):
        assert daido.refused(X, action) == ["authority_outstanding", "previous_train_not_out"]


@pytest.mark.parametrize(
    ("by_sender", "trouble", "code"),
    [
        (True, do.AdvisePushBack("TM", "Failed"), "previous_train_not_out"),
        (True, do.LogReturn("TM", True), "previous_train_not_out"),
        (False, do.LogArrival("TM", False), "previous_train_not_out"),
        (True, do.SendBell("stop_and_examine", "TM"), "section_obstructed"),
    ],
)
def test_no_machine_follows_one_that_is_in_trouble_or_back(line, x, y, by_sender, trouble, code):
    blocked(line).do(x, form("TM", "T/465"), do.LogEntry("TM"))
    line.do(x if by_sender else y, trouble)
    assert code in line.refused(x, form("TM2", "T/409"))


def test_a_machines_order_is_numbered_among_the_caution_orders(daido):
    blocked(daido)
    assert daido.do(X, form("TM", "T/465"))["ticket"] == daido.do(X, do.IssueCautionOrder("TM"))["ticket"] == 1
    assert daido.do(X, do.LogEntry("TM"), form("TM2", "T/409"))["ticket"] == 2


def test_relief_waits_for_both_ends_to_agree_the_means(line, x, y):
    line.do(x, do.Suspend("obstruction", "Boulder on the line"))
    for station in (x, y):
        assert line.refused(x, RELIEF) == ["means_not_agreed"]
        line.do(station, do.AgreeMeans("vhf"))
    line.do(x, RELIEF)
    assert line.settle()[:3] == [(x, "advise_relief"), (y, "acknowledge_relief"), (x, "train_entered")]


def test_relief_is_advised_by_its_sender_and_then_acknowledged(daido, x, y):
    daido.send_in(UP, x)
    daido.fail("obstruction")
    daido.do(x, RELIEF)
    assert (
        daido.refused(x, do.AdviseRelief(UP, x)) == daido.refused(y, do.AcknowledgeRelief("LE")) == ["out_of_sequence"]
    )
    assert (
        daido.refused(y, do.AdviseRelief("LE", x)) == daido.refused(x, do.AcknowledgeRelief("LE")) == ["wrong_station"]
    )
    with pytest.raises(Invalid, match="Z is not at either end"):
        daido.attempt(x, do.AdviseRelief("LE", "Z"))
    assert "pn" in daido.do(x, do.AdviseRelief("LE", y))
    assert "pn" in daido.do(y, do.AcknowledgeRelief("LE"))
    assert daido.facts(f.ReliefAdvised)[0].to == y


def test_relief_from_either_end_is_counted_out_while_the_disabled_train_stays(line, x, y):
    line.send_in(UP, x)
    line.fail("obstruction")
    for sender in (x, y):
        line.do(sender, do.IssueAuthority("LE", "T/A 602", "To assist", x), do.LogEntry("LE"), do.LogReturn("LE", True))
        line.work("LE")
        assert [movement.train for movement in line.section.movements] == [UP]
    assert "previous_train_not_out" in line.refused(x, do.Resume())
    line.settle()
    assert line.outcomes() == ["pushed_back", "pushed_back", "completed"]
    line.restore()


@pytest.mark.parametrize("name", ["T/462", "T/465", "602"])
def test_relief_reaches_a_train_that_was_disabled_on_a_written_authority(line, x, name):
    if name == "602":
        line.do(x, do.ReportTotalInterruption("Cable cut"))
        name = "T/C 602" if line.section.layout.double_line else "T/B 602"
    else:
        blocked(line)
    line.do(x, form(NEXT, name), do.Suspend("obstruction", "Its engine has failed"))
    assert line.refused(x, RELIEF) == ["authority_outstanding"]
    line.do(x, do.LogEntry(NEXT), RELIEF, do.LogEntry("LE"))
    assert line.refused(x, do.IssueAuthority("LE2", "T/A 602", "To assist")) == ["authority_outstanding"]
    line.settle()
    assert line.outcomes() == ["completed"] * 2
