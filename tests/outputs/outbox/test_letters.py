"""What is mailed, to whom, and in which words."""

from datetime import datetime, time, timedelta

from portal.messages import say
from portal.models.database import db
from portal.models.faculty import Lecturer
from portal.services.accounts.roles import set_accounts_closed
from portal.services.common.faculty import current_faculty, today
from portal.services.common.notices import notify
from portal.services.outputs.outbox import remind_of_exams
from tests import factories
from tests.exams.marks_factories import held_exam
from tests.exams.thesis_factories import coded, supervised_thesis
from tests.outputs.outbox.mailbox import addresses, notices, states, tell


def test_one_persons_notices_are_one_letter_in_their_language(inbox):
    tell("D1", name="Dr. Eka, M.T.")
    eka = factories.user("eka", "office", lecturer="D1")
    eka.language = "id"
    notify(eka, say("Saved."))
    tell("D2")
    first, second = inbox.collect()
    assert (first["To"], first["Subject"]) == ("d1@example.org", "Sidang: 2 pemberitahuan untuk Anda")
    assert first.get_content().startswith("Yth. Dr. Eka, M.T.,\n\n“January”")
    assert "you are in it.\nhttp://sidang.invalid/agenda" in second.get_content()
    assert (inbox.collect(), states()) == ([], ["sent"] * 3)


def test_users_text_makes_no_header_and_no_markup(inbox):
    odd = "x\r\nBcc: other@example.org\r\n.\r\n<b>=?utf-8?q?=0ABcc:_y?= {plan}"
    current_faculty().name = odd
    tell("D1", odd, name=odd)
    tell("D2", email="d2@example.org\nBcc: other@example.org")
    [letter] = inbox.collect()
    assert "Bcc" not in str(letter.items()) and letter.get_content_type() == "text/plain"
    assert letter.get_content().count(odd.replace("\r", "")) == 3
    assert states() == ["sent", "no_address"]


def test_an_outside_examiner_gets_the_details_and_no_link(inbox):
    coded(Lecturer, "X1", outside=True, email="x1@example.org")
    held_exam(supervised_thesis(), examiners=("X1",), days_ago=-5)
    tell("X1")
    text = inbox.collect()[0].get_content()
    assert "08:00–09:30 WIB\nTitle: Thesis of S1\nSupervisor: D1\nSupervisor: D2\nChair: X1" in text
    assert "http" not in text


def test_a_closed_account_gets_no_mail(office, inbox):
    set_accounts_closed(
        office, "lecturers", [factories.user("eka", lecturer=tell("D1").code).lecturer_id], True
    )
    assert (inbox.collect(), states()) == ([], ["skipped"])


def test_a_demo_never_mails(inbox):
    current_faculty().is_demo = True
    tell("D1")
    assert inbox.collect() == []


def test_the_student_and_the_panel_are_reminded_once_on_the_eve(inbox, client_of):
    thesis = supervised_thesis(supervisors=("D1",))
    thesis.student.email = "s1@example.org"
    coded(Lecturer, "D3", email="d3@example.org")
    held_exam(thesis, examiners=("D3",), days_ago=-1)
    held_exam(supervised_thesis("S2"), days_ago=-2)
    held_exam(supervised_thesis("S3"), days_ago=-1, state="draft")
    assert addresses(inbox.collect()) == ["d3@example.org", "s1@example.org"]
    assert (inbox.collect(), len(notices())) == ([], 3)
    assert inbox[1]["Subject"] == "Sidang: reminder of an exam"
    assert (
        "08:00–09:30 WIB. Your part: Chair."
        in client_of(factories.user("x", lecturer="D3")).get("/notices").text
    )


def test_a_reminder_missed_on_the_eve_comes_until_the_exam_begins(app):
    held_exam(supervised_thesis(), days_ago=-5)
    start = datetime.combine(today() + timedelta(days=5), time(8))
    for moment, count in ((start, 0), (start - timedelta(hours=1), 5), (start - timedelta(minutes=5), 5)):
        remind_of_exams(moment)
        db.session.commit()
        assert len(notices()) == count
