"""What the office decided follows a candidate, and questions about one who was carried are answered."""

from dataclasses import replace
from datetime import date

import pytest

from portal.engine.editing.draft import Change
from portal.engine.explain.fix_kinds import AddDay, AddSlot
from portal.models.database import db
from portal.models.faculty import Room
from portal.models.notices import Notice
from portal.models.results import Result
from portal.services.bookings.absences import DutyKey, report_absence
from portal.services.common.transaction import transaction
from portal.services.exams.candidates import cancel_registration_exam, enter_registration, take_back_carried
from portal.services.exams.panels import change_chair, set_examiners, set_rooms
from portal.services.exams.substitutes import replace_examiner
from portal.services.plans.placements import version_to_engine
from portal.services.plans.versions import find_draft
from portal.services.scheduling.fixes import accept_fix, ask_for_fixes, find_fixes_job, load_fixes
from portal.services.scheduling.outcome import describe_quality
from portal.services.scheduling.publishing import publish
from portal.services.scheduling.restoring import restore_version
from portal.services.scheduling.why import ask_for_cause, read_situation
from tests import factories
from tests.drafts.running import generated, run
from tests.exams.rounds.faculty import candidate, codes, staff, told
from tests.factories import open_round, published
from tests.scheduling.board.cases import edit


def decided(registration):
    exam = registration.defense
    parts = exam.lecturers_as("examiner"), exam.lecturers_as("excluded"), [each.room for each in exam.rooms]
    return tuple(map(codes, parts))


def too_full(office):
    """One session for two candidates of one supervisor. The junior is left out."""
    people, plan = staff(4, rooms=2), open_round(starts=(480,))
    candidate(plan, "S1", cohort="2085")
    return people, plan, candidate(plan, "S2", cohort="2087")


def test_decisions_follow_a_candidate_who_is_carried_taken_back_or_entered_again(office):
    (_, second, third, fourth), plan, junior = too_full(office)
    set_examiners(office, junior.defense, [fourth.id], [second.id])
    set_rooms(office, junior.defense, [factories.by_code(Room, "R2").id])
    published(office, plan)
    assert junior.defense is None  # no round is open yet
    following = open_round("Next", day=date(2091, 1, 22))
    (place,) = version_to_engine(generated(office, following))
    assert (decided(junior), place.examiners, place.room) == ((["D4"], ["D2"], ["R2"]), ("D4",), "R2")
    set_examiners(office, junior.defense, [], [second.id, fourth.id])
    take_back_carried(office, plan)
    assert (junior.round, decided(junior)) == (plan, ([], ["D2", "D4"], ["R2"]))
    set_examiners(office, junior.defense, [fourth.id], [third.id])
    published(office, plan)
    assert (junior.round, decided(junior)) == (following, (["D4"], ["D3"], ["R2"]))
    with transaction():
        cancel_registration_exam(junior)
    with transaction():
        enter_registration(junior)
    assert decided(junior) == (["D4"], ["D3"], ["R2"])


def test_a_later_exam_excludes_the_relative_but_not_whoever_was_once_absent(office):
    _, second, third, fourth = staff(4)
    first = candidate(open_round())
    set_examiners(office, first.defense, [third.id], [second.id])
    published(office, first.round)
    report_absence(office, key := DutyKey(third.id, first.defense_id, date(2091, 1, 8), 480), "Ill")
    replace_examiner(office, key, fourth.id)
    first.state = "examined"
    db.session.add(Result(defense=first.defense, outcome="passed", held_on=key.day, closed_by=office))
    assert decided(candidate(open_round(day=date(2091, 1, 22)), seats=2))[1] == ["D2"]


def test_a_repair_of_a_restored_version_keeps_a_late_candidates_published_place(office):
    staff(4, rooms=2)
    plan = open_round(days=2)
    candidate(plan, "S1")
    first = published(office, plan)
    candidate(plan, "S2")
    _, found = version_to_engine(generated(office, plan, repair=True))
    unlikely = replace(found, day="2091-01-09", start=570, end=660, room="R2")
    second = publish(office, plan.whole, edit(office, plan, Change(found, unlikely)).id)
    restore_version(office, first)
    draft = generated(office, plan, repair=True)
    assert set(version_to_engine(draft)) == set(version_to_engine(second))
    assert str(describe_quality(draft)) == "The repair moved nothing."


@pytest.mark.parametrize("next_is_open", [False, True])
def test_a_candidate_who_loses_a_published_place_is_not_told_that_there_was_none(office, next_is_open):
    staff(4, rooms=2)
    plan = open_round(days=2)
    candidate(plan, "S1")
    first = published(office, plan)
    late = candidate(plan, "S2")
    published(office, plan)
    following = open_round("Next", day=date(2091, 1, 22)) if next_is_open else None
    publish(office, plan.whole, restore_version(office, first).id)
    *_, cancelled, carried = told(late.thesis.student)
    assert "is no longer scheduled" in cancelled and "no longer has a place for your exam" in carried
    assert (late.round, "“Next”" in carried) == (following, next_is_open)


def test_why_and_the_fixes_answer_as_if_the_carried_were_back(office, client_of):
    _, plan, junior = too_full(office)
    exam, following, client = junior.defense, open_round("Next", day=date(2091, 1, 22)), client_of(office)
    published(office, plan)
    url, notices = f"/schedules/{plan.id}/why/{exam.id}", factories.count(Notice)
    assert url in client.get(f"/schedules/{plan.id}").text
    assert "Find what blocks it" in client.get(url).text
    assert run(ask_for_cause(office, read_situation(plan.whole), exam))["finding"] == "smallest"
    assert "This is proved" in client.get(url).text
    run(ask_for_fixes(office, plan.whole))
    assert (junior.round, factories.count(Notice)) == (following, notices)
    assert "It also takes back those who were carried" in client.get(f"/schedules/{plan.id}").text
    offers = [isinstance(each.fix, AddSlot | AddDay) for each, _ in load_fixes(office, plan.whole).offers]
    run(accept_fix(office, plan.whole, (find_fixes_job(plan.whole).id, offers.index(True))))
    assert (junior.defense, find_draft(plan.whole).placed) == (exam, 2)


def test_nothing_is_asked_about_one_who_has_a_date_in_the_next_round(office, client_of):
    _, plan, junior = too_full(office)
    exam, following, client = junior.defense, open_round("Next", day=date(2091, 1, 22)), client_of(office)
    published(office, plan)
    published(office, following)
    page = client.get(f"/schedules/{plan.id}").text
    assert "Why exactly?" not in page and "What would let more fit" not in page
    url = f"/schedules/{plan.id}/why/{exam.id}"
    assert "No longer in this schedule" in client.submit(url).text


def test_a_new_chair_is_told_with_the_one_before(office):
    people = staff()
    registration = candidate(open_round(), seats=2)
    before = published(office, registration.round).placements[0].chair
    after = next(each for each in people[1:] if each is not before)
    change_chair(office, registration.defense, after.id, published=True)
    assert told(people[0])[-1].endswith(f"Until now {before.code} did.")
