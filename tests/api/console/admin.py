"""An administrator without a browser, who fills in a page's own form."""

import html
import re

from werkzeug.datastructures import MultiDict

from tests.api.console.support import Visitor


class Administrator(Visitor):
    def __init__(self, railway, who="admin"):
        super().__init__(railway, who)

    def open(self, path):
        """The hidden fields of that page's first form."""
        found = re.findall(r"""type="hidden" name="(key|was)" value=(["'])(.*?)\2""", self.get(path).text)
        return {name: html.unescape(value) for name, _, value in reversed(found)}

    def send(self, path, **typed):
        return self.client.post(self.home + path, data=MultiDict(typed), headers={"X-CSRF-Token": self.csrf})

    def save(self, path, **typed):
        return self.send(path, **self.open(path), **typed)

    def listed(self, path, **query):
        """The words that head each row of a list."""
        rows = re.findall(r'<th scope="row"><a .*?>(.*?)</a>', self.get(path, **query).text)
        return [html.unescape(re.sub("<.*?>", "", row)) for row in rows]


def codes_in(page):
    """By staff id."""
    return dict(re.findall(r"<dd><bdi>(.*?)</bdi></dd>.*?<code>(.*?)</code>", page.text, re.DOTALL))


def events(railway):
    archive = railway.record.archive
    return [archive.decode(link) for link in archive.everything()]
