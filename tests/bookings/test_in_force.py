"""A running timetable changes from a Monday on, and what is past stays as it was."""

from dataclasses import replace
from datetime import date, datetime
from zoneinfo import ZoneInfo

import pytest
import time_machine

from portal.engine.problem import Placement
from portal.models.absences import MeetingChange
from portal.models.activities import Class
from portal.models.availability import Availability
from portal.models.database import db
from portal.models.faculty import Holiday, Lecturer, Programme, Room, Student
from portal.models.jobs import Job
from portal.models.sections import PastAttendance
from portal.services.bookings.absences import list_absences
from portal.services.bookings.agenda import list_duties, read_agenda_week
from portal.services.bookings.away import mark_away
from portal.services.bookings.consequences import collecting_consequences
from portal.services.common.errors import RefusedError
from portal.services.common.faculty import current_faculty
from portal.services.drafts.obstacles import find_obstacles
from portal.services.drafts.problems import read_problem, read_surrounded_problem
from portal.services.drafts.saving import save_draft
from portal.services.outputs.calendars import build_calendar
from portal.services.outputs.papers.printing import print_schedule
from portal.services.plans.members import list_plan_groups, name_lecturers
from portal.services.plans.versions import find_published, list_versions
from portal.services.records.editing import act_on_records
from portal.services.scheduling.board.layout import list_troubled_versions
from portal.services.scheduling.details import set_archived
from portal.services.scheduling.generating import request_draft
from portal.services.scheduling.publishing import Concessions, publish
from portal.services.scheduling.restoring import restore_version
from portal.services.teaching import scenarios
from portal.services.teaching.classes import remove_classes
from portal.services.teaching.finder import FinderScope, find_free_rooms
from portal.services.teaching.groups import regroup_students
from portal.services.teaching.lapses import list_lapses
from portal.services.teaching.meetings import (
    MeetingKey,
    cancel_meeting,
    find_openings,
    list_clashing_meetings,
    load_meeting,
    move_meeting,
)
from portal.services.teaching.sections import choose_section
from portal.settings import Settings
from tests import diaries, factories
from tests.asking import asked
from tests.bookings.absences.cases import EXAM, ROUND, put_out, stored_draft, told
from tests.outputs.calendars.reading import occurrences, uids
from tests.pdfs import text_of
from tests.teaching.semester_factories import SheetPage

# January 2091 begins on a Monday.
TABLES = {
    "settings": "setting,value\ndays,Mon;Tue;Wed;Thu;Fri\nfirst_day,2091-01-02\nlast_day,2091-01-28",
    "periods": "period,start,end\n1,08:00,09:00\n2,09:00,10:00\n3,14:00,15:00",
    "classes": "class,course,credits,lecturers,groups,programme\nK1,Algebra,1,D1,1A,TI\nK2,Logic,1,D9,1B,SI",
    "students": "student,groups\nS7,1A\nS8,1B",
    "rooms": "room\nR1\nR2",
}
FRIDAY, LOGIC = Placement("K1", "Fri", 480, 540, "R1"), Placement("K2", "Tue", 480, 540, "R1")
WEDNESDAY = replace(FRIDAY, day="Wed", room="R2")


def january(day):
    return date(2091, 1, day)


@pytest.fixture
def clock():
    """Sets the day of January 2091, at noon. It starts on Thursday the 11th."""

    def noon(day):
        return datetime(2091, 1, day, 12, tzinfo=ZoneInfo("Asia/Jakarta")).timestamp()

    with time_machine.travel(noon(11)) as traveller:
        yield lambda day: traveller.move_to(noon(day))


@pytest.fixture
def plan(clock, office):
    """Algebra of D1 on Fridays, and Logic of D9 on Tuesdays, with no holidays."""
    current_faculty().holiday_years = [2091]
    db.session.commit()
    plan = put_out(office, factories.semester(office, **TABLES), FRIDAY, LOGIC)
    told()
    return plan


@pytest.fixture
def student(plan):
    return factories.user("s7", student="S7")


def days(user):
    """The days of the user's meetings, which their feed must have too, in the same rooms."""
    held = [(each.starts_at, each.placement.room.label) for each in diaries.held_duties(user)]
    feed = occurrences(build_calendar(user, Settings(language="en")))
    assert [(each.start.replace(tzinfo=None), each["location"]) for each in feed] == held
    return [start.day for start, _ in held]


def publish_from(office, plan, day, *placements):
    return publish(office, plan.whole, stored_draft(plan, *placements).id, holds_from=january(day))


def hand_over(code, lecturer):
    name_lecturers(factories.by_code(Class, code), {"teacher": [factories.by_code(Lecturer, lecturer)]})
    db.session.commit()


def key_of(code, day):
    return MeetingKey(factories.by_code(Class, code).id, january(day), 480)


def move(office, code, usual, day, start=840, room="R1"):
    move_meeting(office, key_of(code, usual), january(day), start, factories.by_code(Room, room).id)
    return told()


def test_a_class_that_moves_to_an_earlier_day_keeps_this_week(office, plan, student):
    before = uids(build_calendar(student, Settings()))
    put_out(office, plan, WEDNESDAY, LOGIC)
    assert days(student) == [5, 12, 17, 24]
    assert uids(build_calendar(student, Settings())) == before
    assert told()["S7"].endswith("This holds from 2091-01-15.")
    for day, hour_is_free_in in ((10, "R1 R2"), (12, "R2"), (17, "R1"), (19, "R1 R2")):
        rooms = find_free_rooms(FinderScope(january(day), january(day)), "", (480, 540))
        assert " ".join(each.room.code for each in rooms) == hour_is_free_in


@pytest.mark.parametrize("today", [8, 10, 14])
def test_a_class_that_moves_to_a_later_day_is_not_due_twice(office, plan, student, clock, today):
    clock(today)
    put_out(office, plan, FRIDAY, replace(LOGIC, day="Wed", start=840, end=900))
    assert days(factories.user("s8", student="S8")) == [2, 9, 17, 24]


def test_past_weeks_keep_their_lecturer_who_can_still_be_absent_or_cancel(office, plan, student):
    old, new = factories.user("d1", lecturer="D1"), factories.user("d9", lecturer="D9")
    hand_over("K1", "D9")
    put_out(office, plan, FRIDAY, LOGIC)
    assert (days(old), days(new)) == ([5, 12], [2, 9, 16, 19, 23, 26])
    feed = occurrences(build_calendar(student, Settings(language="en")))
    assert [each["description"].split()[1] for each in feed] == ["D1", "D1", "D9", "D9"]
    mark_away(old, old.lecturer, (january(12), january(19)))
    assert [each.duty.day.day for each in list_absences(office)] == [12]
    with pytest.raises(RefusedError):
        cancel_meeting(new, key_of("K1", 12))
    cancel_meeting(old, key_of("K1", 12))
    assert days(student) == [5, 19, 26]


def test_alternate_weeks_may_become_every_week(office, plan, student, clock):
    lesson = factories.by_code(Class, "K1")
    for today, weeks, expected in ((4, "odd", [5, 19]), (11, "every", [5, 19, 26]), (11, "even", [5, 26])):
        clock(today)
        lesson.weeks = weeks
        db.session.commit()
        put_out(office, plan, FRIDAY, LOGIC)
        assert days(student) == expected


def test_publishing_again_before_the_date_arrives(office, plan, student):
    publish_from(office, plan, 22, WEDNESDAY, LOGIC)
    assert days(student) == [5, 12, 19, 24]
    told()
    put_out(office, plan, replace(WEDNESDAY, day="Thu"), LOGIC)  # takes the date of the one that waits
    assert days(student) == [5, 12, 19, 25] and "was: Wed" in told()["S7"]
    publish_from(office, plan, 15, replace(WEDNESDAY, day="Thu"), LOGIC)  # the same, but sooner
    news = told()
    assert days(student) == [5, 12, 18, 25] and news.keys() == {"D1", "S7"} and "01-15" in news["S7"]
    publish(office, plan.whole, restore_version(office, list_versions(plan)[-1]).id)
    assert days(student) == [5, 12, 19, 26] and "was: Thu" in told()["S7"]


def test_a_restored_version_does_not_take_back_the_weeks_between(office, plan, student, clock):
    put_out(office, plan, WEDNESDAY, LOGIC)
    clock(18)
    publish(office, plan.whole, restore_version(office, list_versions(plan)[-1]).id)
    assert days(student) == [5, 12, 17, 26]


def test_a_programme_does_not_bring_forward_what_waits(office, plan, student):
    publish_from(office, plan, 22, WEDNESDAY, LOGIC)
    part = replace(plan.whole, programme=factories.by_code(Programme, "SI"))
    schedule = read_surrounded_problem(part).as_schedule((replace(LOGIC, day="Mon"),), None)
    draft = save_draft(part, schedule)
    with pytest.raises(RefusedError, match="Choose a Monday from 2091-01-22"):
        publish(office, part, draft.id, holds_from=january(15))
    publish(office, part, draft.id)
    assert (days(student), days(factories.user("s8", student="S8"))) == ([5, 12, 19, 24], [2, 9, 16, 22])


@pytest.mark.parametrize(
    ("today", "expected"), [(1, [3, 10, 17, 24]), (25, [5, 12, 19, 26]), (30, [5, 12, 19, 26])]
)
def test_before_the_first_day_all_changes_and_from_the_last_week_nothing(
    office, plan, student, clock, today, expected
):
    clock(today)
    put_out(office, plan, WEDNESDAY, LOGIC)
    assert days(student) == expected and bool(told()) == (today == 1)


@pytest.mark.sqlite_only
def test_the_form_offers_mondays_and_refuses_other_days(office, plan, student, client_of):
    client, page = client_of(office), f"/schedules/{plan.id}"
    url = f"{page}/versions/{stored_draft(plan, WEDNESDAY, LOGIC).id}/publish"
    assert '<option value="2091-01-15" selected>' in client.get(page).text
    for wrong in ("2091-01-08", "2091-01-17", "2091-01-29", "soon"):
        answer = client.submit(url, holds_from=wrong)
        assert answer.status_code == 409 and "Not published." in answer.text
    for _ in range(2):
        client.submit(url, holds_from="2091-01-22")
    assert (find_published(plan).number, days(student)) == (2, [5, 12, 19, 24])
    assert "It holds from" in client.get(page).text
    assert "From 22 Jan 2091" in client.get(f"{page}/views/room").text
    assert "from Monday, 22 January" in client_of(student).get("/sections").text
    listed = client.get(f"{page}/versions").text
    assert listed.index("From 22 Jan 2091") < listed.index("What people see now")


def exam_on(office, day, room="R1"):
    tables = ROUND | {"sessions": f"date,start,end\n{january(day)},08:00,09:30", "rooms": f"room\n{room}"}
    return stored_draft(
        factories.exam_round(office, f"Round {day}", **tables),
        replace(EXAM, day=str(january(day)), room=room),
    )


def test_exams_avoid_each_version_on_its_own_dates(office, plan):
    publish_from(office, plan, 22, WEDNESDAY, LOGIC)
    clashing = [day for day in (17, 19, 24, 26) if find_obstacles(exam_on(office, day))]
    assert clashing == [19, 24]


def test_an_exam_before_the_start_is_not_in_a_drafts_way(office, plan, clock):
    clock(8)
    exam = exam_on(office, 10)
    publish(office, exam.plan.whole, exam.id)
    assert not read_problem(plan).availability
    put_out(office, plan, WEDNESDAY, LOGIC)
    assert list_troubled_versions(office) == []


def test_another_timetable_avoids_the_old_time_only_while_it_holds(office, plan, clock):
    put_out(office, plan, WEDNESDAY, LOGIC)
    other = factories.semester(office, "Other", **TABLES | {"classes": "class,credits,lecturers\nK5,1,D1"})
    draft = stored_draft(other, replace(FRIDAY, id="K5"))
    assert "booked twice" in str(find_obstacles(draft)[0])
    clock(13)
    publish(office, other.whole, draft.id)
    assert list_troubled_versions(office) == [] and find_obstacles(find_published(plan)) == []


def test_a_meeting_that_was_brought_forward_is_not_held_again(office, plan, student, clock):
    move(office, "K1", 19, 12)
    clock(13)
    put_out(office, plan, WEDNESDAY, LOGIC)
    assert days(student) == [5, 12, 12, 24]


def test_a_make_up_passes_to_the_new_lecturer_who_is_told(office, plan, student):
    old, new = factories.user("d1", lecturer="D1"), factories.user("d9", lecturer="D9")
    move(office, "K1", 12, 17)
    hand_over("K1", "D9")
    put_out(office, plan, FRIDAY, LOGIC)
    assert any("and so its make-up on 2091-01-17, 14:00" in each for each in diaries.told(new))
    assert (days(old), days(student)) == ([5], [5, 17, 19, 26]) and 17 in days(new)
    assert [
        each.start for each in find_openings(load_meeting(new, key_of("K1", 12)), [january(16)])[january(16)]
    ] == [540, 840]
    assert move(office, "K1", 12, 13).keys() == {"D1", "D9", "S7"}  # back into the old lecturer's week
    assert days(old) == [5, 13]


@pytest.mark.parametrize("hindrance", ["make-up", "away", "cannot"])
def test_a_make_up_that_its_new_lecturer_cannot_hold_is_cancelled(
    office, plan, student, client_of, hindrance
):
    new = factories.user("d9", lecturer="D9")
    move(office, "K1", 12, 17)
    if hindrance == "make-up":
        move(office, "K2", 16, 17, room="R2")
    elif hindrance == "away":
        mark_away(new, new.lecturer, (january(17), january(17)))
    else:
        db.session.add(Availability(plan=plan, lecturer=new.lecturer, days=["Wed"]))
    hand_over("K1", "D9")
    draft = stored_draft(plan, FRIDAY, LOGIC)
    [lapse] = list_lapses(draft)
    assert "since D9 now teaches it and cannot come" in str(lapse.news)
    publish(office, plan.whole, draft.id)
    assert str(lapse.news) in set(diaries.told(new)) & set(diaries.told(student))
    assert days(student) == [5, 19, 26] and days(new).count(17) == (hindrance == "make-up")
    page = "/class-meetings/{}/{}/{}".format(*key_of("K1", 12))
    client = client_of(new)
    assert page in client.get("/notices").text and client.get(page).status_code == 200


def test_a_make_up_is_checked_against_its_new_lecturers_exams(office, plan, student):
    move(office, "K1", 12, 17, 480, "R2")
    exams = factories.exam_round(
        office,
        **ROUND
        | {
            "sessions": "date,start,end\n2091-01-17,08:00,09:30",
            "defenses": "defense,student,supervisors,seats\nU1,S1,D9,0",
            "lecturers": "lecturer\nD9",
        },
    )
    put_out(office, exams, Placement("U1", "2091-01-17", 480, 570, "R1"))
    hand_over("K1", "D9")
    draft = stored_draft(plan, FRIDAY, LOGIC)
    assert "D9: booked twice on 2091-01-17" in str(find_obstacles(draft)[0])
    agreed = [each.name for each in list_clashing_meetings(office, draft)]
    publish(office, plan.whole, draft.id, Concessions(cancel_meetings=agreed))
    assert days(student) == [5, 19, 26]


def test_a_deleted_class_keeps_its_past_and_its_make_up_is_called_off(office, plan, student):
    move(office, "K1", 12, 17)
    remove_classes(plan, [factories.by_code(Class, "K1")])
    db.session.commit()
    put_out(office, plan, LOGIC)
    news = "Algebra is no longer in the timetable. The make-up on 2091-01-17, 14:00–15:00, R1 is cancelled."
    assert news in diaries.told(student) and news in diaries.told(factories.user("d1", lecturer="D1"))
    assert days(student) == [5]
    assert find_openings(load_meeting(office, key_of("K1", 12)), [january(17)]) == {january(17): []}


def spoil(plan, room, how):
    if how == "closed":
        db.session.add(Availability(plan=plan, room=room, days=["Sat"]))
    elif how == "dropped":
        plan.unused_rooms = [room.id]
    elif how == "archived":
        room.archived = True
    elif how == "holiday":
        db.session.add(Holiday(day=january(27), name="Dies natalis"))
    elif how == "term":
        plan.last_day = january(26)
    else:
        other = {"new_day": january(27), "new_start": 840, "new_end": 900, "new_room": room}
        db.session.add(MeetingChange(**key_of("K2", 23)._asdict(), **other))
    db.session.commit()


@pytest.mark.parametrize(
    ("how", "why"),
    [
        ("closed", "R2 is closed at that time."),
        ("dropped", "R2 is no longer among"),
        ("archived", "R2 is no longer among"),
        ("holiday", "That day is a holiday: Dies natalis."),
        ("term", "That day is outside the semester."),
        ("taken", "It clashes with Logic"),
    ],
)
@pytest.mark.sqlite_only
def test_a_make_up_that_no_longer_fits_is_flagged(office, plan, client_of, clock, how, why):
    move(office, "K1", 12, 27, room="R2")
    teacher = client_of(factories.user("d1", lecturer="D1"))
    assert list_troubled_versions(office) == [] and "Needs moving" not in teacher.get("/agenda").text
    spoil(plan, factories.by_code(Room, "R2"), how)
    [(_, clashes)] = list_troubled_versions(office)
    assert why in str(clashes[0].message) and why in teacher.get("/agenda").text
    for page in (clashes[0].page, f"/schedules/{plan.id}"):
        assert why in client_of(office).get(page).text
    if how == "term":
        clock(27)
        assert why in str(list_troubled_versions(office)[0][1][0].message)
    else:
        move(office, "K1", 12, 17)
        assert list_troubled_versions(office) == []


def test_a_meeting_at_its_own_hour_shows_once(office, plan, student):
    def shown():
        return [
            each.placement.room.code for each in dict(read_agenda_week(student, january(12)))[january(12)]
        ]

    move(office, "K1", 12, 12, 480, "R2")
    assert shown() == ["R2"]
    assert "after all" in move(office, "K1", 12, 12, 480, "R1")["S7"]
    assert shown() == ["R1"] and factories.count(MeetingChange) == 0
    assert len(list_duties(None, student.student_id)) == 4


def archive(office, kind, record):
    act_on_records(office, kind, "archive", [record.id])


def test_nothing_is_drafted_for_an_archived_lecturer(office, plan, client_of):
    with collecting_consequences() as noted:
        archive(office, "lecturers", factories.by_code(Lecturer, "D1"))
    assert "D1 teaches Algebra in “Semester”" in str(noted[-1])
    client, home = client_of(office), f"/schedules/{plan.id}"
    for address in (home, f"{home}/classes"):
        assert "D1 is archived, but teaches Algebra" in client.get(address).text
    page = client.get(home).text
    assert "Choose other lecturers" in page and f"{home}/generate" not in page
    assert "D1 is archived, but teaches Algebra" in client.submit(f"{home}/generate").text
    scenario = scenarios.add_scenario(office, plan, scenarios.ScenarioTerms(), "key")
    for step in (scenarios.ask_for_schedule, scenarios.adopt_scenario):
        with pytest.raises(RefusedError, match="D1 is archived"):
            step(office, scenario)
    assert factories.count(Job) == 0
    assert request_draft(office, replace(plan.whole, programme=factories.by_code(Programme, "SI")))
    hand_over("K1", "D9")
    assert f"{home}/generate" in client.get(home).text and request_draft(office, plan.whole)


def test_the_sheet_suggests_no_archived_lecturer(office, plan, client_of):
    lecturer = factories.by_code(Lecturer, "D1")
    lecturer.name = "Ahmad Fauzi"
    archive(office, "lecturers", lecturer)
    sheet = SheetPage(client_of(office), f"/schedules/{plan.id}/classes")
    assert (
        "Fauzi" not in sheet.change(factories.by_code(Class, "K2").id, lecturers="Ahmad Fauzy")["lecturers"]
    )
    assert (
        "is archived" in sheet.change(factories.by_code(Class, "K2").id, lecturers="Ahmad Fauzi")["lecturers"]
    )


def test_a_students_own_choice_leaves_their_past_weeks(plan, student, clock):
    def choose(code, takes):
        choose_section(student, student.student, factories.by_code(Class, code).id, takes=takes)

    for takes in (False, True, False):
        choose("K1", takes)
    choose("K2", True)
    assert days(student) == [5, 16, 23] and factories.count(PastAttendance) == 2
    clock(20)
    choose("K1", True)
    choose("K2", False)
    assert days(student) == [5, 16, 26]


def test_an_outgoing_version_is_void_only_once_it_has_ended(office, plan, clock, client_of):
    first = find_published(plan)
    publish_from(office, plan, 22, WEDNESDAY, LOGIC)

    def printed():
        return text_of(print_schedule(office, plan.id, first.id, {}).content)

    assert "TIDAK BERLAKU" not in printed() and "Berlaku sampai 21 Januari 2091" in printed()
    assert "It holds until" in client_of(office).get(f"/schedules/{plan.id}/versions/{first.id}").text
    clock(22)
    assert "TIDAK BERLAKU" in printed()


@pytest.mark.parametrize(("how", "why"), [("closed", "R1 is closed"), ("archived", "R1 is no longer among")])
def test_an_outgoing_versions_last_meetings_are_flagged(office, plan, client_of, clock, how, why):
    publish_from(office, plan, 15, WEDNESDAY, replace(LOGIC, room="R2"))
    teacher, room = client_of(factories.user("d1", lecturer="D1")), factories.by_code(Room, "R1")
    assert list_troubled_versions(office) == [] and "Needs moving" not in teacher.get("/agenda").text
    if how == "closed":
        db.session.add(Availability(plan=plan, room=room, days=[]))
        db.session.commit()
    else:
        archive(office, "rooms", room)
    [(_, [clash])] = list_troubled_versions(office)
    assert "Algebra on 2091-01-12" in str(clash.message) and why in teacher.get("/agenda").text
    for page in (clash.page, f"/schedules/{plan.id}"):
        assert why in client_of(office).get(page).text
    move(office, "K1", 12, 12, 480, "R2")
    assert list_troubled_versions(office) == []


@pytest.mark.parametrize(("first", "flips"), [("2090-12-26", True), ("2090-12-19", False)])
def test_the_question_says_that_odd_and_even_weeks_flip(office, client_of, clock, first, flips):
    classes = "class,course,credits,lecturers,groups,weeks\nK1,Algebra,1,D1,1A,odd"
    settings = "setting,value\ndays,Fri\nfirst_day,2091-01-02\nlast_day,2091-01-28"
    plan = factories.semester(office, settings=settings, classes=classes, rooms="room\nR1")
    put_out(office, plan, FRIDAY)
    fields = {"name": "Semester", "first_day": first, "last_day": "2091-01-28", "agreed": ""}
    question = asked(client_of(office).submit(f"/schedules/{plan.id}/details", **fields))
    assert "rewrites the past" in question
    assert question.startswith("Odd and even weeks change places, in past weeks too") == flips


def test_a_holidays_exams_are_named_before_its_classes(office, plan, client_of):
    exams = factories.exam_round(office, sessions="date,start,end\n2091-01-16,14:00,15:00")
    factories.published(office, exams, first=True)
    page = client_of(office).submit("/records/holidays/new", day="2091-01-16", name="Dies", agreed="")
    assert asked(page).startswith("The exam of S1") and "Logic does not meet" in asked(page)


@pytest.mark.parametrize("day", [12, 19])
def test_a_running_semester_is_not_restored_over_an_exam_this_week_or_later(office, plan, day):
    set_archived(office, plan, True)
    exams = exam_on(office, day)
    publish(office, exams.plan.whole, exams.id)
    with pytest.raises(RefusedError, match=f"booked twice on 2091-01-{day}"):
        set_archived(office, plan, False)
    assert plan.archived


@pytest.mark.parametrize("start", [15, 22])
def test_joining_a_group_names_a_clash_however_late_it_begins(office, plan, clock, start):
    clock(4)
    publish_from(office, plan, start, FRIDAY, replace(LOGIC, day="Fri", room="R2"))
    group = next(each for each in list_plan_groups(plan) if each.code == "1B")
    with collecting_consequences() as noted:
        regroup_students(office, plan, [factories.by_code(Student, "S7")], [group.id], "join")
    assert f"From 2091-01-{start + 4}, Algebra clashes with Logic for S7." in map(str, noted)
