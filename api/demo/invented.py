"""The built-in day. Its line, trains and mishaps are invented, so that every register has something to show."""

from collections.abc import Callable
from datetime import timedelta
from itertools import permutations
from pathlib import Path

from api.demo.crew import LOOK_AGAIN_SECONDS, PUT_BACK, Crew
from api.demo.outages import Outage
from api.demo.passage import Incident, Passage
from api.demo.yard import Process, Yard
from register.catalogue import commands as do
from register.section.model.layout import Gate
from register.section.model.state import Section

STATIONS, TIMETABLE = (Path(__file__).with_name(f"invented-{name}.csv") for name in ("stations", "timetable"))
GATES = {"XMN": Gate("14", "XUP")}
MINUTE, HOUR = 60, 3600
REMARK = "Three trains each way agree with the next station. The failure is entered in red at both ends."
REMARK_ON = "XSG-XMN"
OUTAGE = Outage("XSG", 19 * HOUR, 20 * HOUR + 30 * MINUTE)
# Both are at stations that keep their staff when half are on paper.
AT_STATIONS = (
    "At XCV, stabled wagons blocked a loop from 09:00 until 15:00. At XMN, points were disconnected from 14:30",
    "until 15:15, so train 00303 was received on one T/369(3b) and started on another.",
)


def _cancellation(passage: Passage) -> Process:
    crew, hop = passage.crew, passage.hop
    yield from passage.until(lambda movement: movement.lss_off)
    yield crew.env.timeout(max(passage.ready - crew.env.now, 0) + 2 * MINUTE)
    crew.log(hop.sender, PUT_BACK)
    yield crew.pause()
    crew.log(hop.sender, do.AskCancellation(hop.train, "Brake binding on the fourth vehicle"))
    yield from passage.until()
    yield crew.env.timeout(8 * MINUTE)


def _push_back(passage: Passage) -> Process:
    crew, hop = passage.crew, passage.hop
    yield from passage.until_sighted()
    crew.log(hop.sender, do.AdvisePushBack(hop.train, "Stalled on the rising gradient"))
    passage.due = crew.env.now + 6 * MINUTE
    yield from passage.until()
    yield crew.env.timeout(10 * MINUTE)
    if crew.section.suspensions:  # on some instruments, a push back suspends block working
        yield from _put_right(crew, "Instruments set to Line Closed after the push back, and tested.")


def _put_right(crew: Crew, certificate: str) -> Process:
    for first, second in permutations(crew.section.layout.stations):
        crew.log(first, do.SendBell("testing"))
        crew.log(second, do.Acknowledge("testing"))
    crew.maintain(do.RecordTest("ok", "Each instrument releases and locks as it should."))
    crew.maintain(do.Certify(certificate))
    yield from crew.follow(None, lambda section: not section.suspensions)


def _obstruction(passage: Passage) -> Process:
    crew, station = passage.crew, passage.hop.receiver
    yield from passage.until(lambda movement: movement.obtained)
    crew.reason = "A tree has fallen across the line"
    crew.log(station, do.SendBell("obstruction_danger", reason=crew.reason))
    yield from crew.follow(None, _bells_answered)
    yield from passage.until()
    yield crew.env.timeout(24 * MINUTE)
    crew.log(station, do.SendBell("obstruction_removed", reason="The gang has cleared the tree"))
    yield from crew.follow(None, _bells_answered)


def _bells_answered(section: Section) -> bool:
    return all(bell.row is not None for bell in section.bells)


def _overdue(passage: Passage) -> Process:
    passage.slowed_by = 19 * MINUTE
    yield from passage.until(lambda movement: movement.place == "inside")
    passage.crew.env.process(_enquire(passage))


def _enquire(passage: Passage) -> Process:
    crew, hop = passage.crew, passage.hop
    yield crew.env.timeout(crew.layout.overdue_after(hop.enquiry.category).total_seconds() + MINUTE)
    crew.log(hop.receiver, do.Note(f"{hop.train} is overdue. Control told. The guard reports an alarm chain pulled."))


def _asked_too_soon(passage: Passage) -> Process:
    """The one request of the day that the rules are expected to refuse."""
    yield from passage.until_sighted()
    if (desk := passage.crew.desks[passage.hop.sender]).in_touch:
        desk.attempt(passage.crew.layout.id, do.AskLineClear("G205", "goods", "Ballast empties (invented)"))


def _correction(passage: Passage) -> Process:
    crew, hop = passage.crew, passage.hop
    yield from passage.until(lambda movement: movement.place == "inside")
    left = crew.service.ledger.clock() - timedelta(minutes=1)
    yield from passage.until_sighted()
    reason = "Logged a minute late, by the guard's journal"
    if entry := passage.entries[do.LogEntry]:
        crew.desks[hop.sender].write(crew.layout.id, do.Correct(entry, "time", left.isoformat(), reason))


def _failure(crew: Crew) -> Process:
    """Trains run on tickets until the maintainer has put it right."""
    with crew.between_trains() as turn:
        yield turn
        crew.log(crew.layout.stations[0], do.Suspend("instrument_failure", "No bell beats from the other end"))
        yield from crew.follow(None, lambda section: all(each.means for each in section.suspensions))
    yield crew.env.timeout(2 * HOUR)
    with crew.between_trains() as turn:
        yield turn
        yield from _put_right(crew, "Line wire repaired. Both instruments tested and found fit.")


def _line_block(crew: Crew) -> Process:
    with crew.between_trains() as turn:
        yield turn
        crew.log(crew.layout.stations[0], do.AskBlock("line_block", "Renewing a rail at km 53/4"))
        row = crew.section.rows_opened
        yield from crew.follow(row, lambda section: all(block.stage == "in_force" for block in section.blocks))
        yield crew.env.timeout(50 * MINUTE)
        yield from crew.follow(row, lambda section: not section.blocks)


def _axle_counter_reset(crew: Crew) -> Process:
    if "reset" not in crew.layout.counters:  # --instrument may have put another on this section
        return
    with crew.between_trains() as turn:
        yield turn
        first, second = crew.layout.stations
        line = first if crew.layout.double_line else None
        crew.log(second, do.ReportAxleCounter("Line Occupied shows after a trolley was lifted off", line))
        yield crew.env.timeout(4 * MINUTE)
        yield from crew.follow(None, lambda section: not section.faults)


def _token_replaced(crew: Crew) -> Process:
    if crew.layout.token_class is None:
        return
    with crew.between_trains() as turn:
        yield turn
        end = crew.section.ends[0]
        crew.maintain(do.RemoveToken(end.tokens[-1], "damaged", "Cracked, and sticks in the race"))
        yield crew.env.timeout(2 * MINUTE)
        crew.maintain(do.AddToken(37, end.station, f"In place of token {end.tokens[-1]}"))


def _wagons_stabled(yard: Yard) -> Process:
    wagons = "Six ballast wagons are stabled, chained and padlocked"
    yield from yard.promise(wagons, True, False)
    yard.log(do.BlockLine(line := yard.choose(waits=True), wagons))
    yield yard.env.timeout(6 * HOUR)
    yard.log(do.ClearLine(line))
    yard.give_back(wagons)


def _disconnection(yard: Yard) -> Process:
    """The points lead to every line, so no train can be signalled round them."""
    yard.log(do.OfferDisconnection("Points 11", yard.lines, "To change the point machine"))
    while not yard.attempt(do.AcceptDisconnection()):
        yield yard.env.timeout(LOOK_AGAIN_SECONDS)
    yield yard.env.timeout(43 * MINUTE)
    yard.log(do.OfferReconnection())
    yield yard.env.timeout(2 * MINUTE)
    yard.log(do.AcceptReconnection(tested=True))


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
TO_SECTIONS: dict[tuple[str, float], Callable[[Crew], Process]] = {
    ("XKP-XSG", 9.5): _token_replaced,
    ("XSG-XMN", 10.3): _failure,
    ("XNL-XAN", 13.1): _line_block,
    ("XKT-XNL", 16.8): _axle_counter_reset,
}
# By station, and the hour at which it begins.
TO_STATIONS: dict[tuple[str, float], Callable[[Yard], Process]] = {
    ("XCV", 9): _wagons_stabled,
    ("XMN", 14.5): _disconnection,
}
