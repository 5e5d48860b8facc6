"""An exam that has begun or has marks is not cancelled, and its record says what really happened."""

from datetime import datetime, time, timedelta
from zoneinfo import ZoneInfo

import pytest
import time_machine

from portal.documents.pdf.frame import Official
from portal.models.database import db
from portal.models.faculty import Lecturer
from portal.models.marks import MarkSheet
from portal.models.results import Result
from portal.services.common.errors import NotAllowedError, RefusedError
from portal.services.common.faculty import current_faculty, today
from portal.services.common.transaction import transaction
from portal.services.drafts.saving import mark_published
from portal.services.exams.archiving import set_thesis_archived
from portal.services.exams.candidates import cancel_exams
from portal.services.exams.corrections import remove_marks, seat_substitute
from portal.services.exams.marks import load_exam
from portal.services.exams.obstacles import find_round_obstacles
from portal.services.exams.progress import read_thesis_progress
from portal.services.exams.results import answer_revision, close_exam, hand_in_revision
from portal.services.outputs.concerns import list_errands, list_late_marks
from portal.services.outputs.papers.numbering import set_numbering
from portal.services.outputs.papers.stationery import set_letterhead, set_signer
from portal.services.outputs.todo import count_todo, read_todo
from portal.services.plans.members import name_lecturers
from portal.services.plans.versions import copy_version, drop_exams, find_published
from portal.services.records.editing import act_on_records
from portal.services.scheduling.details import set_archived
from tests import factories
from tests.asking import agree, asked, told
from tests.exams.marks_factories import closed, held_exam, marked
from tests.exams.thesis_factories import PDF, coded, supervised_thesis
from tests.pdfs import text_of


def at(hour, day=None):
    zone = ZoneInfo(current_faculty().time_zone)
    return time_machine.travel(datetime.combine(day or today(), time(hour), zone))


def panel(office, exam):
    return {seat.lecturer.code: seat.chairs for seat in load_exam(office, exam.id).panel}


def imported_exam(office, **tables):
    plan = factories.exam_round(office, **tables)
    return factories.published(office, plan, first=True).placements[0].activity


@pytest.mark.parametrize("action", ["withdraw", "return"])
@pytest.mark.parametrize(("hour", "has_marks"), [(6, True), (9, False), (9, True)])
def test_a_held_exam_is_neither_withdrawn_nor_returned(office, exam, client_of, action, hour, has_marks):
    with at(hour):
        marked(office, exam, only=["D1"] * has_marks)
        client = client_of(office)
        assert "cannot be cancelled" in client.submit(f"/registrations/1/{action}", note="Late").text
        for url in ("/theses/1", "/registrations/1", "/registrations?state=verified"):
            assert "/registrations/1/return" not in (page := client.get(url).text)
            assert "/registrations/1/withdraw" not in page
        found = load_exam(office, exam.id)
        assert (found.registration.state, len(found.sheets), found.takes_marks) == (
            "verified",
            has_marks,
            True,
        )


def test_an_exam_is_withdrawn_until_it_starts(office, exam, client_of):
    with at(6):
        assert "is withdrawn" in client_of(office).submit("/registrations/1/withdraw").text


def test_an_exam_marked_early_outlasts_the_archiving_of_its_student_and_round(office, exam):
    with at(6):
        act_on_records(office, "students", "archive", [marked(office, exam).student.id])
        with pytest.raises(RefusedError, match="Close these exams first"):
            set_archived(office, exam.plan, True)
        with pytest.raises(RefusedError, match="cannot be cancelled"), transaction():
            cancel_exams(exam.plan, [exam])
        assert close_exam(office, exam.id, "passed").mean == 80


def test_the_marks_of_an_exam_that_an_earlier_release_cancelled_can_be_read(office, exam, client_of):
    marked(office, exam, 77)
    with transaction():
        registration, published = read_thesis_progress(exam.thesis).registration, find_published(exam.plan)
        registration.state, registration.defense, exam.archived = "withdrawn", None, True
        drop_exams(successor := copy_version(published), [exam])
        mark_published(successor, published)
    client = client_of(office)
    assert f'href="/exams/{exam.id}"' in client.get("/theses/1").text
    assert "<strong>77</strong>" in client.get(f"/exams/{exam.id}").text
    with pytest.raises(RefusedError, match="no longer on the schedule"):
        close_exam(office, exam.id, "passed")


def test_marks_outlast_the_archiving_of_an_imported_round(office):
    exam = imported_exam(office)
    with at(12, exam.plan.first_day):
        set_archived(office, marked(office, exam).plan, True)
        assert load_exam(office, exam.id).grade.mean == 80


def test_nobody_has_failed_to_appear_before_the_start(office, exam):
    with at(7), pytest.raises(RefusedError, match="starts at 08:00"):
        close_exam(office, exam.id, "did_not_appear")
    with at(8):
        assert close_exam(office, exam.id, "did_not_appear").mean is None


def test_a_student_with_marks_appeared_unless_those_were_a_mistake(office, exam, people, client_of):
    with at(9):
        marked(office, exam, only=["D4"])
        with pytest.raises(RefusedError, match="D4 gave marks"):
            close_exam(office, exam.id, "did_not_appear")
        member, client, url = people["D4"].lecturer_id, client_of(office), f"/exams/{exam.id}/remove-marks"
        with pytest.raises(NotAllowedError):
            remove_marks(people["D3"], exam.id, member, "Wrong student")
        assert "Say why" in client.submit(url, member=member).text
        assert "Choose a lecturer" in client.submit(url, reason="Wrong student").text
        for _ in range(2):
            client.submit(url, member=member, reason="Wrong student")
        assert told(people["D4"])[1:] == ["office removed your marks for S1: Wrong student"]
        close_exam(office, exam.id, "did_not_appear")
        assert (factories.count(Result), factories.count(MarkSheet)) == (1, 0)


@pytest.mark.parametrize("leaving", ["D1", "D3", "D4"])
def test_whoever_stood_in_marks_and_is_on_the_minutes(office, exam, people, client_of, leaving):
    arriving = coded(Lecturer, "D9", name="Wulan")
    fields = {"leaving": people[leaving].lecturer_id, "arriving": arriving.id}
    with at(9):
        client, expected = client_of(office), panel(office, exam)
        for _ in range(2):
            assert "The panel is corrected" in client.submit(f"/exams/{exam.id}/substitute", **fields).text
        expected["D9"] = expected.pop(leaving)
        assert (panel(office, exam), find_published(exam.plan).number) == (expected, 2)
        for person in (arriving, people[leaving], people["S1"], people["D2"]):
            assert told(person) == [f"Wulan sat in place of {leaving} at the exam of S1."]
        assert (count_todo(arriving), count_todo(people[leaving].lecturer)) == (1, 0)
        closed(office, exam)
        set_letterhead(office, "UNIVERSITAS CONTOH", "Jalan Contoh 1", "Ambon")
        set_signer(office, None, Official("Ratna", "", "Dekan"))
        set_numbering(office, "{nomor}/{jenis}", "001", yearly=False)
        client.submit(f"/exams/{exam.id}/papers", kind="minutes")
        minutes = text_of(client.get(f"/exams/{exam.id}/papers.pdf?kind=minutes").data)
        assert "Wulan" in minutes


@pytest.mark.parametrize(
    ("hour", "leaving", "arriving", "reason"),
    [
        (9, "D1", "D9", "given no marks"),
        (9, "D4", "D3", "not on the panel"),
        (6, "D4", "D9", "has not begun"),
    ],
)
def test_a_substitute_takes_only_an_unmarked_seat_of_a_held_exam(
    office, exam, hour, leaving, arriving, reason
):
    with at(hour):
        marked(office, exam, only=["D1"] * (hour > 8))
        with pytest.raises(RefusedError, match=reason):
            seat_substitute(office, exam.id, coded(Lecturer, leaving).id, coded(Lecturer, arriving).id)


def test_a_substitute_who_had_a_class_is_asked_about_and_stops_no_later_version(office, client_of):
    classes = "class,course,credits,lecturers,groups\nK1,Algebra,1,D9,1A"
    factories.published(office, factories.semester(office, classes=classes), first=True)
    exam = imported_exam(office)
    fields = {"leaving": coded(Lecturer, "D2").id, "arriving": coded(Lecturer, "D9").id, "agreed": ""}
    with at(9, exam.plan.first_day):
        client, draft = client_of(office), factories.draft(exam.plan, first=True)
        page = client.submit(f"/exams/{exam.id}/substitute", **fields)
        assert ("D9: booked twice" in asked(page), "D9" in panel(office, exam)) == (True, False)
        agree(client, page)
        assert ("D9" in panel(office, exam), find_round_obstacles(draft)) == (True, [])


def test_lecturers_hear_of_what_the_office_does_for_them(office, exam, people):
    closed(office, exam, "minor_revision")
    revision, chair = hand_in_revision(office, exam.id, PDF), people["D3"]
    answer_revision(office, revision.id, chair.lecturer_id, accepted=False, note="More")
    answer_revision(office, revision.id, chair.lecturer_id, accepted=True)
    assert [each for each in told(chair) if each.startswith("office")] == [
        "office entered your marks for S1.",
        "office closed the exam of S1 for you.",
        "office returned the revision of S1 for you.",
        "office signed off the revision of S1 for you.",
    ]
    assert "office handed in your revision." in told(people["S1"])


def test_nobody_is_told_of_their_own_act(office, exam, people):
    chair = people["D3"]
    close_exam(chair, marked(office, exam, notes="More").id, "minor_revision")
    answer_revision(chair, hand_in_revision(people["S1"], exam.id, PDF).id, chair.lecturer_id, accepted=True)
    assert [
        each for each in told(chair) + told(people["S1"]) if " closed " in each or "D3 signed off the" in each
    ] == []


@pytest.mark.parametrize("what", ["thesis", "student"])
def test_an_archived_thesis_waits_on_nobody(office, what):
    outsider = coded(Lecturer, "D4", outside=True)
    exam = held_exam(supervised_thesis())
    closed(office, exam, "minor_revision")
    hand_in_revision(office, exam.id, PDF)
    for archived in (True, False):
        if what == "thesis":
            set_thesis_archived(office, exam.thesis_id, archived)
        else:
            act_on_records(office, "students", "archive" if archived else "restore", [exam.student.id])
        waiting = count_todo(outsider), len(read_todo(outsider).revisions), len(list_errands(office, today()))
        assert waiting == ((0, 0, 0) if archived else (1, 1, 1))


def test_the_revision_of_an_archived_thesis_rests(office, exam):
    closed(office, exam, "minor_revision")
    set_thesis_archived(office, exam.thesis_id, True)
    with pytest.raises(RefusedError, match="Restore it first"):
        hand_in_revision(office, exam.id, PDF)


def test_nobody_owes_marks_for_an_archived_thesis(office):
    exam = imported_exam(office)
    with at(12, exam.plan.first_day + timedelta(30)):
        assert count_todo(coded(Lecturer, "D2")) == 1
        set_thesis_archived(office, exam.thesis_id, True)
        assert (count_todo(coded(Lecturer, "D2")), list_late_marks(office, today(), 1, 5).total) == (0, 0)


def test_archiving_a_thesis_asks_before_it_cancels_an_imported_exam(office, client_of):
    exam, client = imported_exam(office), client_of(office)
    page = client.submit("/theses/1/archive", agreed="")
    db.session.refresh(exam)
    assert ("S1 is taken out" in asked(page), exam.archived) == (True, False)
    agree(client, page)
    assert (exam.thesis.archived, find_published(exam.plan).placements) == (True, [])
    for action in ("archive", "restore"):
        act_on_records(office, "students", action, [exam.student.id])
    assert exam.archived
    assert "is published again" in client.submit("/theses/1/restore").text


@pytest.mark.parametrize("member", ["D1", "D3", "D4"])
def test_a_substitute_recorded_by_mistake_gives_the_seat_back_as_it_was(office, exam, member):
    def seats():
        return {(each.lecturer.code, each.role, each.chairs) for each in load_exam(office, exam.id).panel}

    with transaction():
        name_lecturers(exam, {"supervisor": exam.thesis.supervisors})
    with at(9):
        before, pair = seats(), [coded(Lecturer, code).id for code in (member, "D9")]
        seat_substitute(office, exam.id, *pair)
        seat_substitute(office, exam.id, *reversed(pair))
        assert seats() == before


def test_a_held_exam_offers_no_return(office, exam, client_of):
    with at(9):
        page = client_of(office).get("/registrations/1/return").text
    assert "Return to the student" not in page and f'href="/exams/{exam.id}"' in page
