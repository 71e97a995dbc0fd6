"""The files of `deploy/`, installed under a folder and run on loopback. Only paths, ports and the user change."""

import os
import re
import shlex
import shutil
import signal
import socket
import ssl
import subprocess
from contextlib import contextmanager
from http.client import HTTPSConnection
from pathlib import Path

import pytest

from tests.support.http import TSR, wait_until
from tests.support.postgres import free_port

DEPLOY = Path(__file__).parents[2] / "deploy"


def program(name):
    if not (found := shutil.which(name) or shutil.which(name, path="/usr/sbin")):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"The deployment's tests need `{name}`.")
    return found


class Machine:
    def __init__(self, root):
        self.root, self.port, self.https_port, self.http_port = root, free_port(), free_port(), free_port()
        subprocess.run([DEPLOY / "install", root], check=True)
        for file in [each for each in root.rglob("*") if each.is_file()]:
            file.write_text(self._moved(file.read_text()))
        self.units = root / "etc/systemd/system"
        (root / "var/lib/tsr").mkdir(parents=True)

    def _moved(self, text):
        text = re.sub(
            r"/(etc/tsr|var/lib/tsr|usr/local/bin|var/log/nginx|run/nginx)", lambda x: f"{self.root}{x[0]}", text
        )
        return re.sub(r'(?<=[:"])8000\b', str(self.port), text).replace("/opt/tsr/bin/tsr", TSR)

    def tsr(self, *arguments):
        command = [self.root / "usr/local/bin/tsr", *arguments]
        return subprocess.run(command, capture_output=True, text=True, check=True, timeout=120).stdout

    def start(self, unit, **popen):
        """Runs a unit's command in its folder, with its settings and none of the test's."""
        lines = re.findall(r"^(\w+)=(.*)", (self.units / unit).read_text(), re.MULTILINE)
        environment = {name: os.environ[name] for name in ("PATH", "PYTHONPATH") if name in os.environ}
        for name, value in lines:
            if name == "EnvironmentFile" and (value[0] != "-" or Path(value[1:]).exists()):
                environment |= dict(x.split("=", 1) for x in shlex.split(Path(value.lstrip("-")).read_text(), True))
            for folder in value.split() if name == "StateDirectory" else ():
                (self.root / "var/lib" / folder).mkdir(exist_ok=True)
        command, folder = shlex.split(dict(lines)["ExecStart"]), dict(lines)["WorkingDirectory"]
        return subprocess.Popen(command, cwd=folder, env=environment, start_new_session=True, **popen)

    def run(self, unit):
        return self.start(unit).wait(120)

    @contextmanager
    def serving(self, **popen):
        with (
            (self.root / "tsr.log").open("ab") as log,
            _stopping(self.start("tsr.service", stderr=log, **popen)) as tsr,
        ):
            wait_until(lambda: _listens(tsr, self.port))
            yield tsr

    @contextmanager
    def nginx(self):
        logs, tls = self.root / "var/log/nginx", self.root / "etc/tsr/tls"
        for folder in (logs, self.root / "run"):
            folder.mkdir(parents=True, exist_ok=True)
        request = "req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 -subj /CN=tsr -addext subjectAltName=IP:127.0.0.1"  # noqa: E501
        files = ("-keyout", f"{tls}.key", "-out", f"{tls}.crt")
        subprocess.run([program("openssl"), *request.split(), *files], check=True, capture_output=True)
        self.trust = ssl.create_default_context(cafile=f"{tls}.crt")
        self.trust.maximum_version = ssl.TLSVersion.TLSv1_2  # so that a socket is readable only when it has an answer
        kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        text = self._moved((DEPLOY / "nginx.conf").read_text())
        for old, new in {
            "user www-data;": "user root;" if os.geteuid() == 0 else "",
            "listen 443": f"listen 127.0.0.1:{self.https_port}",
            "listen 80": f"listen 127.0.0.1:{self.http_port}",
            "\nhttp {": "\nhttp {" + "".join(f"{kind}_temp_path {self.root}/run/{kind};" for kind in kinds),
        }.items():
            assert text.count(old) == 1
            text = text.replace(old, new)
        (file := self.root / "nginx.conf").write_text(text)
        command = [program("nginx"), "-c", file, "-e", logs / "error.log", "-g", "daemon off;"]
        with _stopping(subprocess.Popen(command, start_new_session=True)) as nginx:
            wait_until(lambda: _listens(nginx, self.https_port))
            yield

    def connect(self):
        return HTTPSConnection("127.0.0.1", self.https_port, context=self.trust, timeout=120)

    def call(self, method, path, body=None, headers=None):
        """Through nginx. The answer's body is in `data`."""
        connection = self.connect()
        connection.request(method, path, body, headers or {})
        answer = connection.getresponse()
        answer.data = answer.read()
        connection.close()
        return answer


def _listens(process, port):
    assert process.poll() is None
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def _stopping(process):
    """As systemd does with KillMode=mixed."""
    try:
        yield process
    finally:
        process.terminate()
        try:
            process.wait(60)
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)
