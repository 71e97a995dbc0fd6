"""The console, the registers and the API's errors, in a language that only puts each sentence in ⟦ ⟧."""

import ast
import html
import re
import subprocess
import sys
from functools import cache
from io import BytesIO
from pathlib import Path

import pytest
from babel.messages.pofile import read_po, write_po
from flask import Flask
from jinja2 import Environment, nodes
from playwright.sync_api import expect
from pypdf import PdfReader

from api.console.sentences import script_sentences, shown, tag
from projections.findings.search import section_findings
from projections.registers.documents import register_document, register_json
from projections.replay.moments import Window
from projections.replay.timeline import replay
from register.application.access import AUDITOR
from register.catalogue import commands as do
from register.kernel import message
from register.kernel.message import say, speaking
from tests.api.console.support import MARKUP, Desk, Visitor
from tests.formats.invented_day import work
from tests.support.http import Api
from tests.support.railway import START

ROOT = Path(__file__).parents[3]
TEMPLATES = sorted((ROOT / "api/console/templates").rglob("*.html"))
SCRIPTS = sorted((ROOT / "api/console/static").glob("*.js"))


def make_translation(folder):
    settings = ["LANGUAGE=hi", f"TRANSLATIONS={folder}", f"BIN={Path(sys.executable).parent}"]
    subprocess.run(["make", "--old-file=.venv/product", "translation", *settings], cwd=ROOT, check=True)
    with (folder / "hi.po").open("rb") as file:
        return read_po(file)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    catalogue = make_translation(folder := tmp_path_factory.mktemp("translations"))
    for each in list(catalogue)[1:]:
        each.string = tuple(f"⟦{form}⟧" for form in each.id) if each.pluralizable else f"⟦{each.id}⟧"
    with (folder / "hi.po").open("wb") as file:
        write_po(file, catalogue)
    return folder


@pytest.fixture
def catalogue(folder, monkeypatch):
    """With a cache of its own, since an earlier test's waiting request may still be filling the real one."""
    monkeypatch.setattr(message, "TRANSLATIONS", folder)
    monkeypatch.setattr(message, "_catalogue", cache(message._catalogue.__wrapped__))
    script_sentences.cache_clear()
    yield
    script_sentences.cache_clear()


@pytest.fixture
def every_request_translated(catalogue, monkeypatch):
    answer = Flask.__call__

    def translated(app, environ, start):
        return answer(app, environ | {"HTTP_ACCEPT_LANGUAGE": "hi"}, start)

    monkeypatch.setattr(Flask, "__call__", translated)


def test_an_update_keeps_what_was_translated_and_names_no_file(folder):
    assert make_translation(folder)["Sign out"].string == "⟦Sign out⟧"
    assert [file.name for file in folder.iterdir()] == ["hi.po"]
    assert "#:" not in (folder / "hi.po").read_text(encoding="utf-8")


def test_the_pages_are_translated(every_request_translated, quick_railway):
    line = quick_railway.line("neale_ball")
    line.do("Y", do.AskLineClear("17663", "goods"))
    x, supervisor = Visitor(quick_railway, "X"), Visitor(quick_railway, "S")
    for page, *sentences in [
        (x.get("/desk/X"), "<b>⟦You are on duty⟧</b>, <bdi>Staff X</bdi>", "⟦18 tokens, class A⟧", "12 नव"),
        (supervisor.get("/trends"), "नवंबर 2025", 'placeholder="⟦Code or name⟧"'),
        (supervisor.get("/sections/X-Y"), "<th>⟦Line Clear⟧</th>", 'aria-label="⟦Register of X for X-Y⟧"'),
        (supervisor.get("/inquiry"), "⟦Evidence for X-Y⟧", "<title>⟦Inquiry⟧"),
        (x.client.get("/console/"), "⟦Your token⟧"),
        (x.get("/desk/X/forms/X-Y"), "⟦Not found⟧", "⟦There is no such action for you on this instrument.⟧"),
    ]:
        assert [each for each in ('<html lang="hi">', *sentences) if each not in page.text] == []


def test_registers_findings_and_replays_have_no_word_outside_a_sentence(catalogue, quick_railway):
    work(quick_railway)
    record, day = quick_railway.record, START.date()
    with speaking("hi"):
        for section in list(record.archive.names("section")):
            read = [finding.message for finding in section_findings(record, section, day)]
            for step in replay(record, "section", section, Window(*record.bounds(day))):
                read += [step["text"], step["summary"], *step["notes"]]
            code = section.partition("-")[0]
            for name in ("tsr", "failures"):
                rows = register_json(record, name, station=code, first=day, section=section, viewer=AUDITOR)
                read += [row["remarks"] for row in rows["rows"]]
            assert {word for text in read for word in re.findall("[a-z]{2,}", untranslated(text))} == set()
        pdf = register_document(record, "forms", "pdf", station="A", first=day, section="A-B", viewer=AUDITOR).body
    assert "नव" in PdfReader(BytesIO(pdf)).pages[0].extract_text()


def untranslated(text):
    bare = re.sub("⟦[^⟦⟧]*⟧", "", text)
    return text if bare == text else untranslated(bare)


def test_a_scripts_sentence_is_translated(every_request_translated, staged):
    line, page = staged.line("daido"), staged.new_browser().new_page()
    page.goto(staged.url)
    page.get_by_text("⟦Use a token instead⟧").click()
    page.get_by_label("⟦Your token⟧").fill(staged.railway.tokens[line.x])
    page.keyboard.press("Enter")
    (desk := Desk(page)).tap("Ask", train="17663")
    expect(desk.report).to_contain_text("⟦✓ Recorded at 10:00:00⟧")


@pytest.mark.parametrize(
    ("path", "body", "english"),
    [
        ("/actions", {"type": "repeat_pn", "train": "1", "pn": 0}, "It must be from 1 to 9999."),
        ("/actions", {"type": "repeat_pn", "train": "1"}, "Missing data for required field."),
        ("/actions", {"type": "note", "text": 5}, "It must be a string."),
        ("/actions", {"type": "note", "text": ""}, "It must be from 1 to 2000 characters."),
        ("/actions", [], "A batch holds from 1 to 50 actions."),
        ("/events?limit=0", None, "Must be greater than or equal to 1 and less than or equal to 1000."),
        ("/events?limit=x", None, "Not a valid integer."),
    ],
)
def test_one_schema_answers_each_request_in_its_own_language(catalogue, quick_railway, path, body, english):
    quick_railway.line("daido")
    api = Api(quick_railway)
    for language, words in (("hi", f"⟦{english}⟧"), ("en", english)):
        api.client.environ_base["HTTP_ACCEPT_LANGUAGE"] = language
        answer = api.call("GET" if body is None else "POST", "X", "/v1/sections/X-Y" + path, body)
        assert (answer.status_code, *answer.json["errors"].values()) == (422, words)


def test_only_a_parameter_that_was_marked_up_is_markup():
    printed = shown(say("<{a}> {b}[ {c}]", a=MARKUP, b=tag(say("{d}", d=MARKUP), "i"), c=None))
    assert re.findall("<.*?>", printed) == ["<i>", "</i>"]
    assert html.unescape(printed) == f"<{MARKUP}> <i>{MARKUP}</i>"


def template_sentences():
    for file in TEMPLATES:
        for call in Environment().parse(file.read_text(encoding="utf-8")).find_all(nodes.Call):
            if (name := getattr(call.node, "name", None)) in ("say", "counted"):
                given = {each.key for each in call.kwargs} | ({"count"} if name == "counted" else set())
                yield from ((key.value, given) for key in call.args[name == "counted" :])


def script_calls():
    for file in SCRIPTS:
        text = file.read_text(encoding="utf-8")
        calls = re.findall(r'\bsay\("([^"]*)"(?:, \{(.*?)\})?\)', text)
        assert len(calls) == len(re.findall(r"\bsay\(", text)), file.name
        yield from ((key, set(re.findall(r"(?:^|,) (\w+)", given))) for key, given in calls)


def python_keys():
    for file in (file for package in ("register", "projections", "api") for file in (ROOT / package).rglob("*.py")):
        text = file.read_text(encoding="utf-8")
        for call in ast.walk(ast.parse(text if "register.kernel.message" in text else "")):
            if isinstance(call, ast.Call) and (name := ast.unparse(call.func)) in ("say", "counted"):
                yield call.args[name == "counted"].value


def test_each_sentence_of_a_template_or_script_has_just_its_parameters():
    sentences = [*template_sentences(), *script_calls()]
    assert [key for key, given in sentences if given != set(re.findall(r"\{(\w+)", key))] == []
    assert [key for key, _ in script_calls() if re.search(r"\[|:capital", key)] == []  # which scripts cannot do


def test_every_sentence_is_extracted(folder, catalogue):
    with (folder / "hi.po").open("rb") as file:
        extracted = {key for each in read_po(file) for key in (each.id if each.pluralizable else [each.id])}
    assert {*python_keys(), *dict(template_sentences()), *dict(script_calls())} - extracted == set()
    assert script_sentences("hi") == {key: f"⟦{key}⟧" for key, _ in script_calls()}


@pytest.mark.parametrize("file", TEMPLATES, ids=lambda file: file.name)
def test_a_template_has_no_words_outside_its_sentences(file):
    bare = re.sub(r"\{\{.*?\}\}|\{%.*?%\}|\{#.*?#\}|<kbd>.*?</kbd>", "", file.read_text(encoding="utf-8"), flags=re.S)
    labels = re.findall(r'(?:aria-label|title|placeholder|alt|data-records)="(.*?)"', bare)
    assert set(re.findall("[A-Za-z]+", " ".join([re.sub("<[^>]*>", " ", bare), *labels]))) <= {"CSV"}


def shape(sentence):
    """What a translation must keep: its parameters, those of each bracketed clause, and what is quoted as code."""
    clauses = [sorted(re.findall(r"\{(\w+)", clause)) for clause in re.findall(r"\[(.*?)\]", sentence)]
    return set(re.findall(r"\{(\w+)", sentence)), sorted(clauses), sorted(re.findall("`.*?`", sentence))


def test_every_sentence_has_its_hindi(folder):
    with (folder / "hi.po").open("rb") as source, (ROOT / "register/translations/hi.po").open("rb") as shipped:
        sentences, hindi = list(read_po(source))[1:], read_po(shipped)
    assert "machine-made and unreviewed" in hindi.header_comment
    assert [each.id for each in sentences if not (found := hindi.get(each.id)) or found.fuzzy] == []
    pairs = []
    for each in sentences:
        words = hindi[each.id].string
        pairs += [(each.id[1], form) for form in words] if each.pluralizable else [(each.id, words)]
    assert [(key, words) for key, words in pairs if not words or shape(key) != shape(words)] == []
