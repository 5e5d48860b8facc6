"""Pins and examiners that are chosen on the board belong to a version."""

import io
import re
import zipfile
from dataclasses import replace
from datetime import date

import pytest
from sqlalchemy import select, text

from portal.engine.editing.draft import Change
from portal.engine.explain.fix_kinds import OpenSeat
from portal.engine.problem import Placement
from portal.models.availability import Pin
from portal.models.database import alembic, db
from portal.models.edits import Edit
from portal.models.faculty import Lecturer, Programme, Student
from portal.models.formats import known_formats, upgrade
from portal.models.plans import PlanPart
from portal.services.bookings.absences import DutyKey, report_absence
from portal.services.bookings.away import mark_away
from portal.services.bookings.consequences import collecting_consequences
from portal.services.common.errors import RefusedError
from portal.services.common.transaction import transaction
from portal.services.drafts.obstacles import find_obstacles
from portal.services.drafts.problems import read_problem
from portal.services.exams.archiving import reinstate_student, withdraw_student
from portal.services.exams.panels import set_examiners
from portal.services.exams.substitutes import move_exam, replace_examiner
from portal.services.outputs.workbooks import export_plan
from portal.services.plans.members import find_activities, name_lecturers
from portal.services.plans.versions import find_draft, find_published
from portal.services.scheduling.board.editor import open_editor
from portal.services.scheduling.board.edits import change_examiner, redo_edit, set_pinned, undo_edit
from portal.services.scheduling.board.layout import list_troubled_versions
from portal.services.scheduling.fixes import accept_fix, find_fixes_job, load_fixes
from portal.services.scheduling.publishing import publish
from portal.services.scheduling.restoring import discard_draft, restore_version
from portal.services.teaching.classes import PinPlace, pin_class
from portal.services.teaching.scenarios import ScenarioTerms, add_scenario, adopt_scenario, ask_for_schedule
from tests import factories
from tests.bookings.absences.cases import told
from tests.drafts.running import generated, run
from tests.scheduling.board.cases import K1, K2, K3, MONDAY, TUESDAY, U1, U2, U3, edit, key_of, placed, stored
from tests.workbooks import sheets_of

LATER = replace(U1, day=TUESDAY, start=570, end=660)
SWAPPED = replace(U3, examiners=("D6",))


def put_out(office, plan):
    return publish(office, plan.whole, find_draft(plan.whole).id)


def discard(office, plan):
    discard_draft(office, plan.whole, find_draft(plan.whole).id)


def pin(office, plan, at, wanted=True):
    set_pinned(open_editor(office, plan.whole), key_of(at), wanted)


def swap(office, plan):
    change_examiner(open_editor(office, plan.whole), key_of(U3), "D5", "D6")


def holding(plan):
    """The pins and the fixed examiners that the next search keeps."""
    problem = read_problem(plan)
    fixed = {each.id: each.examiners for each in problem.activities if each.examiners}
    return [(each.id, each.day, each.start) for each in problem.pins], fixed


def activity(plan, code):
    return find_activities(plan, [code])[code]


def lecturer_id(code):
    return factories.by_code(Lecturer, code).id


UNTOUCHED = ([], {"U3": ("D5",)})
DECIDED = ([("U1", TUESDAY, 570)], {"U1": ("D3",), "U3": ("D6",)})


def decide(office, plan):
    edit(office, plan, Change(U1, LATER))
    pin(office, plan, LATER)
    swap(office, plan)


@pytest.mark.parametrize("repair", [True, False])
def test_they_outlast_a_search_but_not_the_draft(office, exams, repair):
    published = put_out(office, exams)
    decide(office, exams)
    generated(office, exams, repair=repair)
    assert holding(exams) == DECIDED and LATER in placed(exams)
    assert (find_obstacles(published), list_troubled_versions(office)) == ([], [])
    discard(office, exams)
    assert (holding(exams), list_troubled_versions(office)) == (UNTOUCHED, [])
    assert (generated(office, exams, repair=True).moves, placed(exams)) == (0, {U1, U2, U3})


def test_each_restored_version_has_its_own_and_can_be_published(office, exams):
    first = put_out(office, exams)
    decide(office, exams)
    second = put_out(office, exams)
    assert holding(exams) == DECIDED
    for version, expected in ((first, UNTOUCHED), (second, DECIDED)):
        restore_version(office, version)
        assert list_troubled_versions(office) == []
        put_out(office, exams)
        assert holding(exams) == expected


def test_a_restored_pin_that_can_no_longer_hold_does_not_stop_the_repair(office, exams, client_of):
    decide(office, exams)
    first = put_out(office, exams)
    mark_away(office, factories.by_code(Lecturer, "D1"), (date.fromisoformat(TUESDAY),) * 2)
    page = client_of(office).submit(f"/schedules/{exams.id}/versions/{first.id}/restore").text
    assert re.search(r"The pin of S1[^<]* at 09:30 can no longer hold[^<]*Ani", page)
    assert holding(exams) == ([], {"U3": ("D6",)})
    assert find_obstacles(generated(office, exams, repair=True)) == []


def test_pinning_again_after_a_restore_takes_the_place_of_the_plans_pin(office, classes, client_of):
    first, lesson = put_out(office, classes), activity(classes, "K3")
    pin_class(office, classes, lesson.id, PinPlace("Tue", 540))
    generated(office, classes, repair=True)
    put_out(office, classes)
    assert find_obstacles(restore_version(office, first))
    pin(office, classes, K3)
    assert generated(office, classes, repair=True).moves == 0
    page = client_of(office).get(f"/schedules/{classes.id}/fixed-times").text
    assert "Unpinned in the draft" in page and "Unpin on the board" in page
    put_out(office, classes)
    assert (factories.count(Pin), holding(classes)[0]) == (0, [("K3", "Tue", 480)])


def test_the_plans_pin_returns_with_a_discard_or_when_it_is_set_again(office, classes):
    put_out(office, classes)
    place = activity(classes, "K3").id, PinPlace("Tue", 480)
    pin_class(office, classes, *place)
    for bring_back in (lambda: discard(office, classes), lambda: pin_class(office, classes, *place)):
        pin(office, classes, K3, wanted=False)
        assert holding(classes)[0] == []
        bring_back()
        assert holding(classes)[0] == [("K3", "Tue", 480)]


def test_a_later_pin_of_the_plan_prevails_over_the_published_one(office, classes):
    pin(office, classes, K3)
    put_out(office, classes)
    pin_class(office, classes, activity(classes, "K3").id, PinPlace("Tue", 540))
    generated(office, classes, repair=True)
    assert holding(classes)[0] == [("K3", "Tue", 540)] and find_draft(classes.whole).decisions == {}


def test_the_candidates_page_prevails_but_saving_it_unchanged_takes_nothing_over(office, exams, client_of):
    put_out(office, exams)
    swap(office, exams)
    client, exam = client_of(office), activity(exams, "U3")
    url = f"/schedules/{exams.id}/exams/{exam.id}"
    assert "these are fixed: Eko" in client.get(url).text
    client.submit(url, fixed=lecturer_id("D6"), excluded=lecturer_id("D4"))
    discard(office, exams)
    assert (holding(exams), len(exam.lecturers_as("excluded"))) == (UNTOUCHED, 1)
    swap(office, exams)
    second = put_out(office, exams)
    client.submit(url, fixed=lecturer_id("D5"))
    assert holding(exams) == UNTOUCHED
    assert find_obstacles(restore_version(office, second))
    assert generated(office, exams, repair=True).moves == 1 and U3 in placed(exams)


def test_undo_leaves_what_the_office_has_fixed_since(office, exams):
    swap(office, exams)
    set_examiners(office, activity(exams, "U3"), [lecturer_id("D4")], [])
    undo_edit(open_editor(office, exams.whole))
    assert holding(exams) == ([], {"U3": ("D4",)})


def test_a_settled_absence_outlasts_every_version_and_takes_the_pin_along(office, exams):
    swap(office, exams)
    pin(office, exams, SWAPPED)
    first, exam, day = put_out(office, exams), activity(exams, "U3"), date.fromisoformat(TUESDAY)
    report_absence(office, key := DutyKey(lecturer_id("D6"), exam.id, day, 480), "Ill")
    told()
    replace_examiner(office, key, lecturer_id("D5"))
    assert told()["S3"].endswith("No longer taking part: Fajar. Now taking part: Eko.")
    report_absence(office, key := DutyKey(lecturer_id("D2"), exam.id, day, 480), "Ill")
    move_exam(office, key, TUESDAY, 570, "R2")
    assert (holding(exams), list_troubled_versions(office)) == (([("U3", TUESDAY, 570)], {"U3": ("D5",)}), [])
    assert find_obstacles(restore_version(office, first))
    generated(office, exams, repair=True)
    put_out(office, exams)
    assert next(each.examiners for each in placed(exams) if each.id == "U3") == ("D5",)


def test_a_fix_opens_a_seat_that_was_fixed_on_the_board(office, exams):
    swap(office, exams)
    mark_away(office, factories.by_code(Lecturer, "D6"), (date.fromisoformat(TUESDAY),) * 2)
    assert generated(office, exams, repair=True).left_out
    run(find_fixes_job(exams.whole))
    kinds = [type(offer.fix) for offer, _ in load_fixes(office, exams.whole).offers]
    run(accept_fix(office, exams.whole, (find_fixes_job(exams.whole).id, kinds.index(OpenSeat))))
    assert (len(placed(exams)), holding(exams)) == (3, ([], {}))
    discard(office, exams)
    assert holding(exams) == UNTOUCHED


def test_an_export_has_those_that_hold(office, exams):
    decide(office, exams)
    with zipfile.ZipFile(io.BytesIO(export_plan(office, exams))) as files:
        tables = {
            name.removesuffix(".csv"): files.read(name).decode("utf-8-sig") for name in files.namelist()
        }
    assert holding(factories.exam_round(office, "Again", **tables)) == DECIDED


def test_a_programme_publishes_its_own_pins_and_keeps_the_others(office):
    plan = factories.semester(
        office, classes="class,course,credits,lecturers,groups,programme\nK1,A,1,D1,1A,P1\nK2,B,1,D2,1B,P2"
    )
    places = Placement("K1", "Mon", 480, 540), Placement("K2", "Mon", 480, 540)
    put_out(office, stored(plan, *places))
    parts = [PlanPart(plan, factories.by_code(Programme, code)) for code in ("P1", "P2")]
    for part, at in zip(parts, places, strict=True):
        set_pinned(open_editor(office, part), key_of(at), True)
    assert holding(plan)[0] == []
    for part in parts:
        publish(office, part, find_draft(part).id)
    assert holding(plan)[0] == [("K1", "Mon", 480), ("K2", "Mon", 480)]


def test_a_drafts_edits_from_the_first_release_are_moved_into_it(office, exams):
    put_out(office, exams)
    decide(office, exams)
    with transaction():  # as that release stored them
        for step in db.session.scalars(select(Edit)):
            sides = step.step["holds"].items()
            holds = {
                code: [each | {"by_hand": each["examiners"] == ["D6"]} for each in two] for code, two in sides
            }
            step.step = step.step | {"holds": holds}
        room = find_published(exams).placements[0].room
        db.session.add(
            Pin(activity=activity(exams, "U1"), day=TUESDAY, start=570, room=room, examiners=["D3"])
        )
        name_lecturers(exam := activity(exams, "U3"), {"examiner": [factories.by_code(Lecturer, "D6")]})
        exam.examiners_by_hand = True
    scripts = alembic.script_directory.walk_revisions()
    migration = next(each.module for each in scripts if "board_decisions" in each.path)
    stamp = text("UPDATE alembic_version SET version_num = :format")
    with transaction():
        for column in ("versions.decisions", "defenses.revision", "activity_lecturers.was_absent"):
            db.session.execute(text("ALTER TABLE {} DROP COLUMN {}".format(*column.split("."))))
        db.session.execute(stamp, {"format": migration.down_revision})
    upgrade(db.engine, migration.revision)
    with transaction():
        db.session.execute(stamp, {"format": known_formats()[-1]})
    assert (holding(exams), list_troubled_versions(office)) == (DECIDED, [])
    undo_edit(open_editor(office, exams.whole))
    assert holding(exams)[1]["U3"] == ("D5",)
    redo_edit(open_editor(office, exams.whole))
    assert holding(exams) == DECIDED
    discard(office, exams)
    assert (holding(exams), exam.examiners_by_hand) == (UNTOUCHED, False)


def test_a_changed_panel_is_told_with_who_left_and_who_joined(office, exams):
    put_out(office, exams)
    told()
    swap(office, exams)
    put_out(office, exams)
    news = told()
    assert news["S3"].endswith("No longer taking part: Eko. Now taking part: Fajar.")
    assert news["D5"].endswith("no longer needs you. Now taking part: Fajar.")
    assert news["D6"].endswith(". No longer taking part: Eko.")


def test_worse_names_the_day_that_is_added_and_not_the_one_that_is_left(exams, at_board):
    why = at_board(exams).why(U1, TUESDAY, 570, "R1")
    assert "Ani (D1) comes on Tuesday" in why
    assert "Monday" not in why and "Citra" not in why  # who only trades one day for another


def test_a_repair_puts_a_meeting_from_the_tray_back_where_it_is_published(office, classes):
    edit(office, classes, Change(K3, late := replace(K3, start=600, end=660)))
    put_out(office, classes)
    edit(office, classes, Change(late, None))
    assert (generated(office, classes, repair=True).moves, placed(classes)) == (0, {K1, K2, late})


@pytest.mark.parametrize(("leaving", "taking"), [(U2, U1), (U1, U2)])
def test_a_repair_keeps_what_took_a_published_place_and_counts_the_other(office, exams, leaving, taking):
    put_out(office, exams)
    moved = replace(taking, day=MONDAY, start=leaving.start, end=leaving.end)
    edit(office, exams, Change(leaving, None), Change(taking, moved))
    draft = generated(office, exams, repair=True)
    assert (draft.moves, draft.placed, moved in placed(exams)) == (1, 3, True)


def test_a_scenario_names_and_ends_a_board_pin_on_a_day_that_it_closes(office, classes):
    pin(office, classes, K3)
    published = put_out(office, classes)
    scenario = add_scenario(office, classes, ScenarioTerms(closed_days=["Tue"]), "key")
    run(ask_for_schedule(office, scenario))
    with collecting_consequences() as noted:
        adopt_scenario(office, scenario)
    assert [str(each) for each in noted] == ["The pin of Chemistry on Tue at 08:00 is deleted."]
    assert (holding(classes)[0], find_obstacles(find_draft(classes.whole))) == ([], [])
    assert published.decisions


def test_a_restored_students_exam_returns_with_what_its_board_decided(office, exams):
    swap(office, exams)
    put_out(office, exams)
    for change in (withdraw_student, lambda *args: list(reinstate_student(*args))):
        with transaction():
            change(office, factories.by_code(Student, "S3"))
    assert (placed(exams), holding(exams)) == ({U1, U2, SWAPPED}, ([], {"U3": ("D6",)}))


def test_an_absence_gives_no_new_time_to_a_panel_with_an_excluded_examiner(office, exams):
    put_out(office, exams)
    exam = activity(exams, "U1")
    set_examiners(office, exam, [], [lecturer_id("D3")])
    report_absence(office, key := DutyKey(lecturer_id("D1"), exam.id, date.fromisoformat(MONDAY), 480), "Ill")
    with pytest.raises(RefusedError, match="no longer free"):
        move_exam(office, key, TUESDAY, 570, "R1")


def test_the_list_of_fixed_times_has_the_boards_pins(office, classes, client_of):
    pin(office, classes, K3)
    book = client_of(office).get(f"/schedules/{classes.id}/fixed-times?format=xlsx").data
    assert sheets_of(book)["Pinned classes"][-1] == ["Chemistry", "Tuesday", "08:00", "R2"]


def test_an_exam_that_a_draft_would_cancel_counts_as_changed(office, exams, client_of):
    put_out(office, exams)
    edit(office, exams, Change(U1, None))
    assert "new or changed: 1." in client_of(office).get(f"/schedules/{exams.id}").text
