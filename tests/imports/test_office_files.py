"""Each kind of office file, from its upload to what the portal then holds."""

from datetime import date

import pytest

from portal.messages import Message
from portal.models.faculty import Course, Lecturer, Programme, Room, Student
from portal.models.plans import Plan
from portal.services.common.errors import RefusedError
from portal.services.drafts.obstacles import find_obstacles
from portal.services.plans.tables import read_plan_tables
from portal.services.plans.versions import find_draft
from tests import factories
from tests.drafts.running import generated, places
from tests.factories import by_code, count
from tests.imports import made_up_files
from tests.imports.import_factories import import_files
from tests.teaching.semester_factories import add_records

pytestmark = pytest.mark.sqlite_only


def times_in(plan):
    placements = find_draft(plan.whole).placements
    return sorted((each.day, each.start, each.end, each.room and each.room.name) for each in placements)


def test_a_timetable_makes_its_records_and_lists_its_clash(office):
    done = import_files(office, [made_up_files.timetable()])
    stored = read_plan_tables(done.plan)
    assert (count(Course), count(Lecturer), count(Room), len(stored.classes)) == (5, 3, 3, 6)
    assert sorted(len(each.lecturers) for each in stored.classes) == [0, 1, 1, 1, 1, 2]
    assert len({group for each in stored.classes for group in each.groups}) == 4
    assert [each[:3] for each in times_in(done.plan)] == [
        ("Thu", 480, 580),
        ("Thu", 480, 630),
        ("Tue", 480, 580),
        ("Tue", 480, 630),
        ("Tue", 530, 630),
        ("Tue", 780, 880),
    ]
    (clash,) = map(str, done.clashes)
    assert clash.startswith("Ayu Lestari, S.Si., M.Si. has") and "08:50" in clash
    assert (done.plan.name, done.plan.first_day) == ("Semester Genap 2090/2091", date(2091, 2, 12))


def test_courses_keep_their_codes_and_the_catalogues(office):
    add_records(Course, "POL", name="Polimer")
    file = made_up_files.timetable(
        lambda text: text.replace("UN-01", "KM-41").replace("SPEKTROSKOPI", "KIMIA ORGANIK")
    )
    for _ in range(2):
        plan = import_files(office, [file]).plan
        courses = [each.course for each in read_plan_tables(plan).classes]
        assert sorted(courses) == ["AGAMA", "KM-21", "KM-21", "KM-41", "KM-42", "POL"]
    assert (by_code(Course, "KM-41").name, count(Course)) == ("BIOKIMIA", 5)


def test_repair_moves_one_of_the_two_that_clash(office):
    plan = import_files(office, [made_up_files.timetable()]).plan
    before = set(places(find_draft(plan.whole)))
    repaired = generated(office, plan, repair=True)
    ((moved, *_),) = before - set(places(repaired))
    assert (moved in ("KM-21-A", "KM-41-A"), repaired.placed, find_obstacles(repaired)) == (True, 6, [])


def test_a_day_is_read_from_the_time_and_a_class_without_one_is_reported(office):
    plan = import_files(office, [made_up_files.timetable_with_days_in_its_times()]).plan
    assert [each[:3] for each in times_in(plan)] == [("Fri", 780, 880), ("Thu", 480, 580)]
    assert any("Tugas Akhir" in str(Message.from_json(note)) for note in plan.notes)


def test_lists_of_staff_students_and_rooms_fill_the_records(office):
    done = import_files(office, [made_up_files.staff_list(), made_up_files.STUDENTS, made_up_files.ROOMS])
    ayu, bagus = by_code(Lecturer, "0005050005"), by_code(Lecturer, "1106060006")
    assert (ayu.expertise, bagus.expertise, bagus.note) == (["Katalis", "Polimer"], ["Polimer"], "=2*3")
    assert (by_code(Student, "0081005").gpa, by_code(Student, "H03120").name) == (3.52, "<i>Eko</i>")
    assert (count(Programme), by_code(Room, "Sidang – Lt. 3").capacity, done.plan) == (2, 12, None)


def test_two_forms_make_a_round_that_can_be_generated(office):
    plan = import_files(office, made_up_files.EXAM_MONTH).plan
    stored = read_plan_tables(plan)
    assert [each.id for each in stored.lecturers] == ["AYU", "BGS", "CTR", "DOD"]
    assert [(each.supervisors, each.seats) for each in stored.defenses] == [
        ((code,), 1) for code in ("AYU", "BGS", "DOD")
    ]
    assert (len(stored.sessions), factories.draft(plan).placed) == (4, 2)


def test_sessions_alone_open_a_round_unless_a_weekday_is_wrong(office):
    with pytest.raises(RefusedError, match=r"^sesi.csv, row 2, column Tgl: .*Tue"):
        import_files(office, [made_up_files.WRONG_WEEKDAY])
    plan = import_files(office, [made_up_files.SESSIONS]).plan
    sessions = [(each.day, each.start, each.end) for each in plan.sessions]
    assert sessions == [(date(2091, 1, day), 600, 690) for day in (8, 9)]
    assert (plan.takes_registrations, count(Plan)) == (True, 1)


@pytest.mark.parametrize(
    "files",
    [
        [made_up_files.timetable()],
        [made_up_files.timetable_with_days_in_its_times()],
        [made_up_files.staff_list(), made_up_files.STUDENTS, made_up_files.ROOMS],
        [made_up_files.SESSIONS],
        made_up_files.EXAM_MONTH,
    ],
)
def test_the_second_time_nothing_changes(office, files):
    first, second = (import_files(office, files) for _ in range(2))
    assert first.changes.added
    assert (second.plan, second.changes.added, second.changes.changed) == (first.plan, 0, 0)


def test_a_revised_timetable_changes_only_what_was_revised(office):
    plan = import_files(office, [made_up_files.timetable()]).plan
    revised = made_up_files.timetable(lambda text: text.replace("08.50 s/d 10.30", "13.00 s/d 14.40"))
    done = import_files(office, [revised])
    changed = {each.table: len(each.changed) for each in done.changes.sections if each.changed or each.added}
    assert (done.plan, changed, done.clashes) == (plan, {"schedule": 1}, [])


@pytest.mark.parametrize("order", [list, reversed])
def test_a_staff_list_and_a_timetable_mean_the_same_people_in_either_order(office, order):
    for file in order([made_up_files.staff_list(), made_up_files.timetable()]):
        import_files(office, [file])
    assert count(Lecturer) == 3


def test_a_lecturer_who_is_known_by_name_answers_to_the_codes_of_later_lists(office):
    grid, candidates = made_up_files.EXAM_MONTH
    for file in (made_up_files.timetable(), made_up_files.staff_list(), grid):
        import_files(office, [file])
    plan = import_files(office, [(candidates[0], candidates[1].replace(b"BGS", b"1106060006"))]).plan
    assert [each.supervisors for each in read_plan_tables(plan).defenses] == [
        ("Ayu Lestari",),
        ("Bagus Wirawan",),
        ("DOD",),
    ]
    names = {each.id: each.name for each in read_plan_tables(plan).lecturers}
    assert (count(Lecturer), names["Ayu Lestari"]) == (4, "Ayu Lestari, S.Si., M.Si.")


def test_a_candidate_with_another_students_number_is_pointed_out(office):
    import_files(office, [("mhs.csv", b"NIM,Nama\n2081001,DIAN\n2081002,Gilang")])
    notes = [
        str(each) for each in import_files(office, made_up_files.EXAM_MONTH).notes if "keep" in str(each)
    ]
    assert notes == ["form2.csv, row 3: 2081002 has “Eko” here, but the faculty's records keep “Gilang”."]
