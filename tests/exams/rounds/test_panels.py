from collections import Counter

import pytest

from portal.models.availability import Availability
from portal.models.database import db
from portal.models.faculty import Lecturer, Room
from portal.services.common.errors import RefusedError
from portal.services.common.faculty import current_faculty
from portal.services.drafts.problems import read_problem
from portal.services.exams.candidates import enter_registration
from portal.services.exams.panels import change_chair, set_examiners, set_rooms
from portal.services.exams.review import forecast_round, list_loads
from portal.services.exams.rounds import change_round, read_round_terms
from portal.services.plans.versions import find_published
from tests.exams.rounds.faculty import candidate, codes, record, staff, told
from tests.factories import draft, open_round, published


def troubles(plan):
    return " ".join(str(message) for message, _ in forecast_round(plan))


def test_a_round_has_the_lecturers_and_rooms_of_today(app):
    _, unticked, gone = staff(rooms=2)
    plan = open_round(unused_lecturers=[unticked.id], unused_rooms=[record(Room, "R2").id])
    gone.archived, current_faculty().chair_ranks = True, ["Lektor"]
    record(Lecturer, "D4", rank="lektor")
    record(Lecturer, "X1", outside=True)
    record(Room, "R3")
    problem = read_problem(plan)
    assert [(each.id, each.examines, each.chair) for each in problem.lecturers] == [
        ("D1", True, False),
        ("D2", False, False),
        ("D4", True, True),
    ]
    assert [room.id for room in problem.rooms] == ["R1", "R3"]


@pytest.mark.sqlite_only
def test_an_outside_examiner_sits_only_where_fixed(office):
    _, second, _ = staff()
    guest, plan = record(Lecturer, "X1", outside=True, expertise=["graphs"]), open_round()
    hosting, _ = (candidate(plan, code, seats=2, fields=["graphs"]) for code in ("S1", "S2"))
    set_examiners(office, hosting.defense, [guest.id], [second.id])
    enter_registration(hosting)
    one, other = draft(plan).placements
    assert (codes(one.lecturers_as("examiner")), one.chair.code) == (["D3", "X1"], "D3")
    assert codes(other.lecturers_as("examiner")) == ["D2", "D3"]


def test_examiners_by_hand_are_checked(office):
    supervisor, second, third = staff()
    exam = candidate(open_round()).defense
    for fixed, excluded, cause in [
        ([supervisor.id], [], "does not supervise"),
        ([second.id, third.id], [], "1 at most"),
        ([second.id], [second.id], "both fixed and excluded"),
    ]:
        with pytest.raises(RefusedError, match=cause):
            set_examiners(office, exam, fixed, excluded)


@pytest.mark.sqlite_only
def test_chairs_are_eligible_and_take_turns(office):
    _, second, third, _ = staff(4)
    second.chair = third.chair = True
    plan = open_round(days=2)
    for number in range(4):
        candidate(plan, f"S{number}", seats=3)
    version = draft(plan)
    assert Counter(each.chair.code for each in version.placements) == {"D2": 2, "D3": 2}
    assert [(each.lecturer.code, each.seats, each.supervises) for each in list_loads(version)][-2:] == [
        ("D4", 4, 0),
        ("D1", 0, 4),
    ]


@pytest.mark.sqlite_only
def test_a_published_chair_changes_by_a_new_version_and_stays_changed(office):
    supervisor, second, third, fourth = staff(4)
    second.chair = third.chair = True
    plan = open_round()
    exam = candidate(plan, seats=3).defense
    first = published(office, plan)
    with pytest.raises(RefusedError, match="who may chair"):
        change_chair(office, exam, fourth.id, published=True)
    for _ in range(2):
        change_chair(office, exam, third.id, published=True)
    current = find_published(plan)
    assert (first.placements[0].chair, current.placements[0].chair, current.number) == (second, third, 2)
    assert told(supervisor)[-1] == "D3 now chairs the exam of S1 on 2091-01-08. Until now D2 did."
    assert draft(plan).placements[0].chair is third


@pytest.mark.sqlite_only
def test_nothing_of_an_archived_round_can_be_changed(office):
    staff()
    plan = open_round()
    exam = candidate(plan, seats=2).defense
    place = published(office, plan).placements[0]
    (other,) = set(place.lecturers_as("examiner")) - {place.chair}
    plan.archived = True
    db.session.commit()
    for change in (
        lambda: change_chair(office, exam, other.id, published=True),
        lambda: set_examiners(office, exam, [other.id], []),
        lambda: set_rooms(office, exam, [place.room_id]),
        lambda: change_round(office, plan, read_round_terms(plan)),
    ):
        with pytest.raises(RefusedError, match="is archived"):
            change()


@pytest.mark.sqlite_only
def test_what_will_hurt(app):
    supervisor, *_ = staff()
    supervisor.chair = True
    plan = open_round()
    for code in ("S1", "S2", "S3"):
        candidate(plan, code, fields=["graphs"])
    candidate(plan, "S4", "D4")
    db.session.add(Availability(lecturer=record(Lecturer, "D4")))
    said = troubles(plan)
    for trouble in (
        "D1 sits on 3 panels, but the round has 2 sessions",
        "too few rooms",
        "D4 is never free",
        "None of the possible examiners may chair",
        "Too few examiners know graphs",
    ):
        assert said.count(trouble) == 1
    assert str(forecast_round(plan)[0][1]) == "Concerns: S1, S2, S3."


def test_a_roomy_round_has_no_troubles(app):
    staff()[1].chair = True
    plan = open_round()
    candidate(plan)
    assert forecast_round(plan) == []
