"""An invented day in which every kind of fact is recorded at least once."""

from datetime import date

from api.passwords import administering, entering
from api.passwords.guessing import Source
from api.service import Caller, Sent
from projections.findings.search import Search, search
from register.application.reviewing import NewReview
from register.application.stating import JournalEntry
from register.catalogue import commands as do
from register.kernel.immutable import replace
from register.section.model.layout import Gate
from register.station.duty.commands import HandOver, Relieve, TakeOver

WHY = "An invented reason"


def work(railway):
    railway.station("A", "Invented Junction", "कल्पित जंक्शन")
    railway.station("B", "Invented Road", "కల్పిత రోడ్")
    token_line = railway.line("neale_ball", "A", "B", slip_sidings=("A",), catch_sidings=("A",))
    _token_working(token_line)
    _failure_working(token_line)
    _tokens(token_line)
    _panel_working(railway.line("panel", "B", "C", length_km=7.5))
    _gates_and_dangers(railway.line("push_button", "C", "D", gates=(Gate("7", "D"),)))
    _paperwork(railway, token_line)
    _cancellation(railway.line("daido", "D", "E"))
    for instrument, x, y in (("neale_tablet", "E", "F"), ("panel_single", "F", "G")):
        railway.line(instrument, x, y).despatch("900")
    railway.line("sge", "P", "Q").run("901")
    _cautions(railway.line("daido", "H", "J", gates=(Gate("8", "J"),)))
    _single_line_working(railway.line("panel", "K", "L"))
    _total_interruption(railway.line("daido", "N", "O"))
    _parting(railway.line("panel", "R", "T"))
    _heard_steps(railway.line("neale_ball", "HA", "HB"))
    _late_and_wrong(railway, railway.line("daido", "JA", "JB"))
    _at_the_station(railway, railway.line("panel", "SA", "SB"))
    _new_year(railway.line("daido", "U", "V"))


def _token_working(line):
    line.do("A", do.AskLineClear("101", "goods"))
    line.do("B", do.RefuseLineClear("101", WHY))
    line.do("A", do.AskLineClear("102", "goods"), do.WithdrawEnquiry("102"))
    line.refused("A", do.LogEntry("102"))
    line.despatch("103")
    line.do("B", do.RepeatToken("103", line.section.token_out.number))
    line.do("A", do.AdviseTime("103", "departure"), do.AdvisePushBack("103", WHY))
    line.follow(pace=5)
    line.despatch("104", "B")
    line.follow(pace=5)


def _failure_working(line):
    line.fail()
    line.line_clear("105")
    line.follow(lambda section: section.movements[0].ticket)
    line.do("A", do.WithdrawTicket("105"), do.AskCancellation("105", WHY))
    line.follow()
    line.do("B", do.ReportIrregularEntry("106", "A", WHY))
    line.follow()
    line.do("A", do.Suspend("obstruction", WHY), do.MoveKey("slip_siding", "out"), do.WorkPoints("slip", "set"))
    line.do("A", do.IssueAuthority("107", "T/A 602", WHY))
    line.do("A", do.AdviseRelief("107", "B"))
    line.do("B", do.AcknowledgeRelief("107"))
    line.follow()
    line.do("A", do.ReportLineFree())
    line.do("B", do.ReportLineFree())
    line.do("M", do.Certify(WHY))
    line.do("A", do.Resume())
    line.do("B", do.Resume())


def _tokens(line):
    line.do("M", do.AddToken(40, "A", WHY), do.MoveTokens((40,), "B", WHY), do.RemoveToken(40, "withdrawn", WHY))
    line.do("A", do.SendBell("testing"))
    line.do("B", do.Acknowledge("testing"))
    line.do("A", do.RecordTest("ok", WHY))
    line.line_clear("108")
    line.do("A", do.Suspend("token_lost", WHY), do.AccountForToken(line.section.token_out.number, "lost"))


def _cancellation(line):
    line.line_clear("201")
    line.do(line.x, do.AskCancellation("201", WHY))
    line.follow(pace=5)


def _panel_working(line):
    _cancellation(line)
    line.do("B", do.AskBlock("block_forward", WHY, "202"))
    line.follow(pace=5)
    line.do("C", do.ReportAxleCounter(WHY, "B"), do.VerifyClear())
    line.do("B", do.VerifyClear(), do.PressButton("reset_coop"))
    line.do("C", do.PressButton("reset"))


def _gates_and_dangers(line):
    line.line_clear("301")
    line.do("C", do.SendBell("call_attention"))
    line.do("D", do.SendBell("obstruction_danger", reason=WHY))
    line.do("C", do.Acknowledge("obstruction_danger"))
    line.do("D", do.SendBell("obstruction_removed"))
    line.do("C", do.Acknowledge("obstruction_removed"))
    line.do("D", do.LogGateOpened("7"), do.SendBell("no_tail_lamp", "300"))


def _cautions(line):
    line.do("H", do.ImposeCaution("km 41/2-6", WHY, 20))
    line.do("J", do.AcknowledgeCaution(), do.ReportGateFailure("8", WHY))
    line.do("H", do.AcknowledgeCaution())
    line.line_clear("401")
    line.do("H", do.IssueCautionOrder("401", printed_serial="A 4417"))
    line.follow(lambda s: s.movements[0].place == "inside")
    line.do("J", do.LogArrival("401", True, guard="An invented Guard", guard_pn=77))
    line.follow()
    line.do("H", do.AdviseNoticeStation(caution=1), do.CancelCaution(WHY, caution=1))
    line.do("J", do.AcknowledgeCaution(), do.LogGateRestored("8", WHY))


def _single_line_working(line):
    line.do("K", do.Suspend("obstruction", WHY, "K"), do.ProposeSingleLine("L", WHY, "block_phone"))
    line.do("L", do.AcceptSingleLine())
    for train, sender in (("501", "K"), ("502", "L")):
        line.do(sender, do.AskLineClear(train, "goods"))
        line.follow()
    line.do("K", do.EndSingleLine(WHY))
    line.do("L", do.EndSingleLine(WHY))


def _total_interruption(line):
    line.do("N", do.ReportTotalInterruption(WHY), do.IssueAuthority("601", "T/B 602", WHY))
    line.follow()
    line.do("O", do.ReportCommunicationRestored(printed_serial="17"))
    line.do("N", do.ReportCommunicationRestored())
    line.do("O", do.ReportIrregularEntry("602", "N", WHY), do.AgreeMeans("block_phone"))
    line.do("N", do.AgreeMeans("block_phone"))
    line.do("O", do.AcceptTrain("602"))


def _parting(line):
    line.despatch("701")
    line.do("T", do.LogArrival("701", False), do.OpenUnderCaution("T", WHY))
    line.do("R", do.LogReturn("701", False), do.Suspend("obstruction", WHY, "R"), do.VouchForPortion("701", WHY))
    line.do("T", do.VouchForPortion("701", WHY))


def _heard_steps(line):
    line.do("HB", do.AskLineClear("BCN/E", "goods", heard=True), do.GiveLineClear("BCN/E"))
    line.do("HB", do.RepeatPn("BCN/E", line.section.movements[0].pn("line_clear").number, heard=True))
    line.do("HB", do.SendBell("is_line_clear", "BCN/E", heard=True), do.TurnHandle("tcf"))
    line.do("HB", do.Acknowledge("is_line_clear"), do.SendBell("train_entering", "BCN/E", heard=True))
    line.do("HB", do.Acknowledge("train_entering"), do.RepeatToken("BCN/E", 1))
    line.do("HA", do.Confirm("BCN/E"))
    line.wait(300)
    line.do("HA", do.SendBell("train_out", "BCN/E", heard=True))
    line.do("HB", do.Dispute(WHY, "BCN/E"), do.CountTokens(tuple(range(19, 36))))


def _late_and_wrong(railway, line):
    asked = do.AskLineClear("N-BOX 12", "goods", at=line.clock())
    line.do("JB", replace(asked, heard=True))
    line.wait(300)
    line.do("JB", do.Retract(line.do("JB", do.GiveLineClear("N-BOX 12"))["entry"], WHY), do.ReadCounter("s1", 40))
    line.write_up("JA", asked, do.Note(WHY, at=asked.at), do.WithdrawEnquiry("999"))
    railway.service.amend_station(railway.admin, "JA", {"on_paper": True})


def _at_the_station(railway, line):
    service, master = railway.service, Caller(railway.tokens["SB"])

    def at_station(who, *actions):
        assert service.act_at_station(Caller(railway.tokens[who]), "SB", actions).status == 201

    service.amend_station(railway.admin, "SB", {"lines": ("1", "Goods loop")})
    maintainer, notice = f"M-{line.id}", do.OfferDisconnection("Points 17", ("1",), WHY)
    at_station(maintainer, notice, do.DeclineDisconnection(WHY), notice)
    at_station("SB", do.AcceptDisconnection(), do.PlaceTrain("111", "1", "goods"))
    line.despatch("112")
    line.do("SB", do.WorkSignal("reception", "off", "Goods loop"), do.WorkSignal("reception", "on"), do.LogStop("112"))
    line.do("SB", do.Retract(line.do("SB", do.LogArrival("112", True, line="1"))["entry"], WHY))
    line.do("SB", do.AuthoriseReception("112", "T/509", WHY, "1"))
    line.follow()
    line.line_clear("111", "SB")
    line.do("SB", do.AuthoriseDeparture("111"), do.WorkSignal("lss", "off"), do.WorkSignal("lss", "on", memo=WHY))
    line.follow()
    at_station(maintainer, do.OfferReconnection())
    at_station("SB", do.AcceptReconnection(True), do.RemoveTrain("112"))
    late = do.BlockLine("1", WHY, at=line.clock())
    line.wait(120)
    at_station("SB", do.BlockLine("1", WHY), do.ClearLine("1"), do.ReportDefect("Home", ("1",), WHY))
    service.write_up(master, "SB", [Sent("late", JournalEntry(late))])
    service.amend_section(railway.admin, line.id, {"instrument": "neale_ball", "closed": True})


def _new_year(line):
    line.run("801")
    line.do("U", do.ImposeCaution("km 7", WHY))
    line.clock.now = line.section.caution_serials.year_ends_at
    line.do("V", do.AcknowledgeCaution())


def _paperwork(railway, line):
    service, supervisor, day = railway.service, Caller(railway.tokens["S"]), railway.record.day_of(railway.clock())
    note = service.act(Caller(railway.tokens["A"], "an invented key"), line.id, [do.Note('పొగమంచు\n"Fog"', red=True)])
    line.do("A", do.Correct(note.body["version"], "remark", "Mist", WHY))
    railway.duty("A", HandOver("A2", ("108",)))
    railway.duty("A2", TakeOver("ok"))
    railway.duty("S", Relieve("B2", WHY), "B")
    service.sign(supervisor, line.id, "A", day)
    service.remark(supervisor, line.id, "A", day, WHY)
    [finding, *_] = search(railway.record, Search(section=line.id)).findings
    service.review(supervisor, finding.id, NewReview("closed", WHY))
    service.amend_staff(railway.admin, "A", {"competency_expires": date(2030, 1, 1)})
    [issued] = administering.issue_codes(service, railway.admin.token, ["I"])
    entering.enrol(service.ledger, "I", issued["code"], "an invented password", Source("192.0.2.1"))
    administering.end_sessions(service, railway.admin.token, "I")
    administering.remove_password(service, railway.admin.token, "I")
    service.revoke_token(railway.admin, "I")
