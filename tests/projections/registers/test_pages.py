"""The registers on paper."""

from datetime import timedelta
from io import BytesIO

import pytest
from pypdf import PdfReader

from projections.sealing.checkpoint import parse_checkpoint
from register.catalogue import commands as do
from tests.projections.registers.support import DAY, NEXT_DAY, pages, printed, table, written


def test_a_double_lines_up_and_down_are_on_pages_of_their_own_for_each_day(quick_railway):
    line = quick_railway.line("panel")
    line.run("UP1")
    line.run("DN2", "Y")
    line.do("X", do.Note("Fog"))

    up, down, *next_day = pages(written(line, "pdf", last=NEXT_DAY))

    assert "Up line" in up and "UP1" in up and "DN2" not in up
    assert "Down line" in down and "DN2" in down and "UP1" not in down
    assert "Fog" in up and "Fog" in down and "Page 2 of 4" in down
    assert all("Thursday 13 November 2025" in page and "No train entered" in page for page in next_day)


@pytest.mark.parametrize("name", ["tsr", "counters", "failures", "forms", "private_numbers"])
def test_even_an_empty_page_bears_a_checkpoint_that_can_be_typed_back(quick_railway, name):
    line = quick_railway.line("daido")

    pdf = written(line, "pdf", name, first=DAY - timedelta(days=1))

    (page,) = pages(pdf)
    assert parse_checkpoint(page.encode()) == parse_checkpoint(pdf)
    assert parse_checkpoint(pdf).tips[0].stream == ("station/X" if name == "private_numbers" else "section/X-Y")
    assert "X Road" in page and "Page 1 of 1" in page


def test_markup_prints_as_typed_and_a_formula_cannot_run(quick_railway):
    line = quick_railway.line("daido")
    line.do("X", do.AskLineClear("1", "goods", "=1+1"), do.Note(r"<b>Fog</b> &amp; (rain) \n {by}"))

    assert r"<b>Fog</b> &amp; (rain) \n {by}" in printed(line)
    assert table(written(line, "csv"))[1]["description"] == "'=1+1"


def test_the_longest_texts_are_printed_whole(quick_railway):
    quick_railway.station("X", "Long " * 20)
    line = quick_railway.line("daido")
    line.do("X", do.AskLineClear("1", "goods", "¤" * 2000))
    line.do("Y", do.RefuseLineClear("1", "¶\n" * 1000))

    pdf = written(line, "pdf")

    text = "".join(pages(pdf))
    assert (text.count("¤"), text.count("¶")) == (2000, 1000)
    assert PdfReader(BytesIO(pdf)).pages[0].mediabox.width == pytest.approx(841.89, abs=0.01)
