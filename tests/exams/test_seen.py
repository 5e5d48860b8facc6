"""Nobody approves, returns, marks over or closes what their page did not show."""

from datetime import timedelta
from decimal import Decimal

import pytest
from sqlalchemy import select

from portal.models.base import utc_now
from portal.models.database import db
from portal.models.registrations import Registration
from portal.models.supervision_logs import SupervisionLog
from portal.models.versions import Version
from portal.services.common.faculty import today
from portal.services.common.files import Upload
from portal.services.exams import logs, registrations
from portal.services.exams.logs import SupervisionMeeting
from portal.services.exams.marks import find_result, give_marks, list_criteria, load_exam
from portal.services.exams.requirements import keep_documents
from portal.services.exams.results import close_exam, reopen_exam
from portal.services.exams.titles import assign_supervisors, return_title, submit_title
from tests import factories
from tests.common.tabs import Tab
from tests.exams.marks_factories import held_exam, marked
from tests.exams.thesis_factories import PDF, bare_round, registration, supervised_thesis

CHANGED = "has changed"


@pytest.fixture
def thesis(app):
    return supervised_thesis(supervisors=["D1"])


@pytest.fixture
def student(thesis):
    return factories.user("s1", student="S1")


@pytest.fixture
def supervisor(thesis):
    return factories.user("d1", lecturer="D1")


def write_log(student, summary, days_ago=0, log_id=None):
    logs.log_meeting(student, 1, SupervisionMeeting(1, today() - timedelta(days=days_ago), summary), log_id)


def state_of(log_id):
    return db.session.get(SupervisionLog, log_id).state


@pytest.mark.parametrize(("url", "button"), [("/theses/1", "/approve"), ("/todo", "/todo/logs")])
def test_a_meeting_that_was_rewritten_is_not_approved(student, supervisor, client_of, url, button):
    write_log(student, "Method")
    older = Tab(client_of(supervisor), url)
    write_log(student, "The thesis is perfect", log_id=1)
    answer = older.send(button)
    assert CHANGED in answer.text and "The thesis is perfect" in answer.text
    assert state_of(1) == "waiting"
    assert not any(CHANGED in answer.send(button).text for _ in range(2))
    assert state_of(1) == "approved"


def test_approve_all_passes_over_what_was_removed_or_changed(student, supervisor, client_of):
    for days_ago in range(3):
        write_log(student, "Method", days_ago)
    older = Tab(client_of(supervisor), "/todo")
    logs.remove_log(student, 1)
    write_log(student, "Other", 1, log_id=2)
    answer = older.send("/todo/logs")
    assert answer.status == 200
    assert all(each in answer.text for each in ("was removed meanwhile", CHANGED, "1 meeting is approved"))
    assert [state_of(2), state_of(3)] == ["waiting", "approved"]


def test_an_approved_meeting_can_be_returned_but_not_from_before_it_was(
    office, student, supervisor, client_of
):
    write_log(student, "Method")
    older = Tab(client_of(office), "/supervision/1/return")
    logs.approve_log(supervisor, 1)
    refused = older.send(note="Say more.")
    assert (refused.status, refused["note"], state_of(1)) == (422, "Say more.", "approved")
    assert "/supervision/1/return" in Tab(client_of(supervisor), "/theses/1").text
    assert "/supervision/1/return" not in Tab(client_of(student), "/theses/1").text
    refused.send("note")
    assert state_of(1) == "returned"


def test_a_meeting_that_was_rewritten_is_not_removed(office, student, client_of):
    write_log(student, "Method")
    older = Tab(client_of(office), "/supervision/1")
    write_log(student, "Much more", log_id=1)
    assert (older.send("/remove").status, state_of(1)) == (409, "waiting")


@pytest.mark.parametrize(
    ("url", "typed"),
    [("/theses/1/supervisors", {"supervisor_1": "1"}), ("/theses/1/return", {"note": "Narrow it."})],
)
def test_a_title_that_was_changed_is_read_before_it_is_answered(
    office, thesis, student, client_of, url, typed
):
    thesis.supervisions = []
    db.session.commit()
    older = Tab(client_of(office), url)
    submit_title(student, 1, "Something else", ["Algebra"])
    refused = older.send(**typed)
    assert CHANGED in refused.text and "Something else" in refused.text
    assert (thesis.supervisors, thesis.note) == ([], "")
    assert refused.send(*typed).status == 200
    assert thesis.supervisors or thesis.note


def test_assigning_the_wished_supervisor_does_not_replace_a_colleagues_choice(office, client_of):
    supervised_thesis("S9")
    thesis = supervised_thesis(supervisors=())
    submit_title(office, thesis.student_id, "Rings", ["Algebra"], [1])
    older = Tab(client_of(office), f"/theses/{thesis.id}/supervisors")
    assign_supervisors(office, thesis.id, [2])
    assert older.send("supervisor_1").status == 422
    assert [each.id for each in thesis.supervisors] == [2]


def test_a_title_is_not_sent_again_past_a_note_that_was_never_read(office, thesis, student, client_of):
    thesis.supervisions = []
    db.session.commit()
    older = Tab(client_of(student), "/theses/title/1")
    return_title(office, 1, "Narrow it.")
    refused = older.send(title="Wider")
    assert ("Narrow it." in refused.text, refused["title"], thesis.note) == (True, "Wider", "Narrow it.")


@pytest.fixture
def sent(thesis, student):
    made = registration(thesis, bare_round(), "returned")
    made.stage.needs_approval = True
    db.session.commit()
    replace_documents(student, made, PDF)
    return made


def replace_documents(student, sent, upload=None):
    upload = upload or Upload("draft.pdf", b"%PDF-other\n%%EOF\n")
    keep_documents(student, 1, sent.stage, {each.id: upload for each in sent.stage.documents})
    registrations.correct_registration(student, sent.id, sent.round_id)


def replace_title(student, sent):
    submit_title(student, 1, "Something else", ["Algebra"])


@pytest.mark.parametrize("change", [replace_documents, replace_title])
@pytest.mark.parametrize("url", ["/todo", "/theses/1", "/registrations/1"])
def test_a_registration_that_was_changed_is_not_approved(sent, student, supervisor, client_of, url, change):
    client = client_of(supervisor)
    older = Tab(client, url)
    change(student, sent)
    assert CHANGED in older.send("/approve").text
    assert sent.approvals == []
    newer = Tab(client, url)
    assert [newer.send("/approve").status for _ in range(2)] == [200, 200]
    assert sent.state == "with_office"


@pytest.mark.parametrize("url", ["/registrations", "/registrations/1"])
def test_a_document_that_was_replaced_is_not_verified(office, sent, student, client_of, url):
    registrations.approve_registration(office, sent.id, 1)
    older = Tab(client_of(office), url)
    replace_documents(student, sent)
    registrations.approve_registration(office, sent.id, 1)
    answer = older.send("/verify", ids=sent.id)
    assert (CHANGED in answer.text, sent.state) == (True, "with_office")
    answer.send("/verify", ids=sent.id)
    assert sent.state == "verified"


def test_one_tick_verifies_every_page_but_for_what_has_changed(office, client_of):
    coming = bare_round()
    for number in range(102):
        last = registration(supervised_thesis(f"S{number}"), coming)
    older = Tab(client_of(office), "/registrations")
    last.thesis.title = "Something else"
    db.session.commit()
    assert (
        "101 registrations are verified"
        in older.send("/verify", every=" ".join(map(str, range(1, 103)))).text
    )
    assert db.session.get(Registration, 102).state == "with_office"


@pytest.fixture
def exam(thesis):
    """D1 supervises, D3 chairs and D4 examines."""
    return held_exam(thesis)


def scores(user, exam, score):
    return {each.field: score for each in list_criteria(load_exam(user, exam.id))}


def mark(user, exam, score, notes=""):
    given = {each.criterion: Decimal(score) for each in list_criteria(load_exam(user, exam.id))}
    give_marks(user, exam.id, user.lecturer_id, given, notes)


def sheet_of(office, exam):
    sheet = load_exam(office, exam.id).sheets[1]
    return {each.score for each in sheet.marks}, sheet.notes


def test_the_offices_blank_form_neither_replaces_marks_nor_erases_notes(office, exam, supervisor, client_of):
    older = Tab(client_of(office), "/exams/1/members/1")
    mark(supervisor, exam, 85, "Redraw it.")
    refused = older.send(**scores(office, exam, "70"))
    assert "saved meanwhile is “85”, and yours is “70”" in refused.text
    assert sheet_of(office, exam) == ({85}, "Redraw it.")
    corrected = refused.send("notes")
    assert sheet_of(office, exam) == ({70}, "Redraw it.")
    Tab(corrected.client, "/exams/1/members/1").send(notes="")
    assert sheet_of(office, exam) == ({70}, "")


def test_blank_notes_from_a_form_that_showed_none_erase_only_ones_own(office, exam, supervisor, client_of):
    mark(supervisor, exam, 85, "Redraw it.")
    client_of(office).submit("/exams/1/members/1", notes="", **scores(office, exam, "70"))
    assert sheet_of(office, exam) == ({70}, "Redraw it.")
    client_of(supervisor).submit("/exams/1/members/1", notes="", **scores(office, exam, "70"))
    assert sheet_of(office, exam) == ({70}, "")


def test_a_member_in_the_office_learns_no_mark_through_a_conflict(office, exam, supervisor, client_of):
    client = client_of(factories.user("d3", "office", lecturer="D3"))
    own, before = Tab(client, "/exams/1"), Tab(client, "/exams/1/members/1")
    mark(supervisor, exam, "73.25", "Redraw it.")
    seen = Tab(client, "/exams/1")["seen"]
    fields = own.form("notes")[1] | scores(office, exam, "50")
    answer = Tab(client, response=client.post("/exams/1/members/1", data=fields))
    assert answer.status == 422 and "Give your own marks first." in answer.text
    for page in (before, answer, Tab(client, "/exams/1/members/1")):
        assert "73.25" not in page.text and "Redraw" not in page.text
    assert sheet_of(office, exam) == ({73.25}, "Redraw it.")
    mark(supervisor, exam, "74")
    assert Tab(client, "/exams/1")["seen"] == seen


def test_an_exam_is_not_closed_on_marks_that_its_chair_never_saw(office, exam, supervisor, client_of):
    marked(office, exam, 80)
    older = Tab(client_of(factories.user("d3", lecturer="D3")), "/exams/1")
    mark(supervisor, exam, 60)
    refused = older.send(verdict="passed", note="Well done.")
    assert CHANGED in refused.text and find_result(exam) is None
    assert [refused.send("verdict").status for _ in range(2)] == [200, 200]
    assert find_result(exam).note == "Well done."


@pytest.mark.parametrize("typed", [{"note": "Mine."}, {"absent": []}, {"verdict": "did_not_appear"}])
@pytest.mark.parametrize("lacking", [{}, {"seen": []}])
def test_a_second_close_that_differs_is_refused_and_kept(office, exam, client_of, typed, lacking):
    marked(office, exam, 40, only=["D1", "D3"])
    absent = load_exam(office, exam.id).unmarked[0].id
    older, same = (
        Tab(client_of(office), "/exams/1"),
        {"verdict": "failed", "note": "First.", "absent": absent},
    )
    close_exam(office, exam.id, "failed", [absent], "First.")
    refused = older.send(**same | typed | lacking)
    assert refused.status == 422 and "This exam is closed." in refused.text
    assert refused["note"] == (same | typed)["note"]
    assert refused["absent"] == (str(absent) if (same | typed | lacking)["absent"] else "")
    assert refused.text.index("What you typed is not saved") < refused.text.index("First.")
    assert older.send(**same | lacking).status == 200
    assert find_result(exam).note == "First."


def test_a_result_that_was_corrected_meanwhile_is_not_reopened(office, exam, client_of):
    close_exam(office, marked(office, exam).id, "failed")
    older = Tab(client_of(office), "/exams/1")
    reopen_exam(office, exam.id, "Wrong outcome")
    close_exam(office, exam.id, "passed")
    refused = older.send(reason="It was a pass.")
    assert (refused.status, refused["reason"], find_result(exam).outcome) == (422, "It was a pass.", "passed")


def test_an_older_page_does_not_put_back_the_chair_that_it_showed(office, thesis, client_of):
    exam = held_exam(thesis, examiners=("D3", "D4", "D5"), days_ago=-30, state="draft")
    client, url = client_of(office), f"/schedules/{exam.plan_id}/exams/{exam.id}"
    older = Tab(client, url)
    assert [older.send(chair=3).status for _ in range(2)] == [200, 200]
    assert older.send("chair").status == 409
    assert Tab(client, url)["chair"] == "3"


@pytest.mark.parametrize(("url", "button"), [("/theses/1", "/withdraw"), ("/registrations/1/return", "note")])
def test_an_exam_that_was_published_meanwhile_is_not_cancelled_unseen(office, thesis, client_of, url, button):
    exam = held_exam(thesis, days_ago=-30, state="draft")
    older = Tab(client_of(office), url)
    version = db.session.scalars(select(Version).filter_by(plan_id=exam.plan_id)).one()
    version.state, version.number, version.published_at = "published", 1, utc_now()
    db.session.commit()
    assert CHANGED in older.send(button, note="A page is missing.").text
    assert db.session.get(Registration, 1).state == "verified"
