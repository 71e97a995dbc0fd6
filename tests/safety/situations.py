"""For each precondition of Line Clear and of a driver's authority, a situation in which it must refuse."""

from register.catalogue import commands as do
from register.kernel.immutable import replace
from register.section.instruments import INSTRUMENTS
from register.section.model.layout import Gate
from register.section.model.surroundings import Claim, Surroundings
from tests.safety.alphabet import WHY
from tests.safety.play import Play

# The steps whose preconditions are taken away in turn, and how each is tried. T1 is the train in hand.
GUARDED = {
    "ask_line_clear": ("X", do.AskLineClear("T2", "passenger")),
    "give_line_clear": ("Y", do.GiveLineClear("T1")),
    "bell is_line_clear": ("X", do.SendBell("is_line_clear", "T1")),
    "handle tgt": ("X", do.TurnHandle("tgt")),
    "button tgt": ("X", do.PressButton("tgt")),
    "signal lss off": ("X", do.WorkSignal("lss", "off")),
    "deliver_token": ("X", do.DeliverToken("T1", 1)),
    "issue_ticket": ("X", do.IssueTicket("T1")),
    "issue_authority": ("X", do.IssueAuthority("T2", "T/462", WHY)),
    "train_entered": ("X", do.LogEntry("T1")),
}
_RELIEF = do.IssueAuthority("R1", "T/A 602", WHY)


def _asked(i, **layout):
    return Play(i, **layout).ask()


def _obtained(i, **layout):
    return _asked(i, **layout).obtained()


def _tested(i):
    return Play(i).exchange("X", "testing").ask(category="testing").obtained()


def _blocked(i, kind="line_block"):
    return Play(i).do("X", do.AskBlock(kind, WHY, "P1")).do("Y", do.GrantBlock(block=1))


def _signal_left_off(i):
    play = _obtained(i).entered().suspend().counted_out()
    if play.section.token_out:
        play.do("Y", do.InsertToken(1))
    return play.resumed()


def _parted_alongside(i):
    return _asked(i).ask("T9", "Y").entered().do("X", do.LogArrival("T9", False))


def _test_with_the_token_out(i):
    play = _obtained(i).entered().suspend().counted_out()
    return play.exchange("X", "testing").ask("T2", category="testing").agreed()


def _on_the_other_line(i):
    return Play(i).suspend("obstruction", "Y").do("X", do.IssueAuthority("T2", "T/A 602", WHY, "Y"))


def _after_a_cancellation(i):
    return _obtained(i).do("X", do.AskCancellation("T1", WHY)).closed().ask().obtained()


def _changed(play, **changes):
    play.scene = play.scene._replace(section=replace(play.section, **changes))
    return play


_ON_FAILED_GEAR = Surroundings("X", ("1",), (Claim("1", "standing", "T1"), Claim("1", "gear", "Starter")))

SITUATIONS = {
    "at rest": Play,
    "controlled": lambda i: Play(i, controlled=True),
    "asked": _asked,
    "given": lambda i: _asked(i).do("Y", do.GiveLineClear("T1", 24)),
    "agreed": lambda i: _asked(i).agreed(),
    "obtained": _obtained,
    "inside": lambda i: _obtained(i).entered(),
    "token delivered": lambda i: _obtained(i).do("X", do.DeliverToken("T1", 1)),
    "ticket issued": lambda i: Play(i).suspend().ask().agreed().do("X", do.IssueTicket("T1")),
    "being cancelled": lambda i: _obtained(i).do("X", do.AskCancellation("T1", WHY)),
    "after a cancellation": _after_a_cancellation,
    "obtained for a test": _tested,
    "another train inside": lambda i: _asked(i).do("X", do.ReportIrregularEntry("T9", "X", WHY)),
    "relief to leave X": lambda i: _asked(i).suspend("obstruction").do("X", _RELIEF),
    "relief to leave Y": lambda i: _asked(i).suspend("obstruction").do("Y", _RELIEF),
    "in hand for the other line": _on_the_other_line,
    "obstruction danger": lambda i: _obtained(i).exchange("Y", "obstruction_danger"),
    "runaway": lambda i: Play(i).suspend("line_block").exchange("Y", "running_away"),
    "closed to traffic": lambda i: _obtained(i).suspend("line_block"),
    "a train to examine": lambda i: _obtained(i).exchange("Y", "stop_and_examine"),
    "parted train alongside": _parted_alongside,
    "T1 to leave Y": lambda i: _asked(i).ask("T1", "Y").do("X", do.GiveLineClear("T1")),
    "no communication": lambda i: _obtained(i).interrupted(),
    "caution": lambda i: _obtained(i).do("Y", do.ImposeCaution(WHY, WHY)),
    "single line working": lambda i: Play(i).single_line().ask().obtained(),
    "a trolley": lambda i: Play(i).suspend("trolley").ask(category="trolley").resumed(),
    "a test with the token out": _test_with_the_token_out,
    "LSS off, and suspended": lambda i: _obtained(i).do("X", do.WorkSignal("lss", "off")).suspend(),
    "a train in a line block": lambda i: _blocked(i).do("X", do.ReportIrregularEntry("T1", "X", WHY)),
    "shunting": lambda i: _blocked(i, INSTRUMENTS[i].block_kinds[0]),
    "suspended": lambda i: _obtained(i).do("X", do.Suspend("link_failure", WHY)),
    "LSS off": lambda i: _obtained(i).do("X", do.WorkSignal("lss", "off")),
    "LSS left off": _signal_left_off,
    "reception off": lambda i: _obtained(i).do("Y", do.WorkSignal("reception", "off")),
    "SM's key out": lambda i: _asked(i).agreed().do("X", do.MoveKey("sm", "out")),
    "LCB key out": lambda i: _asked(i).do("Y", do.MoveKey("lcb", "out")),
    "bell just sent": lambda i: _asked(i).agreed().do("X", do.SendBell("is_line_clear", "T1")),
    "other bell unanswered": lambda i: _asked(i).agreed().do("X", do.SendBell("call_attention")),
    "bell exchanged": lambda i: _exchanged(_obtained(i)),
    "gate open": lambda i: _asked(i, gates=(Gate("1", "Y"),)),
    "slip points normal": lambda i: _obtained(i, slip_sidings=("X",)),
    "axle counter failed": lambda i: _obtained(i).do("X", do.ReportAxleCounter(WHY)),
    "section closed": lambda i: _changed(_asked(i), closed=True),
    "runaway beyond Y": lambda i: _changed(_asked(i), surroundings=(Surroundings("Y", runaways=("Z",)),)),
    "on failed gear": lambda i: _changed(_obtained(i), surroundings=(_ON_FAILED_GEAR,)),
}


def _exchanged(play):
    return play if play.section.movements[0].signalled else play.exchange("X", "is_line_clear", "T1")


# The precondition, the situation that catches its loss, the code expected there, and any change to the action.
CATCHERS = {
    "last_train_out": ("another train inside", "previous_train_not_out"),
    "no_other_line_clear": ("relief to leave X", "line_clear_outstanding"),
    "nothing_coming_the_other_way": ("relief to leave Y", "opposing_line_clear"),
    "pn_obtained": ("given", "no_private_number"),
    "own_instrument_normal": ("LSS off", "instrument_not_normal"),
    ("ask_line_clear", "own_instrument_normal"): ("LSS left off", "instrument_not_normal"),
    ("give_line_clear", "own_instrument_normal"): ("reception off", "instrument_not_normal"),
    "other_instrument_normal": ("reception off", "instrument_not_normal"),
    "snoek_lit": ("LSS off", "instrument_not_normal"),
    "dial_shows_line_closed": ("obtained", "instrument_not_normal"),
    "line_shows_free": ("axle counter failed", "instrument_not_normal"),
    "no_enquiry_open": ("asked", "enquiry_open"),
    "enquiry_unanswered": ("agreed", "no_enquiry"),
    "not_leaving_by_the_other_line": ("in hand for the other line", "authority_outstanding"),
    "not_obstructed": ("obstruction danger", "section_obstructed"),
    "not_closed_to_traffic": ("closed to traffic", "section_obstructed"),
    "no_train_to_examine": ("a train to examine", "section_obstructed"),
    "no_parting_alongside": ("parted train alongside", "section_obstructed"),
    "not_waiting_at_the_other_end": ("T1 to leave Y", "wrong_train", {"train": "T1"}),
    "communication_open": ("no communication", "no_communication"),
    "caution_order_issued": ("caution", "caution_order_not_issued"),
    "single_line_ticket_issued": ("single line working", "ticket_required"),
    "no_signal_against": ("LSS off, and suspended", "signals_not_normal"),
    "signals_on_by_telephone": ("LSS off, and suspended", "signals_not_normal"),
    "axle_counter_would_see_it": ("a trolley", "not_suspended"),
    ("ask_line_clear", "axle_counter_would_see_it"): ("at rest", "not_suspended", {"category": "trolley"}),
    "one_token_at_a_time": ("a test with the token out", "token_not_inserted"),
    "may_still_run": ("being cancelled", "no_line_clear"),
    "line_block_in_force": ("closed to traffic", "block_not_granted"),
    "line_free_or_explained": ("axle counter failed", "instrument_not_normal"),
    "means_agreed_for_relief": ("suspended", "means_not_agreed", {"form": "T/A 602"}),
    "no_block_granted": ("a train in a line block", "line_blocked"),
    "controller_permits": ("controlled", "no_controller_permission"),
    "means_agreed": ("suspended", "means_not_agreed"),
    "block_working_in_force": ("suspended", "block_suspended"),
    "test_begun": ("at rest", "out_of_sequence", {"category": "testing"}),
    "own_gates_closed": ("gate open", "gate_not_closed"),
    "all_gates_closed": ("gate open", "gate_not_closed"),
    "pn_differs_from_last": ("given", "pn_same_as_last", {"pn": 24}),
    "lcb_key_in": ("LCB key out", "lcb_key_out"),
    "sm_key_in": ("SM's key out", "sm_key_out"),
    "not_repeated_too_soon": ("bell just sent", "repeat_too_soon"),
    "last_signal_acknowledged": ("other bell unanswered", "signal_not_acknowledged"),
    "not_yet_signalled": ("bell exchanged", "out_of_sequence"),
    "line_clear_live": ("being cancelled", "no_line_clear"),
    "line_clear_obtained": ("agreed", "no_line_clear"),
    "is_line_clear_acknowledged": ("agreed", "no_cooperation"),
    "is_line_clear_sent": ("agreed", "out_of_sequence"),
    "not_yet_at_tgt": ("obtained", "out_of_sequence"),
    "token_in_this_instrument": ("agreed", "wrong_token", {"token": 19}),
    "needle_not_right": ("agreed", "wrong_deflection", {"galvanometer": "right"}),
    "no_token_comes_out": ("agreed", "not_fitted", {"token": 1}),
    "slip_points_set": ("slip points normal", "points_not_set"),
    "no_ticket_due": ("after a cancellation", "ticket_required"),
    "not_for_testing": ("obtained for a test", "no_line_clear"),
    "drawn_for_this_train": ("obtained", "wrong_token", {"token": 2}),
    "right_class": ("obtained", "wrong_token", {"token_class": "B"}),
    "not_yet_delivered": ("token delivered", "out_of_sequence"),
    "line_suspended": ("obtained", "not_suspended"),
    "lss_is_the_authority": ("obtained", "not_fitted", {"lss_failed": True}),
    "line_clear_for_ticket": ("asked", "no_line_clear"),
    "no_ticket_yet": ("ticket issued", "ticket_already_issued"),
    "no_token_out": ("suspended", "token_not_inserted"),
    "suspended_for_the_purpose": ("at rest", "not_suspended"),
    "no_line_clear_left_standing": ("closed to traffic", "line_clear_outstanding"),
    "one_authority_at_a_time": ("relief to leave X", "authority_outstanding"),
    "only_relief_follows_a_train": ("inside", "previous_train_not_out"),
    "only_relief_follows_a_token": ("inside", "token_not_inserted"),
    "only_relief_meets_a_danger": ("runaway", "section_obstructed"),
    "no_shunt_granted": ("shunting", "line_blocked"),
    "vehicles_have_come_to_a_stand": ("runaway", "relief_too_soon"),
    "driver_has_authority": ("obtained", "no_authority"),
    "section_open": ("section closed", "section_closed"),
    "no_runaway_approaching": ("runaway beyond Y", "runaway_approaching"),
    "starter_may_be_passed": ("on failed gear", "gear_disconnected"),
}

# These are in every instrument's table, but have something to say only on some.
_ONLY_WHERE = {
    "nothing_coming_the_other_way": lambda instrument: not instrument.double_line,
    "no_parting_alongside": lambda instrument: instrument.double_line,
    "not_waiting_at_the_other_end": lambda instrument: instrument.double_line,
    "single_line_ticket_issued": lambda instrument: instrument.double_line,
    "slip_points_set": lambda instrument: instrument.has_sidings,
    "line_shows_free": lambda instrument: "button reset" in instrument.steps,
    "line_free_or_explained": lambda instrument: "button reset" in instrument.steps,
    "not_leaving_by_the_other_line": lambda instrument: instrument.double_line,
    "lss_is_the_authority": lambda instrument: instrument.has_tokens,
    "no_token_out": lambda instrument: instrument.has_tokens,
    "only_relief_follows_a_token": lambda instrument: instrument.has_tokens,
}


def guards(instrument):
    """Each guarded step of this instrument with the name of each of its preconditions."""
    table = INSTRUMENTS[instrument]
    for step in GUARDED.keys() & table.steps.keys():
        for name in (each.check.__name__ for each in table.steps[step].requires):
            if _ONLY_WHERE.get(name, bool)(table):
                yield step, name


def catcher(step, precondition):
    return CATCHERS.get((step, precondition)) or CATCHERS[precondition]


def is_refused_by(play, step, precondition):
    _, code, *changes = catcher(step, precondition)
    station, action = GUARDED[step]
    return code in play.codes(station, replace(action, **dict(*changes)))
