"""The report in pages of so many sections, each ranked by itself, as the first release gave it."""

from projections.findings.search import Page, Search, filters, fresh_extent, page_of
from projections.reading.record import Record
from register.section.model.state import section_stream
from register.station.state import station_stream

MOST_SECTIONS = 200


def section_page(record: Record, wanted: Search, after: str, limit: int) -> Page:
    """Quiet sections do not count. A station's own findings go on the page that has the first of its sections."""
    extent = fresh_extent(record, wanted)
    where, parameters = filters(Search(), extent)
    sql = f"SELECT DISTINCT stream FROM findings f WHERE {where}"
    troubled = {stream for (stream,) in record.archive.database.query(sql, parameters)}
    ids = sorted(stream.partition("/")[2] for stream in extent.streams if stream.startswith("section/"))
    streams, following = list[str](), None
    for id in (id for id in ids if id > after):
        own = [section_stream(id)]
        for code in record.archive.section(id, 1).layout.stations:
            if station_stream(code) in troubled and min(record.station(code).sections) == id:
                own.append(station_stream(code))
        if troubled.intersection(own) or record.index.span("section", id, *record.bounds(extent.first, extent.last)):
            if limit == 0:
                following = after
                break
            limit -= 1
        streams, after = [*streams, *own], id
    covered = extent._replace(streams={each: extent.streams[each] for each in streams}, whole=False)
    return page_of(record, wanted, covered)._replace(next=following)
