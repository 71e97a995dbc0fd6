"""An administrator without a browser, who fills in a page's own form."""

import html
import json
import re
from io import BytesIO

from openpyxl import Workbook

from tests.api.console.support import Visitor


class Administrator(Visitor):
    def __init__(self, railway, who="admin"):
        super().__init__(railway, who)

    def open(self, path):
        """The hidden fields of that page's first form."""
        return hidden(self.get(path))

    def send(self, path, **typed):
        return self.client.post(self.home + path, data=typed, headers={"X-CSRF-Token": self.csrf})

    def save(self, path, **typed):
        return self.send(path, **self.open(path), **typed)

    def upload(self, content, what="lists", corrections=None, shown=None):
        """A preview or, given the one that was `shown`, its confirmation."""
        sent = {"file": (BytesIO(content), "office file"), "corrections": json.dumps(corrections or {})}
        step, more = ("confirm", hidden(shown)) if shown else ("preview", {})
        return self.send(f"/admin/import/{what}/{step}", **sent, **more)

    def imports(self, content, what="lists", corrections=None):
        shown = self.upload(content, what, corrections)
        assert "Confirm the import" in shown.text, words(shown)
        assert "✓ Imported" in self.upload(content, what, corrections, shown).text

    def listed(self, path, **query):
        """The words that head each row of a list."""
        rows = re.findall(r'<th scope="row"><a .*?>(.*?)</a>', self.get(path, **query).text)
        return [html.unescape(re.sub("<.*?>", "", row)) for row in rows]


def hidden(page):
    found = re.findall(r"""type="hidden" name="(key|was|seen)" value=(["'])(.*?)\2""", page.text)
    return {name: html.unescape(value) for name, _, value in reversed(found)}


def words(page):
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", page.text)).split())


def codes_in(page):
    """By staff id."""
    return dict(re.findall(r"<dd><bdi>(.*?)</bdi></dd>.*?<code>(.*?)</code>", page.text, re.DOTALL))


def events(railway):
    archive = railway.record.archive
    return [archive.decode(link) for link in archive.everything()]


def workbook(**sheets):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(saved := BytesIO())
    return saved.getvalue()


# As an office might keep it. The release has no unit, and nothing says that "Where" is the posting.
DIVISION = {
    "Stations": [
        ["Example Division: list of block stations"],
        ["S.No.", "Stn Code", "Name of Station"],
        [1, "XKP", "Example Junction"],
        [2, "XSG", "Sample Road"],
    ],
    "Sections": [["From", "To", "Block instrument", "Time release"], ["XKP", "XSG", "panel", 2]],
    "Staff": [
        ["P.F. No.", "Name", "Designation", "Where", "Competency Certificate Valid Upto"],
        ["00123", "First Example", "SM", "XKP", "31.03.2099"],
        ["00456", "Second Example", "Dy.SS", "XSG", "15.04.2099"],
    ],
}
TRAINS = b"train,station,arrival,departure\n00101,XKP,,10:10\n00101,XSG,10:20,10:21\n00101,FAR,11:00,\n"
