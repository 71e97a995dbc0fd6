"""What the README and the docs tell people to type is run as it is written."""

import os
import re
import subprocess
from contextlib import closing
from pathlib import Path

import psycopg
import pytest
from pypdf import PdfReader

from api.bootstrap import open_service
from api.service import Caller
from projections.evidence.rebuild import rebuild
from projections.evidence.verify import verify_database
from register.catalogue import commands as do
from register.kernel.errors import Unreadable
from register.store import schema
from register.store.pruning import prune
from tests.api.console.passwords import Browser
from tests.support.evidence import tsr
from tests.support.feeds import write_feed
from tests.support.http import TSR, Api
from tests.support.postgres import free_port
from tests.support.railway import Railway

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(text, language):
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


def test_the_readme_works_one_train_with_curl(tmp_path):
    port = str(free_port())
    section = (ROOT / "README.md").read_text().partition("## One train with curl")[2].partition("\n## ")[0]
    script = "".join(blocks(section, "sh")).replace(".venv/bin/tsr", TSR).replace(":8000", f":{port}")
    environment = {name: value for name, value in os.environ.items() if not name.startswith("TSR_")}
    done = subprocess.run(
        ["bash", "-c", "trap 'kill $!; wait' EXIT\n" + script],
        cwd=tmp_path,
        env=environment | {"TSR_PORT": port, "no_proxy": "127.0.0.1"},
        capture_output=True,
        text=True,
        timeout=180,
    )
    assert re.findall(r'"status": ?(\d+)', done.stdout) == ["409"], done.stdout + done.stderr
    assert "previous_train_not_out" in done.stdout
    with closing(open_service(f"sqlite:///{tmp_path}/tsr.db")) as service:
        section = service.record.archive.section("X-Y")
    assert (section.movements, [train.pn for train in section.last_trains]) == ((), [24])
    assert "Example Road" in PdfReader(tmp_path / "register.pdf").pages[0].extract_text()


def test_the_least_privileged_role_can_serve_and_cannot_edit(postgres, tmp_path):
    url = postgres.new_database()
    open_service(url, migrate=True).close()
    grants = blocks((ROOT / "docs/operations/running.md").read_text(), "sql")[0]
    with psycopg.connect(url, autocommit=True) as owner:
        owner.execute(grants)
    railway = Railway(url.replace("//postgres@", "//tsr_server@"))
    with closing(railway.service):
        database = railway.record.archive.database
        assert schema.tables(database) - set(re.findall(r"\w+", grants)) == {schema.MARKS, "demo"}
        line = railway.line("daido")
        for key in "123":
            railway.service.act(Caller(railway.tokens["X"], key), line.id, [do.Note("Fog")])
            line.wait(2 * 86_400)
        assert list(prune(database, line.clock(), 1)) == [2]
        for train in "ABCDEF":
            line.run(train)
        for _ in range(2):
            assert (
                tsr("import", "--database", railway.url, "--timetable", write_feed(tmp_path / "a.zip")).exit_code == 0
            )
        assert Api(railway).get(None, "/readyz").status_code == 200
        assert Browser(railway, "X").enrol().post("/sign-out").status_code == 200
        railway.record.index.catch_up()
        rebuild(railway.record.archive)
        assert verify_database(railway.record).sound
        for sql in ("DELETE FROM stored_events", "ALTER TABLE stored_events DISABLE TRIGGER ALL"):
            with pytest.raises(Unreadable, match=r"permission denied|must be owner"):
                database.query(sql)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings], path
