"""In Chromium, with the server really stopped: the desk works on, and the registers are right afterwards."""

import re
import socket
from contextlib import contextmanager
from datetime import timedelta
from pathlib import Path
from select import select
from threading import Event, Thread

import pytest
from playwright.sync_api import expect
from werkzeug.serving import make_server

from api.app import create_app
from api.settings import Settings
from projections.findings.search import section_findings
from projections.registers.documents import register_json
from register.application.access import AUDITOR
from register.catalogue import commands as do
from register.kernel.clock import system_clock
from tests.api.console.conftest import RealClock
from tests.api.console.passwords import PASSWORD, Browser
from tests.api.console.support import MARKUP, PATIENCE, Console, Desk, fill, topics, violations, with_compiled_templates
from tests.support.railway import Railway


class Link:
    """A server whose socket can be closed, which cuts off the service worker too."""

    def __init__(self, railway):
        self.app = with_compiled_templates(create_app(railway.service, Settings(railway.url, rate_limit=0)))
        self.port, self.server, self.losing = 0, None, None
        self.is_silent, self.unanswered, self.ended = False, [], Event()
        self.mend()

    def mend(self):
        self.server = make_server("127.0.0.1", self.port, self._answer, threaded=True)
        self.port = self.server.server_port
        Thread(target=self.server.serve_forever, args=(0.05,), daemon=True).start()

    def cut(self):
        server, self.server = self.server, None
        server.shutdown()
        server.server_close()

    def _answer(self, environ, start_response):
        """The next POST to the path that it is `losing` is recorded, and then the link falls."""
        if self.is_silent:  # and stays so on this connection, as when a router has forgotten it
            self.unanswered.append((environ["werkzeug.socket"], environ["PATH_INFO"]))
            self.ended.wait()
            raise ConnectionError
        told = []
        body = b"".join(self.app(environ, lambda *head: told.extend(head))) if self.server else b""
        if environ["REQUEST_METHOD"] == "POST" and self.losing and environ["PATH_INFO"].endswith(self.losing):
            self.losing = None
            self.cut()
        if not self.server:
            environ["werkzeug.socket"].shutdown(socket.SHUT_RDWR)
            raise ConnectionError
        start_response(*told)
        return [body]


@pytest.fixture
def console(chromium, tmp_path):
    railway = Railway(f"sqlite:///{tmp_path}/tsr.db", RealClock())
    link = Link(railway)
    with Console(chromium, railway, f"http://127.0.0.1:{link.port}", "") as console:
        console.link = link
        yield console
    link.ended.set()
    link.app.extensions["tsr"].feed.close()
    if link.server:
        link.cut()
    railway.service.close()


def ready(page):
    """Once the device has the page, and the script for what the desk shows."""
    expect(page.locator("main[data-installed]")).to_be_attached()
    expect(page.locator("main")).to_have_attribute("data-compiled", page.locator("#desk").get_attribute("data-seen"))
    return Desk(page)


def waits(page, count):
    expect(page.get_by_role("status")).to_contain_text(f"Entries waiting on this device: {count}.")


def is_live(page, sent):
    expect(page.locator("#entries summary")).to_contain_text(f"Waiting: 0. Sent: {sent}. Needing attention: 0.")
    expect(page.locator("#desk")).to_be_attached()


def sign_in(page, who):
    fill(page.locator("main form").first, {"staff_id": who, "password": PASSWORD})
    page.keyboard.press("Enter")
    page.wait_for_url(f"**/as/{who}/desk/*")


def send(desk, train, pn, token):
    desk.tap("Ask Y", train=train, category="goods")
    desk.tap("Y gave Line Clear", pn=pn)
    desk.tap("Repeat the Private Number", pn=pn)
    desk.tap("Y acknowledged")
    desk.tap("Train Going To", token=token)
    for words in ("entering the section", "Y acknowledged", "Y sent", "Line Closed"):
        desk.tap(words)


def receive(desk, other, train, pn, token, **line):
    desk.tap(f"{other} asked", train=train, category="goods")
    desk.tap("Give Line Clear", pn=pn)
    desk.tap(f"{other} repeated", pn=pn)
    for words in ("sent “Is line clear”", "Train Coming From", "sent “Train entering"):
        desk.tap(words)
    desk.tap("reception signal off", **line)
    desk.tap("arrived complete", token=token)
    desk.tap(f"{other} acknowledged")
    desk.tap("Line Closed")


def rows(railway, code):
    day = railway.record.day_of(system_clock())
    page = register_json(railway.record, "tsr", station=code, first=day, section="X-Y", viewer=AUDITOR)
    return [row for row in page["rows"] if row.get("train")]


def findings(railway):
    return {each.code for each in section_findings(railway.record, "X-Y", railway.record.day_of(system_clock()))}


@contextmanager
def profile(console, folder):
    """A browser that keeps its storage on disk, and whose own clock is an hour slow."""
    launch = console.browser.browser_type.launch_persistent_context
    context = launch(folder, executable_path=console.browser.executable, reduced_motion="reduce")
    context.set_default_timeout(PATIENCE)
    context.add_init_script("{ const now = Date.now; Date.now = () => now() - 3600e3; }")
    try:
        yield context.new_page()
    finally:
        context.close()


def test_two_trains_and_a_handover_outlast_a_reload_and_a_restart(console, tmp_path):
    railway, line = console.railway, console.line("neale_ball", keys_in=False)
    railway.service.amend_station(railway.admin, "X", {"lines": ("1", "2")})
    for who in ("X", "X2"):
        Browser(railway, who).enrol()
    with profile(console, tmp_path / "browser") as page:
        page.goto(console.url)
        sign_in(page, "X")
        desk = ready(page)
        assert page.context.new_cdp_session(page).send("Page.getInstallabilityErrors")["installabilityErrors"] == []
        console.link.cut()
        page.reload()
        waits(page, 0)
        began = system_clock()
        desk.tap("key in")
        send(desk, "17663", "2417", "1")
        page.get_by_role("button", name="Hand over").click()
        desk.record(to="X2")
        page.get_by_role("button", name="Take over").click()
        desk.record(instrument_test="ok")
        assert "2417" not in page.locator("body").inner_text()
        receive(desk, "Y", "17664", "35", "1", pick="Line 2")
        ended = system_clock()
        assert violations(page) == []

    with profile(console, tmp_path / "browser") as page:
        page.goto(console.url)
        waits(page, 22)
        console.link.mend()
        expect(page.get_by_role("status")).to_contain_text(
            "Staff X2 is not signed in. Entries waiting on this device: 11."
        )
        page.get_by_role("link", name="Sign in").click()
        page.get_by_text("I cannot sign in").click()
        waits(page, 11)
        page.get_by_role("link", name="Sign in").click()
        sign_in(page, "X2")
        is_live(page, 22)
        expect(page.locator("#duty")).to_contain_text("You are on duty, Staff X2")
        assert violations(page) == []
        assert page.goto(f"{console.url}/console/as/X/").status == 401

    written = [each for each in line.events() if each.journal]
    assert all(began - timedelta(seconds=10) < each.at < ended for each in written)
    assert written[-1].at - written[0].at > timedelta(seconds=5)
    assert {each.by for each in written if getattr(each.fact, "train", None) == "17664" and each.by} == {"X2"}
    for code in "XY":
        assert [row["train"] for row in rows(railway, code)] == ["17663", "17664"]
    assert not line.section.movements and findings(railway) <= {"run_too_quick"}
    assert [(each.train, each.line) for each in railway.record.station("X").standing] == [("17664", "2")]


def test_both_ends_are_cut_and_the_reply_to_a_journal_is_lost(console):
    line = console.line("neale_ball")
    x, y = (ready(console.sign_in(who)) for who in "XY")
    console.link.cut()
    for desk in (x, y):
        desk.page.reload()
    x.tap("Ask Y", train="17663", category="goods")
    y.tap("X asked", train="17663", category="goods")
    y.tap("Give Line Clear", pn="24")
    x.tap("Y gave", pn="24")
    x.tap("Repeat", pn="24")
    y.attempt("X repeated", pn="42")  # which is not what was given, and so is not taken
    y.tap("X repeated", pn="24")
    y.tap("X sent")
    y.tap("Train Coming From")
    x.tap("Y acknowledged")
    x.tap("Train Going To", token="3")
    x.tap("entering the section")
    y.tap("X sent")
    y.tap("reception signal off")
    x.tap("Y acknowledged")
    y.tap("arrived complete", token="3")
    x.tap("Y sent")
    x.tap("Line Closed")
    y.tap("X acknowledged")
    y.tap("Line Closed")

    console.link.losing = "/journal"
    console.link.mend()
    while console.link.server:
        x.page.wait_for_timeout(100)
    assert "line_clear_given" in topics(line)
    waits(x.page, 9)
    waits(y.page, 10)
    console.link.mend()
    is_live(x.page, 9)
    is_live(y.page, 10)
    assert topics(line).count("line_clear_given") == 1 and not line.section.movements
    for code in "XY":
        assert [(row["train"], row["unconfirmed"]) for row in rows(console.railway, code)] == [("17663", False)]
    assert findings(console.railway) <= {"run_too_quick"}


def test_a_train_goes_on_from_a_tap_whose_answer_was_lost(console):
    line = console.line("daido")
    line.line_clear("17663")
    desk = ready(console.sign_in("X"))
    desk.tap("Last Stop Signal off")
    console.link.losing = "/actions"
    desk.tap("entering the section")
    waits(desk.page, 1)
    desk.page.reload()
    for words in ("Y acknowledged", "Y sent", "Line Closed"):
        desk.tap(words)
    console.link.mend()
    is_live(desk.page, 4)
    expect(desk.page.locator("#entries")).to_contain_text("It had reached the server before the link fell.")
    assert topics(line).count("train_entered") == 1 and not line.section.movements


def is_given_up(connection):
    return select([connection], [], [], 0)[0] != []


def test_a_server_that_accepts_and_never_answers_is_as_one_that_is_down(console):
    line = console.line("daido")
    line.line_clear("17663")
    desk = ready(page := console.sign_in("X"))
    console.link.is_silent = True
    desk.tap("Last Stop Signal off")
    waits(page, 1)
    page.reload()
    desk.tap("entering the section")
    pages = [each for each, path in console.link.unanswered if path.endswith("/desk/X")]
    assert pages and all(map(is_given_up, pages)), "six such would leave the browser no connection to send by"
    console.link.is_silent = False
    is_live(page, 2)
    assert topics(line).count("train_entered") == 1


def test_the_offline_desk_is_drawn_before_it_is_shown(console):
    console.line("sge")
    page = ready(console.sign_in("X")).page
    page.evaluate("""() => void (window.first = new Promise((resolve) => new MutationObserver(() => {
      if (document.getElementById("offline")) resolve(document.getElementById("offline").innerText);
    }).observe(document.body, { childList: true })))""")
    console.link.cut()
    page.evaluate("dispatchEvent(new Event('offline'))")

    assert "Offline." in page.evaluate("first") and "Ask Y" in page.evaluate("first")


def test_a_private_number_that_nobody_saw_gives_way_to_one_from_the_book(console):
    line = console.line("panel")
    line.do("Y", do.AskLineClear("17664", "goods"))
    desk = ready(console.sign_in("X"))
    console.link.losing = "/actions"
    desk.attempt("Give Line Clear")
    expect(desk.page.locator("#entries")).to_contain_text("no Private Number was shown")
    desk.tap("Give Line Clear", pn="4321")
    desk.tap("Y repeated", pn="4321")
    console.link.mend()
    is_live(desk.page, 3)
    assert line.section.movements[0].pn("line_clear").number == 4321


def test_other_actions_go_by_form_and_a_mistake_is_taken_back(console):
    line = console.line("sge")
    desk = ready(page := console.sign_in("X"))
    console.link.cut()
    waits(page, 0)
    desk.attempt("Ask Y", train="17663!")
    expect(desk.step("Ask Y").locator("[name=train]:invalid")).to_have_count(1)
    desk.tap("Ask Y", train="17636")
    desk.undo()
    desk.tap("Ask Y", train="17663")
    desk.other_action("Make a note", text=MARKUP)
    desk.other_action("Withdraw the enquiry", train="17663")
    expect(page.locator("form.step")).to_have_count(0)
    assert violations(page) == []
    page.get_by_role("button", name="begin afresh").click()
    expect(desk.step("Ask Y")).to_be_visible()
    desk.other_action("Withdraw the enquiry", train="99999")
    with page.expect_download() as saved:
        page.get_by_role("button", name="Save as a file").click()
    lines = Path(saved.value.path()).read_text(encoding="utf-8-sig").splitlines()
    assert len(lines) == 4 and MARKUP in lines[1] and re.search(r"X-Y · Staff X \| Ask Y.*17663", lines[0])

    kept = page.evaluate("async () => (await caches.match('/console/desk')).text()")
    assert page.locator("meta[name=csrf]").get_attribute("content") not in kept
    assert console.railway.tokens["X"] not in kept

    console.link.mend()
    expect(page.locator("#entries")).to_contain_text("Waiting: 0. Sent: 4. Needing attention: 1.")
    expect(page.locator("#entries li.bad")).to_contain_text("It does not fit the register.")
    assert "17636" not in repr(line.events())
    page.get_by_role("button", name="Clear those").click()
    expect(page.locator("#entries")).to_have_count(0)


def test_a_relief_who_cannot_sign_in_takes_over_from_one_who_has_signed_out(console):
    line = console.line("daido")
    desk = ready(page := console.sign_in("X"))
    page.get_by_role("button", name="Hand over").click()
    desk.record(to="X2")
    expect(page.locator("#duty")).to_contain_text("Waiting for Staff X2")
    ready(page)
    page.get_by_role("button", name="Sign out").click()
    page.get_by_text("I cannot sign in").click()
    expect(page.get_by_role("button", name="Take over")).to_be_visible()
    expect(desk.step("Ask Y")).to_be_hidden()
    page.get_by_role("button", name="Take over").click()
    desk.record(instrument_test="ok")
    desk.tap("Ask Y", train="17663")
    waits(page, 2)
    Browser(console.railway, "X2").enrol()
    page.get_by_role("link", name="Sign in").click()
    sign_in(page, "X2")
    is_live(page, 2)
    assert line.events()[-1].by == "X2" and line.section.movements
