"""The API as its clients meet it: in this process through Flask's test client, or as a real `tsr serve`."""

import http.client
import json
import os
import re
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from queue import SimpleQueue

import psutil

from api.app import create_app
from api.settings import Settings
from api.web.feed import Waiter
from register.section.model.state import section_stream
from tests.support.postgres import free_port

TSR = str(Path(sys.executable).parent / "tsr")


class Api:
    """`Api(railway).get("S", "/v1/sections/X-Y")` asks as that person, and returns Flask's test response."""

    def __init__(self, railway, service=None, **settings):
        self.railway = railway
        self.app = create_app(service or railway.service, Settings(railway.url, **{"rate_limit": 0, **settings}))
        self.client = self.app.test_client()

    def call(self, method, who, path, body=None, headers=None, **more):
        signed = {"Authorization": f"Bearer {self.railway.tokens.get(who, who)}"} if who else {}
        return self.client.open(path, method=method, json=body, headers=signed | (headers or {}), **more)

    def get(self, who, path, **query):
        return self.call("GET", who, path, query_string=query or None)

    def post(self, who, path, body=None, key=None):
        return self.call("POST", who, path, body, {"Idempotency-Key": key} if key else None)


def wait_until(condition, seconds=60):
    """For another process to get somewhere. The limit is a bound on a hang, not a measure of speed."""
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.05)
    return found


class Server:
    """`with Server(url) as server:` runs `tsr serve` on loopback, on the real clock."""

    def __init__(self, database, *arguments, port=None, command=(TSR, "serve"), **popen):
        self.port = port or free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self._command = [*command, "--database", database, "--port", str(self.port), *arguments]
        self._popen = popen

    def __enter__(self):
        self._log = tempfile.NamedTemporaryFile("ab")
        environment = os.environ | {"TSR_RATE_LIMIT": "0"}
        streams = {"stdout": self._log, "stderr": self._log} | self._popen
        self.process = subprocess.Popen(self._command, env=environment, start_new_session=True, **streams)
        try:
            wait_until(self._is_up)
        except BaseException as error:
            error.add_note(self.log)
            self.__exit__()
            raise
        return self

    def __exit__(self, *error):
        self.kill()
        self._log.close()

    def kill(self):
        """kill -9, of the server and its workers."""
        if self.process.poll() is None:
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()

    def megabytes(self):
        """The resident size of its largest worker."""
        return max(each.memory_info().rss for each in psutil.Process(self.process.pid).children()) / 1e6

    @property
    def log(self):
        return Path(self._log.name).read_text()

    def call(self, token, path, body=None, key=None, method=None):
        """The status, the JSON or bytes, and the headers."""
        headers = {"Authorization": f"Bearer {token}"} | ({"Idempotency-Key": key} if key else {})
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)
        try:
            data = None if body is None else json.dumps(body)
            connection.request(method or ("GET" if body is None else "POST"), path, data, headers)
            response = connection.getresponse()
            raw = response.read()
        finally:
            connection.close()
        is_json = "json" in response.getheader("Content-Type", "")
        return response.status, json.loads(raw) if is_json else raw, response.headers

    def waiting(self):
        """How many requests are waiting on the feed, by worker."""
        found = re.findall(r'^tsr_feed_waiting{worker="(\d+)"} (\d+)', self.call("", "/metrics")[1].decode(), re.M)
        return {int(worker): int(count) for worker, count in found}

    def _is_up(self):
        assert self.process.poll() is None, "the server has exited"
        try:
            return self.call("", "/healthz")[0] == 200
        except (OSError, http.client.HTTPException):
            return False


def watching(feed, line, behind=0, seconds=600):
    """Where the feed puts what it wakes the waiter with."""
    seen = {section_stream(line.id): line.section.version - behind}
    feed.watch(Waiter(seen, time.monotonic() + seconds, (woken := SimpleQueue()).put))
    return woken
