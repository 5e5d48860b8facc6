"""Starting and copying a semester, its week, sections, groups and fixed times."""

from dataclasses import replace
from datetime import date

import pytest

from portal.models.availability import Availability, Pin
from portal.models.database import db
from portal.models.faculty import Course, Lecturer, Programme, Room, Student
from portal.models.groups import Group
from portal.models.plans import Semester
from portal.services.common.errors import RefusedError
from portal.services.drafts.problems import read_problem
from portal.services.imports.preview import import_case
from portal.services.records.editing import act_on_records
from portal.services.scheduling.details import change_details
from portal.services.teaching.classes import open_sections
from portal.services.teaching.semesters import copy_semester, find_next_start, make_semester_name
from portal.services.teaching.surveys import open_survey
from portal.services.teaching.week import read_teaching_week
from tests import factories
from tests.drafts.every_column import EVERY_COLUMN, SHARED
from tests.teaching.semester_factories import add_class, add_records, started_semester

DATES = {"first_day": "2091-01-01", "last_day": "2091-04-20"}
WEEK = DATES | {"days": ["Mon"], "periods": "08.00-08.50"}


def test_an_empty_semester_has_usual_periods_and_is_started_once(client):
    for _ in range(2):
        page = client.submit("/semesters/new", key="a" * 32, name="Genap", source="empty", **DATES)
    week = read_teaching_week(db.session.get(Semester, 1))

    assert (page.request.path, factories.count(Semester)) == ("/schedules/1/periods", 1)
    assert (len(week.days), len(week.periods), week.periods[5], week.prayer) == (
        5,
        10,
        (780, 830),
        (690, 780),
    )


def test_a_copy_is_the_same_problem_without_its_students_or_those_who_left(office):
    source = import_case(office, "Old", factories.csv_files(SHARED | EVERY_COLUMN["timetable"]))
    days = (date(2092, 1, 7), date(2092, 4, 25))

    def in_order(problem):
        lists = {name: sorted(getattr(problem, name), key=str) for name in ("slots", "lecturers", "rooms")}
        lists["lecturers"] = [replace(each, served=0) for each in lists["lecturers"]]
        return replace(problem, **lists)

    assert in_order(read_problem(copy_semester(office, source, "New", days))) == in_order(
        read_problem(source)
    )
    assert [len(each.students) for each in db.session.query(Group).filter_by(code="1B")] == [1, 0]

    factories.by_code(Lecturer, "D3").archived = True
    db.session.commit()
    later = copy_semester(office, source, "Later", days)
    assert (read_problem(later).activities[0].lecturers, "Tri" in str(later.notes)) == (("D1",), True)


@pytest.mark.parametrize(
    ("wrong", "words"),
    [
        ({"periods": "08.00-09.00\n08.30-09.30"}, "overlap"),
        ({"periods": "8 o'clock"}, "is not a time"),
        ({"days": []}, "at least one day"),
        ({"last_day": "2090-01-01"}, "must follow the first"),
        ({"prayer": "07:00-08:00"}, "between 10:00 and 15:00"),
    ],
)
@pytest.mark.sqlite_only
def test_a_week_that_cannot_be_is_refused(client, plan, wrong, words):
    before, page = read_teaching_week(plan), client.submit(f"/schedules/{plan.id}/periods", **WEEK | wrong)
    assert (page.status_code, words in page.text, read_teaching_week(plan)) == (422, True, before)


def test_periods_are_worked_out_around_the_breaks(client, plan):
    layout = {"lay_out": "", "hours": "08.00-12.00", "minutes": "60", "breaks": "09.30-10.00"}
    assert (
        "08:00-09:00\n10:00-11:00\n11:00-12:00<"
        in client.submit(f"/schedules/{plan.id}/periods", **layout).text
    )


@pytest.mark.sqlite_only
def test_new_periods_leave_the_published_week_and_stop_the_old_draft(office, client, plan):
    add_class(plan, "K1", ["D1"])
    published, draft = factories.published(office, plan, first=True), factories.draft(plan, first=True)
    client.submit(f"/schedules/{plan.id}/periods", **WEEK | {"periods": "06.00-06.45"})

    assert client.submit(f"/schedules/{plan.id}/versions/{draft.id}/publish").status_code == 409
    assert (published.state, published.placements[0].start >= 450) == ("published", True)
    assert client.get(f"/schedules/{plan.id}").status_code == 200


def test_no_change_of_times_may_break_a_pin(client, plan):
    first, second, at = add_class(plan, "K1", ["D1"]), add_class(plan, "K2", ["D1"]), f"/schedules/{plan.id}"
    pin = {"pin": "", "day": "Mon", "at": 450, "room": ""}
    assert client.submit(f"{at}/fixed-times", lesson=first.id, **pin).status_code == 200

    for page in (
        client.submit(f"{at}/fixed-times", lesson=second.id, **pin),
        client.submit(f"{at}/fixed-times", who="*", days=["Mon"]),
        client.submit(f"{at}/periods", **WEEK),
    ):
        assert (page.status_code, "could not keep its place" in page.text) == (422, True)
    assert (factories.count(Pin), factories.count(Availability), len(plan.periods)) == (1, 0, 10)
    client.submit(f"{at}/fixed-times/pins/1/delete")
    assert factories.count(Pin) == 0


def test_sections_open_once_with_their_group_lab_and_theory(client, plan):
    (programme,) = add_records(Programme, "TI")
    for code, name, more in (
        ("K", "Kimia", {"credits": 3}),
        ("PK", "Praktikum Kimia", {"credits": 1, "practicum": "y"}),
    ):
        client.submit(
            "/records/courses/new", code=code, name=name, programme_id=programme.id, level="3", **more
        )
    courses = [factories.by_code(Course, code).id for code in ("K", "PK")]
    for _ in range(2):
        client.submit(f"/schedules/{plan.id}/classes/open", courses=courses, sections="A, B", size="30")

    assert [
        (a.name, a.meetings[0].slots, a.groups, a.room_kind, a.after) for a in read_problem(plan).activities
    ] == [
        ("Kimia A", 3, ("TI 3A",), "kelas", ""),
        ("Kimia B", 3, ("TI 3B",), "kelas", ""),
        ("Praktikum Kimia A", 2, ("TI 3A",), "lab", "K001"),
        ("Praktikum Kimia B", 2, ("TI 3B",), "lab", "K002"),
    ]


def test_students_are_ticked_or_pasted_and_split_evenly(client, plan):
    students, url = (
        add_records(Student, *(f"S{n}" for n in range(1, 6)), cohort="2090"),
        f"/schedules/{plan.id}/groups",
    )
    client.submit(f"{url}/new", names="1A, 1B")
    groups = [factories.by_code(Group, code) for code in ("1A", "1B")]
    ids = [each.id for each in groups]

    def members():
        return [sorted(student.code for student in each.students) for each in groups]

    refused = client.submit(url, way="join", groups=ids, numbers="S1 S9")
    assert ("S9" in refused.text, "S1 S9" in refused.text, members()) == (True, True, [[], []])
    for _ in range(2):
        client.submit(url, way="split", groups=ids, ids=[students[0].id], numbers="s2, S3\nS4\tS5")
        assert members() == [["S1", "S2", "S3"], ["S4", "S5"]]
    client.submit(url, way="leave", groups=ids, numbers="S1")
    ungrouped = client.get(f"{url}?group=none&cohort=2090").text
    assert ("S1" in ungrouped, "<span>S2" in ungrouped) == (True, False)

    add_class(plan, "K1", groups=["1A"])
    for group_id in ids:
        client.submit(f"{url}/{group_id}/delete")
    assert [each.code for each in db.session.query(Group)] == ["1A"]


def test_the_form_proposes_a_semester_that_is_not_started_yet(office, client):
    taken = make_semester_name(find_next_start())
    assert f'value="{taken}"' in client.get("/semesters/new").text
    started_semester(office, taken)
    assert f'value="{taken}"' not in client.get("/semesters/new").text


def test_before_generating_it_says_what_is_unfinished_and_names_courses(office, plan, client):
    add_records(Course, "MA-1", name="Algebra")
    add_class(plan, "K9", course="MA-1", size=90, room_kind="kelas")
    open_survey(office, plan, plan.first_day)
    page = client.get(f"/schedules/{plan.id}").text
    for words in ("Classes with no lecturer yet: 1.", "more wishes may come", "Concerns: Algebra."):
        assert words in page


def test_periods_are_named_and_the_time_zone_is_set_from_pages(client, plan):
    url, dates = f"/schedules/{plan.id}", {"first_day": plan.first_day, "last_day": plan.last_day}
    refused = client.submit(f"{url}/periods", days=["Mon"], periods="08.00-09.00 2\n09.00-10.00", **dates)
    assert "Two periods would be called “2”." in refused.text
    client.submit(f"{url}/periods", days=["Mon"], periods="08.00-09.00 Pagi, awal\n09.00-10.00", **dates)
    assert [each.code for each in plan.periods] == ["Pagi, awal", "2"]
    assert "08:00-09:00 Pagi, awal" in client.get(f"{url}/periods").text
    for zone in ("Asia/Makassar", "Mars/Olympus"):
        client.submit(f"{url}/details", name=plan.name, time_zone=zone, **dates)
    assert plan.time_zone == "Asia/Makassar"


def test_a_section_named_twice_is_opened_once_whatever_its_case(office, plan):
    (course,) = add_records(Course, "MK1")
    assert [each.section for each in open_sections(office, plan, [course.id], ["A", "a", "B"])] == ["A", "B"]


def test_the_details_of_a_semester_take_no_mistyped_year(office, plan):
    with pytest.raises(RefusedError, match="Check the year"):
        change_details(office, plan, plan.name, (date(291, 1, 1), date(291, 4, 20)))


def test_a_new_room_is_not_unticked_for_one_that_was_deleted(office, plan):
    (spare,) = add_records(Room, "X1")
    plan.unused_rooms = [spare.id]
    db.session.commit()
    act_on_records(office, "rooms", "delete", [spare.id])
    add_records(Room, "X2")
    assert "X2" in [room.id for room in read_problem(plan).rooms]
