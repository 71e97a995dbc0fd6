"""Urdu among Latin words and digits. A capital stands for an Urdu letter, and print is read from the left."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from projections.printing.fonts import fitted, width_of, wrap
from projections.printing.runs import runs
from register.catalogue import commands as do
from register.kernel.direction import FSI, PDI, isolated
from register.kernel.message import say, verbatim
from tests.projections.registers.support import rows, table, written

_CAPITALS, _URDU = "ABCDEFGH", "بپتٹجچسش"


def urdu(text):
    return text.translate(str.maketrans(_CAPITALS, _URDU))


def standing(line):
    mirrored = str.maketrans("()", ")(")
    drawn = (run.text[::-1].translate(mirrored) if run.is_backward else run.text for run in runs(line))
    return "".join(drawn).translate(str.maketrans(_URDU, _CAPITALS))


@pytest.mark.parametrize(
    ("typed", "printed"),
    [
        ("ABC DEF", "FED CBA"),
        ("at ABC DEF now", "at FED CBA now"),
        ("AB 12345 CD", "DC 12345 BA"),
        ("AB 10:05 CD.", ".DC 10:05 BA"),
        ("AB ۱۲۳ CD", "DC ۱۲۳ BA"),
        ("AB 12-34", "34-12 BA"),
        ("AB 50% CD", "DC %50 BA"),
        ("AB lc-12 (main road) CD", "DC lc-12 (main road) BA"),
        ("AB (CD) EF", "FE (DC) BA"),
        ("at AB (CD) now", "at (DC) BA now"),
        ("at AB (x) 5", "at BA (x) 5"),
        ("AB कम CD", "DC कम BA"),
        ("at AB\u200e 12", "at BA 12"),
    ],
)
def test_a_line_is_ordered_as_unicode_has_it(typed, printed):
    assert standing(urdu(typed)) == printed


def test_a_wrapped_line_keeps_the_directions_of_its_paragraph():
    lines = wrap(urdu("ABABAB CDCDCD gate EF 12 GH."), 10, width_of(urdu("gate EF 12 GH."), 10) + 1)

    assert list(map(standing, lines)) == ["DCDCDC BABABA", ".HG 12 FE gate"]


def test_a_remark_that_wraps_stays_within_its_sentence():
    sentence = str(say("{said} 12 min", said=urdu("ABABAB CDCDCD EFEF gate GH")))
    lines = wrap(sentence, 10, width_of(urdu("ABABAB CDCDCD EFEF"), 10) + 10)

    assert list(map(standing, lines)) == ["FEFE DCDCDC BABABA", "HG gate 12 min"]


def test_urdu_is_cut_at_its_left_end():
    assert standing(fitted(urdu("AB CD " + "EFGH" * 9), 10, 50)) == "…DC BA"


def test_names_keep_their_places_in_a_sentence():
    sentence = say("{one}, {other} 12 min late", one=urdu("AB"), other=urdu("CD"))

    assert standing(str(sentence)) == "BA, DC 12 min late"
    assert str(verbatim(urdu("AB"))) == urdu("AB") and str(say("to {name}", name="कम")) == "to कम"


@given(st.text(urdu("AB") + "a1 (\n\u2029\u200f\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069", max_size=20))
def test_nothing_typed_can_reorder_the_words_around_it(typed):
    lines = wrap(str(say("x 1, {typed} 2, 3 y", typed=typed)), 8, 5000)

    assert standing(lines[0]).startswith("x 1,") and standing(lines[-1]).endswith("2, 3 y")
    assert isolated(isolated(typed)) == isolated(typed)


def test_csv_and_json_isolate_urdu_within_a_sentence(quick_railway):
    line, note = quick_railway.line("sge"), urdu("AB 12")
    line.do("X", do.Note(note))
    (remarks,) = (row["remarks"] for row in table(written(line, "csv")) if row["kind"] == "note")

    assert remarks == rows(line, "note")[0]["remarks"] == f"10:00 Note by Staff X, X: {FSI}{note}{PDI}"
