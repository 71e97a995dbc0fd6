"""Large lists in each format, written straight as bytes, since a spreadsheet library would take minutes."""

import io
import json
import struct
from zipfile import ZIP_DEFLATED, ZipFile

from xlwt.CompoundDoc import XlsDoc

from tests.support.sheets import ODS_BODY, saved

RELATED = '<Relationships><Relationship Id="a" Type="x/worksheet" Target="sheet.xml"/></Relationships>'
BOOK = '<workbook xmlns:r="r"><sheets><sheet name="List" r:id="a"/></sheets></workbook>'


def zipped(parts):
    """Each part is text, or an iterable of it."""
    with ZipFile(file := io.BytesIO(), "w", ZIP_DEFLATED, compresslevel=1) as archive:
        for name, pieces in parts.items():
            with io.TextIOWrapper(archive.open(name, "w"), "utf-8") as part:
                part.writelines([pieces] if isinstance(pieces, str) else pieces)
    return file.getvalue()


def xlsx_of(pieces, after="", before=""):
    sheet = [f"{before}<worksheet><sheetData>", *pieces, f"</sheetData>{after}</worksheet>"]
    parts = {"xl/workbook.xml": BOOK, "xl/_rels/workbook.xml.rels": RELATED, "xl/sheet.xml": sheet}
    return zipped({"[Content_Types].xml": "<Types/>", **parts})


def xlsx_row(row):
    return "<row>" + "".join(f'<c t="inlineStr"><is><t>{cell}</t></is></c>' for cell in row) + "</row>"


def ods_of(pieces, before=""):
    top, bottom = ODS_BODY.format(styles="", tables='<table:table table:name="List">|</table:table>').split("|")
    return zipped({"content.xml": [before, top, *pieces, bottom]})


def ods_row(row, rows=1, columns=1):
    across = f' table:number-columns-repeated="{columns}"' * (columns > 1)
    down = f' table:number-rows-repeated="{rows}"' * (rows > 1)
    cells = (
        f'<table:table-cell{across} office:value-type="string"><text:p>{x}</text:p></table:table-cell>' for x in row
    )
    return f"<table:table-row{down}>{''.join(cells)}</table:table-row>"


def xls_of_numbers(rows):
    """A small workbook, followed by the records of sheets that have a number in each row."""
    import olefile

    stream = olefile.OleFileIO(io.BytesIO(saved("xls", [["code", "name"]]))).openstream("Workbook").read()
    sheet = struct.pack("<HH16x", 0x809, 16) + b"".join(
        struct.pack("<HHHHHI", 0x27E, 10, row, 0, 15, 6) for row in range(min(rows, 2**16))
    )
    XlsDoc().save(file := io.BytesIO(), stream.rstrip(b"\0") + b"\0" * 3 + sheet * -(-rows // 2**16))
    return file.getvalue()


def written(form, rows):
    """The first row is the header."""
    if form == "csv":
        return "".join(",".join(row) + "\n" for row in rows).encode()
    if form == "json":
        return json.dumps([dict(zip(rows[0], row, strict=True)) for row in rows[1:]]).encode()
    return xlsx_of(map(xlsx_row, rows)) if form == "xlsx" else ods_of(map(ods_row, rows))
