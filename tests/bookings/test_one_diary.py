"""The class is on Mondays 08:00–09:00, and the exam's one session is on a Monday, 08:30–10:00."""

from datetime import date, datetime

import pytest

from portal.models.availability import Availability
from portal.models.database import db
from portal.models.faculty import Lecturer
from portal.services.bookings.agenda import read_agenda, read_agenda_week
from portal.services.common.errors import RefusedError
from portal.services.scheduling.details import change_details, set_archived
from portal.services.scheduling.publishing import publish
from tests import factories
from tests.diaries import held_duties
from tests.factories import draft, exam_round, published, semester

CLASS = "class,course,credits,lecturers,groups,weeks\nK1,Algebra,1,{lecturer},1A,{weeks}"
OTHERS_CLASS = CLASS.format(lecturer="D9", weeks="")
TWO_SESSIONS = "date,start,end\n2091-01-08,08:30,10:00\n2091-01-08,10:00,11:30"


@pytest.mark.sqlite_only
@pytest.mark.parametrize(
    ("weeks", "session", "fits"),
    [
        ("", "2091-01-08,08:30,10:00", False),
        ("", "2091-01-08,09:00,10:30", True),  # it starts as the class ends
        ("", "2091-01-09,08:30,10:00", True),  # a Tuesday
        ("", "2091-01-29,08:30,10:00", True),  # the semester is over
        ("odd", "2091-01-08,08:30,10:00", True),
        ("odd", "2091-01-15,08:30,10:00", False),
        ("even", "2091-01-08,08:30,10:00", False),
    ],
)
def test_a_published_class_blocks_its_lecturer_when_it_really_meets(office, weeks, session, fits):
    published(office, semester(office, classes=CLASS.format(lecturer="D1", weeks=weeks)))
    assert draft(exam_round(office, sessions=f"date,start,end\n{session}")).placed == fits


@pytest.mark.sqlite_only
@pytest.mark.parametrize(
    ("in_semester", "in_round"),
    [
        ({"rooms": "room\nR1"}, {"rooms": "room\nR1"}),
        ({"students": "student,groups\nS1,1A"}, {}),
        ({}, {"students": "student,groups\nS1,1A"}),
        ({}, {"defenses": "defense,supervisors,seats\nU1,D1,1", "lecturers": "lecturer\nD1\nD9"}),
    ],
    ids=["room", "candidate", "candidate who joins later", "the only examiner"],
)
def test_a_class_blocks_everything_that_it_holds(office, in_semester, in_round):
    published(office, semester(office, classes=OTHERS_CLASS, **in_semester))
    assert [
        each.start for each in draft(exam_round(office, sessions=TWO_SESSIONS, **in_round)).placements
    ] == [600]


@pytest.mark.sqlite_only
def test_a_published_round_blocks_another_round_and_a_timetable(office):
    published(office, exam_round(office))
    assert (draft(exam_round(office)).placed, draft(semester(office)).placed) == (0, 0)


@pytest.mark.sqlite_only
def test_an_exam_that_is_over_does_not_block_a_timetable(office):
    published(office, exam_round(office, sessions="date,start,end\n2024-01-08,08:30,10:00"))
    settings = "setting,value\ndays,Mon\nfirst_day,2024-01-01\nlast_day,2024-03-01"
    assert published(office, semester(office, settings=settings)).placed == 1


@pytest.mark.sqlite_only
def test_drafts_archived_plans_and_a_plans_own_version_block_nothing(office):
    draft(semester(office))
    set_archived(office, published(office, semester(office)).plan, True)
    plan = exam_round(office)
    published(office, plan)
    assert draft(plan).placed == 1


def test_a_date_away_holds_in_every_round_but_not_in_a_timetable(office):
    plans = exam_round(office), semester(office)
    db.session.add(Availability(lecturer=factories.by_code(Lecturer, "D1"), days=["2091-01-08"]))
    db.session.commit()
    assert [draft(plan).placed for plan in plans] == [0, 1]


def test_publishing_refuses_a_double_booking_and_names_it(office):
    exams = draft(exam_round(office, lecturers="lecturer,name\nD1,Eka\nD2,Dwi"))
    published(office, semester(office, name="Odd semester"))
    with pytest.raises(RefusedError) as refusal:
        publish(office, exams.plan.whole, exams.id)
    assert list(map(str, refusal.value.details)) == [
        "Eka: booked twice on 2091-01-08 at 08:30, for S1 here and for Algebra in “Odd semester”."
    ]
    assert exams.state == "draft"


def test_neither_restoring_nor_new_dates_can_double_book(office):
    classes = published(office, semester(office)).plan
    set_archived(office, classes, True)
    published(office, exam_round(office))
    with pytest.raises(RefusedError, match="booked twice"):
        set_archived(office, classes, False)
    change_details(office, classes, "Later", (date(2091, 1, 15), date(2091, 2, 15)))
    set_archived(office, classes, False)
    with pytest.raises(RefusedError, match="booked twice"):
        change_details(office, classes, "Earlier", (date(2091, 1, 1), date(2091, 2, 15)))
    assert (classes.name, classes.first_day) == ("Later", date(2091, 1, 15))


@pytest.mark.sqlite_only
def test_the_first_week_is_odd_even_if_it_starts_after_the_classes_day(office):
    settings = "setting,value\ndays,Mon\nfirst_day,2091-01-03\nlast_day,2091-01-29"
    published(office, semester(office, settings=settings, classes=CLASS.format(lecturer="D1", weeks="odd")))
    assert [duty.day.day for duty in held_duties(factories.user("eka", lecturer="D1"))] == [15, 29]


@pytest.mark.sqlite_only
def test_an_agenda_has_classes_and_exams_with_the_next_first(office):
    published(office, semester(office, students="student,groups\nS1,1A"))
    published(office, exam_round(office, sessions=TWO_SESSIONS))
    lecturer, student = factories.user("eka", lecturer="D1"), factories.user("sari", student="S1")

    def agenda(user, now):
        return [(day.day, [duty.role for duty in duties]) for day, duties in read_agenda(user, now).days]

    assert agenda(lecturer, datetime(2091, 1, 2)) == [(8, ["teacher", "supervisor"])]
    assert agenda(lecturer, datetime(2091, 1, 8, 9, 0)) == [(8, ["supervisor"]), (15, ["teacher"])]
    assert [exam.day.day for exam in read_agenda(student, datetime(2091, 1, 2)).own_exams] == [8]
    assert [len(duties) for _, duties in read_agenda_week(student, date(2091, 1, 10))] == [2, 0, 0, 0, 0]
    assert [exam.day.day for exam in read_agenda(student, datetime(2091, 2, 1)).past_exams] == [8]


def test_a_draft_is_in_nobodys_diary(office):
    draft(exam_round(office))
    assert held_duties(factories.user("both", lecturer="D1", student="S1")) == []
