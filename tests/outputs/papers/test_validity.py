"""Whether a letter still holds, and who may have it."""

import pytest
from sqlalchemy import select

from portal.models.availability import Pin
from portal.models.database import db
from portal.models.faculty import Lecturer, Programme
from portal.services.outputs.papers.letters import issue_letters
from tests import factories
from tests.exams.marks_factories import held_exam, marked
from tests.exams.thesis_factories import coded, supervised_thesis
from tests.outputs.papers.conftest import letters
from tests.pdfs import text_of


def verdict(stranger, letter):
    page = stranger.get(f"/verify/{letter.token}").text
    assert letter.number in page and "Sari" not in page
    return "This letter is valid" in page


def test_a_letter_ends_when_its_exams_move_is_published_and_then_names_its_successor(
    office, plan, client, client_of
):
    (moved, kept), stranger = issue_letters(office, plan.id, kind="invitation"), client_of(None)
    db.session.scalars(select(Pin).filter_by(activity_id=moved.defense_id)).one().day = "2091-01-10"
    db.session.commit()
    factories.draft(plan, first=True)
    assert verdict(stranger, moved)

    factories.published(office, plan, first=True)
    assert (verdict(stranger, moved), verdict(stranger, kept)) == (False, True)

    (new,) = issue_letters(office, plan.id, kind="invitation")
    assert "superseded by letter 003/UND" in stranger.get(f"/verify/{moved.token}").text
    old_text, new_text = (text_of(client.get(f"/letters/{each.id}.pdf").data) for each in (moved, new))
    assert "8 Januari 2091" in old_text and "TIDAK BERLAKU" in old_text
    assert "10 Januari 2091" in new_text and "TIDAK BERLAKU" not in new_text
    assert stranger.get("/verify/unknown").status_code == 404


def test_a_new_degree_or_signer_voids_nothing_and_changes_no_reprint(office, plan, client, client_of):
    letter = issue_letters(office, plan.id, kind="assignment")[0]
    before = text_of(client.get(f"/letters/{letter.id}.pdf").data)
    factories.by_code(Lecturer, "D2").name = "Dr. Budi"
    db.session.commit()
    client.submit("/letters/signers/faculty", name="Wati", position="Dekan")

    assert verdict(client_of(None), letter)
    assert text_of(client.get(f"/letters/{letter.id}.pdf").data) == before

    client.submit(f"/schedules/{plan.id}/papers", restyle="1")
    assert [each.signed_by for each in letters() if not each.superseded_at] == ["Wati (Dekan)"] * 2


@pytest.mark.sqlite_only
def test_a_form_printed_blank_outlasts_the_marks_but_one_that_shows_them_does_not(
    office, stationery, client_of
):
    exam = held_exam(supervised_thesis())
    (blank,) = issue_letters(office, defense_id=exam.id, kind="minutes")
    marked(office, exam, 80)
    assert verdict(client_of(None), blank)
    (filled,) = issue_letters(office, defense_id=exam.id, kind="minutes")
    marked(office, exam, 70, only=["D3"])
    assert not verdict(client_of(None), filled)


@pytest.mark.sqlite_only
def test_the_student_has_the_invitation_the_panel_its_assignment_too_and_others_nothing(
    office, plan, client_of
):
    exam_id = issue_letters(office, plan.id)[1].defense_id
    own = [each for each in letters() if each.defense_id in (exam_id, None)]

    def kinds_for(user):
        client = client_of(user)
        return [each.kind for each in own if client.get(f"/letters/{each.id}.pdf").status_code == 200]

    assert kinds_for(factories.user("sari", student="007")) == ["invitation"]
    assert kinds_for(factories.user("budi", lecturer="D2")) == ["invitation", "assignment"]
    assert kinds_for(factories.user("tono", student="008")) == []
    assert kinds_for(factories.user("citra", lecturer="D3")) == []
    assert kinds_for(factories.user("k", "coordinator", programme=coded(Programme, "P9"))) == []
