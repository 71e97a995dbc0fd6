"""Workbooks, read a row at a time, with what is hidden, struck through or in a legacy font.

No library reports all of that within bounded memory. So xlsx and ods are read here from their XML, and xls by xlrd.
"""
