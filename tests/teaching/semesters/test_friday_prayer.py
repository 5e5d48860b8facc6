from dataclasses import replace
from datetime import date

import pytest

from portal.services.teaching.semesters import copy_semester
from portal.services.teaching.week import change_week, read_teaching_week
from tests import factories

pytestmark = pytest.mark.sqlite_only

PRAYER = (690, 780)


def fridays(office, away):
    return factories.semester(
        office,
        settings=factories.SEMESTER["settings"].replace("Mon", "Fri"),
        periods="period,start,end\n1,08:00,09:00\n2,12:00,13:00",
        availability=f"who,day,from,to,level\nD1,Fri,{away},no",
    )


@pytest.mark.parametrize(("away", "prayer"), [("12:00,13:00", PRAYER), ("08:00,09:00", None)])
def test_a_copy_gets_the_facultys_if_its_source_left_that_time_free(office, client_of, away, prayer):
    source = fridays(office, away)
    factories.draft(source, first=True)
    copy = copy_semester(office, source, "Next", (date(2092, 1, 7), date(2092, 2, 1)))
    assert read_teaching_week(copy).prayer == prayer
    page = client_of(office).get(f"/schedules/{copy.id}").text
    assert ("Friday prayer is not set" in page) == (prayer is None)


def test_a_published_timetable_says_when_a_class_now_lies_across_it(office, client_of):
    plan, client = fridays(office, "08:00,09:00"), client_of(office)
    factories.published(office, plan, first=True)
    assert "with no clashes" in client.get(f"/schedules/{plan.id}").text
    change_week(office, plan, replace(read_teaching_week(plan), prayer=PRAYER))
    page = client.get(f"/schedules/{plan.id}").text
    assert "with no clashes" not in page and "What stands against this schedule now (1)" in page
