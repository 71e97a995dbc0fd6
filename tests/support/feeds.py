"""Invented GTFS feeds."""

from zipfile import ZIP_DEFLATED, ZipFile

WEEK = "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\n"
TIMES = "trip_id,arrival_time,departure_time,stop_id,stop_sequence\n"
# The train starts on Mondays from FAR, which is not set up, and reaches X on Wednesdays.
FILES = {
    "calendar": WEEK + "mon,1,0,0,0,0,0,0,20251103,20251124\n",
    "stops": "stop_id,stop_code\nFAR,\n17,x\nY,\n",
    "routes": "route_id,route_short_name,route_long_name\nr,00101,कल्पना Mail\n",
    "trips": "route_id,service_id,trip_id\nr,mon,t\n",
    "stop_times": TIMES + "t,72:10:00,72:10:00,Y,10\nt,22:00:00,22:00:00,FAR,1\nt,49:00:00,49:02:00,17,2\n",
}


def write_feed(path, folder="", encoding="utf-8", **changes):
    """A file that is given as None is left out."""
    with ZipFile(path, "w", ZIP_DEFLATED) as archive:
        for name, text in (FILES | changes).items():
            if text is not None:
                archive.writestr(f"{folder}{name}.txt", text if isinstance(text, bytes) else text.encode(encoding))
    return path
