"""Made `first-release.zip`, by running the first release's own code. The archive is never made again or edited.

Run it in a checkout of commit 9e4f813, with that release's requirements: `PYTHONPATH=. python THIS_FILE ARCHIVE`.
It works a morning over HTTP and keeps the exchanges, the databases, a backup, a checkpoint and a bundle. Everything in
it is invented, and its signing key is thrown away.
"""

import json
import os
import subprocess
import sys
from datetime import UTC
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from types import SimpleNamespace
from zipfile import ZIP_LZMA, ZipFile

from register.clock import SimulatedClock

from api.app import create_app
from api.bootstrap import open_service
from api.service import Answer
from api.settings import Settings
from tests.support.evidence import tsr
from tests.support.postgres import Postgres
from tests.support.railway import START, Line

INSTRUMENTS = ("neale_ball", "neale_tablet", "daido", "push_button", "panel_single", "panel", "sge")
DAY = START.date().isoformat()
# `tsr migrate`, killed just before yoyo calls one of its methods for the so-manyth time.
KILLED = """import os, sys, yoyo.backends.base as yoyo, api.cli
method, calls = getattr(yoyo.DatabaseBackend, sys.argv[1]), iter(range(1, int(sys.argv[2])))
setattr(yoyo.DatabaseBackend, sys.argv[1], lambda *a, **k: method(*a, **k) if next(calls, 0) else os._exit(9))
api.cli.main(["migrate", "--database", sys.argv[3]])"""
KILLS = (("to_apply", 1), ("mark_one", 1), ("mark_one", 2), ("mark_one", 3), ("_delete_lock_row", 1))


class Client:
    def __init__(self, url, admin):
        self.clock, self.tokens, self.exchanges = SimulatedClock(START.astimezone(UTC)), {"admin": admin}, []
        key = Path("signing.key")
        self.service = open_service(url, clock=self.clock, draw_pn=count(1000, 37).__next__, signing_key=key)
        self.record = self.service.record
        self._http = create_app(self.service, Settings(url, signing_key_file=key, rate_limit=0)).test_client()

    def ask(self, who, path, body=None, method=None, key=None):
        self.clock.advance(5)
        sent = {"who": who, "method": method or ("GET" if body is None else "POST"), "path": path, "body": body}
        headers = {"Authorization": f"Bearer {self.tokens.get(who)}"} | ({"Idempotency-Key": key} if key else {})
        answer = self._http.open("/v1/" + path, method=sent["method"], json=body, headers=headers)
        got = answer.json if answer.is_json else answer.text.partition("\n")[0] if ".csv" in path else None
        sent |= {"key": key, "at": self.clock().isoformat()}
        self.exchanges.append(sent | {"status": answer.status_code, "media": answer.mimetype, "answer": got})
        if answer.is_json and isinstance(got.get("token"), str):
            self.tokens[got["id"]] = got["token"]
        return answer

    def line(self, instrument, x, y):
        def act(caller, section, actions):
            who = next(who for who, token in self.tokens.items() if token == caller.token)
            answer = self.ask(who, f"sections/{section}/actions", [each.as_json() for each in actions])
            return Answer(answer.status_code, answer.json)

        self.ask("admin", "sections", {"stations": [x, y], "instrument": instrument})
        line = Line(self, f"{x}-{y}", x, y)
        line.service = SimpleNamespace(act=act, ledger=self.service.ledger)
        for end in (x, y):
            self.ask(end, f"sections/{line.id}/actions", {"type": "key", "key": "sm", "position": "in"})
        return line


def work(client):
    ask, codes, actions = client.ask, "ABCDEFGH", "sections/A-B/actions"
    ask("admin", "staff", {"id": "S", "name": "Supervisor", "role": "supervisor"}, key='"enrol-S"')
    for code in codes:
        ask("admin", "stations", {"code": code, "name": f"{code} Road"})
        ask("admin", "staff", {"id": code, "name": f"Master {code}", "role": "station_master", "stations": [code]})
        ask(code, f"stations/{code}/duty", {"type": "sign_on"})
    lines = [client.line(instrument, x, y) for instrument, x, y in zip(INSTRUMENTS, codes, codes[1:], strict=False)]
    for number, line in enumerate(lines):
        line.despatch(train := f"1270{number}")
        ask(line.x, f"sections/{line.id}/actions", {"type": "ask_line_clear", "train": "900", "category": "goods"})
        ask(line.y, f"sections/{line.id}")
        line.wait(300)
        line.follow(lambda section: all(each.train != train for each in section.movements))
    lines[2].fail()
    lines[2].run("17663")
    entry = ask("A", actions, {"type": "note", "text": "Fog"}, key="bare").json["entry"]
    ask("A", actions, {"type": "note", "text": "Rain"}, key='"quoted"')
    ask("B", actions, {"type": "train_arrived", "train": "1", "complete": True}, key="refused")
    ask("A", actions, {"type": "correct", "entry": entry, "field": "remark", "value": "Mist", "reason": "Thinner"})
    ask("A", actions, {"type": "note"}), ask("S", actions, {"type": "note", "text": "Not mine"})
    ask("nobody", "me"), ask("S", "sections/P-Q"), ask("admin", "stations", {"code": "A", "name": "Again"})
    ask("admin", "staff", {"id": "H2", "name": "Relief", "role": "station_master", "stations": ["H"]})
    ask("admin", "staff/H2", {"competency_expires": "2030-01-01"}, "PATCH")
    ask("H", "stations/H/duty", {"type": "hand_over", "to": "H2"})
    ask("H2", "stations/H/duty", {"type": "take_over", "instrument_test": "ok"})
    ask("admin", "staff/H/token", method="POST"), ask("admin", "staff/H/token", method="DELETE"), ask("H", "me")
    ask("A", f"sections/A-B/registers/A/{DAY}/signatures", {})
    ask("S", f"sections/A-B/registers/A/{DAY}/remarks", {"text": "Seen"})
    for path in ("stations", "stations/A", "sections?limit=2", "staff", "staff/A", "me"):
        ask("admin", path)
    books = [f"sections/A-B/{book}/A/{DAY}" for book in ("registers", "tokens")]
    books += [f"sections/C-D/{book}/C/{DAY}" for book in ("failures", "forms")]
    books += [f"sections/D-E/counters/D/{DAY}"]
    for path in (*books, f"stations/A/private-numbers/{DAY}", f"trains/12700/journey/{DAY}"):
        ask("S", path), ask("S", path + ".csv")
    for path in (
        *(f"graph/{DAY}{kind}?stations=A,B,C" for kind in ("", ".svg", ".csv")),
        *(f"{what}/replay?from={DAY}T00:00Z&limit=20" for what in ("sections/A-B", "stations/A", "trains/12700")),
        *(f"{what}?date={DAY}" for what in ("findings", "findings.csv", "sections/C-D/findings")),
        *("overview", books[0] + ".pdf", "sections/A-B/events", "sections/C-D/events", "public-key"),
        *(f"sections/A-B?at={DAY}T04:36:00Z", "sections/A-B/verification", "sections/A-B/checkpoint"),
    ):
        ask("S", path)
    Path("bundle.zip").write_bytes(ask("S", "bundle?sections=A-B").data)
    Path("openapi.json").write_bytes(client._http.get("/openapi.json").data)
    Path("exchanges.json").write_text(json.dumps({"tokens": client.tokens, "exchanges": client.exchanges}))
    client.service.close()


def dump(postgres, url, name):
    command = [postgres.bin / "pg_dump", "--no-owner", "--inserts", "--rows-per-insert=1000", url]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines(True)
    Path(f"{name}.sql").write_text("".join(line for line in lines if not line.startswith("\\")))


if __name__ == "__main__":
    archive, os.environ["PYTHONPATH"] = Path(sys.argv[1]).absolute(), os.getcwd()
    with TemporaryDirectory() as folder, Postgres(durable=False) as postgres, ZipFile(archive, "x", ZIP_LZMA) as kept:
        os.chdir(folder)
        settings = ("--database", sqlite := "sqlite:///worked.db", "--signing-key", "signing.key")
        work(Client(sqlite, tsr("init", *settings).stdout.strip()))
        tsr("checkpoint", *settings, "-o", "checkpoint.txt")
        url = postgres.new_database()
        assert tsr("restore", "worked.db", "--database", url).exit_code == 0
        tsr("backup", "backup.db", "--database", url)
        dump(postgres, url, "worked")
        for method, times in KILLS:
            name, url = f"killed-at-{method.strip('_')}-{times}", postgres.new_database()
            for database in (f"sqlite:///{name}.db", url):
                assert subprocess.call([sys.executable, "-c", KILLED, method, str(times), database]) == 9
            dump(postgres, url, name)
        for file in sorted(Path().iterdir()):
            if file.name != "signing.key" and not file.name.endswith("-shm"):
                kept.write(file)
