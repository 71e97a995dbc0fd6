"""A real primary and its synchronous standby: finding the primary, following a promotion, and what a 201 promises."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager, suppress

import pytest

from api.bootstrap import open_service
from projections.evidence.verify import verify_database
from register.kernel.errors import Unavailable
from register.store import sessions
from register.store.archive import Archive
from tests.api.console.passwords import Browser
from tests.support.evidence import tsr
from tests.support.faults import frozen, impatient, stored_notes
from tests.support.http import Api, wait_until
from tests.support.pgbouncer import PgBouncer, needs_pgbouncer
from tests.support.railway import Railway
from tests.support.replication import Pair, url_of

ACTIONS = "/v1/sections/X-Y/actions"


@pytest.fixture(scope="module")
def pair():
    with Pair() as pair:
        yield pair


@pytest.fixture
def name(pair):
    """A new database, with the standby in step whatever the last test did to it."""
    if not pair.primary.ask("SELECT 1 FROM pg_stat_replication"):
        pair.rejoin()
    yield (name := pair.new_database())
    pair.primary.ask("SET synchronous_commit = local", f"DROP DATABASE {name} (FORCE)")


@pytest.fixture
def line(pair, name):
    railway = Railway(url_of(name, pair.primary, pair.standby))
    with closing(railway.service):
        yield railway.line("daido")


@pytest.fixture(params=["direct", pytest.param("PgBouncer", marks=needs_pgbouncer)])
def either_way(request, pair, name):
    """A URL of the primary."""
    with ExitStack() as stack:
        is_direct = request.param == "direct"
        yield url_of(name, pair.primary) if is_direct else stack.enter_context(PgBouncer(pair.primary, name)).url


@contextmanager
def another_server(line, url=None):
    with closing(open_service(url or line.railway.url, clock=line.clock)) as service:
        yield service, Api(line.railway, service)


def note(api, text):
    return api.post("X", ACTIONS, {"type": "note", "text": text}, key=text).status_code


def ready(api):
    return api.get(None, "/readyz").status_code


def end_the_wait(pair, how):
    """Either leaves a commit on show that the standby has never had."""
    [pid] = wait_until(pair.waiting_commits)
    if how == "restart":
        pair.primary.stop("immediate")
        pair.primary.start()
    else:
        pair.primary.ask(f"SELECT pg_cancel_backend({pid})")


def strand(pair, request):
    """Gives the answer to a request whose commit the primary keeps, and the standby, which is down, never had."""
    pair.standby.stop("immediate")
    with ThreadPoolExecutor() as pool:
        answer = pool.submit(request)
        end_the_wait(pair, "cancel")
        return answer.result()


def fail_over_to_the_stopped_standby(pair):
    pair.primary.stop("immediate")
    pair.standby.start()
    pair.promote()
    pair.rejoin()


def test_a_standby_listed_first_is_passed_over_and_a_promotion_is_followed(pair, name, line):
    with another_server(line, url_of(name, pair.standby, pair.primary)) as (_, api):
        assert (ready(api), note(api, "before")) == (200, 201)
        pair.primary.kill()
        assert ready(api) == 503
        pair.promote()
        pair.rejoin()
        wait_until(lambda: ready(api) == 200)
        assert note(api, "after") == 201
    with another_server(line) as (line.service, _):
        assert stored_notes(line) == ["after", "before"]


def test_a_lone_standby_can_be_read_and_is_never_ready(pair, name, line, tmp_path):
    line.railway.record.index.catch_up()
    [(reached,)] = pair.primary.ask("SELECT pg_current_wal_flush_lsn()")
    wait_until(lambda: pair.standby.ask(f"SELECT 1 WHERE pg_last_wal_replay_lsn() >= '{reached}'"))
    with another_server(line, url := url_of(name, pair.standby)) as (_, api):
        assert (api.get("S", "/v1/sections/X-Y").status_code, ready(api), note(api, "never")) == (200, 503, 503)
    assert tsr("verify", "--database", url).exit_code == 0
    asking = url_of(name, pair.primary, pair.standby) + "&target_session_attrs=standby"
    assert tsr("backup", "--database", asking, tmp_path / "backup.db").exit_code == 0


def test_an_old_primary_that_wakes_is_left_although_it_is_listed_first(pair, name, line):
    api, old = Api(line.railway), pair.primary
    with frozen(old.pid):
        pair.promote()
    pair.primary.ask("ALTER SYSTEM SET synchronous_standby_names = ''", "SELECT pg_reload_conf()")
    try:
        with impatient(line.service):
            assert note(api, "once") == 503
        wait_until(lambda: note(api, "once") == 201)
        with another_server(line) as (_, started_since):
            assert note(started_since, "next") == 201
    finally:
        pair.primary.ask("ALTER SYSTEM RESET synchronous_standby_names", "SELECT pg_reload_conf()")
    assert stored_notes(line) == ["next", "once"]

    pair.primary.stop("immediate")
    with pytest.raises(Unavailable, match=f"port {old.port}: another has been promoted"):
        line.service.ledger.archive.database.connect()
    pair.primary.start()


def test_what_the_new_primary_never_had_is_forgotten(pair, line):
    """It has been cached, indexed and read, and other events then take its version and its id."""
    api, record = Api(line.railway), line.railway.record
    ask = {"type": "ask_line_clear", "category": "goods", "train": "LOST"}

    def trains():
        return [each.train for each in line.service.sight(line.railway.tokens["S"], line.id).section.movements]

    assert strand(pair, lambda: api.post("X", ACTIONS, ask).status_code) == 503
    assert trains() == ["LOST"]
    with impatient(line.service), suppress(Unavailable):  # the old primary gets it, whether or not it says so
        record.index.catch_up()
    fail_over_to_the_stopped_standby(pair)
    with another_server(line) as (_, other):
        assert other.post("X", ACTIONS, ask | {"train": "KEPT"}).status_code == 201
    assert api.post("Y", ACTIONS, {"type": "give_line_clear", "train": "LOST"}).status_code == 409
    assert trains() == ["KEPT"]
    days = record.bounds(line.clock().date())
    record.index.catch_up()
    assert record.index.sections_of("KEPT", *days) == ["X-Y"]
    assert verify_database(record).sound


def test_an_index_is_not_built_on_one_primary_from_the_events_of_another(pair, line, monkeypatch):
    record, everything = line.railway.record, Archive.everything
    strand(pair, lambda: note(Api(line.railway), "lost"))

    def just_before_the_failover(*arguments):
        links = list(everything(*arguments))
        fail_over_to_the_stopped_standby(pair)
        with ThreadPoolExecutor() as pool:  # other requests find the new primary, and replace the dead connections
            pool.submit(wait_until, lambda: ready(Api(line.railway)) == 200).result()
        return iter(links)

    with monkeypatch.context() as patch, pytest.raises(Unavailable, match="took over"):
        patch.setattr(Archive, "everything", just_before_the_failover)
        record.index.catch_up()
    record.index.catch_up()
    assert verify_database(record).sound


@pytest.mark.parametrize(("how", "key"), [("restart", None), ("restart", "a key"), ("cancel", None)])
def test_a_commit_is_not_answered_201_until_the_standby_has_it(pair, line, how, key):
    api = Api(line.railway)
    pair.standby.stop("immediate")
    with ThreadPoolExecutor() as pool, ExitStack() as stack:
        answer = pool.submit(api.post, "X", ACTIONS, {"type": "note", "text": "once"}, key)
        stack.callback(pair.standby.start)
        end_the_wait(pair, how)
        wait_until(lambda: answer.done() or pair.waiting_commits())
        assert not answer.done() or answer.result().status_code == 503
    assert stored_notes(line) == ["once"]


def test_no_repeat_is_told_that_it_is_recorded_until_the_standby_has_it(pair, line, either_way):
    entry = {"id": "e1", "section": "X-Y", "type": "note", "text": "journal", "at": line.clock().isoformat()}
    requests = [
        ("X", ACTIONS, {"type": "note", "text": "action"}, "a key"),
        ("X", "/v1/stations/X/journal", {"entries": [entry]}),
        ("admin", "/v1/stations", {"code": "Z", "name": "Z Road"}),  # whose repeat says that it already exists
    ]
    with ExitStack() as stack:
        (first, api), (second, other) = (stack.enter_context(another_server(line, either_way)) for _ in range(2))
        pair.standby.stop("immediate")
        for request in requests:
            with ThreadPoolExecutor() as pool:
                answer = pool.submit(api.post, *request)
                end_the_wait(pair, "cancel")
            assert answer.result().status_code == 503
        assert stored_notes(line) == ["action", "journal"]
        with impatient(first), impatient(second):
            assert [server.post(*request).status_code for server in (api, other) for request in requests] == [503] * 6
            with pytest.raises(Unavailable):
                second.first_answers(line.railway.tokens["X"], ["a key"])
            assert ready(api) == 503
        pair.standby.start()
        assert [other.post(*request).status_code for request in requests] == [201, 201, 409]
        assert ready(api) == 200
    assert stored_notes(line) == ["action", "journal"]


def test_a_control_office_is_given_no_position_that_a_failover_could_take_back(pair, line):
    api = Api(line.railway)
    assert strand(pair, lambda: note(api, "stranded")) == 503
    with impatient(line.service):
        assert api.get("S", "/v1/movements").status_code == 503
    pair.standby.start()
    assert api.get("S", "/v1/movements").status_code == 200


def test_a_wait_for_the_standby_that_is_given_up_does_not_keep_its_connection(pair, line, either_way):
    with another_server(line, either_way) as (service, api), frozen(pair.standby.pid):
        with impatient(service, 0.5):
            assert ready(api) == 503
        wait_until(lambda: not pair.waiting_commits())


def test_while_the_standby_is_frozen_writes_get_503_and_stay_unseen_and_the_desk_can_be_read(pair, line):
    api, desk = Api(line.railway), Browser(line.railway, "X").enrol()
    line.wait(sessions.NOTE_USE_AFTER_SECONDS)
    with frozen(pair.standby.pid):
        with impatient(line.service):
            assert note(api, "once") == 503
        assert (stored_notes(line), line.service.whoami(desk.secret).id) == ([], "X")
        assert api.get("S", "/v1/findings").status_code == 200
    assert (note(api, "once"), stored_notes(line)) == (201, ["once"])


@pytest.mark.parametrize("setting", ["off", "local"])
def test_a_lax_database_setting_does_not_weaken_a_201(pair, name, line, setting):
    pair.primary.ask(f"ALTER DATABASE {name} SET synchronous_commit = {setting}")
    with another_server(line) as (service, api), impatient(service), frozen(pair.standby.pid):
        assert note(api, "once") == 503


@needs_pgbouncer
def test_a_promotion_is_followed_when_pgbouncer_is_pointed_at_the_new_primary(pair, name, line):
    with PgBouncer(pair.primary, name) as bouncer, another_server(line, bouncer.url) as (service, api):
        assert note(api, "before") == 201
        service.ledger.archive.recorder.max_notification_id()
        pair.primary.kill()
        pair.promote()
        pair.rejoin()
        bouncer.point_at(pair.primary)
        with ThreadPoolExecutor() as pool:
            pool.submit(wait_until, lambda: note(api, "after") == 201).result()
        with pytest.raises(Unavailable, match="took over"):  # this thread had read from the old one
            service.ledger.archive.recorder.max_notification_id()
        line.service = service
        assert stored_notes(line) == ["after", "before"]
