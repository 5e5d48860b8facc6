"""An email says what is true when it leaves, and brings the letters to whoever cannot fetch them."""

from dataclasses import replace
from datetime import UTC, date, datetime

import pytest
import time_machine

from portal.models.database import db
from portal.models.faculty import Lecturer, Room, Student
from portal.services.outputs.dashboard import remind_of_concerns
from portal.services.outputs.papers.letters import issue_letters
from portal.services.teaching.surveys import close_survey, open_survey, remind_lecturers
from tests import factories
from tests.bookings.absences import cases
from tests.exams.marks_factories import held_exam, marked
from tests.exams.thesis_factories import bare_round, coded, registration, supervised_thesis
from tests.outputs.outbox.mailbox import addresses, let_pass
from tests.outputs.papers.conftest import stationery  # noqa: F401
from tests.pdfs import text_of

LONG_AGO = datetime(2020, 1, 1)


@pytest.fixture
def exams(office):
    """On the eve of the exam. Its chair, D2, is from outside."""
    with time_machine.travel(datetime(2091, 1, 7, 3, tzinfo=UTC)):
        plan = cases.put_out(office, factories.exam_round(office, **cases.ROUND), cases.EXAM)
        chair = factories.by_code(Lecturer, "D2")
        chair.email, chair.outside = "d2@example.org", True
        cases.told()
        yield plan


def during_an_outage(inbox, change):
    """Returns the emails that leave once it is over."""
    inbox.stop()
    inbox.collect()
    change()
    db.session.commit()
    let_pass(minutes=5)
    inbox.start()
    return inbox.collect()


def texts(emails):
    return "".join(each.get_body().get_content() for each in emails)


@pytest.mark.parametrize(
    ("change", "reminder"),
    [
        ({"start": 600, "end": 690}, "8 January 2091, 10:00"),
        ({"day": "2091-01-09"}, None),
        ({"examiners": ("D4", "D3")}, None),
    ],
)
def test_a_held_up_reminder_follows_the_exam(office, exams, inbox, change, reminder):
    emails = during_an_outage(inbox, lambda: cases.put_out(office, exams, replace(cases.EXAM, **change)))
    lines = [line for line in texts(emails).splitlines() if line.startswith("Reminder")]
    assert addresses(emails) == ["d2@example.org"]
    assert [reminder in line for line in lines] == ([True] if reminder else [])


def test_a_reminder_does_not_leave_after_the_exam_has_begun(exams, inbox):
    inbox.stop()
    inbox.collect()
    inbox.start()
    with time_machine.travel(datetime(2091, 1, 8, 2, tzinfo=UTC)):
        assert inbox.collect() == []


@pytest.mark.usefixtures("stationery")
def test_whoever_cannot_sign_in_gets_the_letters_attached(office, exams, inbox):
    factories.user("d3", lecturer="D3").lecturer.email = "d3@example.org"
    db.session.commit()
    issue_letters(office, exams.id)
    emails = {each["To"]: each for each in inbox.collect()}
    invitation, assignment = emails["d2@example.org"].iter_attachments()
    assert (invitation.get_filename(), assignment.get_filename()) == (
        "Undangan 002-UND.pdf",
        "Surat tugas 003-ST.pdf",
    )
    assert (
        "8 Januari 2091" in (text := text_of(invitation.get_content())) and "sidang.invalid/verify/" in text
    )
    assert list(emails["d3@example.org"].iter_attachments()) == []


@pytest.mark.usefixtures("stationery")
def test_an_invitation_that_became_void_meanwhile_is_not_announced(office, exams, inbox):
    issue_letters(office, exams.id)
    (email,) = during_an_outage(inbox, lambda: setattr(factories.by_code(Room, "R1"), "name", "Aula"))
    assert "invitation" not in texts([email]) and "Aula" in texts([email])
    assert list(email.iter_attachments()) == []


def test_only_who_still_owes_marks_is_mailed_that_they_are_late(office, inbox):
    for code in ("D3", "D4"):
        coded(Lecturer, code, email=f"{code.lower()}@example.org")
    exam = held_exam(supervised_thesis(), days_ago=5)
    assert remind_of_concerns(office, "marks") == 2
    emails = during_an_outage(inbox, lambda: marked(office, exam, only=["D3"]))
    assert addresses(each for each in emails if "are late" in texts([each])) == ["d4@example.org"]


@pytest.mark.parametrize("closes", [False, True])
def test_wishes_are_asked_for_only_while_they_can_be_given(office, inbox, closes):
    coded(Lecturer, "D1", email="d1@example.org")
    plan = factories.semester(office)
    open_survey(office, plan, date(2091, 1, 2))
    assert remind_lecturers(office, plan) == 1
    emails = during_an_outage(inbox, lambda: closes and close_survey(office, plan))
    assert ("still needs your wishes" in texts(emails)) != closes


@pytest.mark.parametrize("moves", [False, True])
def test_a_thesis_is_said_to_stand_still_only_while_it_does(office, inbox, moves):
    coded(Student, "S1", email="s1@example.org")
    thesis, _ = (supervised_thesis(code, created_at=LONG_AGO) for code in ("S1", "S2"))
    assert remind_of_concerns(office, "stalled") == 1
    emails = during_an_outage(inbox, lambda: moves and registration(thesis, bare_round()))
    assert ("has stood still" in texts(emails)) != moves


@pytest.mark.parametrize("leaves", [False, True])
def test_the_study_limit_is_mailed_only_to_who_is_still_near_it(office, inbox, leaves):
    student = coded(Student, "S1", email="s1@example.org", cohort="2001")
    db.session.commit()
    assert remind_of_concerns(office, "limit") == 1
    emails = during_an_outage(inbox, lambda: setattr(student, "archived", leaves))
    assert ("of at most" in texts(emails)) != leaves


def test_only_who_has_not_answered_a_registration_is_asked_to(office, inbox, client_of):
    answering, _ = (coded(Lecturer, code, email=f"{code.lower()}@example.org") for code in ("D1", "D2"))
    waiting = registration(supervised_thesis(created_at=LONG_AGO), bare_round(), "with_supervisors")
    waiting.created_at = LONG_AGO
    db.session.commit()
    assert remind_of_concerns(office, "stalled") == 2
    address = f"/registrations/{waiting.id}/approve/{answering.id}"
    emails = during_an_outage(inbox, lambda: client_of(office).submit(address))
    assert addresses(each for each in emails if "Please answer" in texts([each])) == ["d2@example.org"]
