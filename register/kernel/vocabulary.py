"""The railway's words, and the limits on what may be typed."""

import re
from dataclasses import dataclass
from typing import Annotated, Literal

from register.kernel.message import Message, say


@dataclass(frozen=True)
class Limits:
    """Bounds on a number's value, or on the length of a text or list. Every way in enforces them."""

    least: int
    most: int
    pattern: str | None = None
    meaning: str | None = None  # the pattern in words
    figures: bool = False  # people send it as a number or as text, and either is taken

    def admit(self, text: str) -> bool:
        return self.least <= len(text) <= self.most and re.fullmatch(self.pattern or ".*", text) is not None


StationCode = Annotated[str, Limits(1, 8, "[A-Z0-9]+", "1 to 8 capitals or digits")]
TRAIN_NUMBER = Limits(
    1, 16, "[A-Za-z0-9]([A-Za-z0-9/ -]*[A-Za-z0-9])?", "up to 16 letters or digits, with /, - or spaces between"
)
TrainNumber = Annotated[str, TRAIN_NUMBER]
SectionId = Annotated[
    str, Limits(1, 32, "[A-Za-z0-9][A-Za-z0-9_-]*", "up to 32 letters, digits, hyphens or underscores")
]
# An id goes in a URL's path, where an empty part, `.` or `..` would be lost.
_PART = r"[^\x00-\x1f\x7f/.][^\x00-\x1f\x7f/]*"
StaffId = Annotated[
    str,
    Limits(1, 32, f"{_PART}(/{_PART})*", "up to 32 characters on one line, each part between slashes begun by no dot"),
]
GateNumber = Annotated[str, Limits(1, 12, "[A-Za-z0-9][A-Za-z0-9/-]*", "up to 12 letters, digits, - or /")]
LineName = Annotated[  # of a station's running line
    str,
    Limits(
        1,
        20,
        "[A-Za-z0-9]([A-Za-z0-9/ -]*[A-Za-z0-9])?",
        "up to 20 letters or digits, with /, - or spaces between",
        figures=True,
    ),
]
Lines = Annotated[tuple[LineName, ...], Limits(0, 100)]
TokenClass = Literal["A", "B", "C", "D"]
Text = Annotated[str, Limits(1, 2000)]
Pn = Annotated[int, Limits(1, 9999, figures=True)]
TokenNumber = Annotated[int, Limits(1, 9999)]
UNREAD = 0  # stands for the number of a token that is presumed drawn, until someone reads it
PrintedSerial = Annotated[str, Limits(1, 20, figures=True)]  # the number on one of the railway's printed forms
Serial = Annotated[int, Limits(1, 2**31 - 1)]

Role = Literal["admin", "station_master", "maintainer", "supervisor", "investigator"]
# `testing` is the Line Clear taken to test the instruments (BWM A 7.4); no train runs on it.
Category = Literal["passenger", "goods", "light_engine", "material", "trolley", "relief", "testing"]
Outcome = Literal["completed", "refused", "withdrawn", "cancelled", "pushed_back", "divided"]
Means = Literal["block_phone", "station_phone", "railway_phone", "control_phone", "vhf"]
Cause = Literal[
    "instrument_failure",
    "token_lost",
    "maintenance",
    "no_token_left",
    "signal_key_lost",
    "handle_locked",
    "link_failure",
    "line_block",
    "obstruction",
    "trolley",
]
AuthorityForm = Literal["T/A 602", "T/462", "T/A 462", "T/465", "T/A 465", "T/C 602", "T/B 602", "T/G 602", "T/H 602"]
WrittenForm = Literal[AuthorityForm, "T/409"]  # a caution order takes a track machine in
ReceptionForm = Literal["T/509", "T/369(3b)", "calling_on"]
TicketForm = Literal["T/C 1425", "T/D 1425", "T/D 602"]
BlockKind = Literal["shunting", "block_forward", "block_back", "line_block"]
BlockStage = Literal["asked", "granted", "in_force", "given_back"]
HandlePosition = Literal["line_closed", "tgt", "tcf", "line_clear", "tol"]
ButtonName = Literal["tgt", "line_closed", "cancel", "cancel_coop", "ackn", "reset", "reset_coop"]
KeyName = Literal["sm", "lcb", "shunt", "lss_control", "slip_siding", "catch_siding"]
Arrow = Literal["tgt", "tcf"]
CorrectableField = Literal["time", "description", "remark", "train", "category"]
Counter = Literal["cancel", "reset", "s1", "s2"]
PnPurpose = Literal[
    "line_clear",
    "cancellation",
    "return",
    "arrival",
    "consent",
    "block",
    "block_clear",
    "reset",
    "caution",
    "single_line",
    "communication",
    "relief",
    "portions",
]

BellCode = Literal[
    "call_attention",
    "is_line_clear",
    "train_entering",
    "train_out",
    "obstruction_removed",
    "cancel_last",
    "given_in_error",
    "obstruction_danger",
    "stop_and_examine",
    "no_tail_lamp",
    "train_divided",
    "running_away",
    "running_away_right_direction",
    "testing",
]

# GR 14.05. Each number is a run of beats, with a pause between runs.
BEATS: dict[BellCode, tuple[int, ...]] = {
    "call_attention": (1,),
    "is_line_clear": (2,),
    "train_entering": (3,),
    "train_out": (4,),
    "obstruction_removed": (4,),
    "cancel_last": (5,),
    "given_in_error": (5,),
    "obstruction_danger": (6,),
    "stop_and_examine": (6, 1),
    "no_tail_lamp": (6, 2),
    "train_divided": (6, 3),
    "running_away": (6, 4),
    "running_away_right_direction": (6, 5),
    "testing": (16,),
}
DANGER_CODES = frozenset(code for code, beats in BEATS.items() if beats[0] == 6)

BELL_NAMES: dict[BellCode, Message] = {
    "call_attention": say("Call attention"),
    "is_line_clear": say("Is line clear"),
    "train_entering": say("Train entering block section"),
    "train_out": say("Train out of block section"),
    "obstruction_removed": say("Obstruction removed"),
    "cancel_last": say("Cancel last signal"),
    "given_in_error": say("Signal given in error"),
    "obstruction_danger": say("Obstruction danger"),
    "stop_and_examine": say("Stop and examine train"),
    "no_tail_lamp": say("Train passed without tail lamp"),
    "train_divided": say("Train divided"),
    "running_away": say("Vehicles running away"),
    "running_away_right_direction": say("Vehicles running away in the right direction"),
    "testing": say("Testing"),
}

PART_NAMES: dict[str, Message] = {
    "line_closed": say("Line Closed"),
    "line_clear": say("Line Clear"),
    "tgt": say("Train Going To"),
    "tcf": say("Train Coming From"),
    "tol": say("Train On Line"),
    "cancel": say("Cancel"),
    "cancel_coop": say("Cancel Co-op"),
    "ackn": say("ACKN"),
    "reset": say("Reset"),
    "reset_coop": say("Reset Co-op"),
    "s1": say("switch S1"),
    "s2": say("switch S2"),
    "sm": say("SM's key"),
    "lcb": say("LCB key"),
    "shunt": say("shunt key"),
    "lss_control": say("Last Stop Signal control key"),
    "slip_siding": say("slip siding key"),
    "catch_siding": say("catch siding key"),
    "lss": say("Last Stop Signal"),
    "reception": say("reception signal"),
}

BLOCK_NAMES: dict[BlockKind, Message] = {
    "shunting": say("shunting"),
    "block_forward": say("block forward"),
    "block_back": say("block back"),
    "line_block": say("line block"),
}

BLOCK_STAGES: dict[BlockStage, Message] = {
    "asked": say("asked"),
    "granted": say("granted"),
    "in_force": say("in force"),
    "given_back": say("given back"),
}


TOKEN_STATES: dict[str, Message] = {
    "out": say("out"),
    "secured": say("secured"),
    "damaged": say("damaged"),
    "lost": say("lost"),
    "withdrawn": say("withdrawn"),
}


SWITCH_POSITIONS = {"reversed": say("reversed"), "normal": say("normal")}
SIDING_NAMES = {"slip": say("slip"), "catch": say("catch")}


ROLE_NAMES: dict[Role, Message] = {
    "admin": say("admin"),
    "station_master": say("station master"),
    "maintainer": say("maintainer"),
    "supervisor": say("supervisor"),
    "investigator": say("investigator"),
}


def token_in_words(number: int) -> int | Message:
    return say("(number not read)") if number == UNREAD else number
