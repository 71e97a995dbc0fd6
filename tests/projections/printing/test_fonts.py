from hypothesis import given
from hypothesis import strategies as st

from projections.printing.fonts import fitted, runs, width_of, wrap


def test_indian_scripts_are_shaped_each_in_its_own_font():
    latin, devanagari, telugu = runs("At क्षि క్ష్మి")

    assert [run.font for run in (latin, devanagari, telugu)] == ["NotoSans", "NotoSansDevanagari", "NotoSansTelugu"]
    assert len(devanagari.glyphs) < len(devanagari.text), "the conjunct is one glyph"
    assert devanagari.glyphs[0] != "क", "the vowel sign moves in front"
    assert len(telugu.glyphs) < len(telugu.text)


def test_a_character_in_no_font_is_spelt_out():
    assert "".join(run.text for run in runs("a😀\u202e\x07b")) == "a[U+1F600][U+202E][U+0007]b"


def test_a_long_word_is_broken_between_syllables():
    assert {line.replace("क्षि", "") for line in wrap("क्षि" * 100, 8, 50)} == {""}


def test_a_heading_is_cut_to_its_room():
    assert fitted("Long " * 100, 10, 100).endswith("…") and width_of(fitted("Long " * 100, 10, 100), 10) <= 100


@given(st.text(st.sampled_from("abcW .\n\t😀कष्िక్ష") | st.characters(codec="utf-8"), max_size=300))
def test_wrapping_loses_nothing_and_overruns_nothing(text):
    lines = wrap(text, 8, 120)

    assert "".join("".join(lines).split()) == "".join(text.split())
    assert all(width_of(line, 8) <= 125 for line in lines)
