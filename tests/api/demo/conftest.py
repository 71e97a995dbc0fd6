import pytest

from api.demo.timetable import read_timetable
from api.tables.grid import Remarks

STATIONS = "code,name\nA,Alpha\nB,Beta\nC,Gamma\n"


@pytest.fixture
def read(tmp_path):
    def read(timetable, stations=STATIONS):
        (tmp_path / "stations.csv").write_text(stations)
        (tmp_path / "trains.csv").write_text(timetable)
        return read_timetable(tmp_path / "stations.csv", tmp_path / "trains.csv", None, Remarks())

    return read
