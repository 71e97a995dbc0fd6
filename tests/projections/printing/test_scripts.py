"""Each script's glyphs, and what a PDF holds of them."""

import hashlib
import subprocess
import sys
from io import BytesIO

import pytest
import uharfbuzz
from pypdf import PdfReader
from reportlab.pdfbase import pdfmetrics

from projections.printing.faces import FOLDER, LATIN, SCRIPTS
from projections.printing.runs import runs
from register.catalogue import commands as do
from tests.projections.registers.support import pages, written
from tests.support.scripts import SAMPLES

# From left to right, by the fonts' own names for them.
GLYPHS = {
    "क्षेत्रि": "kassadeva evowelsigndeva ivowelsign03deva taradeva",
    "क्\u200dष": "kaprehalfdeva space ssadeva",
    "क्\u200cष": "kadeva viramadeva space ssadeva",
    "কৃষ্ণ": "kabeng rvocalicvowelsignbeng ssannabeng",
    "ডিব্ৰু": "ivowelsignbeng ddabeng barubeng",
    "ਅੰਮ੍ਰਿਤ": "aguru tippiguru imatraguru maguru rasubscriptguru taguru",
    "દ્વાર": "davagujr aavowelsigngujr ragujr",
    "ନେଶ୍ୱର": "uni0B47 uni0B28 shavaoriya uni0B30",
    "கோயம்பு": "eevowelsigntamil katamil aavowelsigntamil yatamil maprehalftamil pauvowelsigntamil",
    "కింద్రా": "kivoweltelu anusvaratelu daavoweltelu darasubscripttelu",
    "ಬ್ಬಳ್ಳಿ": "baknda basubscriptknda llivowelknda llasubscriptknda",
    "ക്കോട്": "eevowelsignmlym kakamlym aavowelsignmlym ttamlym viramamlym",
    "حیدر": "uni0631 uniFEAA uniFBFF uniFEA3",  # reh alone, final dal, medial yeh, initial hah
    "ب\u200cب": "uni0628 uni0020 uni0628",
    "\u200dب": "uniFE90 uni0020",
    "سِری": "uni06CC uniFEAE uni0650 uniFEB3",
    "گانڌي": "uni064A uniFB85 uniFEE7 uniFE8E uniFB94",
    "ᱡᱷᱟᱲ": "uni1C61 uni1C77 uni1C5F uni1C72",
    "ꯏꯝꯐꯥꯜ": "i-mtei mitLonsum-mtei pham-mtei anapMatra-mtei laiLonsum-mtei",
}


def printed(text):
    return "".join(run.text for run in runs(text))


def fonts_in(pdf):
    fonts = PdfReader(BytesIO(pdf)).pages[0]["/Resources"]["/Font"].values()
    return {font.get_object()["/BaseFont"].partition("+")[2] for font in fonts} - {""}


@pytest.mark.parametrize("word", GLYPHS)
def test_letters_are_joined_and_reordered_as_their_script_has_it(word):
    (run,) = runs(word)
    named = uharfbuzz.Font(uharfbuzz.Face((FOLDER / f"{run.font}.ttf").read_bytes())).glyph_to_string
    glyph_of = pdfmetrics.getFont(run.font).face.charToGlyph

    assert " ".join(named(glyph_of[ord(code)]) for code in run.glyphs) == GLYPHS[word]


@pytest.mark.parametrize("language", SAMPLES)
def test_a_register_is_headed_and_written_in_each_script(quick_railway, language):
    family, name, words = SAMPLES[language]
    quick_railway.station("X", "Example Road", name)
    line = quick_railway.line("sge")
    line.do("X", do.Note(words))
    pdf = written(line, "pdf")
    copied = pages(pdf)[0].replace(" ", "")

    assert fonts_in(pdf) == {f"{each}-{weight}" for each in (LATIN, family) for weight in ("Regular", "Bold")}
    assert "[U+" not in copied
    assert [word for word in f"{name} {words}".split() if word not in copied and not word.isdigit()] == []


def test_a_danda_is_drawn_in_the_script_that_it_follows():
    assert [run.font for run in runs("ক।क।")] == ["NotoSansBengali-Regular", "NotoSansDevanagari-Regular"]


def test_a_character_in_no_font_is_spelt_out():
    assert printed("a😀中\u202e\x07\u0bff\U000f0000b") == "a[U+1F600][U+4E2D][U+202E][U+0007][U+0BFF][U+F0000]b"
    assert printed("\u05d0\u05d1 12") == "[U+05D0][U+05D1] 12"
    assert printed("\u22125 ₹ Kr\u0325ṣṇa") == "\u22125 ₹ Kr\u0325ṣṇa"


def test_marks_cannot_be_piled_over_other_rows():
    assert printed("a" + "\u0301" * 8) == "a" + "\u0301" * 6 + "[U+0301]" * 2


def test_a_font_is_loaded_only_when_it_is_needed():
    code = (
        "from projections.printing.fonts import wrap; from reportlab.pdfbase import pdfmetrics;"
        "wrap('Café – A’s ' * 20, 8, 50); print(*pdfmetrics.getRegisteredFontNames())"
    )
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True, cwd=FOLDER.parents[2]).split()

    assert [name for name in loaded if name.startswith("Noto")] == ["NotoSans-Regular"]


def test_the_fonts_are_the_ones_listed():
    names = sorted(f"{family}-{weight}.ttf" for family in (LATIN, *SCRIPTS) for weight in ("Regular", "Bold"))
    listed = dict(line.split()[::-1] for line in (FOLDER / "SHA256SUMS").read_text().splitlines())

    assert listed == {name: hashlib.sha256((FOLDER / name).read_bytes()).hexdigest() for name in names}
