import re
from dataclasses import replace
from datetime import date

import pytest

from portal.engine.explain import fix_kinds as kinds
from portal.engine.index import Index
from portal.models.availability import Availability
from portal.models.database import db
from portal.models.faculty import Holiday, Lecturer, Programme, Room
from portal.models.plans import PlanPart
from portal.services.bookings.away import list_times_away, mark_away
from portal.services.drafts.problems import read_problem
from portal.services.exams.candidates import refresh_candidates
from portal.services.imports.preview import import_case
from portal.services.plans.versions import find_draft
from portal.services.scheduling.fixes import accept_fix, find_fixes_job, load_fixes
from portal.services.scheduling.publishing import publish
from tests import factories
from tests.diaries import told
from tests.drafts.running import generated, run
from tests.exams.marks_factories import closed, held_exam
from tests.exams.rounds.faculty import staff
from tests.exams.thesis_factories import coded, supervised_thesis, verified_registration
from tests.factories import by_code, count, eventually
from tests.scheduling.why import cases
from tests.scheduling.why.cases import offer_of, which

pytestmark = pytest.mark.sqlite_only


def meaning(problem):
    """The same times can be blocked by different rows."""
    index = Index(problem)
    levels = {who: index.levels("lecturer", who) for who in index.lecturers}
    return replace(problem, availability=(), slots=tuple(index.slots)), levels


@pytest.mark.parametrize(
    ("make", "kind"),
    [
        (cases.short_of_sessions, kinds.AddSlot),
        (cases.short_of_sessions, kinds.AddDay),
        (cases.short_of_periods, kinds.AddSlot),
        (cases.short_of_periods, kinds.AddDay),
        (cases.supervisor_away, kinds.FreeTime),
        (cases.teacher_away, kinds.FreeTime),
        (cases.short_of_rooms, kinds.AddRoom),
        (cases.confined_to_a_room, kinds.AllowRoom),
        (cases.examiner_away, kinds.OpenSeat),
        (cases.daily_limit, kinds.RaiseLimit),
        (cases.must_rest, kinds.RelaxRule),
    ],
)
def test_each_kind_changes_the_data_as_it_changed_the_problem(office, make, kind):
    plan = make(office)
    offer, address = offer_of(office, plan, kind)
    fix = replace(offer.fix, room=replace(offer.fix.room, id="R9")) if kind is kinds.AddRoom else offer.fix
    expected = fix.apply(read_problem(plan))
    repair = accept_fix(office, plan.whole, which(address), {"code": "R9", "name": ""})
    assert meaning(read_problem(plan)) == meaning(expected)
    assert len(repair.arguments["start"]) == find_draft(plan.whole).total
    assert accept_fix(office, plan.whole, which(address)) is None


def test_on_pattimura_fixes_come_unasked_and_the_first_places_more(office, client_of):
    plan, client = (
        import_case(office, "One day", factories.example_files("pattimura-one-day")),
        client_of(office),
    )
    home = f"/schedules/{plan.id}"
    client.submit(f"{home}/generate")
    page = eventually(lambda: "more will fit" in (text := client.get(home).text) and text)
    gains = [int(each) for each in re.findall(r"At least (\d+) more", page)]
    assert gains == sorted(gains, reverse=True)
    assert find_draft(plan.whole).placed == 7

    client.submit(re.search(rf'action="({home}/fixes/\d+/0)"', page)[1])
    eventually(
        lambda: 'id="placed"' not in client.get(home).text and find_draft(plan.whole).ending == "repaired"
    )
    assert find_draft(plan.whole).placed >= 7 + gains[0] > 7


def test_a_lecturer_gives_up_only_that_hour_of_a_time_away_and_is_told(office):
    plan = factories.exam_round(office)
    lecturer = by_code(Lecturer, "D1")
    mark_away(office, lecturer, (date(2091, 1, 7), date(2091, 1, 10)))
    run(accept_fix(office, plan.whole, which(offer_of(office, plan, kinds.FreeTime)[1])))
    assert find_draft(plan.whole).placed == 1
    assert [(each.row.days, each.row.start, each.row.end) for each in list_times_away(lecturer)] == [
        (["2091-01-07"], 0, 1440),
        (["2091-01-08"], 0, 510),
        (["2091-01-08"], 600, 1440),
        (["2091-01-09", "2091-01-10"], 0, 1440),
    ]
    assert "free on 2091-01-08, from 08:30 to 10:00" in told(factories.user("d1", lecturer="D1"))[0]


def test_a_new_day_is_no_holiday_and_is_not_offered_if_a_class_takes_it(office):
    plan = cases.short_of_sessions(office)
    db.session.add(Holiday(day=date(2091, 1, 9), name="Dies natalis"))
    db.session.commit()
    assert offer_of(office, plan, kinds.AddDay)[0].fix.day == "2091-01-10"
    factories.published(office, factories.semester(office, settings=cases.WEEK.replace("Mon", "Wed")))
    assert offer_of(office, plan, kinds.AddDay) == (None, None)


def test_the_seat_of_a_kept_examiner_stays_open(office):
    staff(8)
    thesis = supervised_thesis()
    closed(office, held_exam(thesis, ("D3", "D4", "D5"), days_ago=30))
    plan = factories.open_round()
    exam = verified_registration(thesis, plan).defense
    assert by_code(Lecturer, "D3") in exam.lecturers_as("examiner")
    mark_away(office, by_code(Lecturer, "D3"), (plan.first_day, plan.last_day))
    accept_fix(office, plan.whole, which(offer_of(office, plan, kinds.OpenSeat)[1]))
    refresh_candidates(plan)
    assert [each.code for each in exam.lecturers_as("examiner")] == ["D4", "D5"]


def test_a_limit_is_raised_for_that_round_only(office):
    staff(8)
    plan = factories.open_round()
    for student in ("S1", "S2"):
        verified_registration(supervised_thesis(student), plan)
    by_code(Lecturer, "D1").max_per_day = 1
    db.session.commit()
    accept_fix(office, plan.whole, which(offer_of(office, plan, kinds.RaiseLimit)[1]))
    assert (Index(read_problem(plan)).lecturers["D1"].max_per_day, by_code(Lecturer, "D1").max_per_day) == (
        2,
        1,
    )


def test_a_coordinator_may_use_a_spare_room_but_not_add_one(office, client_of):
    plan = cases.short_of_rooms(office)
    plan.programme, spare = coded(Programme, "P1"), coded(Room, "R2")
    coded(Room, "R3", programmes=["P2"])
    client = client_of(factories.user("kaprodi", "coordinator", programme=plan.programme))
    offer, address = offer_of(office, plan, kinds.AddRoom)
    assert offer.rooms == (spare.id,)
    assert "A new room" not in client.get(f"{address}/room").text
    assert client.submit(f"{address}/room", code="R9").status_code == 404
    assert client_of(office).submit(f"{address}/room", code="R2").status_code == 422
    assert client.submit(f"{address}?room={spare.id + 1}").status_code == 409
    assert client.submit(f"{address}?room={spare.id}").status_code == 200
    assert ([room.id for room in read_problem(plan).rooms], count(Room)) == (["R1", "R2"], 3)


def test_a_coordinator_cannot_free_the_time_of_another_programmes_lecturer(office, client_of):
    plan = cases.supervisor_away(office)
    plan.programme, by_code(Lecturer, "D1").programmes = coded(Programme, "P1"), ["P2"]
    client = client_of(factories.user("kaprodi", "coordinator", programme=plan.programme))
    address = offer_of(office, plan, kinds.FreeTime)[1]
    assert f'"{address}"' not in client.get(f"/schedules/{plan.id}").text
    assert (client.submit(address).status_code, count(Availability)) == (404, 1)


def test_fixes_found_before_the_data_changed_are_neither_shown_nor_accepted(office, client_of):
    plan, client = cases.short_of_sessions(office), client_of(office)
    address = offer_of(office, plan, kinds.AddDay)[1]
    assert address in client.get(f"/schedules/{plan.id}").text
    mark_away(office, by_code(Lecturer, "D1"), (date(2091, 1, 9), date(2091, 1, 9)))
    assert address not in client.get(f"/schedules/{plan.id}").text
    assert (client.submit(address).status_code, len(plan.sessions)) == (409, 1)


def test_a_programme_gets_fixes_around_the_others_and_only_its_own_are_the_coordinators(office, client_of):
    classes = "class,credits,lecturers,programme,rooms\nK1,1,D1,P1,R1\nK2,1,D2,P2,R1"
    plan = factories.semester(office, classes=classes, rooms="room\nR1\nR2")
    first, own = by_code(Programme, "P1"), by_code(Programme, "P2")
    publish(office, PlanPart(plan, first), generated(office, plan, first).id)
    coordinator = factories.user("kaprodi", "coordinator", programme=own)
    left_out = generated(coordinator, plan, own).left_out[0].activity
    run(job := find_fixes_job(PlanPart(plan, own)))

    offers = load_fixes(coordinator, PlanPart(plan, own)).offers
    assert {type(offer.fix): may for offer, may in offers} == {
        kinds.AddDay: False,
        kinds.AddSlot: False,
        kinds.AllowRoom: True,
    }
    client, why = client_of(coordinator), f"/schedules/{plan.id}/why"
    assert "Ask the faculty" in client.get(f"/schedules/{plan.id}/programmes/{own.id}").text
    assert "K1</td>" in client.get(f"{why}/{left_out.id}?programme_id={own.id}").text
    assert client.get(f"{why}/{left_out.id - 1}?programme_id={own.id}").status_code == 404
    place = [may for _, may in offers].index(True)
    run(accept_fix(coordinator, PlanPart(plan, own), (job.id, place)))
    assert [each.room.code for each in find_draft(PlanPart(plan, own)).placements] == ["R2"]
