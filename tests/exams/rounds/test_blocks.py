"""Each case first shows where the exam would go, so that only the block can have moved it."""

from datetime import date

import pytest

from portal.models.database import db
from portal.models.faculty import Holiday
from portal.services.common.errors import RefusedError
from portal.services.drafts.problems import read_problem
from portal.services.scheduling.publishing import publish
from tests import factories
from tests.exams.rounds.faculty import candidate, staff
from tests.factories import draft, open_round, published

MONDAY = date(2091, 1, 8)


def when(version):
    return [(each.day, each.start) for each in version.placements]


def class_at_eight(office, lecturer="D9", **tables):
    """It ends at 08:20, so it shares only a few minutes with the first session."""
    classes = f"class,credits,lecturers,groups\nK1,1,{lecturer},1A"
    periods = "period,start,end\n1,07:30,08:20"
    return published(office, factories.semester(office, classes=classes, periods=periods, **tables))


@pytest.mark.sqlite_only
@pytest.mark.parametrize(
    "held",
    [{"lecturer": "D1"}, {"lecturer": "D2"}, {"students": "student,groups\nS1,1A"}, {"rooms": "room\nR1"}],
    ids=["supervisor", "examiner", "candidate", "room"],
)
def test_an_exam_never_lands_on_a_class(office, held):
    staff(2)
    plan = open_round()
    candidate(plan)
    before = draft(plan)
    assert when(before) == [("2091-01-08", 480)]
    class_at_eight(office, **held)
    with pytest.raises(RefusedError, match="booked twice"):
        publish(office, plan.whole, before.id)
    assert when(draft(plan)) == [("2091-01-08", 570)]
    assert {row.firm for row in read_problem(plan).availability} == {True}


@pytest.mark.sqlite_only
def test_a_holiday_added_after_the_round_was_opened(office):
    staff(2)
    plan = open_round(starts=[480])
    candidate(plan)
    before = draft(plan)
    assert when(before) == [("2091-01-08", 480)]
    db.session.add(Holiday(day=MONDAY, name="Dies Natalis"))
    db.session.commit()
    with pytest.raises(RefusedError, match="falls on a holiday: Dies Natalis"):
        publish(office, plan.whole, before.id)
    assert when(draft(plan)) == []


@pytest.mark.sqlite_only
def test_a_class_blocks_nothing_on_a_holiday(office):
    staff(2)
    class_at_eight(office, "D1")
    db.session.add(Holiday(day=MONDAY, name="Dies Natalis"))
    plan = open_round(days=8)
    rows = [row for row in read_problem(plan).availability if row.who == "D1"]
    assert [row.days for row in rows] == [("2091-01-15",)]


@pytest.mark.parametrize("other", [("S2", "D1", "R9"), ("S2", "D9", "R1"), ("S1", "D9", "R9")])
def test_an_exam_never_lands_on_another_round(office, other):
    staff(2)
    plan = open_round()
    candidate(plan, seats=0)
    assert when(draft(plan)) == [("2091-01-08", 480)]
    student, supervisor, room = other
    elsewhere = factories.exam_round(
        office,
        sessions="date,start,end\n2091-01-08,07:00,08:30",
        defenses=f"defense,student,supervisors,seats\nU1,{student},{supervisor},0",
        rooms=f"room\n{room}",
    )
    published(office, elsewhere)
    plan.unused_rooms = [each.room_id for each in elsewhere.rooms if room != "R1"]
    db.session.commit()
    assert when(draft(plan)) == [("2091-01-08", 570)]
