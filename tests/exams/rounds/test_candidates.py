from datetime import date

from portal.engine.solve import Options, solve
from portal.models.database import db
from portal.models.results import Result
from portal.models.theses import Supervision
from portal.services.common.transaction import transaction
from portal.services.drafts.problems import read_problem
from portal.services.drafts.saving import save_draft
from portal.services.exams.candidates import cancel_registration_exam, enter_registration
from portal.services.exams.chairs import count_seats_served
from portal.services.plans.versions import find_published
from portal.services.scheduling.publishing import publish
from tests import factories
from tests.diaries import held_duties
from tests.exams.rounds.faculty import candidate, codes, staff, told
from tests.factories import draft, open_round, published


def test_an_exam_follows_its_thesis(app):
    _, second, _ = staff()
    registration = candidate(open_round(), cohort="2087", fields=["graphs"])
    with transaction():
        registration.thesis.title = "On trees"
        registration.thesis.supervisions.append(Supervision(lecturer=second))
        exam = enter_registration(registration)
    assert (exam.title, exam.fields, exam.seats, exam.semesters_studied) == ("On trees", ["graphs"], 1, 7)
    assert read_problem(exam.plan).activities[0].lecturers == ("D1", "D2")


def test_examiners_are_kept_unless_they_have_left_or_now_supervise(office):
    _, second, third, _ = staff(4)
    first = candidate(open_round(), seats=3)
    published(office, first.round)
    first.state = "examined"
    db.session.add(
        Result(defense=first.defense, outcome="passed", held_on=date(2091, 1, 8), closed_by=office)
    )
    following = candidate(open_round(day=date(2091, 1, 22)), seats=3)
    assert codes(following.defense.lecturers_as("examiner")) == ["D2", "D3", "D4"]
    assert [each.served for each in read_problem(following.round).lecturers] == [0, 1, 1, 1]
    with transaction():
        second.archived = True
        following.thesis.supervisions.append(Supervision(lecturer=third))
        enter_registration(following)
    assert codes(following.defense.lecturers_as("examiner")) == ["D4"]
    assert count_seats_served(date(2091, 2, 1)) == {}


def test_leaving_a_published_round_makes_a_new_version_and_tells_the_panel(office):
    supervisor, *_ = staff()
    plan = open_round()
    leaving, staying = candidate(plan, "S1"), candidate(plan, "S2")
    first, pending = published(office, plan), draft(plan)
    with transaction():
        cancel_registration_exam(leaving)
    current = find_published(plan)
    assert (first.state, len(first.placements)) == ("superseded", 2)
    assert (current.number, current.placed, current.total) == (2, 1, 1)
    duties = held_duties(factories.user("eka", lecturer="D1"))
    assert [duty.placement.activity for duty in duties] == [staying.defense]
    assert told(supervisor)[-1].startswith("The exam of S1 on 2091-01-08")
    assert publish(office, plan.whole, pending.id).placed == 1


def test_leaving_during_a_search(office):
    staff()
    plan = open_round()
    leaving, staying = candidate(plan, "S1"), candidate(plan, "S2")
    schedule = solve(read_problem(plan), Options(first=True))
    with transaction():
        cancel_registration_exam(leaving)
    version = publish(office, plan.whole, save_draft(plan.whole, schedule).id)
    assert ([each.activity for each in version.placements], version.total) == ([staying.defense], 1)


def test_verified_after_its_round_is_over_it_joins_the_next(app):
    over = open_round(day=date(2020, 1, 6))
    assert candidate(over, "S1").round is None
    coming = open_round()
    assert candidate(over, "S2").defense.plan is coming
