"""How a `Message` reaches a page: as HTML from a template, or as JSON for the scripts."""

import re
from functools import cache
from pathlib import Path

from babel.messages.extract import extract_from_dir
from markupsafe import Markup, escape

from register.kernel.direction import isolated
from register.kernel.message import Message, speaking


def shown(value: object) -> object:
    """What a template prints. In a message, only a parameter that is already markup goes unescaped."""
    if not isinstance(value, Message):
        return value
    markup = {name: each for name, each in value.parameters.items() if each and isinstance(each, Markup)}
    # No request and no stored text holds a NUL.
    pieces = str(value.given(**{name: f"\0{name}\0" for name in markup})).split("\0")
    return Markup().join(markup.get(piece, piece) if place % 2 else piece for place, piece in enumerate(pieces))


def tag(value: object, name: str, href: str = "") -> Markup:
    """Marks up a parameter, so that its sentence need hold no markup."""
    inner = Markup(isolated(escape(shown(value))))
    return Markup("<{0}{1}>{2}</{0}>").format(name, href and Markup(' href="{}"').format(href), inner)


@cache
def script_sentences(language: str) -> dict[str, str]:
    """The translation of each sentence that the scripts `say`, with its parameters still to be filled in."""
    found = extract_from_dir(Path(__file__).parent / "static", [("*.js", "javascript")], keywords={"say": None})
    keys = [str(key) for _, _, key, *_ in found]
    with speaking(language):
        words = {key: str(Message(key, {each[1]: each[0] for each in re.finditer(r"\{(\w+)\}", key)})) for key in keys}
    return {key: text for key, text in words.items() if text != key}
