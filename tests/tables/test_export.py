import csv
import io

from portal.engine.problem import Placement
from portal.tables.export import schedule_file
from portal.tables.result import read_result

PLACEMENTS = (
    Placement("=1+1", "2027-01-11", 480, 570, "@Aula", ("-Ani", "Budi, M.T.")),
    Placement("'=quoted", "2027-01-11", 570, 1440, 'Ruang "É"'),
    Placement("'plain", "2027-01-12", 0, 60, "+1"),
)


def test_the_table_reads_back_unchanged(tmp_path):
    path = tmp_path / "schedule.csv"
    path.write_bytes(schedule_file(PLACEMENTS))
    assert read_result(path).placements == PLACEMENTS


def test_no_cell_starts_a_formula():
    header, first, *_ = csv.reader(io.StringIO(schedule_file(PLACEMENTS).decode()))
    assert header == ["id", "day", "start", "end", "room", "examiners"]
    assert first == ["'=1+1", "2027-01-11", "08:00", "09:30", "'@Aula", "'-Ani; Budi, M.T."]
