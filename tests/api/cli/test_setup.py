import socket
from contextlib import closing

import pytest
from click.testing import CliRunner

from api.bootstrap import open_service
from api.cli import main


@pytest.fixture
def tsr(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *arguments: CliRunner().invoke(main, arguments, catch_exceptions=False)


def test_init_prints_the_token_alone_and_never_replaces_it(tsr, database_url):
    first, again = (tsr("init", "--database", database_url) for _ in range(2))
    other = tsr("init", "--database", database_url, "--admin", "deputy")
    assert (again.exit_code, again.stdout, "--admin" in again.stderr) == (1, "", True)
    assert "sign in with it and the staff id deputy" in other.stderr and other.stdout.strip() not in other.stderr
    with closing(open_service(database_url)) as service:
        assert [service.whoami(each.stdout.removesuffix("\n")).id for each in (first, other)] == ["admin", "deputy"]


def test_migrate_says_what_it_did(tsr):
    assert tsr("migrate").stdout.startswith("Applied 0001_events")
    assert tsr("migrate").stdout == "The database is up to date.\n"


def test_serve_names_what_stops_it(tsr, tmp_path):
    assert "tsr init" in tsr("serve").stderr
    assert not (tmp_path / "tsr.db").exists()
    assert "no time zone" in tsr("serve", "--time-zone", "India").stderr
    tsr("init")
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "already in use" in tsr("serve", "--port", str(taken.getsockname()[1])).stderr


def test_every_command_has_help(tsr):
    assert {tsr(name, "--help").exit_code for name in main.list_commands(None)} == {0}
