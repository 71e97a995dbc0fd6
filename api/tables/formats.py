"""Telling a file's format from its content, whatever it is named."""

import re

from api.tables import delimited, objects
from api.tables.decoding import decode
from api.tables.grid import Grid, Remarks, bad_file
from api.tables.limits import Budget
from api.tables.upload import Upload
from api.tables.workbooks import ods, xls, xlsx
from api.tables.workbooks.package import Package
from register.kernel.message import say

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_JSON = r"""\s*(\[\s*([{\[]\s*["{\[\]}]|\]\s*$)|\{\s*["}])"""
_MARKUP = re.compile(r"\s*(<\?xml|<!doctype|<html|<table|<meta|<head|<style|<div|<body|mime-version:)", re.IGNORECASE)


def grids(upload: Upload, budget: Budget, fit: delimited.Fit, remarks: Remarks) -> list[Grid]:
    raw, source = upload.content, upload.name
    budget.require_bytes(len(raw), budget.limits.file_bytes)
    if raw.startswith(_OLD_OFFICE):
        return xls.sheets(raw, budget, remarks)
    if raw.startswith(_ZIP):
        package = Package(raw, budget)
        return (ods.sheets if package.has("content.xml") else xlsx.sheets)(package, budget, remarks)
    if raw.startswith(b"%PDF"):
        raise bad_file(source, say("It is a PDF. Give the spreadsheet from which it was printed."))
    if len(raw) > budget.limits.text_bytes and re.match(_JSON, raw[:1000].decode("utf-8-sig", "replace")):
        return objects.grids(raw, budget)  # it takes more bytes than CSV to say as much
    budget.require_bytes(len(raw), budget.limits.text_bytes)
    text = decode(raw, source, upload.encoding, remarks)
    top = text[:1000].lstrip("\ufeff")
    if re.match(_JSON, top):
        return objects.grids(text.encode(errors="replace"), budget)
    if _MARKUP.match(top):
        markup = say(
            "It is a web page or an XML file, whatever its name. Open it in a spreadsheet program, and save it as xlsx."
        )
        raise bad_file(source, markup)
    return [Grid(source, delimited.lines(text, budget, fit))]
