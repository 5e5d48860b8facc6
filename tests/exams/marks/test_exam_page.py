from io import BytesIO

import pytest

from portal.models.faculty import Lecturer, Programme
from portal.models.marks import MarkSheet
from portal.models.revisions import SignOff
from portal.services.common.errors import RefusedError
from portal.services.exams.marks import list_criteria, load_exam
from portal.services.exams.results import close_exam, hand_in_revision
from portal.services.records.settings import change_settings
from tests import factories
from tests.exams.marks_factories import closed, held_exam, marked
from tests.exams.thesis_factories import PDF, coded, supervised_thesis


def addresses(exam, member, revision_id=1):
    """The pages to get, and those to post to."""
    base, revision = f"/exams/{exam.id}", f"/revisions/{revision_id}"
    changes = [f"{base}/{path}" for path in (f"members/{member.id}", "close", "reopen", "revisions")]
    changes += [f"{revision}/members/{member.id}/{action}" for action in ("sign", "return")]
    return [base, f"{base}/members/{member.id}", revision], changes


@pytest.mark.parametrize("who", ["student", "lecturer", "coordinator"])
@pytest.mark.sqlite_only
def test_nobody_else_reaches_marks_notes_or_a_revision(office, exam, client_of, who):
    closed(office, exam, "minor_revision")
    hand_in_revision(office, exam.id, PDF)
    held_exam(supervised_thesis("S2", ("D9",), "P2"), examiners=("D8",))
    ways = {"student": {"student": "S2"}, "lecturer": {"lecturer": "D8"}}
    if who == "coordinator":
        client = client_of(factories.user("other", who, programme=coded(Programme, "P2")))
    else:
        client = client_of(factories.user("other", **ways[who]))
    pages, changes = addresses(exam, coded(Lecturer, "D3"))
    statuses = [client.get(url).status_code for url in pages]
    statuses += [client.submit(url).status_code for url in changes]
    assert set(statuses) == {404}


@pytest.mark.sqlite_only
def test_a_draft_has_no_exam_page(office, client_of):
    exam = held_exam(supervised_thesis(), state="draft")
    client = client_of(factories.user("d3", lecturer="D3"))
    pages, changes = addresses(exam, coded(Lecturer, "D3"))
    assert {client.get(url).status_code for url in pages} == {404}
    assert {client.submit(url).status_code for url in changes} == {404}


@pytest.mark.sqlite_only
def test_a_member_cannot_act_for_another(office, exam, people, client_of):
    client, other = client_of(people["D4"]), people["D3"].lecturer_id
    assert client.get(f"/exams/{exam.id}/members/{other}").status_code == 404
    closed(office, exam, "minor_revision")
    revision = hand_in_revision(office, exam.id, PDF)
    assert client.submit(f"/revisions/{revision.id}/members/{other}/sign").status_code == 404
    assert client.get(f"/revisions/{revision.id}").data == PDF.content


@pytest.mark.sqlite_only
def test_a_member_sees_the_others_marks_only_after_giving_their_own(office, exam, people, client_of):
    marked(office, exam, 73.25, "Cite more.", only=("D1",))
    chair = client_of(people["D3"])
    page = chair.get(f"/exams/{exam.id}").text
    assert ("Has marked" in page, "73.25" in page, "Cite more." in page) == (True, False, False)
    marked(office, exam, 90, only=("D3",))
    assert "81.63 · A" in chair.get(f"/exams/{exam.id}").text


@pytest.mark.sqlite_only
def test_the_student_sees_notes_once_closed_and_never_marks(office, exam, people, client_of):
    student = client_of(people["S1"])
    marked(office, exam, 73.25, "Redraw figure 2.")
    assert "Redraw" not in student.get(f"/exams/{exam.id}").text
    closed(office, exam, "minor_revision", 73.25)
    page = student.get(f"/exams/{exam.id}").text
    assert ("Redraw" in page, "Grade B" in page, "73.25" in page) == (True, True, False)


def test_a_wrong_mark_keeps_what_was_typed_and_saving_twice_makes_one_sheet(office, exam, people, client_of):
    fields = [measure.field for measure in list_criteria(load_exam(office, exam.id))]
    client, url = client_of(people["D4"]), f"/exams/{exam.id}/members/{people['D4'].lecturer_id}"
    for wrong in ("101", "", "NaN", "1e1", "-1", "80,123"):
        page = client.submit(
            url, notes="<b>Typos</b>", **dict(zip(fields, ("82,5", "70", wrong), strict=True))
        )
        assert (page.status_code, page.text.count('aria-invalid="true"')) == (422, 1)
        assert 'value="82,5"' in page.text and "&lt;b&gt;Typos" in page.text
    for _ in range(2):
        assert "82.5" in client.submit(url, **dict.fromkeys(fields, "82,5")).text
    assert factories.count(MarkSheet) == 1


def test_a_refused_closing_keeps_what_was_chosen(office, exam, people, client_of):
    marked(office, exam, only=("D3",))
    page = client_of(people["D3"]).submit(f"/exams/{exam.id}/close", verdict="passed", note="Well done")
    assert page.status_code == 422
    assert ("Wait for the marks" in page.text, "Well done" in page.text) == (True, True)
    assert page.text.count("checked") == 1


@pytest.mark.sqlite_only
def test_a_revision_goes_up_and_is_answered_through_the_pages(office, exam, people, client_of):
    closed(office, exam, "minor_revision")
    student, url = client_of(people["S1"]), f"/exams/{exam.id}/revisions"
    page = student.submit(url, file=(BytesIO(b"text"), "notes.txt"), note="Chapter 3")
    assert (page.status_code, "Chapter 3" in page.text) == (422, True)
    assert "Yet to sign" in student.submit(url, file=(BytesIO(PDF.content), "new.pdf")).text
    member, url = client_of(people["D1"]), f"/revisions/1/members/{people['D1'].lecturer_id}/return"
    assert (member.submit(url).status_code, factories.count(SignOff)) == (422, 0)
    member.submit(url, note="Still blurred")
    assert "Still blurred" in student.get(f"/exams/{exam.id}").text


@pytest.mark.sqlite_only
def test_marks_typed_while_the_exam_was_closed_come_back(office, exam, people, client_of):
    fields = [measure.field for measure in list_criteria(load_exam(office, exam.id))]
    late = people["D4"]
    close_exam(office, marked(office, exam, only=("D1", "D2", "D3")).id, "passed", [late.lecturer_id])
    url = f"/exams/{exam.id}/members/{late.lecturer_id}"
    page = client_of(late).submit(url, notes="Long notes", **dict.fromkeys(fields, "82,5")).text
    assert ("is not saved" in page, "Long notes" in page, page.count('value="82,5"')) == (True, True, 3)


def test_a_fail_gets_the_facultys_own_letter(office, exam, client_of):
    with pytest.raises(RefusedError, match="among those that pass"):
        change_settings(office, {"failing_letter": "c"})
    change_settings(office, {"failing_letter": "tl"})
    assert closed(office, exam, "failed", 40).letter == "TL"
    assert "40 · TL" in client_of(office).get(f"/exams/{exam.id}").text
