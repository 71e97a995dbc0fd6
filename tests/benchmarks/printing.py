"""A month of a busy section as PDF, against a bare canvas that draws the same text."""

from contextlib import closing
from datetime import timedelta
from io import BytesIO
from unittest.mock import patch

from pypdf import PdfReader
from reportlab.lib.pagesizes import A4, landscape
from reportlab.pdfgen.canvas import Canvas

from api.bootstrap import open_service
from projections.printing.pen import Pen
from projections.registers.documents import register_document
from register.application.access import AUDITOR
from tests.benchmarks.bench import interleaved
from tests.benchmarks.traffic import LONG_AGO

MONTH_OF_EVENTS = 100_000


def measure(bench):
    first = LONG_AGO.date() + timedelta(days=1)
    asked = {"station": "X0", "first": first, "last": first + timedelta(days=29), "section": "S0", "viewer": AUDITOR}
    with closing(open_service(bench.worked(MONTH_OF_EVENTS))) as service:

        def ours():
            return register_document(service.record, "tsr", "pdf", **asked).body

        pages, cells = len(PdfReader(BytesIO(ours())).pages), _cells_of(ours)
        whole, bare = interleaved(5, ours, lambda: _bare(cells))
    result = f"{pages / whole:.0f} pages a second ({pages} pages), {bare / whole:.2f}× a bare canvas"
    held = pages / whole >= 50 or bare / whole >= 0.5
    bench.report("A month's register as PDF, from its stored days", result, "≥ 50, or ≥ 0.5×", held)


def _cells_of(printing):
    pages = [[]]
    with (
        patch.object(Pen, "text", lambda pen, x, y, text, *style, **more: text and pages[-1].append((x, y, text))),
        patch.object(Canvas, "showPage", lambda canvas, turn=Canvas.showPage: (pages.append([]), turn(canvas))),
    ):
        printing()
    assert all(pages[:-1])
    return pages[:-1]


def _bare(pages):
    canvas = Canvas(BytesIO(), pagesize=landscape(A4), pageCompression=1)
    for cells in pages:
        canvas.setFont("Helvetica", 7.5)
        for x, y, text in cells:
            canvas.drawString(x, y, text)
        canvas.showPage()
    canvas.save()
