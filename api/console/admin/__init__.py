"""The administrator's console: the lists of stations, sections and staff, their import, and who may sign in."""

from api.console.admin import access, blanks, certificates, home, sections, slips, staff, stations, uploads  # noqa: F401  (routes)
