"""Measuring, wrapping and cutting."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from projections.printing.fonts import fitted, width_of, wrap
from projections.printing.runs import UNSEEN

CLUSTERS = [
    "क्षि",
    "र्त्स्न्यं",
    "क्\u200dष",
    "ক্ষ্মী",
    "র\u200d্যা",
    "ਮ੍ਰਿ",
    "દ્વા",
    "ର୍ଦ୍ଧା",
    "ஸ்ரீ",
    "கோ",
    "స్త్రీ",
    "ಷ್ಟ್ರೀ",
    "ക്കോ",
    "ൎക്ക",
    "ꯈ꯭ꯋꯥ",
    "لَا",
]


def seen(text):
    return "".join(each for each in text if each not in UNSEEN and not each.isspace())


@pytest.mark.parametrize("cluster", CLUSTERS)
@pytest.mark.parametrize("width", [1, 33, 50])
def test_a_long_word_is_broken_and_cut_between_clusters(cluster, width):
    lines = wrap(cluster * 30, 8, width)

    assert len(lines) > 1 and {seen(line).replace(cluster, "") for line in lines} == {""}
    assert seen(fitted(cluster * 30, 8, width)).replace(cluster, "") == "…"


def test_an_endless_conjunct_stays_in_its_cell():
    assert max(width_of(line, 8) for line in wrap("क्" * 200, 8, 50)) <= 50


def test_a_heading_is_cut_to_its_room():
    cut = fitted("Long " * 100, 10, 100, bold=True)

    assert cut == "Long Long Long…" and width_of(cut, 10, bold=True) <= 100
    assert (fitted("", 10, 100), fitted("Two\nlines", 10, 100)) == ("", "Two lines")


LETTERS = st.sampled_from("abcW1 .(\n\t😀कष्िక్షகோٹرینلا۱\u200c\u200d\u2068\u2069\u202e") | st.characters(codec="utf-8")


@given(st.text(LETTERS, max_size=300), st.booleans())
def test_wrapping_loses_nothing_and_overruns_nothing(text, bold):
    lines = wrap(text, 8, 120, bold)

    assert seen("".join(lines)) == seen(text)
    assert all(width_of(line, 8, bold) <= 125 for line in lines)
