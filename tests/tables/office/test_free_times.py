from portal.engine.index import Index
from tests.tables.samples import EXAMS, read

SESSIONS = "date,start,end\n" + "".join(f"2027-01-{day},08:00,09:30\n" for day in (11, 12, 13))


def test_a_list_of_free_times_may_mix_weekdays_and_dates():
    """The 11th is a Monday."""
    free = "Nama Dosen,Hari,Jam\nAni,Senin,08.00-12.00\nAni,12/01/2027,08.00-12.00\n"
    case = read(EXAMS, sessions=SESSIONS, kesediaan=free)
    assert Index(case.problem).levels("lecturer", "Ani") == (1, 1, None)
