"""Importing a file. The server keeps nothing of it: the browser sends it with each preview, and again to confirm."""

from threading import Lock
from typing import Any

import msgspec
from flask import render_template, request
from werkzeug.exceptions import RequestEntityTooLarge

from api.console import session
from api.console.admin import editing
from api.console.admin.changes import changes_by_kind
from api.console.admin.routes import admin
from api.importing.confirming import Import, ListsImport, TimetableImport
from api.tables.limits import MB
from api.tables.upload import IGNORE, Correction, Upload
from api.web.context import service
from register.kernel.errors import Invalid
from register.kernel.message import Message, say

MOST_BYTES = 50 * MB
MOST_SHOWN = 1000  # of each list in a preview
_IMPORTS: dict[str, type[Import]] = {"lists": ListsImport, "timetable": TimetableImport}
_TURN = Lock()  # a large file takes much memory, so a process reads one at a time


@admin.get("/import")
def upload() -> str:
    return render_template("console/admin/upload.html", most_bytes=MOST_BYTES, too_large=_too_large())


@admin.post("/import/<any(lists, timetable):what>/preview")
def preview(what: str) -> str:
    file = _file()
    with _TURN:
        return _previewed(_IMPORTS[what](service(), session.token(), file))


@admin.post("/import/<any(lists, timetable):what>/confirm")
def confirm(what: str) -> str:
    file, caller = _file(), editing.caller()
    with _TURN:
        importing = _IMPORTS[what](service(), caller.token, file)
        if done := importing.confirm(caller, request.form.get("seen", "")):
            return render_template("console/admin/imported.html", what=what, kinds=importing.kinds, done=done)
        return _previewed(importing, overtaken=True)


def _previewed(importing: Import, **more: Any) -> str:
    found = importing.preview()
    shown = {"file": importing.upload.name, "kinds": importing.kinds, "ignore": IGNORE, "most": MOST_SHOWN}
    return render_template(
        "console/admin/preview.html", preview=found, changes=changes_by_kind(found.loaded), **shown, **more
    )


def _file() -> Upload:
    request.max_content_length = MOST_BYTES + MB  # with room for the rest of the form
    try:
        file = request.files.get("file")
    except RequestEntityTooLarge:
        raise Invalid("file", _too_large()) from None
    if file is None or not file.filename:
        raise Invalid("file", say("Choose a file."))
    if len(content := file.read()) > MOST_BYTES:
        raise Invalid("file", _too_large())
    try:
        corrections = msgspec.json.decode(request.form.get("corrections", "{}"), type=dict[str, Correction])
    except (msgspec.DecodeError, RecursionError):
        raise editing.stale() from None
    return Upload(file.filename.replace("\x00", "")[:200], content, corrections)


def _too_large() -> Message:
    return say("The file is over {most} MB, which is the limit here. Split it, or cut it down.", most=MOST_BYTES // MB)
