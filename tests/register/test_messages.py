"""The one mechanism for what people read."""

import ast
import re
from pathlib import Path
from threading import Thread

import msgspec
import pytest

from register.catalogue import commands as do
from register.kernel import message
from register.kernel.message import capital, counted, either, joined, listed, say, speaking, verbatim
from tests.support.memory import line_of

ROOT = Path(__file__).parents[2]
# An invented language, whose plural has three forms.
CATALOGUE = r"""
msgid ""
msgstr ""
"Content-Type: text/plain; charset=utf-8\n"
"Plural-Forms: nplurals=3; plural=(n == 1 ? 0 : n == 2 ? 1 : 2);\n"

msgid "{others} and {last}"
msgstr "{others} & {last}"

msgid "{count} token"
msgid_plural "{count} tokens"
msgstr[0] "one"
msgstr[1] "a pair"
msgstr[2] "{count} many"

msgid "This section lists no gate {gate}. Check its number."
msgstr "{gate}: फाटक?"
"""


@pytest.fixture
def invented(tmp_path, monkeypatch):
    (tmp_path / "zz.po").write_text(CATALOGUE, encoding="utf-8")
    monkeypatch.setattr(message, "TRANSLATIONS", tmp_path)
    yield "zz"
    message._catalogue.cache_clear()


def test_what_a_person_typed_is_never_read_as_the_sentence():
    typed = "{train} [x] {0.__class__} %s"
    assert str(say("{train}: {reason}", train="1", reason=typed)) == f"1: {typed}"
    assert str(joined([typed, verbatim(typed)], "; ")) == f"{typed}; {typed}"


@pytest.mark.parametrize(
    ("pn", "words"), [(None, "Given."), ("", "Given."), (joined([]), "Given."), (0, "Given, PN 0.")]
)
def test_a_part_in_brackets_needs_its_parameters(pn, words):
    assert str(say("Given[, PN {pn}].", pn=pn)) == words


def test_lists():
    assert [str(listed("ABC"[:count])) for count in range(4)] == ["", "A", "A and B", "A, B and C"]
    assert str(listed(["A", None, "A", "B", "C", "D"], most=2)) == "A, B and 2 more"
    assert str(capital(either(["up", "down"]))) == "Up or down"


def test_a_translation_has_its_own_order_plurals_and_lists_and_falls_back_on_english(invented):
    tokens = [counted(count, "{count} token", "{count} tokens") for count in (1, 2, 5)]
    with speaking(invented):
        assert str(listed(tokens)) == "one, a pair & 5 many"
        assert str(say("Not translated")) == "Not translated"
    assert str(listed(tokens)) == "1 token, 2 tokens and 5 tokens"
    with pytest.raises(LookupError, match="no translation"), speaking("../zz"):
        pass


def test_a_refusal_is_stored_as_keys_and_parameters_and_read_in_any_language(invented, quick_railway):
    line = quick_railway.line("daido")
    with speaking(invented):
        assert line.attempt("X", do.LogGateOpened("9")).body["detail"] == "9: फाटक?"

    *_, link = line.service.ledger.archive.links("section/X-Y")
    [violation] = msgspec.json.decode(link.state)["fact"]["violations"]
    assert violation["message"]["parameters"] == {"gate": "9"}
    assert str(line.events()[-1].fact.violations[0].message) == "This section lists no gate 9. Check its number."


def test_a_request_decided_on_another_thread_answers_in_its_own_language(invented):
    line = line_of("daido")
    record, answers = line.service.ledger.record, []

    def elsewhere(work, key):
        thread = Thread(target=lambda: answers.append(record(work, key)))
        thread.start()
        thread.join()
        return answers[0]

    line.service.ledger.record = elsewhere
    with speaking(invented):
        assert line.attempt("X", do.LogGateOpened("9")).body["detail"] == "9: फाटक?"


def sentences():
    for package in ("register", "projections", "api"):
        for file in (ROOT / package).rglob("*.py"):
            for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
                if isinstance(node, ast.Call) and ast.unparse(node.func) in ("say", "counted"):
                    yield f"{file.relative_to(ROOT)}:{node.lineno}", node


def is_sound(call):
    """One with no parameters at all may be a pattern, which is given them later."""
    keys = call.args[1:] if call.func.id == "counted" else call.args
    if not all(isinstance(key, ast.Constant) for key in keys):
        return False
    given = {each.arg for each in call.keywords}
    wanted = {name for key in keys for name in re.findall(r"\{(\w+)", key.value)}
    return not given or None in given or given - {"count"} == wanted - {"count"}


def test_every_sentence_can_be_found_for_translation_and_has_just_its_parameters():
    assert [place for place, call in sentences() if not is_sound(call)] == []
