"""The groups of steps from which the worlds' alphabets are made. A name may be a pattern."""


def named(names):
    return tuple(name.strip() for name in names.split(","))


def signals(*codes):
    return tuple(f"{verb} {code}" for code in codes for verb in ("bell", "acknowledge"))


ENQUIRY = named("ask_line_clear, give_line_clear, refuse_line_clear, withdraw_enquiry, repeat_pn")
ROUTINE_BELLS = signals("is_line_clear", "train_entering", "train_out", "cancel_last")
DESPATCH = (
    *ENQUIRY,
    *named("handle *, button tgt, button line_closed, deliver_token, insert_token, signal lss *"),
    *named("train_entered, train_arrived"),
    *ROUTINE_BELLS,
)
ORDINARY = (*DESPATCH, *named("ask_cancellation, consent, switch s1 *, button cancel*"))
RECEPTION = ("signal reception *",)
PUSH_BACK = named("advise_push_back, train_returned, report_return, switch s2 *")
TICKETS = named("agree_means, issue_ticket, withdraw_ticket, report_arrival, certify, resume")
# With no step on the instruments, every train goes by telephone and ticket.
BY_TELEPHONE = (*ENQUIRY, *TICKETS, *named("suspend, ask_cancellation, consent, train_entered, train_arrived"))
COUNTING_OUT = named("train_arrived, report_arrival, repeat_pn, resume")
WRITTEN = (*COUNTING_OUT, *named("issue_authority, withdraw_ticket, train_entered"))
BLOCKS = named("*_block, repeat_block_pn, shunt_*, confirm_block_clear, key shunt *, key lcb *")
DANGER = signals("obstruction_danger", "obstruction_removed")
CAUTIONS = named("impose_caution, acknowledge_caution, cancel_caution, issue_caution_order")
AXLE_COUNTER = named("report_axle_counter, verify_clear, button reset*")
INTERRUPTION = named("report_total_interruption, report_communication_restored")
# The trains in hand are worked out of the section, and none is begun.
NOTHING_NEW = (*ROUTINE_BELLS, *named("ask_line_clear, ask_block, suspend, report_irregular_entry"))
# Every instrument has these in its table, and those on a single line always refuse them.
DOUBLE_LINE_ONLY = named("propose_single_line, accept_single_line, end_single_line, open_under_caution")
