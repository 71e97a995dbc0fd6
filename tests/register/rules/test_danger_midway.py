"""A danger that arises once a step has been agreed still stops that step, and every one after it."""

import pytest

from register.catalogue import commands as do
from register.section.model.layout import Gate
from tests.support.memory import DOWN, NEXT, UP, X, Y, line_of

HELD = ["section_obstructed"]
CUT_OFF = do.ReportTotalInterruption("Cable cut")
LSS_OFF, OFFER = do.WorkSignal("lss", "off"), do.SendBell("is_line_clear")
GIVE, ACCEPT = do.GiveLineClear(UP), do.AcceptTrain(UP)
# Each step between the telephone and the driver's authority, with an instrument that has it.
STEPS = [
    ("daido", X, OFFER),
    ("daido", Y, do.TurnHandle("tcf")),
    ("daido", X, do.TurnHandle("tgt")),
    ("sge", X, OFFER),
    ("sge", Y, do.TurnHandle("line_clear")),
    ("push_button", X, do.PressButton("tgt")),
    ("panel", X, do.PressButton("tgt")),
    ("panel", X, LSS_OFF),
]
EACH_STEP = pytest.mark.parametrize(("instrument", "who", "action"), STEPS)


def up_to(line, who, action):
    """Works the Up train until this is the step that is offered."""
    line.agree()
    line.work(UP, lambda s, m: action.step in [each.action.step for each in line.proposals(who)])
    assert line.section.movements[-1].place == "waiting"
    return line


@EACH_STEP
def test_obstruction_danger_voids_the_line_clear_at_every_step(instrument, who, action):
    line = up_to(line_of(instrument), who, action)
    line.exchange(Y, "obstruction_danger")
    assert {"no_line_clear", "section_obstructed"} <= set(line.refused(who, action))


@EACH_STEP
def test_suspending_for_an_obstruction_stops_every_step(instrument, who, action):
    line = up_to(line_of(instrument), who, action)
    line.fail("obstruction")
    assert {"block_suspended", "no_line_clear", "section_obstructed"} <= set(line.refused(who, action))


@pytest.mark.parametrize(("instrument", "who", "action"), [each for each in STEPS if each[0] in ("sge", "panel")])
@pytest.mark.parametrize("danger", ["parted", "to be examined"])
def test_trouble_on_the_other_line_stops_every_step(instrument, who, action, danger):
    line = line_of(instrument)
    line.send_in(DOWN, Y)
    up_to(line, who, action)
    endanger(line, danger)
    assert "section_obstructed" in line.refused(who, action)


def endanger(line, danger):
    """Of the Down train, which is in the section."""
    if danger == "parted":
        line.do(X, do.LogArrival(DOWN, False))
    else:
        line.exchange(Y, "stop_and_examine", DOWN)


@pytest.mark.parametrize("danger", ["parted", "to be examined"])
@pytest.mark.parametrize("step", ["give", "ticket", "accept", "grant", "material", "single line"])
def test_trouble_on_the_other_line_stops_what_is_done_by_telephone(double, step, danger):
    double.send_in(DOWN, Y)
    if step == "give":
        double.do(X, do.AskLineClear(UP, "goods"))
        who, action = Y, GIVE
    elif step == "ticket":
        double.fail()
        double.agree()
        who, action = X, do.IssueTicket(UP)
    elif step == "accept":
        enter_without_authority(double)
        who, action = Y, ACCEPT
    elif step == "grant":
        double.do(X, do.AskBlock("block_forward", "Shunting", "PILOT"))
        who, action = Y, do.GrantBlock()
    elif step == "material":
        double.block("line_block", from_=X)
        double.do(X, do.Suspend("line_block", "Rails", X))
        who, action = X, do.IssueAuthority(UP, "T/462", "Rails")
    else:
        double.do(Y, do.Suspend("obstruction", "Wagon off the rails", Y))
        who, action = X, do.ProposeSingleLine(X, "Wagon off the rails", "control_phone")
    endanger(double, danger)
    assert double.refused(who, action) == HELD


def enter_without_authority(line):
    line.do(Y, do.ReportIrregularEntry(UP, X, "Seen coming"), do.AgreeMeans("block_phone"))
    line.do(X, do.AgreeMeans("block_phone"))


@pytest.mark.parametrize(
    ("change", "code"),
    [
        (do.SendBell("obstruction_danger"), "section_obstructed"),
        (do.Suspend("obstruction", "Landslip"), "section_obstructed"),
        (CUT_OFF, "no_communication"),
    ],
)
def test_a_train_that_entered_without_authority_is_not_accepted_into_a_new_danger(daido, change, code):
    enter_without_authority(daido)
    daido.do(Y, change)
    assert code in daido.refused(Y, ACCEPT)


def test_nor_is_it_accepted_over_an_open_gate():
    line = line_of("daido", gates=(Gate("13", Y),))
    enter_without_authority(line)
    assert line.refused(Y, ACCEPT) == ["gate_not_closed"]
    line.do(Y, do.AskGate(UP, "13"))
    assert line.refused(X, do.LogGateClosed(UP, "13", 55)) == ["wrong_station"]
    line.do(Y, do.LogGateClosed(UP, "13", 55), ACCEPT)


def test_nor_against_a_line_clear_that_is_yet_to_be_cancelled(daido):
    daido.line_clear(DOWN, Y)
    enter_without_authority(daido)
    assert daido.refused(Y, ACCEPT) == ["opposing_line_clear"]


def test_nor_into_a_line_block(daido):
    daido.block("line_block")
    enter_without_authority(daido)
    assert daido.refused(Y, ACCEPT) == ["line_blocked"]


def test_an_enquiry_is_not_answered_once_a_train_has_entered_without_authority(line):
    line.do(X, do.AskLineClear(NEXT, "goods"))
    enter_without_authority(line)
    assert line.refused(Y, do.GiveLineClear(NEXT)) == ["previous_train_not_out"]


def test_an_enquiry_is_answered_only_by_a_means_that_both_ends_have_agreed(line):
    line.do(X, do.AskLineClear(UP, "goods"), do.Suspend("instrument_failure", "Dead"))
    assert line.refused(Y, GIVE) == ["means_not_agreed"]
    line.do(X, CUT_OFF)
    assert line.refused(Y, GIVE) == ["no_communication"]


def test_no_ticket_is_issued_against_a_runaway(line):
    line.fail()
    line.agree()
    line.do(Y, do.SendBell("running_away"))
    assert line.refused(X, do.IssueTicket(UP)) == ["no_line_clear", *HELD]


@pytest.mark.parametrize(
    ("change", "codes"),
    [
        (do.SendBell("obstruction_danger"), HELD),
        (do.Suspend("obstruction", "Landslip"), HELD),
        (CUT_OFF, ["no_communication"]),
        (do.ReportIrregularEntry(DOWN, Y, "Seen leaving"), ["previous_train_not_out"]),
    ],
)
def test_a_shunt_that_was_asked_for_is_not_granted_into_a_new_danger(daido, change, codes):
    daido.do(X, do.AskBlock("shunting", "Attaching a van", "PILOT"))
    daido.do(Y, change)
    assert daido.refused(Y, do.GrantBlock()) == codes


def test_a_block_is_not_signalled_into_an_obstruction():
    line = line_of("sge")
    line.block("block_forward")
    line.exchange(Y, "obstruction_danger")
    assert line.refused(X, OFFER) == HELD


def test_no_shunt_follows_a_train_that_is_to_be_examined():
    line = line_of("push_button")
    line.send_in()
    line.do(X, do.AskBlock("shunting", "Attaching a van", "PILOT"))
    line.exchange(X, "stop_and_examine", UP)
    assert line.refused(Y, do.GrantBlock()) == HELD


def test_train_divided_closes_its_own_line_even_before_its_train_is_known(double):
    double.exchange(Y, "train_divided")
    assert double.refused(X, do.OpenUnderCaution(X, "Parted train alongside")) == HELD
    double.do(X, do.OpenUnderCaution(Y, "Parted train alongside"))


@pytest.mark.parametrize("instrument", ["panel", "panel_single"])
@pytest.mark.parametrize(
    ("change", "code"),
    [
        (do.ReportIrregularEntry(UP, X, "Seen coming"), "train_in_section"),
        (do.SendBell("running_away"), "section_obstructed"),
    ],
)
def test_an_axle_counter_is_not_reset_over_what_has_entered_since_it_was_verified(instrument, change, code):
    line = line_of(instrument)
    evaluator = line.section.layout.evaluator or Y
    line.do(Y, do.ReportAxleCounter("Red with nothing inside", X))
    assert line.refused(evaluator, do.PressButton("reset")) == ["no_private_number", "no_cooperation"]
    for station in (X, Y):
        line.do(station, do.VerifyClear(from_=X))
    line.do(line.other(evaluator), do.PressButton("reset_coop"))
    line.do(Y, change)
    assert code in line.refused(line.other(evaluator), do.PressButton("reset_coop"))
    assert code in line.refused(evaluator, do.PressButton("reset"))


@pytest.mark.parametrize("danger", ["parted", "to be examined"])
def test_with_no_communication_trouble_on_the_other_line_still_holds_a_train(double, danger):
    double.send_in(DOWN, Y)
    endanger(double, danger)
    double.do(X, CUT_OFF)
    assert double.refused(X, do.IssueAuthority(UP, "T/C 602", "Due away")) == HELD


@pytest.mark.parametrize(("instrument", "who", "action"), [*STEPS[:3], ("neale_ball", X, do.DeliverToken(UP, 1))])
def test_a_warning_about_the_last_train_holds_the_next_at_every_step(instrument, who, action):
    line = line_of(instrument)
    line.run(NEXT)
    up_to(line, who, action)
    line.exchange(Y, "stop_and_examine", NEXT)
    assert "section_obstructed" in line.refused(who, action)


@pytest.mark.parametrize(
    ("change", "code"), [(do.SendBell("running_away"), "section_obstructed"), (CUT_OFF, "no_communication")]
)
def test_single_line_working_is_not_proposed_into_a_danger(double, change, code):
    double.do(X, do.Suspend("obstruction", "Wagon off the rails", X), change)
    assert double.refused(X, do.ProposeSingleLine(Y, "Wagon off the rails", "control_phone")) == [code]
