"""Clashes are flagged and never published, and nobody's edits are lost unseen."""

from dataclasses import replace
from datetime import date

import pytest

from portal.engine.problem import Placement
from portal.models.database import db
from portal.models.faculty import Lecturer, Programme
from portal.models.jobs import Job
from portal.models.plans import PlanPart
from portal.models.results import Result
from portal.services.bookings.away import mark_away
from portal.services.common.transaction import transaction
from portal.services.drafts.problems import read_problem
from portal.services.plans.placements import version_to_engine
from portal.services.plans.versions import find_draft, find_latest_version
from portal.services.scheduling.generating import request_draft
from portal.services.scheduling.publishing import publish
from tests import factories
from tests.scheduling.board.cases import (
    K1,
    K2,
    K3,
    MONDAY,
    TUESDAY,
    U1,
    U2,
    U3,
    key_of,
    offers_in,
    placed,
    stored,
)

ANYWAY = "Do it anyway, and mend the clash later"


@pytest.mark.parametrize(
    ("kind", "card", "cell", "clash"),
    [
        ("exams", U1, (MONDAY, 570, "R2"), "at once, on Monday, 8 January 2091 at 09:30"),
        ("classes", K3, ("Mon", 540, "R1"), "R1 has Algebra (K1) and Chemistry (K3) at once"),
    ],
)
@pytest.mark.sqlite_only
def test_a_double_booking_is_flagged_and_cannot_be_published(request, at_board, kind, card, cell, clash):
    plan = request.getfixturevalue(kind)
    visitor, draft = at_board(plan), find_latest_version(plan.whole)
    board = visitor.drop(card, *cell, offer=offers_in(visitor.drop(card, *cell))[ANYWAY])["board"]
    assert (clash in board, board.count("<mark>")) == (True, 2)
    address = f"/schedules/{plan.id}/versions/{draft.id}/publish?seen="
    refusal = visitor.client.submit(address + draft.fingerprint)
    assert (refusal.status_code, clash in refusal.text, draft.state) == (409, True, "draft")
    visitor.post("undo")
    visitor.client.submit(address + draft.fingerprint)
    assert draft.state == "published"


@pytest.mark.sqlite_only
def test_new_data_flags_a_published_schedule_on_the_board_and_at_home(office, exams, at_board):
    visitor, day = at_board(exams), date.fromisoformat(TUESDAY)
    publish(office, exams.whole, find_latest_version(exams.whole).id)
    assert 'hx-get="/office/clashes"' in visitor.client.get("/office").text
    assert visitor.client.get("/office/clashes").text.strip() == ""
    mark_away(office, factories.by_code(Lecturer, "D5"), (day, day))
    home, board = visitor.client.get("/office/clashes").text, visitor.client.get(visitor.url).text
    assert "Clashes in the published “Round”: 1" in home
    assert ("Eko is away on Tuesday" in board, board.count("<mark>")) == (True, 1)


@pytest.mark.sqlite_only
def test_a_card_whose_session_is_gone_waits_in_the_tray_and_a_held_one_is_locked(office, exams, at_board):
    visitor, published = at_board(exams), publish(office, exams.whole, find_latest_version(exams.whole).id)
    with transaction():
        exam = published.placements[0].activity
        db.session.add(Result(defense=exam, outcome="passed", held_on=exams.first_day, closed_by=office))
        del exams.sessions[1]
    grid, side = visitor.client.get(visitor.url).text.split('id="tray"')
    assert ("<em>Held</em>" in grid, "Left out (1)" in side, key_of(U2) in side) == (True, True, True)
    assert visitor.get("hints", U1).status_code == 409
    assert "<mark>" not in visitor.drop(U2, TUESDAY, 570, "R1")["board"]
    assert placed(exams) == {U1, replace(U2, day=TUESDAY), U3}


@pytest.mark.sqlite_only
def test_an_exam_in_a_week_without_the_class_is_no_clash(office, client_of):
    odd = "class,course,credits,lecturers,groups,weeks\nK1,Algebra,1,D1,1A,odd"
    factories.published(office, factories.semester(office, classes=odd), first=True)
    factories.published(office, factories.exam_round(office), first=True)
    assert client_of(office).get("/office/clashes").text.strip() == ""


@pytest.mark.parametrize("action", ["versions/{}/publish", "versions/{}/discard", "generate"])
@pytest.mark.sqlite_only
def test_a_page_that_has_not_seen_an_edit_cannot_sweep_it_away(exams, at_board, action):
    visitor, draft = at_board(exams), find_latest_version(exams.whole)
    address = f"/schedules/{exams.id}/{action.format(draft.id)}?seen={draft.fingerprint}"
    visitor.post("take-out", U1)
    assert "office: leave out S1." in visitor.client.submit(address).text
    assert (draft.state, placed(exams), factories.count(Job)) == ("draft", {U2, U3}, 0)
    assert f"seen={draft.fingerprint}" in visitor.client.get(f"/schedules/{exams.id}").text


def test_nothing_is_edited_under_a_running_search(office, exams, at_board):
    request_draft(office, exams.whole)
    assert "is generating this schedule" in at_board(exams).post("take-out", U1).json["board"]
    assert placed(exams) == {U1, U2, U3}


@pytest.mark.sqlite_only
def test_discarding_a_draft_takes_its_pins_along(office, classes, at_board):
    visitor = at_board(classes)
    publish(office, classes.whole, find_latest_version(classes.whole).id)
    visitor.drop(K2, "Tue", 480, "R1")
    visitor.post("pin", replace(K2, day="Tue", start=480))
    draft = find_latest_version(classes.whole)
    assert (len(read_problem(classes).pins), visitor.client.get("/office/clashes").text.strip()) == (1, "")
    visitor.client.submit(f"/schedules/{classes.id}/versions/{draft.id}/discard?seen={draft.fingerprint}")
    assert (len(read_problem(classes).pins), placed(classes)) == (0, {K1, K2, K3})


def test_a_coordinator_moves_only_their_programmes_classes(office, client_of):
    plan = factories.semester(
        office,
        periods="period,start,end\n1,08:00,09:00\n2,09:00,10:00",
        classes="class,course,credits,lecturers,groups,programme\nK1,Algebra,1,D1,1A,P1\nK2,Biology,1,D2,1B,P2",
    )
    own, other = Placement("K1", "Mon", 480, 540), Placement("K2", "Mon", 480, 540)
    published = publish(office, plan.whole, find_latest_version(stored(plan, own, other).whole).id)
    programme = factories.by_code(Programme, "P1")
    client = client_of(factories.user("kaprodi", "coordinator", programme=programme))
    url, fields = (
        f"/schedules/{plan.id}/board/drop",
        {"seen": published.fingerprint, "day": "Mon", "start": 540},
    )
    assert client.submit(url, card=key_of(own), **fields).status_code == 404
    url += f"?programme_id={programme.id}"
    assert client.submit(url, card=key_of(other), **fields).status_code == 409
    client.submit(url, card=key_of(own), **fields)
    draft = find_draft(PlanPart(plan, programme))
    assert (version_to_engine(draft), draft.total) == ((replace(own, start=540, end=600),), 1)
