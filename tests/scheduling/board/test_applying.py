from dataclasses import replace

import pytest

from portal.engine.editing.draft import Change
from portal.engine.problem import Placement
from portal.messages import Message
from portal.models.database import db
from portal.models.faculty import Room
from portal.models.results import Result
from portal.services.common.errors import NotAllowedError, RefusedError
from portal.services.drafts.history import OutOfDateError
from portal.services.drafts.obstacles import find_obstacles
from portal.services.drafts.problems import read_surrounded_problem
from portal.services.plans.placements import version_to_engine
from portal.services.plans.versions import find_latest_version
from portal.services.records.editing import act_on_records
from portal.services.scheduling.board.editor import open_editor
from portal.services.scheduling.board.edits import redo_edit, undo_edit
from portal.services.scheduling.publishing import publish
from tests import factories
from tests.exams.rounds.faculty import candidate, staff
from tests.scheduling.board.cases import K1, K2, K3, TUESDAY, U1, U2, U3, edit, placed, stored
from tests.teaching.semester_factories import add_class, add_records, started_semester

LATER = replace(U1, day=TUESDAY, start=570, end=660)


def test_a_change_starts_a_draft_and_leaves_the_published_version_alone(office, exams):
    published = publish(office, exams.whole, find_latest_version(exams.whole).id)
    draft = edit(office, exams, Change(U1, LATER))
    assert (draft.state, placed(exams)) == ("draft", {LATER, U2, U3})
    assert set(version_to_engine(published)) == {U1, U2, U3}
    assert draft.cost == read_surrounded_problem(exams.whole).judge([LATER, U2, U3]).cost != published.cost
    assert (draft.optimal, draft.bound) == (False, None)


def test_what_is_taken_out_is_left_out_with_a_true_reason(office, classes):
    draft = edit(office, classes, Change(K1, None))
    [left_out] = draft.left_out
    assert (draft.placed, draft.total, left_out.activity.code) == (2, 3, "K1")
    assert str(Message.from_json(left_out.reason)) == "There is still a place for it, on Mon at 08:00."
    edit(office, classes, Change(None, K1))
    assert (placed(classes), draft.left_out) == ({K1, K2, K3}, [])


@pytest.mark.sqlite_only
def test_a_new_examiner_takes_over_the_chair_and_a_fixed_seat(office, exams):
    draft = edit(office, exams, Change(U3, replace(U3, examiners=("D6",))))
    assert [each.chair.code for each in draft.placements] == ["D3", "D4", "D6"]
    assert read_surrounded_problem(exams.whole).judge(placed(exams)).faults == ()
    undo_edit(open_editor(office, exams.whole))
    assert (placed(exams), read_surrounded_problem(exams.whole).judge(placed(exams)).faults) == (
        {U1, U2, U3},
        (),
    )


@pytest.mark.sqlite_only
def test_an_exam_that_has_been_held_does_not_move(office, exams):
    published = publish(office, exams.whole, find_latest_version(exams.whole).id)
    exam = published.placements[0].activity
    db.session.add(Result(defense=exam, outcome="passed", held_on=exams.first_day, closed_by=office))
    db.session.commit()
    with pytest.raises(RefusedError, match="has been held"):
        edit(office, exams, Change(U1, LATER))
    assert find_latest_version(exams.whole) is published
    draft = edit(office, exams, Change(U2, None))
    assert (draft.placed, draft.total, [each.activity.code for each in draft.left_out]) == (2, 3, ["U2"])


@pytest.mark.sqlite_only
def test_undo_and_redo_walk_one_history_and_a_new_change_ends_redoing(office, exams):
    edit(office, exams, Change(U1, LATER))
    edit(office, exams, Change(U2, None))
    for act, expected in [
        (undo_edit, {LATER, U2, U3}),
        (undo_edit, {U1, U2, U3}),
        (redo_edit, {LATER, U2, U3}),
    ]:
        act(open_editor(office, exams.whole))
        assert placed(exams) == expected
    edit(office, exams, Change(U3, None))
    with pytest.raises(RefusedError, match="nothing to redo"):
        redo_edit(open_editor(office, exams.whole))


def test_undoing_into_a_room_that_has_been_deleted_leaves_the_meeting_with_none(office):
    first, _ = add_records(Room, "R1", "R2")
    plan = started_semester(office)
    add_class(plan, "K1")
    lesson = Placement("K1", "Mon", 450, 500, "R1")
    edit(office, stored(plan, lesson), Change(lesson, replace(lesson, room="R2")))
    act_on_records(office, "rooms", "delete", [first.id])
    undo_edit(open_editor(office, plan.whole))
    assert placed(plan) == {replace(lesson, room="")}


@pytest.mark.sqlite_only
def test_undoing_to_a_chair_who_has_been_deleted_leaves_the_seat_open(office):
    _, leaving, _ = staff()
    plan = factories.open_round()
    candidate(plan)
    exam = replace(U1, id="U01", examiners=("D2",))
    edit(office, stored(plan, exam), Change(exam, replace(exam, examiners=("D3",))))
    act_on_records(office, "lecturers", "delete", [leaving.id])
    undo_edit(open_editor(office, plan.whole))
    assert placed(plan) == {replace(exam, examiners=())}
    assert len(find_obstacles(find_latest_version(plan.whole))) == 1


@pytest.mark.sqlite_only
def test_the_second_of_two_editors_is_told_who_changed_what(office, exams):
    seen = find_latest_version(exams.whole).fingerprint
    edit(factories.user("rina", "office"), exams, Change(U1, LATER), seen=seen)
    with pytest.raises(OutOfDateError, match="rina: move S1 to 2091-01-09 at 09:30 in R1"):
        edit(office, exams, Change(U2, None), seen=seen)
    assert placed(exams) == {LATER, U2, U3}


def test_a_lecturer_cannot_change_a_schedule(exams):
    with pytest.raises(NotAllowedError):
        edit(factories.user("ani", lecturer="D1"), exams, Change(U1, None))
