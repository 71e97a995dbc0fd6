"""A heading as the set of its words, so that their order, abbreviations and language make no difference."""

import re
import unicodedata

Phrase = frozenset[str]

_WORD = re.compile(r"[a-z]+|\d+|[\u0900-\u0963\u0970-\u0dff\u0600-\u06ff]+")
_INITIALS = re.compile(r"(?<![a-z])[a-z](?:\. ?[a-z](?![a-z]))+")  # as in P.F.
_BRACKETS = re.compile(r"\(.*?\)|\[.*?\]")
_FILLERS = frozenset(["of", "the", "in", "for", "and", "का", "की", "के", "में", "एवं", "और"])
_SPELLINGS = {
    "station": "stn stns stations sta स्टेशन",
    "code": "codes कोड कूट",
    "name": "names नाम",
    "no": "number num nos numbers संख्या सं नंबर नम्बर क्रमांक",
    "employee": "emp empl employees staff official कर्मचारी स्टाफ",
    "designation": "desig desg design desgn dsgn पदनाम पद",
    "pf": "पीएफ भविष्य निधि",
    "posting": "posted postings तैनाती पदस्थापना",
    "place": "स्थान",
    "hindi": "devanagari rajbhasha हिंदी हिन्दी राजभाषा",
    "english": "eng अंग्रेजी अंग्रेज़ी",
    "block": "blk ब्लॉक ब्लाक",
    "section": "sections sectn secn सेक्शन खंड खण्ड",
    "instrument": "instruments inst instr instt उपकरण यंत्र",
    "type": "प्रकार",
    "from": "से",
    "to": "तक",
    "competency": "competence competancy compt comp सक्षमता क्षमता दक्षता",
    "certificate": "cert certificates प्रमाणपत्र प्रमाण पत्र",
    "valid": "validity वैधता वैध मान्य",
    "upto": "until till untill thru through",
    "expiry": "expires expire expiring expiration exp समाप्ति",
    "date": "dt dates तिथि तारीख दिनांक",
    "medical": "चिकित्सा मेडिकल पीएमई",
    "refresher": "पुनश्चर्या",
    "retirement": "सेवानिवृत्ति",
    "birth": "जन्म",
    "issued": "issue जारी",
    "running": "run रनिंग चालन परिचालन",
    "time": "times timing समय टाइम",
    "release": "रिलीज रिलीज़ विमोचन",
    "minutes": "min mins minute mts mnts mt मिनट मिनटों",
    "seconds": "sec secs second सेकंड सेकेंड सेकण्ड सेकेण्ड सेकंडों",
    "hours": "hr hrs hour घंटे घंटा घंटों",
    "km": "kms kilometre kilometres kilometer kilometers किमी किलोमीटर",
    "metres": "metre meter meters mtr mtrs मीटर",
    "length": "लंबाई लम्बाई",
    "distance": "dist दूरी",
    "train": "trn गाड़ी ट्रेन",
    "arrival": "arr arrives आगमन",
    "departure": "dep departs प्रस्थान",
    "gate": "gates फाटक समपार",
    "siding": "sidings",
    "token": "tokens टोकन",
    "line": "lines",
    "down": "dn",
}
_MEANS = {unicodedata.normalize("NFKC", each): word for word, others in _SPELLINGS.items() for each in others.split()}


def words(heading: str) -> Phrase:
    text = _INITIALS.sub(lambda found: re.sub("[. ]", "", found[0]), _plain(heading))
    found = _WORD.findall(re.sub(r"\bup[ -]to\b", "upto", text))
    return frozenset(_MEANS.get(word, word) for word in found) - _FILLERS


def latin_words(heading: str) -> Phrase:
    """Those of a bilingual heading's English half."""
    return words(re.sub(r"[^\x00-\x7f]", " ", _plain(heading)))


def bare(heading: str) -> str:
    """Without its hints, as in "Valid until (dd-mm-yyyy)"."""
    return _BRACKETS.sub("", heading)


def phrase(text: str) -> Phrase:
    return frozenset(text.split())


def is_latin(text: str) -> bool:
    return not re.search(r"[\u0600-\u06ff\u0900-\u0dff\u1c50-\u1c7f\uabc0-\uabff]", text)


def _plain(heading: str) -> str:
    return unicodedata.normalize("NFKC", re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", heading)).casefold()
