from dataclasses import replace

import pytest

from portal.engine.editing.draft import Change
from portal.models.database import db
from portal.models.faculty import Lecturer, Programme
from portal.services.bookings.absences import list_absences, load_attendance, report_absence
from portal.services.bookings.away import list_times_away, mark_away
from portal.services.common.errors import RefusedError
from portal.services.drafts.history import OutOfDateError
from portal.services.exams.substitutes import AbsenceOffers, move_exam, replace_examiner
from portal.services.plans.placements import version_to_engine
from portal.services.plans.versions import find_published
from portal.services.scheduling.board.editor import open_editor
from portal.services.scheduling.board.edits import undo_edit
from portal.services.scheduling.publishing import publish
from tests import factories
from tests.bookings.absences.cases import (
    EXAM,
    MONDAY,
    ROUND,
    address,
    duty_of,
    first_of,
    put_out,
    stored_draft,
    told,
)
from tests.drafts.running import generated
from tests.scheduling.board.cases import edit


def lecturer(code):
    return factories.by_code(Lecturer, code)


def reported(office, plan, code, **options):
    report_absence(office, key := duty_of(code, plan), "Dengue", **options)
    told()
    return key


def substitutes(office, key):
    return [each.lecturer.code for each in AbsenceOffers(load_attendance(office, key)).substitutes()]


@pytest.mark.sqlite_only
def test_substitutes_are_ranked_free_by_the_whole_diary_and_fit_to_chair(office, exams):
    lesson = "class,course,credits,lecturers,groups\nK1,Algebra,1,D6,1A"
    put_out(
        office,
        factories.semester(office, classes=lesson),
        replace(EXAM, id="K1", day="Mon", end=540, room="", examiners=()),
    )
    assert substitutes(office, reported(office, exams, "D3")) == ["D5", "D4"]  # D6 teaches then
    assert substitutes(office, reported(office, exams, "D2")) == ["D4"]


@pytest.mark.sqlite_only
def test_a_fixed_examiners_replacement_is_told_once_and_lasts(office, exams):
    key, draft = reported(office, exams, "D3"), stored_draft(exams, EXAM)
    for _ in range(2):
        replace_examiner(office, key, lecturer("D6").id)
    assert (find_published(exams).number, list_absences(office)) == (2, [])
    news = told()
    assert news.keys() == {"D1", "D2", "D3", "D6", "S1"} and "Dengue" not in str(news)
    assert version_to_engine(draft)[0].examiners == ("D2", "D6")
    publish(office, exams.whole, draft.id)
    assert told() == {}
    assert set(version_to_engine(factories.draft(exams, first=True))[0].examiners) == {"D2", "D6"}


@pytest.mark.sqlite_only
def test_an_offer_is_checked_again_when_it_is_accepted(office, exams):
    key = reported(office, exams, "D2")
    mark_away(office, lecturer("D4"), (MONDAY, MONDAY))
    with pytest.raises(RefusedError, match="no longer free"):
        replace_examiner(office, key, lecturer("D4").id)
    assert "chair" in str(AbsenceOffers(load_attendance(office, key)).why_no_substitute()[0])
    assert first_of(exams).chair.code == "D2"


def test_a_supervisor_gets_other_times_and_the_draft_follows(office, exams):
    key, draft = reported(office, exams, "D1", whole_day=True), stored_draft(exams, EXAM)
    offers = AbsenceOffers(load_attendance(office, key))
    assert (offers.substitutes(), [each.at.day for each in offers.other_times()]) == ([], ["2091-01-09"])
    with pytest.raises(RefusedError, match="no longer free"):
        move_exam(office, key, "2091-01-08", 600, "R1")
    for _ in range(2):
        move_exam(office, key, "2091-01-09", 480, "R1")
    assert (first_of(exams).day, draft.placements[0].day) == ("2091-01-09",) * 2
    assert (find_published(exams).number, told().keys()) == (2, {"D1", "D2", "D3", "S1"})


@pytest.mark.sqlite_only
def test_time_away_is_an_absence_and_a_dead_end_is_explained(office, exams, client_of):
    mark_away(office, lecturer("D1"), (MONDAY, MONDAY.replace(day=9)))
    client, url = client_of(office), address("/absences", duty_of("D1", exams))
    assert url in client.get("/office").text
    page = client.get(url).text
    assert "D1 is not available" in page and "Add a session" in page
    assert client.submit(f"{url}/decline", note=" ").status_code == 422
    told()
    for _ in range(2):
        client.submit(f"{url}/decline", note="Join online.")
    assert list_absences(office) == [] and told()["D1"].endswith("Join online.")
    kept = [(each.row.days, each.row.start, each.row.end) for each in list_times_away(lecturer("D1"))]
    assert kept == [(["2091-01-08"], 0, 480), (["2091-01-08"], 570, 1440), (["2091-01-09"], 0, 1440)]


def test_only_the_lecturer_and_the_office_reach_a_refusal(office, exams, client_of):
    own, url = client_of(factories.user("d3", lecturer="D3")), address("/absences", duty_of("D3", exams))
    assert own.submit(url, reason="").status_code == 422
    for _ in range(2):
        own.submit(url, reason="Dengue")
    assert (len(list_times_away(lecturer("D3"))), told().keys()) == (1, {"office"})
    others = [
        factories.user("d2", lecturer="D2"),
        factories.user("s1", student="S1"),
        factories.user("head", "coordinator", programme=Programme(code="P9")),
    ]
    for client in map(client_of, others):
        assert client.get(url).status_code == 404
        for action in ("", "/take-back", "/decline", "/replace", "/move"):
            assert client.submit(url + action, reason="x", note="x").status_code == 404
        for page in ("/", "/agenda", "/absences", f"/absences/{lecturer('D3').id}"):
            assert "Dengue" not in client.get(page, follow_redirects=True).text
    assert own.submit(f"{url}/replace", lecturer=lecturer("D5").id).status_code == 404
    assert "Dengue" in client_of(office).get("/office").text
    own.submit(f"{url}/take-back")
    db.session.expire_all()
    assert (list_absences(office), list_times_away(lecturer("D3"))) == ([], [])


@pytest.mark.sqlite_only
def test_a_repair_keeps_an_accepted_replacement(office, exams):
    replace_examiner(office, reported(office, exams, "D3"), lecturer("D6").id)
    draft = generated(office, exams, repair=True)
    assert (draft.moves, set(version_to_engine(draft)[0].examiners)) == (0, {"D2", "D6"})


def test_a_draft_with_another_panel_is_told_and_gets_the_replacement_by_a_repair(office, exams):
    key = reported(office, exams, "D2")
    draft = edit(office, exams, Change(EXAM, replace(EXAM, examiners=("D5", "D3"))))
    seen = draft.fingerprint
    replace_examiner(office, key, lecturer("D4").id)
    with pytest.raises(OutOfDateError) as refusal:
        undo_edit(open_editor(office, exams.whole, seen=seen))
    assert [str(each) for each in refusal.value.details] == ["office: settle an absence at the exam of S1."]
    with pytest.raises(RefusedError):
        publish(office, exams.whole, draft.id)
    publish(office, exams.whole, generated(office, exams, repair=True).id)
    assert {each.code for each in first_of(exams).lecturers_as("examiner")} == {"D3", "D4"}


def test_when_a_room_floods_a_repair_changes_only_the_room(office, client_of):
    late = replace(EXAM, start=600, end=690, examiners=("D3", "D6"))
    plan = put_out(office, factories.exam_round(office, **ROUND | {"rooms": "room\nR1\nR2"}), late)
    who = f"room-{first_of(plan).room_id}"
    client_of(office).submit(f"/schedules/{plan.id}/fixed-times", who=who, days=["2091-01-08"])
    assert version_to_engine(generated(office, plan, repair=True)) == (replace(late, room="R2"),)
