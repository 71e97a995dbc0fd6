"""The console as its users meet it: in a browser, or page by page through Flask's test client."""

import html
import json
import re
from functools import lru_cache
from io import BytesIO
from uuid import uuid4

from axe_playwright_python.sync_playwright import Axe
from jinja2 import BytecodeCache
from playwright.sync_api import expect
from pypdf import PdfReader

from api.console.session import path_name
from tests.support.http import Api

PATIENCE = 30_000  # a bound on a hang, not a measure of speed
MARKUP = "<img src=x onerror=alert(1)><b>&amp;\"'"


class Console:
    """On leaving, it fails if any page broke its content security policy, threw, or asked another host."""

    def __init__(self, browser, railway, url, suffix):
        self.browser, self.railway, self.url = browser, railway, url
        self.x, self.y = f"X{suffix}", f"Y{suffix}"
        self._contexts, self._faults = [], []

    def __enter__(self):
        return self

    def __exit__(self, *error):
        for context in self._contexts:
            context.close()
        assert self._faults == []

    def line(self, instrument, **options):
        return self.railway.line(instrument, self.x, self.y, **options)

    def new_browser(self):
        """It shares no cookie with any other, and its own time zone is not the register's."""
        context = self.browser.new_context(
            viewport={"width": 1280, "height": 900}, timezone_id="America/Lima", reduced_motion="reduce"
        )
        context.set_default_timeout(PATIENCE)
        context.on("weberror", lambda error: self._faults.append(str(error.error)))
        context.on("console", self._logged)
        context.on("request", lambda asked: asked.url.startswith(self.url) or self._faults.append(asked.url))
        self._contexts.append(context)
        return context

    def sign_in(self, who, path=""):
        """Their page at that path, by default their first. It skips the form, which has tests of its own."""
        context, form = self.new_browser(), {"token": self.railway.tokens[who]}
        assert context.request.post(f"{self.url}/console/sign-in", form=form, headers={"X-CSRF-Token": "signing in"}).ok
        page = context.new_page()
        page.goto(f"{self.url}/console/as/{path_name(who)}/{path}")
        return page

    def desk(self, who):
        return Desk(self.sign_in(who))

    def _logged(self, message):
        if message.type == "error" and not message.text.startswith("Failed to load resource"):
            self._faults.append(message.text)


class Desk:
    def __init__(self, page):
        self.page, self.taps, self.typed = page, 0, []
        self.report = page.locator("#report")

    def step(self, words):
        return self.page.locator("form.step").filter(has_text=words)

    def tap(self, words, **typed):
        """Takes the step with these words, and waits until the desk has moved on."""
        self.attempt(words, **typed)
        expect(self.step(words)).to_have_count(0)

    def attempt(self, words, **typed):
        """`pick` is the words on the button of a line or a category."""
        step, pick = self.step(words), typed.pop("pick", "")
        fill(step, {"category": "passenger", **typed} if "train" in typed else typed)
        step.locator(".go").filter(has_text=pick).click()
        self.taps, self.typed = self.taps + 1, [*self.typed, *typed]

    def train(self, number):
        return self.page.get_by_role("region", name=f"Train {number}")

    def undo(self):
        self.report.get_by_role("button", name="Undo").click()
        expect(self.report).to_contain_text("Undone")

    def other_action(self, title, **typed):
        self.page.get_by_text("Other actions").click()
        self.page.locator(".menu").get_by_role("button", name=title).click()
        self.record(**typed)

    def small_button(self, words, **typed):
        self.page.locator(".asides, .work .row").get_by_role("button", name=words).click()
        self.record(**typed)

    def record(self, **typed):
        """Fills in and records the form that is open."""
        sheet = self.page.locator(".sheet")
        fill(sheet, typed)
        sheet.get_by_role("button", name="Record").click()
        expect(sheet).to_have_count(0)

    def spoken_pn(self):
        return self.page.locator(".speak b").inner_text()

    def shows(self, part, position):
        expect(self.page.locator(f"[data-part='{part}']").first).to_have_attribute("data-shows", position)


def fill(form, typed):
    for name, value in typed.items():
        field = form.locator(f"[name={name}]")
        (field.select_option if field.evaluate("field => field.tagName") == "SELECT" else field.fill)(value)


def printed(page, link):
    """The text of the PDF behind that link."""
    url = page.get_by_role("link", name=link).evaluate("link => link.href")
    return "".join(sheet.extract_text() for sheet in PdfReader(BytesIO(page.request.get(url).body())).pages)


def violations(page):
    """What axe finds wrong with the page as it stands, once no button is dimmed for having just moved."""
    expect(page.locator("button[aria-disabled]")).to_have_count(0)
    if not page.evaluate("'axe' in window"):
        page.evaluate(f"{Axe().axe_script}; null")
    # Only the violations are sent back, since the whole report takes longer to send than to make.
    found = page.evaluate("axe.run({resultTypes: ['violations']}).then((report) => report.violations)")
    return [(each["id"], node["html"][:200]) for each in found for node in each["nodes"]]


def topics(line):
    return [event.fact.TOPIC for event in line.events()]


class _Compiled(BytecodeCache):
    def __init__(self):
        self._code = {}

    def load_bytecode(self, bucket):
        bucket.code = self._code.get(bucket.key)

    def dump_bytecode(self, bucket):
        self._code[bucket.key] = bucket.code


_COMPILED = _Compiled()


def with_compiled_templates(app):
    """Each test has an application of its own, and compiling the templates afresh would be most of its time."""
    app.jinja_env.bytecode_cache = _COMPILED
    return app


@lru_cache(maxsize=1)
def _app(railway):
    return with_compiled_templates(Api(railway).app)


class Visitor:
    """Someone signed in, without a browser."""

    def __init__(self, railway, who):
        self.client, self.home = _app(railway).test_client(), f"/console/as/{path_name(who)}"
        signing_in = {"token": railway.tokens[who]}
        self.welcome = self.client.post("/console/sign-in", data=signing_in, headers={"X-CSRF-Token": "signing in"})
        self.csrf = re.search('name="csrf" content="(.*?)"', self.get("/").text)[1]

    def get(self, path, **query):
        headers = {"Accept": "text/html"}
        return self.client.get(self.home + path, query_string=query or None, headers=headers, follow_redirects=True)

    def post(self, path, plan=None, headers=None, **typed):
        sent = {"X-CSRF-Token": self.csrf, "Idempotency-Key": uuid4().hex} | (headers or {})
        return self.client.post(self.home + path, data={"plan": json.dumps(plan), **typed}, headers=sent)


def plans(page):
    return [json.loads(html.unescape(plan)) for plan in re.findall("name=\"plan\" value='(.*?)'", page.text)]
