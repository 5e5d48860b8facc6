"""`sidang solve --out x.ics`, expanded to dates by another library."""

import pytest

from tests.outputs.calendars.reading import meetings, uids

WEEK = {
    "periods": "period,start,end\n1,08:00,09:40",
    "classes": 'class,course,credits,lecturers,weeks\nK1,"Algebra; I",1,D1,odd\nK2,Logic,1,D2,even',
    "pins": "id,day,start\nK1,Mon,08:00\nK2,Wed,08:00",
}
# From a Wednesday. Monday the 17th, in the third week, is Independence Day.
DATES = ("--set", "first_day=2026-08-05", "--set", "last_day=2026-08-31")


@pytest.fixture
def solved(sidang, tmp_path):
    def run(tables, *options):
        for name, text in tables.items():
            (tmp_path / f"{name}.csv").write_text(text)
        return sidang("solve", tmp_path, "--first", "--out", tmp_path / "x.ics", *options), tmp_path / "x.ics"

    return run


def test_a_timetable_has_its_zone_alternate_weeks_and_holidays(solved):
    outcome, file = solved(WEEK, *DATES, "--set", "time_zone=WITA")
    assert (outcome.status, "national holidays: 2026-08-17" in outcome.err) == (0, True)
    assert meetings(before := file.read_bytes()) == [
        ("2026-08-12 08:00+08:00", "09:40", "Logic"),
        ("2026-08-26 08:00+08:00", "09:40", "Logic"),
        ("2026-08-31 08:00+08:00", "09:40", "Algebra; I"),
    ]
    solved(WEEK | {"pins": "id,day,start\nK1,Thu,08:00\nK2,Mon,08:00"}, *DATES)
    assert uids(file.read_bytes()) == uids(before)


def test_exams_need_no_dates_and_say_which_zone_they_took(solved):
    outcome, file = solved(
        {
            "sessions": "date,start,end\n2026-08-05,22:30,24:00",
            "defenses": "defense,student,stage,supervisors,examiners,seats\nU1,S1,Proposal,D1,D2,1",
        }
    )
    assert "in WIB" in outcome.err
    assert meetings(file.read_bytes()) == [("2026-08-05 22:30+07:00", "00:00", "Proposal: S1")]


def test_a_timetable_without_dates_is_refused_before_the_search(solved):
    outcome, file = solved(WEEK)
    assert (outcome.status, outcome.out, file.exists()) == (2, "", False)
    assert "--set first_day=" in outcome.err
