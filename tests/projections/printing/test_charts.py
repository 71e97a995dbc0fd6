"""Charts are to scale and stay in their frames, and a report's parts stay on its pages."""

from io import BytesIO

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pypdf import PdfReader

from projections.printing import charts
from projections.printing.charts import Bar, Frame, Mark
from projections.printing.drawings import Box, Label
from projections.printing.flow import Flow
from projections.printing.fonts import width_of
from projections.printing.pages import PORTRAIT, Heading, Stationery
from projections.printing.tables import Band, Column, Text

KEY = ["Critical", "High", "Medium", "Low"]
PARTS = st.lists(st.sampled_from([0, 0.004, 0.3, 7, 2500]), min_size=4, max_size=4)
KINDS = {
    "columns": lambda frame, bars: charts.columns(frame, bars, KEY),
    "rows": lambda frame, bars: charts.rows(frame, [x._replace(label="Long " * 30) for x in bars], KEY, Mark(9, "M")),
    "panels": lambda frame, bars: charts.panels(frame, [("Long " * 30, bars)] * 5, KEY, Mark(9, "Mean")),
}


@pytest.mark.parametrize(
    ("most", "expected"), [(0, [0, 0.5, 1]), (0.3, [0, 0.1, 0.2, 0.3]), (8, [0, 2, 4, 6, 8]), (8.1, [0, 5, 10])]
)
def test_a_scale_has_round_numbers(most, expected):
    assert charts.ticks(most) == expected


@pytest.mark.parametrize("kind", KINDS)
@given(parts=st.lists(PARTS, max_size=54), width=st.sampled_from([308, 718]))
def test_a_chart_is_to_scale_and_within_its_frame(kind, parts, width):
    bars = [Bar("28 Sep", each, f"{sum(each):.1f}", "Bar") for each in parts]
    shapes, height = KINDS[kind](Frame(0, 0, width, 11), bars)
    boxes = [each for each in shapes if isinstance(each, Box) and each.title]
    values = [part for each in parts for part in each if part] * (5 if kind == "panels" else 1)
    scales = [(box.width if kind == "rows" else box.height) / x for box, x in zip(boxes, values, strict=True)]
    assert scales == pytest.approx(scales[:1] * len(scales))
    assert all(box.x >= 0 and box.x + box.width <= width and 0 <= box.y <= height - box.height for box in boxes)
    for label in (each for each in shapes if isinstance(each, Label)):
        length = width_of(label.text, label.size)
        left = label.x - length * {"left": 0, "centre": 0.5, "right": 1}[label.align]
        assert -0.5 <= left <= width + 0.5 - length and label.y <= height, label


@pytest.mark.parametrize("lines_before", [0, 36, 39, 47])
def test_a_table_starts_under_its_title_and_loses_no_row(lines_before):
    flow = Flow(Stationery("Report", PORTRAIT, "Foot"), Heading("Report", "", "", ""))
    flow.paragraph("Line\n" * lines_before)
    flow.table("Title", "Note", [Column("Head", 1)], [Band([[Text(f"row{n}")]]) for n in range(60)])
    flow.paragraph("After")
    pages = [page.extract_text().split() for page in PdfReader(BytesIO(flow.pdf())).pages]
    assert [word for page in pages for word in page if "row" in word] == [f"row{n}" for n in range(60)]
    assert all(("Title" in page) == ("row0" in page) and ("Head" in page) == ("row" in str(page)) for page in pages)
    assert "After" in pages[-1]
