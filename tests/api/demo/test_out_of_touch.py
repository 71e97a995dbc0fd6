"""The invented line's trains, logged over links that fail and beside stations on paper."""

from contextlib import closing
from itertools import combinations

import pytest

from api.demo import invented
from api.demo.outages import random_outages
from api.demo.run import Plan, work_a_day
from api.demo.timetable import read_timetable
from api.settings import Settings
from api.tables.grid import Remarks
from projections.evidence.verify import verify_database
from projections.registers.documents import register_json
from register.application.access import AUDITOR
from tests.api.demo.test_day import NOW, findings
from tests.api.demo.test_lines import assert_routine


@pytest.mark.parametrize(("half_on_paper", "seed"), [(True, None), (False, 1), (True, 2)])
def test_every_train_is_in_the_register_and_nothing_is_in_doubt(sqlite_url, half_on_paper, seed):
    timetable = read_timetable(invented.STATIONS, invented.TIMETABLE, None, Remarks())
    plan = Plan(timetable, half_on_paper=half_on_paper, outage_seed=seed)
    line, worked = work_a_day(Settings(sqlite_url), plan, NOW, lambda done, total: None)
    assert bool(worked.written_up) == bool(seed)
    with closing(Settings(sqlite_url).open()) as service:
        pages = ({"section": each.id, "station": line.staffed_ends(each)[0]} for each in line.layouts)
        registers = (register_json(service.record, "tsr", first=worked.day, viewer=AUDITOR, **page) for page in pages)
        rows = [row for register in registers for row in register["rows"] if row["kind"] == "train"]
        assert [(row["outcome"], row["unconfirmed"]) for row in rows] == [("completed", False)] * worked.hops_booked
        assert {finding.code for finding in findings(service, worked)} <= {"late_entry"}
        assert verify_database(service.record).sound
        assert_routine(service)


def test_the_invented_incidents_are_reconciled_after_the_default_outages(sqlite_url):
    timetable = read_timetable(invented.STATIONS, invented.TIMETABLE, None, Remarks())
    plan = Plan(timetable, staged=True, outage_seed=1)
    _, worked = work_a_day(Settings(sqlite_url), plan, NOW, lambda done, total: None)
    assert worked.hops_completed == worked.hops_booked


def test_outages_follow_their_seed_last_up_to_two_hours_and_may_cut_off_both_ends():
    outages = list(random_outages("AB", 1))
    assert outages == list(random_outages("AB", 1)) != list(random_outages("AB", 2))
    assert all(0 < each.ends - each.begins <= 7200 for each in outages)
    assert any(one.begins < other.ends and other.begins < one.ends for one, other in combinations(outages, 2))
