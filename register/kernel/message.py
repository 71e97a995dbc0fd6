"""What people read: a sentence with parameters, put into words in the reader's language through gettext.

A message's key is its English text, as gettext has it. So a stored message can be shown for ever,
however its sentence is reworded later. In a key or its translation:

- `{name}` stands for a parameter, and `{name:capital}` for the same with a capital first letter;
- what stands in square brackets is left out if one of its parameters is None or empty.

A parameter is never read as part of the sentence, so whatever a person typed stays text. One that runs from right to
left is isolated, so that it cannot reorder the sentence.
"""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar, Token
from dataclasses import dataclass, field
from functools import cache, lru_cache
from gettext import GNUTranslations, NullTranslations
from io import BytesIO
from pathlib import Path

from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po

from register.kernel.direction import has_direction, isolated

TRANSLATIONS = Path(__file__).parent.parent / "translations"
ENGLISH = "en"
LANGUAGES = {ENGLISH: "English", "hi": "हिन्दी"}  # those on offer, each under its own name

_language = ContextVar("language", default=ENGLISH)
_OPTIONAL = re.compile(r"\[([^][]*)\]")
_PLACE = re.compile(r"\{(\w+)(:capital)?\}")


@dataclass(frozen=True)
class Message:
    """`str` puts it into words. `plural` is the English for any `count` but one."""

    key: str
    parameters: "dict[str, str | int | Message | None]" = field(default_factory=dict, hash=False)
    plural: str | None = None

    def given(self, **parameters: "Parameter") -> "Message":
        """The same sentence, with more of its parameters."""
        return Message(self.key, self.parameters | parameters, self.plural)

    def __bool__(self) -> bool:
        return bool(self.key)

    def __str__(self) -> str:
        words = []
        for is_optional, pieces, closing in _parsed(self._translated()):
            if is_optional and any(self.parameters.get(name) in _ABSENT for _, name, _ in pieces):
                continue
            for before, name, wants_capital in pieces:
                value = self.parameters.get(name)
                text = "" if value is None else str(value)
                words += [before, text[:1].upper() + text[1:] if wants_capital else text]
            words.append(closing)
        sentence = "".join(words)
        return "".join(map(isolated, words)) if has_direction(sentence) and sentence not in words else sentence

    def _translated(self) -> str:
        catalogue, count = _catalogue(_language.get()), self.parameters.get("count")
        if self.plural and isinstance(count, int):
            return catalogue.ngettext(self.key, self.plural, count)
        return self.key and catalogue.gettext(self.key)


Words = str | Message  # what is to be read, whether or not it is ours to translate
Parameter = Words | int | None
_ABSENT = (None, "", Message(""))


def say(key: str, /, **parameters: Parameter) -> Message:
    """The key must be written out in the call, where `make translation` finds it."""
    return Message(key, parameters)


def counted(count: int, one: str, many: str, /, **parameters: Parameter) -> Message:
    """As in `counted(3, "{count} token", "{count} tokens")`."""
    return Message(one, {"count": count, **parameters}, many)


def verbatim(text: str) -> Message:
    """Words that are shown as they are, in every language."""
    return Message("{text}", {"text": text})


def capital(words: Parameter) -> Message:
    return Message("{words:capital}", {"words": words})


def joined(parts: Iterable[Parameter], between: str = " ") -> Message:
    """The parts in turn, less those that are None or empty. With none left, it is empty and false."""
    kept = {str(place): part for place, part in enumerate(parts) if part not in _ABSENT}
    return Message(between.join(f"{{{place}}}" for place in kept), {**kept})


def listed(items: Iterable[Parameter], most: int | None = None) -> Message:
    """Each item once, as in `A, B and C`. Past `most`, it ends with how many more there are."""
    kept = [item for item in dict.fromkeys(items) if item not in _ABSENT]
    if most and len(kept) > most:
        kept[most:] = [say("{count} more", count=len(kept) - most)]
    return say("{others} and {last}", others=joined(kept[:-1], ", "), last=kept[-1]) if kept[1:] else joined(kept)


def either(items: Iterable[Parameter]) -> Message:
    """As in `A or B`."""
    first, *others = items
    return say("{one} or {other}", one=first, other=either(others)) if others else joined([first])


def language() -> str:
    return _language.get()


@contextmanager
def speaking(language: str) -> Iterator[None]:
    """Within it, messages are put into this language. What its catalogue lacks stays in English."""
    token = speak(language)
    try:
        yield
    finally:
        _language.reset(token)


def speak(language: str) -> Token[str]:
    """The same, for the rest of this `contextvars` context, such as a request's."""
    _catalogue(language)
    return _language.set(language)


@cache
def _catalogue(language: str) -> NullTranslations:
    if language == ENGLISH:
        return NullTranslations()
    sources = {source.stem: source for source in TRANSLATIONS.glob("*.po")}
    if language not in sources:
        raise LookupError(f"There is no translation into {language!r}.")
    with sources[language].open("rb") as source:
        write_mo(compiled := BytesIO(), read_po(source))
    return GNUTranslations(BytesIO(compiled.getvalue()))


@lru_cache(maxsize=4096)
def _parsed(text: str) -> list[tuple[bool, list[tuple[str, str, str]], str]]:
    """Its stretches outside and inside brackets: each parameter with the words before it, and the closing words."""
    stretches = []
    for place, stretch in enumerate(_OPTIONAL.split(text)):
        *pieces, closing = _PLACE.split(stretch)
        stretches.append((place % 2 == 1, list(zip(pieces[::3], pieces[1::3], pieces[2::3], strict=True)), closing))
    return stretches
