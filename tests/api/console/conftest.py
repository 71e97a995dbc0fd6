"""Real Chromium, against a real `tsr serve`."""

import os
import shutil
from itertools import count
from pathlib import Path
from threading import Thread

import pytest
from playwright.sync_api import expect, sync_playwright
from werkzeug.serving import make_server

from api.app import create_app
from api.settings import Settings
from projections.sealing.keys import ensure_key
from register.kernel.clock import system_clock
from tests.api.console.support import PATIENCE, Console, with_compiled_templates
from tests.support.http import Server
from tests.support.railway import Railway

_LINES = count(1)


class RealClock:
    def __call__(self):
        return system_clock()

    def advance(self, seconds):
        """It cannot be hurried."""


@pytest.fixture(scope="module")
def chromium():
    with sync_playwright() as playwright:
        on_path = shutil.which("chromium") or shutil.which("chromium-browser")
        path = os.environ.get("TSR_CHROMIUM") or on_path or playwright.chromium.executable_path
        if not Path(path).is_file():
            missing = "No Chromium for the console's tests. Put `chromium` on PATH, or set TSR_CHROMIUM to one."
            (pytest.fail if os.environ.get("CI") else pytest.skip)(missing)
        expect.set_options(timeout=PATIENCE)
        browser = playwright.chromium.launch(executable_path=path, args=["--disable-gpu"])
        browser.executable = path
        yield browser
        browser.close()


@pytest.fixture(scope="session")
def served(tmp_path_factory):
    """The tests' own service shares the server's database, as a second server would."""
    url = f"sqlite:///{tmp_path_factory.mktemp('console')}/tsr.db"
    key = Settings(url).signing_key
    ensure_key(key)
    railway = Railway(url, RealClock(), signing_key=key)
    with Server(url) as server:
        yield railway, server
    railway.service.close()


@pytest.fixture
def console(chromium, served):
    railway, server = served
    with Console(chromium, railway, server.url, f"{next(_LINES)}N") as console:
        yield console


@pytest.fixture
def staged(chromium, quick_railway):
    """A console whose server is in this process, on a clock that the test moves."""
    app = create_app(quick_railway.service, Settings(quick_railway.url, rate_limit=0))
    server = make_server("127.0.0.1", 0, with_compiled_templates(app), threaded=True)
    Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
    with Console(chromium, quick_railway, f"http://127.0.0.1:{server.server_port}", "") as console:
        yield console
    app.extensions["tsr"].feed.close()
    server.shutdown()
