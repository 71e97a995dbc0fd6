from concurrent.futures import ThreadPoolExecutor
from io import BytesIO

from pypdf import PdfReader

from projections.printing.pages import LANDSCAPE, Heading, Seal, Stationery
from projections.printing.tables import Band, Column, Table, Text, print_tables
from tests.projections.registers.support import pages

HEADING = Heading("Title", "Subject", "Detail", "Corner")
COLUMNS = [Column("First", 1), Column("Second", 3, "left")]


def pdf(*bands, seal="SEAL"):
    paper = Stationery("Title", LANDSCAPE, "Footnote", Seal("Checkpoint", seal, "keywords"))
    return print_tables(paper, [Table(HEADING, COLUMNS, bands)])


def content(document):
    return PdfReader(BytesIO(document)).pages[0].get_contents().get_data().decode("latin-1")


def test_every_page_has_the_headings_and_its_number_and_no_short_row_is_split():
    found = pages(pdf(*(Band([[Text(f"<{n}")], [Text("a"), Text("b"), Text(f"{n}>")]]) for n in range(60))))

    assert len(found) > 2
    for number, page in enumerate(found, 1):
        assert all(words in page for words in ("Title", "First", "Second", "SEAL", f"Page {number} of {len(found)}"))
        assert page.count("<") == page.count(">")
    assert sum(page.count("<") for page in found) == 60


def test_a_row_taller_than_a_page_runs_on_and_stays_above_the_footer():
    document = pdf(Band([[Text("§" * 20000)], []]))
    heights = []
    for page in PdfReader(BytesIO(document)).pages:
        page.extract_text(visitor_text=lambda text, cm, *_: "§" in text and heights.append(cm[5]))

    assert "".join(pages(document)).count("§") == 20000 and "(continued)" in pages(document)[1]
    assert min(heights) > 44


def test_a_red_row_is_marked_without_colour():
    assert " R " in pages(pdf(Band(across=[Text("Failure")], red=True)))[0]
    assert " R " not in pages(pdf(Band(across=[Text("Failure")])))[0]


def test_a_struck_entry_has_a_line_through_it():
    plain, struck = (content(pdf(Band([[Text("10:05", struck)], []]))) for struck in (False, True))

    assert struck.count(" l S") == plain.count(" l S") + 1


def test_shaped_text_is_stated_as_typed_for_search():
    assert "ActualText <FEFF" + "लक्ष्मी".encode("utf-16-be").hex() in content(pdf(Band(across=[Text("लक्ष्मी")])))


def test_a_long_seal_has_a_page_of_its_own():
    first, last = pages(pdf(Band(across=[Text("Row")]), seal="deadbeef " * 500))

    assert "see the last page" in first and last.count("deadbeef") == 500


def test_documents_printed_at_once_are_as_if_printed_in_turn():
    def fonts(text):
        page = PdfReader(BytesIO(pdf(Band(across=[Text(text)])))).pages[0]
        described = (font.get_object().get("/FontDescriptor") for font in page["/Resources"]["/Font"].values())
        return [each.get_object()["/FontFile2"].get_data() for each in described if each]

    texts = ["श्री कृष्ण", "కొవ్వలపల్లి", "त्रिपाठी Ωμέγα", "క్షేత్రం"] * 3
    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(fonts, texts)) == list(map(fonts, texts))
