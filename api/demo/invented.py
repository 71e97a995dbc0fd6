"""The built-in day. Its line, trains and mishaps are invented, so that every register has something to show."""

from collections.abc import Callable
from datetime import timedelta
from pathlib import Path

from api.demo.desk import Desk, Process
from api.demo.line import MAINTAINER
from api.demo.passage import Incident, Passage
from register.section import commands as do
from register.section.layout import Gate
from register.section.state import Section

STATIONS, TIMETABLE = (Path(__file__).with_name(f"invented-{name}.csv") for name in ("stations", "timetable"))
GATES = {"XMN": Gate("14", "XUP")}
MINUTE, HOUR = 60, 3600
REMARK = "Three trains each way agree with the next station. The failure is entered in red at both ends."
REMARK_ON = "XSG-XMN"


def _cancellation(passage: Passage) -> Process:
    desk, hop = passage.desk, passage.hop
    yield from passage.until(lambda movement: movement.obtained)
    yield desk.env.timeout(max(passage.ready - desk.env.now, 0) + 2 * MINUTE)
    desk.log(hop.sender, do.AskCancellation(hop.train, "Brake binding on the fourth vehicle"))
    yield from passage.until()
    yield desk.env.timeout(8 * MINUTE)


def _push_back(passage: Passage) -> Process:
    desk, hop = passage.desk, passage.hop
    yield from passage.until_sighted()
    desk.log(hop.sender, do.AdvisePushBack(hop.train, "Stalled on the rising gradient"))
    passage.due = desk.env.now + 6 * MINUTE
    yield from passage.until()
    yield desk.env.timeout(10 * MINUTE)
    if desk.section.suspensions:  # on some instruments, a push back suspends block working
        yield from _put_right(desk, "Instruments set to Line Closed after the push back, and tested.")


def _put_right(desk: Desk, certificate: str) -> Process:
    desk.log(MAINTAINER, do.Certify(certificate))
    yield from desk.follow(None, lambda section: not section.suspensions)


def _obstruction(passage: Passage) -> Process:
    desk, station = passage.desk, passage.hop.receiver
    yield from passage.until(lambda movement: movement.obtained)
    desk.reason = "A tree has fallen across the line"
    desk.log(station, do.SendBell("obstruction_danger", reason=desk.reason))
    yield from desk.follow(None, _bells_answered)
    yield from passage.until()
    yield desk.env.timeout(24 * MINUTE)
    desk.log(station, do.SendBell("obstruction_removed", reason="The gang has cleared the tree"))
    yield from desk.follow(None, _bells_answered)


def _bells_answered(section: Section) -> bool:
    return all(bell.row is not None for bell in section.bells)


def _overdue(passage: Passage) -> Process:
    passage.slowed_by = 19 * MINUTE
    yield from passage.until(lambda movement: movement.place == "inside")
    passage.desk.env.process(_enquire(passage))


def _enquire(passage: Passage) -> Process:
    desk, hop = passage.desk, passage.hop
    yield desk.env.timeout(desk.layout.overdue_after(hop.enquiry.category).total_seconds() + MINUTE)
    desk.log(hop.receiver, do.Note(f"{hop.train} is overdue. Control told. The guard reports an alarm chain pulled."))


def _asked_too_soon(passage: Passage) -> Process:
    """The one request of the day that the rules are expected to refuse."""
    yield from passage.until_sighted()
    passage.desk.attempt(passage.hop.sender, do.AskLineClear("G205", "goods", "Ballast empties (invented)"))


def _correction(passage: Passage) -> Process:
    desk, hop = passage.desk, passage.hop
    yield from passage.until(lambda movement: movement.place == "inside")
    left = desk.service.ledger.clock() - timedelta(minutes=1)
    yield from passage.until_sighted()
    reason = "Logged a minute late, by the guard's journal"
    desk.log(hop.sender, do.Correct(passage.entries[do.LogEntry], "time", left.isoformat(), reason))


def _failure(desk: Desk) -> Process:
    """Trains run on tickets until the maintainer has put it right."""
    with desk.between_trains() as turn:
        yield turn
        desk.log(desk.layout.stations[0], do.Suspend("instrument_failure", "No bell beats from the other end"))
        yield from desk.follow(None, lambda section: all(each.means for each in section.suspensions))
    yield desk.env.timeout(2 * HOUR)
    with desk.between_trains() as turn:
        yield turn
        yield from _put_right(desk, "Line wire repaired. Both instruments tested and found fit.")


def _line_block(desk: Desk) -> Process:
    with desk.between_trains() as turn:
        yield turn
        desk.log(desk.layout.stations[0], do.AskBlock("line_block", "Renewing a rail at km 53/4"))
        row = desk.section.rows_opened
        yield from desk.follow(row, lambda section: all(block.stage == "in_force" for block in section.blocks))
        yield desk.env.timeout(50 * MINUTE)
        yield from desk.follow(row, lambda section: not section.blocks)


def _axle_counter_reset(desk: Desk) -> Process:
    if "reset" not in desk.layout.counters:  # --instrument may have put another on this section
        return
    with desk.between_trains() as turn:
        yield turn
        first, second = desk.layout.stations
        line = first if desk.layout.double_line else None
        desk.log(second, do.ReportAxleCounter("Line Occupied shows after a trolley was lifted off", line))
        yield desk.env.timeout(4 * MINUTE)
        yield from desk.follow(None, lambda section: not section.faults)


def _token_replaced(desk: Desk) -> Process:
    if desk.layout.token_class is None:
        return
    with desk.between_trains() as turn:
        yield turn
        end = desk.section.ends[0]
        desk.log(MAINTAINER, do.RemoveToken(end.tokens[-1], "damaged", "Cracked, and sticks in the race"))
        yield desk.env.timeout(2 * MINUTE)
        desk.log(MAINTAINER, do.AddToken(37, end.station, f"In place of token {end.tokens[-1]}"))


# By train, and the station that sends it.
TO_TRAINS: dict[tuple[str, str], Incident] = {
    ("G201", "XUP"): _push_back,
    ("00301", "XKP"): _correction,
    ("00103", "XMN"): _cancellation,
    ("G203", "XKP"): _asked_too_soon,
    ("00106", "XKT"): _obstruction,
    ("00304", "XNL"): _cancellation,
    ("00107", "XNL"): _overdue,
}
# By section, and the hour at which it begins.
TO_SECTIONS: dict[tuple[str, float], Callable[[Desk], Process]] = {
    ("XKP-XSG", 9.5): _token_replaced,
    ("XSG-XMN", 10.3): _failure,
    ("XNL-XAN", 13.1): _line_block,
    ("XKT-XNL", 16.8): _axle_counter_reset,
}
