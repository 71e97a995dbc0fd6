"""Keeping text that runs from right to left, such as an Urdu name, from reordering the words around it."""

import re

LRI, RLI, FSI, PDI = "\u2066\u2067\u2068\u2069"  # Unicode's isolates: three that open one, and one that closes it
OPENERS = LRI + RLI + FSI

_DIRECTING = re.compile(
    "[\u0590-\u08ff\u200f\u202a-\u202e\u2066-\u2069\ufb1d-\ufdff\ufe70-\ufefc\U00010800-\U00010fff\U0001e800-\U0001efff]"
)
_PARAGRAPH = re.compile("[^\n\r\x1c-\x1e\x85\u2028\u2029]+")  # no isolate outlasts one


def has_direction(text: str) -> bool:
    """Whether any of it runs from right to left, or controls direction."""
    return not text.isascii() and _DIRECTING.search(text) is not None


def isolated(text: str) -> str:
    """The same text, between invisible isolates if it could otherwise disturb a sentence that holds it."""
    return _PARAGRAPH.sub(lambda found: _enclosed(found[0]), text) if has_direction(text) else text


def _enclosed(text: str) -> str:
    """Isolates that the text itself leaves unopened or unclosed are matched, so that it cannot break out."""
    depth, unopened, is_exposed = 0, 0, False
    for character in _DIRECTING.findall(text):
        if character in OPENERS:
            depth += 1
        elif not depth:
            unopened, is_exposed = unopened + (character == PDI), True
        elif character == PDI:
            depth -= 1
    return FSI * (1 + unopened) + text + PDI * (1 + depth) if is_exposed or depth else text
