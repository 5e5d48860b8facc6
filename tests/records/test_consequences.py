"""Records that published schedules rest on: changing one asks, tells, and leaves finished work alone."""

from datetime import date

import pytest
import time_machine
from sqlalchemy import select

from portal.models.database import db
from portal.models.faculty import Course, Holiday, Lecturer, Room, Student
from portal.services.common.errors import RefusedError
from portal.services.common.faculty import get_time_zone
from portal.services.drafts.obstacles import find_obstacles
from portal.services.imports.preview import confirm_import, preview_import
from portal.services.plans.members import read_plan_rooms
from portal.services.plans.versions import find_published
from portal.services.records.editing import act_on_records, add_record, change_record
from portal.services.records.settings import change_settings
from tests import factories
from tests.asking import agree, asked, told
from tests.factories import by_code, csv_files
from tests.imports.import_factories import import_files, pending_import
from tests.teaching.semester_factories import add_class, add_records, started_semester

AFTERWARDS = date(2091, 6, 1)


@pytest.fixture
def exams(office):
    return factories.published(office, factories.exam_round(office, rooms="room\nR1"), first=True).plan


@pytest.fixture
def semester(office):
    """L1 teaches Algebra in Hall, on Mondays at 08:00."""
    add_records(Room, "Hall")
    plan = started_semester(office, days=("Mon",), periods=((480, 540),))
    add_class(plan, "K1", ["L1"], course="Algebra")
    return factories.published(office, plan, first=True).plan


def tick(client, kind, action, record):
    return client.submit(f"/records/{kind}/ticked", action=action, ids=record.id, agreed="")


def test_a_rooms_name_and_link_are_asked_about_and_told_in_one_notice(office, client_of, exams):
    client, room, student = client_of(office), by_code(Room, "R1"), by_code(Student, "S1")
    page = client.submit(
        f"/records/rooms/{room.id}", name="<b>Aula</b>", link="https://meet.test/a", agreed=""
    )
    assert "The exam of S1: the room is now <b>Aula</b>, not R1." in asked(page)
    assert "<b>Aula" not in page.text and not room.name
    agree(client, page)
    _, news = told(student)
    assert room.name == "<b>Aula</b>" and "Aula" in news and "https://meet.test/a" in news


def test_a_rooms_capacity_is_saved_unasked(office, client_of, exams):
    room = by_code(Room, "R1")
    assert not asked(client_of(office).submit(f"/records/rooms/{room.id}", capacity="9", agreed=""))
    assert room.capacity == 9 and len(told(by_code(Student, "S1"))) == 1


def test_a_courses_new_name_is_told(office, semester):
    change_record(office, "courses", by_code(Course, "Algebra").id, {"name": "Aljabar"})
    assert "Algebra is now called Aljabar." in told(by_code(Lecturer, "L1"))[-1]


def test_a_holiday_names_the_exams_on_it(office, client_of, exams):
    client = client_of(office)
    page = client.submit("/records/holidays/new", day="2091-01-08", name="Dies", agreed="")
    assert "The exam of S1 on" in asked(page) and "falls on a holiday, Dies" in asked(page)
    assert not db.session.scalar(select(Holiday).filter_by(name="Dies"))
    agree(client, page)
    assert "falls on a holiday" in told(by_code(Lecturer, "D2"))[-1]


def test_a_holiday_that_is_added_moved_and_deleted_tells_the_class_each_time(office, semester):
    holiday, lecturer = (
        add_record(office, "holidays", {"day": "2091-01-08", "name": "Dies"}),
        by_code(Lecturer, "L1"),
    )
    assert "Algebra does not meet on 2091-01-08: Dies." in told(lecturer)[-1]
    change_record(office, "holidays", holiday.id, {"day": "2091-01-15"})
    assert "now takes place on 2091-01-08. Algebra does not meet on 2091-01-15" in told(lecturer)[-1]
    act_on_records(office, "holidays", "delete", [holiday.id])
    assert "now takes place on 2091-01-15" in told(lecturer)[-1] and len(told(lecturer)) == 4


def test_the_facultys_time_zone_is_told_and_leaves_a_finished_plan_in_its_own(office, exams):
    plan = started_semester(office, first_day=date(2091, 2, 5))
    add_class(plan, "K1", ["L1"])
    factories.published(office, plan, first=True)
    with time_machine.travel(date(2091, 2, 1)):
        change_settings(office, {"time_zone": "Asia/Jayapura"})
    assert (get_time_zone(exams), get_time_zone(plan)) == ("Asia/Jakarta", "Asia/Jayapura")
    assert "now in WIT" in told(by_code(Lecturer, "L1"))[-1] and len(told(by_code(Student, "S1"))) == 1


def test_an_archived_lecturer_is_given_no_classes(office, client_of, semester):
    client, lecturer = client_of(office), by_code(Lecturer, "L1")
    page = tick(client, "lecturers", "archive", lecturer)
    assert "L1 is still published for: Algebra" in asked(page) and "L1 teaches Algebra" in asked(page)
    agree(client, page)
    with pytest.raises(RefusedError, match="L1 is archived, but teaches Algebra"):
        factories.published(office, semester, first=True)
    files = csv_files({"classes": "class,credits,lecturers\nK2,1,L1"})
    with pytest.raises(RefusedError, match="L1 is archived, and so is given no classes"):
        import_files(office, files, into=str(semester.id))


def test_an_imported_round_uses_no_archived_examiner_or_room(office):
    plan = factories.exam_round(
        office,
        lecturers="lecturer,served\nD1,0\nD2,0\nD3,9",
        rooms="room\nR1\nR2",
        defenses="defense,student,supervisors,seats\nU1,S1,D1,1",
    )
    act_on_records(office, "lecturers", "archive", [by_code(Lecturer, "D2").id])
    act_on_records(office, "rooms", "archive", [by_code(Room, "R1").id])
    (exam,) = factories.draft(plan).placements
    assert ([each.code for each in exam.lecturers_as("examiner")], exam.room.code) == (["D3"], "R2")


def test_archiving_a_room_in_use_names_what_is_still_in_it(office, client_of, semester):
    page = tick(client_of(office), "rooms", "archive", by_code(Room, "Hall"))
    assert "Hall is still the room of: Algebra" in asked(page)


def test_a_finished_semester_is_not_judged_by_todays_records(office, client_of, semester):
    add_records(Room, "Annex")
    hall, lecturer = by_code(Room, "Hall"), by_code(Lecturer, "L1")
    with time_machine.travel(AFTERWARDS):
        client = client_of(office)
        assert not asked(tick(client, "rooms", "archive", hall)) and hall.archived
        assert not asked(tick(client, "lecturers", "archive", lecturer)) and lecturer.archived
        assert hall in read_plan_rooms(semester)
        change_record(office, "rooms", hall.id, {"capacity": "0", "kind": "store"})
        page = client.get(f"/schedules/{semester.id}").text
    assert "Algebra" in page and "unknown room" not in page and "Repair it" not in page
    assert find_obstacles(find_published(semester))  # as it would be while it ran


def test_an_import_shows_what_it_changes_in_agendas_and_tells_once_confirmed(office, client_of, exams):
    student = by_code(Student, "S1")
    pending = pending_import(office, csv_files({"rooms": "room,name\nR1,Aula"}), "rooms")
    page = client_of(office).get(f"/import/{pending.id}").text
    assert "The exam of S1: the room is now Aula, not R1." in page and len(told(student)) == 1
    confirm_import(office, pending, preview_import(office, pending).fingerprint)
    assert "the room is now Aula" in told(student)[-1]


def test_an_import_is_checked_again_if_something_was_published_since_its_preview(office):
    plan = factories.exam_round(office, rooms="room\nR1")
    pending = pending_import(office, csv_files({"rooms": "room,name\nR1,Aula"}), "rooms")
    seen = preview_import(office, pending).fingerprint
    factories.published(office, plan, first=True)
    with pytest.raises(RefusedError, match="differ from those that you saw"):
        confirm_import(office, pending, seen)


def test_an_import_of_a_semesters_dates_is_told(office, semester):
    files = csv_files({"settings": "setting,value\nlast_day,2091-04-10"})
    import_files(office, files, into=str(semester.id))
    assert "no longer takes place on 2091-04-16" in told(by_code(Lecturer, "L1"))[-1]
