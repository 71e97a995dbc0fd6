"""Enrolment, passwords, sessions and guessing, on both databases."""

import csv
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from threading import Event

import pytest
from argon2 import PasswordHasher, extract_parameters
from werkzeug.exceptions import TooManyRequests

from api.bootstrap import open_service
from api.passwords import entering, guessing, hashing
from api.passwords.guessing import Source
from api.service import Caller, Sent
from register.application.stating import JournalEntry
from register.catalogue import commands as do
from register.kernel.errors import Invalid, Unauthenticated
from register.staff import staff_stream
from register.station.duty.commands import HandOver
from register.store import copy, credentials
from tests.api.console.passwords import PASSWORD, Browser, code_for
from tests.support.evidence import tsr
from tests.support.http import Api, wait_until

HOUR = 3600
NEW = "पटरी पर लाल बत्ती"
NOTE = [{"type": "note", "text": "Lamp trimmed"}]
TAKE_OVER = [{"type": "take_over", "instrument_test": "ok"}]


@pytest.fixture
def x(railway, monkeypatch):
    """Enrolled and on duty. Hashing is made cheap."""
    monkeypatch.setattr(hashing, "_HASHER", cheap := PasswordHasher(1, 8, 1))
    monkeypatch.setattr(hashing, "_NOBODYS", cheap.hash("nobody's"))
    railway.line("daido")
    return Browser(railway, "X").enrol()


def test_an_unknown_id_costs_as_much_as_a_wrong_password():
    assert extract_parameters(hashing._NOBODYS) == extract_parameters(hashing.hashed(PASSWORD).hash)
    assert not hashing.matches(None, PASSWORD)


def test_a_code_is_for_one_person_and_works_once_until_it_expires(railway, x):
    replaced, answer = code_for(railway, "X2"), Api(railway).post("admin", "/v1/staff/X2/enrolment-code")
    assert (answer.status_code, answer.json["expires"]) == (201, "2025-11-15T10:00:00+05:30")
    code, relief = answer.json["code"], Browser(railway, "X2")
    assert relief.knock("enrol", code=replaced, new=PASSWORD).json["field"] == "code"
    assert Browser(railway, "Y").knock("enrol", code=code, new=PASSWORD).json["field"] == "code"
    for unfit in ("short", "a" * 20, "x2X2x2X2x2X2123", "long" + "0123456789" * 20):
        assert relief.knock("enrol", code=code, new=unfit).json["field"] == "new"
    assert relief.knock("enrol", code=code, new=PASSWORD, again=NEW).json["field"] == "again"
    as_heard = code.lower().replace("-", " ").replace("0", "o")
    assert [relief.knock("enrol", code=as_heard, new=PASSWORD).status_code for _ in range(2)] == [200, 422]

    code = code_for(railway, "X2")
    railway.clock.advance(72 * HOUR)
    assert relief.knock("enrol", code=code, new=NEW).status_code == 422
    assert relief.sign_in() == 200


def test_a_session_works_on_any_server_and_in_the_journal(railway, x):
    assert x.post("/sections/X-Y/actions", NOTE).status_code == 201
    entry = Sent(1, JournalEntry(do.Note("Late", at=railway.clock()), "X-Y"))
    with closing(open_service(railway.url, clock=railway.clock)) as other:
        assert other.write_up(Caller(x.secret), "X", [entry]).body["results"][0]["outcome"] == "recorded"
        secret = x.secret
        x.post("/sign-out")
        for ended in (secret, secret.removesuffix(".session"), railway.tokens["X"] + ".session"):
            with pytest.raises(Unauthenticated):
                other.whoami(ended)


def test_a_session_outlasts_a_shift_without_the_link_but_not_a_day(railway, x):
    idle = Browser(railway, "X")
    idle.sign_in()
    railway.clock.advance(11 * HOUR)
    assert x.is_in
    railway.clock.advance(11 * HOUR)
    assert x.is_in and not idle.is_in
    railway.clock.advance(2 * HOUR)
    assert not x.is_in
    of_the_open_page = {"X-CSRF-Token": x.csrf}
    x.sign_in()
    assert x.post("/sections/X-Y/actions", NOTE, of_the_open_page).status_code == 201


def test_changing_the_password_ends_the_other_sessions(railway, x):
    phone = Browser(railway, "X")
    assert phone.knock("password", password="not the password", new=NEW).status_code == 422 and x.is_in
    assert phone.knock("password", password=PASSWORD, new=NEW).status_code == 200
    assert phone.is_in and not x.is_in
    assert (x.sign_in(), x.sign_in(NEW)) == (422, 200)


@pytest.mark.parametrize(("what", "next_time"), [("sessions", 200), ("password", 422), ("token", 403)])
def test_an_administrator_ends_sessions(railway, x, what, next_time):
    api, y = Api(railway), Browser(railway, "Y").enrol()
    assert api.call("DELETE", "admin", f"/v1/staff/X/{what}").status_code == 200
    assert y.is_in and not x.is_in
    assert x.sign_in() == next_time
    assert api.get("X", "/v1/me").status_code == (401 if what == "token" else 200)
    assert api.post("admin", "/v1/staff/X/enrolment-code").status_code == (409 if what == "token" else 201)


def test_guessing_is_slowed_alike_for_anyone_and_keeps_nobody_out(railway, x):
    def guesses(who, address):
        guesser = Browser(railway, who, address)
        return [(each.status_code, each.json) for each in (guesser.knock("sign-in", password="?") for _ in range(9))]

    answers = guesses("X", "192.0.2.1")
    assert [status for status, _ in answers] == [422] * 8 + [429]
    assert guesses("NOBODY", "192.0.2.1") == answers
    assert [status for status, _ in guesses("X", "2001:db8::1")] == [422] * 3 + [429] * 6
    assert Browser(railway, "X", "2001:db8::2").sign_in() == 429
    assert x.is_in and [x.sign_in() for _ in range(12)] == [200] * 12
    assert Browser(railway, "X", "192.0.2.2").sign_in() == 200
    railway.clock.advance(60)
    assert Browser(railway, "X").sign_in() == 200


def test_one_address_cannot_try_everyone_and_a_clock_put_back_locks_nobody_out(railway, x):
    guesser = Browser(railway, "X")
    assert [guesser.knock("sign-in", staff_id=n, password="?").status_code for n in range(31)] == [422] * 30 + [429]
    guesser.client.set_cookie("tsr_device_X", f"{'0' * 32}.{'0' * 32}", path="/console/")
    assert guesser.sign_in() == 429
    railway.clock.now = railway.clock().replace(year=2024)
    assert guesser.sign_in() == 200


def test_a_crowd_is_hashed_one_at_a_time_and_holds_up_no_desk(railway, x, monkeypatch):
    hashes, turned_away, go_on, matches = [], [], Event(), hashing.matches

    def slowly(stored, password):
        if stored is None:
            hashes.append(password)
            go_on.wait(30)
        return matches(stored, password)

    def guess(n):
        try:
            with suppress(Invalid):
                entering.sign_in(railway.service.ledger, f"N{n}", "?", Source(f"198.51.100.{n}"))
        except TooManyRequests:
            turned_away.append(n)

    monkeypatch.setattr(hashing, "matches", slowly)
    with ThreadPoolExecutor(12) as pool:
        done = pool.map(guess, range(12))
        try:
            wait_until(lambda: hashes and len(turned_away) == 12 - guessing.MOST_IN_LINE)
            assert x.sign_in() == 200 and x.post("/sections/X-Y/actions", NOTE).status_code == 201
            assert len(hashes) == 1
        finally:
            go_on.set()
        list(done)


def test_the_relief_takes_over_on_the_outgoing_desk_whatever_a_guesser_has_spent(railway, x):
    def relieve(plan=TAKE_OVER, **typed):
        return x.post("/stations/X/relief", plan, **{"staff_id": "X2", "password": PASSWORD, **typed})

    Browser(railway, "X2").enrol()
    assert relieve().status_code == 403
    railway.duty("X", HandOver("X2"))
    guesser, outgoing = Browser(railway, "X2"), x.secret
    assert [guesser.sign_in("?") for _ in range(9)][-1] == 429
    assert relieve(staff_id="X").json["field"] == "staff_id"
    assert relieve(password="?").json["field"] == "password"
    assert relieve([{"type": "sign_on"}]).status_code == 422
    assert x.is_in and railway.record.station("X").on_duty == "X"

    assert relieve().json == {"go": "/console/as/X2/desk/X"}
    assert railway.record.station("X").on_duty == "X2"
    assert "You are on duty" in x.client.get("/console/as/X2/desk/X").text
    assert Api(railway).get(outgoing, "/v1/me").status_code == 401


def test_no_secret_is_stored_or_logged_and_the_record_has_only_the_facts(railway, x, logged):
    database, code = railway.service.ledger.archive.database, code_for(railway, "X")
    x.sign_in()
    rows = {table: str(database.query(f"SELECT * FROM {table}")) for table in (*copy.TABLES, *copy.LEFT_BEHIND)}
    assert "/console/sign-in" in (log := logged())
    for secret in (PASSWORD, code, code.replace("-", ""), x.secret.split(".")[1]):
        assert secret not in str(rows) + log
    for kept in credentials.password_of(database, "X"):
        assert [table for table in copy.TABLES if kept in rows[table]] == ["passwords"]
    told = [(each.fact.TOPIC, each.by) for each in railway.record.archive.stream(staff_stream("X"))]
    assert told[2:4] == [("enrolment_code_issued", "admin"), ("password_set", "X")]


def test_a_restored_backup_has_the_passwords_and_no_session(railway, x, tmp_path):
    url = f"sqlite:///{tmp_path}/restored.db"
    assert tsr("backup", tmp_path / "backup.db", "--database", railway.url).exit_code == 0
    assert tsr("restore", tmp_path / "backup.db", "--database", url).exit_code == 0
    with closing(open_service(url, clock=railway.clock)) as restored:
        assert entering.sign_in(restored.ledger, "X", PASSWORD, Source("")).staff.id == "X"
        with pytest.raises(Unauthenticated):
            restored.whoami(x.secret)


def test_the_command_line_issues_codes_to_all_or_none(railway, x):
    def issued(*arguments):
        printed = tsr("enrol", "--database", railway.url, *arguments).stdout
        return {row["id"]: row["code"] for row in csv.DictReader(printed.splitlines())}

    railway.service.revoke_token(railway.admin, "I")
    assert issued("--all-new").keys() == {"admin", "S", "X2", "Y", "Y2", "M"}
    code = issued("admin", "S")["admin"]
    assert issued("admin", "NOBODY") == issued() == {}
    assert Browser(railway, "admin").knock("enrol", code=code, new=PASSWORD).status_code == 200


@pytest.mark.parametrize("door", ["sign-in", "enrol", "password"])
def test_bad_input_is_refused(railway, x, door):
    for staff_id in ("", "a\x00b", "७; =" * 999):
        assert x.knock(door, staff_id=staff_id, password="\x00" * 9999, code="\x00", new=NEW).status_code == 422
    assert x.client.post(f"/console/{door}", data={"staff_id": "X", "password": PASSWORD}).status_code == 403
