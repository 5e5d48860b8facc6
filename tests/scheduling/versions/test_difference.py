import pytest
from sqlalchemy import select

from portal.messages import Message
from portal.models.database import db
from portal.models.faculty import Lecturer, Room, Student
from portal.models.notices import Notice
from portal.models.sections import SectionChoice
from portal.services.drafts.announcing import compare_versions, notify_affected
from portal.services.plans.differences import diff_versions
from portal.services.plans.versions import copy_version
from tests.exams.thesis_factories import coded
from tests.factories import by_code, exam_round, published, semester


@pytest.mark.sqlite_only
def test_meetings_of_one_class_are_matched_by_what_they_have_in_common(office):
    old = published(
        office,
        semester(
            office,
            settings="setting,value\ndays,Mon;Tue;Wed;Thu\nfirst_day,2091-01-01\nlast_day,2091-01-26",
            periods="period,start,end\n1,08:00,09:00\n2,09:00,10:00",
            classes="class,meetings,lecturers\nK1,2+1+1,D1",
            pins="id,day,start\nK1,Mon,08:00",
        ),
    )
    new = copy_version(old)
    new.placements.reverse()
    assert diff_versions(old, new) == []

    long, short, _ = sorted(new.placements, key=lambda each: each.start - each.end)
    long.day, short.day = "Sat", "Fri"
    changes = diff_versions(old, new)
    assert [(each.new, each.aspects) for each in changes] == [(short, ["time"]), (long, ["time"])]
    assert [each.old.end - each.old.start for each in changes] == [60, 120]

    new.placements.remove(short)
    assert sorted(each.aspects for each in diff_versions(old, new)) == [["removed"], ["time"]]
    assert sorted(each.aspects for each in diff_versions(new, old)) == [["added"], ["time"]]


@pytest.mark.sqlite_only
def test_each_is_told_their_own_side_of_a_change_and_the_rest_nothing(office):
    plan = exam_round(
        office,
        lecturers="lecturer\nD1\nD2\nD3\nD4",
        rooms="room\nR1\nR2\nR3",
        defenses="defense,student,supervisors,examiners,seats,rooms\nU1,S1,D1,D2,1,R1\nU2,S2,D4,,0,R2",
    )
    old = published(office, plan)
    new = copy_version(old)
    exam = next(each for each in new.placements if each.activity.code == "U1")
    exam.room, exam.seats[-1].lecturer = by_code(Room, "R3"), by_code(Lecturer, "D3")
    assert [each.aspects for each in diff_versions(old, new)] == [["room", "panel", "chair"]]

    earlier = set(db.session.scalars(select(Notice)))
    notify_affected(plan, old, new)
    told = {
        each.lecturer_id: str(Message.from_json(each.message)).removeprefix("“Round” has changed. ")
        for each in set(db.session.scalars(select(Notice))) - earlier
    }
    when = "2091-01-08, 08:30–10:00"
    both = (
        f"The exam of S1 was: {when}, R1, with D1; D2, chaired by D2. "
        f"It is now: {when}, R3, with D1; D3, chaired by D3. No longer taking part: D2. Now taking part: D3."
    )
    assert told == {
        None: both,
        by_code(Lecturer, "D1").id: both,
        by_code(Lecturer, "D2").id: f"The exam of S1 on {when}, R1 no longer needs you. Now taking part: D3.",
        by_code(Lecturer, "D3").id: f"The exam of S1 is new for you: {when}, R3, chaired by D3. "
        "No longer taking part: D2.",
    }


def test_students_are_told_of_the_sections_that_they_take(office):
    old = published(office, semester(office))
    lesson = old.placements[0].activity
    stays, leaves, guest = (coded(Student, code) for code in ("S1", "S2", "S3"))
    lesson.groups[0].group.students += [stays, leaves]
    db.session.add_all(
        SectionChoice(student=who, lesson=lesson, takes=who is guest) for who in (leaves, guest)
    )
    new = copy_version(old)
    new.placements[0].day = "Tue"
    assert compare_versions(old, new).students == [stays, guest]
