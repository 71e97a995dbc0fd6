"""What the console calls each action, field and choice. Anything not listed goes by its own name."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from projections.phrases import MEANS, spaced
from register.kernel.vocabulary import BELL_NAMES, PART_NAMES

# The menu of actions, in its order.
MENU: dict[str, dict[str, str]] = {
    "Line Clear": {
        "ask_line_clear": "Ask for Line Clear",
        "give_line_clear": "Give Line Clear",
        "refuse_line_clear": "Refuse Line Clear",
        "withdraw_enquiry": "Withdraw the enquiry",
        "repeat_pn": "Repeat a Private Number",
        "ask_cancellation": "Cancel Line Clear",
        "advise_push_back": "Advise a push back",
        "report_return": "Report the return",
        "consent": "Give consent",
        "advise_time": "Advise a time",
    },
    "Instrument": {
        "bell": "Send a bell signal",
        "acknowledge": "Acknowledge a signal",
        "handle": "Turn the handle",
        "button": "Press a button",
        "switch": "Turn a switch",
        "key": "Move a key",
        "record_test": "Record a test",
        "report_axle_counter": "Report an axle counter fault",
        "verify_clear": "Verify the section clear",
    },
    "Tokens": {
        "deliver_token": "Deliver the token",
        "repeat_token": "Repeat the token number",
        "insert_token": "Insert a token",
        "account_for_token": "Account for a token",
        "add_token": "Add a token",
        "remove_token": "Remove a token",
        "move_tokens": "Move tokens",
    },
    "On the line": {
        "signal": "Work a signal",
        "points": "Work siding points",
        "train_entered": "Log an entry",
        "train_stopped": "Log a stop outside",
        "train_arrived": "Log an arrival",
        "train_returned": "Log a return",
        "report_irregular_entry": "Report an entry without authority",
        "ask_gate": "Ask a gateman",
        "gate_closed": "Log a gate closed",
        "gate_opened": "Log a gate opened",
    },
    "Failure working": {
        "suspend": "Suspend block working",
        "agree_means": "Agree the means",
        "issue_ticket": "Issue a ticket",
        "issue_authority": "Issue a written authority",
        "withdraw_ticket": "Withdraw a ticket",
        "report_arrival": "Report the arrival",
        "report_line_free": "Report the line free",
        "certify": "Certify the instruments",
        "resume": "Resume block working",
    },
    "Shunting and blocks": {
        "ask_block": "Ask for a block",
        "grant_block": "Grant the block",
        "refuse_block": "Refuse the block",
        "withdraw_block": "Withdraw the request",
        "repeat_block_pn": "Repeat the block’s Private Number",
        "shunt_entered": "Log the shunt as entered",
        "shunt_returned": "Log the shunt as back",
        "give_back_block": "Give the block back",
        "confirm_block_clear": "Confirm the line clear",
    },
    "Register": {"note": "Make a note", "correct": "Correct an entry"},
}
_TITLES = {name: title for group in MENU.values() for name, title in group.items()} | {
    "sign_on": "Sign on",
    "hand_over": "Hand over",
    "take_over": "Take over",
    "relieve": "Relieve the station master",
}

# A step with its particulars, where its title alone would not do. `other` is the far station.
_STEPS = {
    "ask_line_clear": "Ask {other} for Line Clear",
    "give_line_clear": "Give Line Clear for {train}",
    "refuse_line_clear": "Refuse Line Clear for {train}",
    "repeat_pn": "Repeat the Private Number for {train}",
    "ask_cancellation": "Ask to cancel Line Clear for {train}",
    "report_return": "Report {train} back complete",
    "consent": "Give consent for {train}",
    "bell": "Send “{code}”",
    "acknowledge": "Acknowledge “{code}”",
    "handle": "Turn the handle to {position}",
    "button": "Press {button}",
    "switch": "Put {switch} to {position}",
    "button ackn": "Silence the buzzer",
    "key in": "Put the {key} in",
    "key out": "Take the {key} out",
    "points set": "Set the {siding} siding points",
    "points normal": "Put the {siding} siding points to normal",
    "signal on": "Put the {signal} on",
    "signal off": "Take the {signal} off",
    "deliver_token": "Hand the token {token} to the driver of {train}",
    "insert_token": "Put the token into the instrument",
    "train_entered": "Log {train} entering the section",
    "train_stopped": "Log {train} stopped at the First Stop Signal",
    "train_arrived": "Log {train} arrived complete",
    "train_returned": "Log {train} back complete",
    "issue_ticket": "Issue a Paper Line Clear Ticket for {train}",
    "withdraw_ticket": "Collect the ticket of {train}",
    "report_arrival": "Report {train} arrived complete",
    "suspend": "Suspend block working: {cause}",
    "ask_gate": "Ask gate {gate} to close for {train}",
    "gate_closed": "Log gate {gate} closed for {train}",
}

_FIELDS = {
    "at": "When it happened, if earlier",
    "actual_time": "Actual time, if earlier",
    "arrow": "For which line",
    "as": "What became of it",
    "block": "Block number",
    "code": "Signal",
    "complete": "Is the train complete?",
    "controller": "Controller who gave permission",
    "field": "What is wrong",
    "from": "On the line from",
    "galvanometer": "Needle points",
    "lss_failed": "The Last Stop Signal has failed",
    "memo": "Memo, if there is no pouch",
    "occupied_by": "Trains still in hand",
    "of": "Time of",
    "pn": "Private Number",
    "red": "In red ink",
    "sections": "Instruments that failed",
    "text": "Note",
    "token": "Token number",
    "tokens": "Token numbers",
    "train": "Train number",
    "value": "Right value",
}

_CHOICES: dict[str, str] = {
    **{str(code): str(name) for code, name in BELL_NAMES.items()},
    **{part: str(name) for part, name in PART_NAMES.items()},
    **{means: name.removeprefix("the ") for means, name in MEANS.items()},
    "ok": "in order",
    "true": "yes",
    "false": "no",
}


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def title(action_type: str) -> str:
    return _TITLES.get(action_type) or capital(spaced(action_type))


def field_label(name: str) -> str:
    return _FIELDS.get(name) or capital(spaced(name))


def choice(value: str) -> str:
    return _CHOICES.get(value) or spaced(value)


def step(action: Mapping[str, Any], other: str) -> str:
    """A particular that is still to be typed is left out."""
    given = {name: str(value) for name, value in action.items() if value is not None}
    worded = {name: value if name in ("train", "gate") else choice(value) for name, value in given.items()}
    name, which = action["type"], action.get("position") or action.get("button")
    text = (_STEPS.get(f"{name} {which}") or _STEPS.get(name) or title(name)).format_map(
        defaultdict(str, worded, other=other)
    )
    line = f" (line from {given['from']})" if "from" in given else ""
    return capital(" ".join(text.split())) + line
