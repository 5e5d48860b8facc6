from dataclasses import replace
from datetime import date

import pytest

from portal.models.activities import Defense
from portal.models.availability import Availability
from portal.models.database import db
from portal.models.faculty import Lecturer
from portal.models.notices import Notice
from portal.models.results import Result
from portal.services.common.transaction import transaction
from portal.services.exams.candidates import cancel_exams
from portal.services.plans.versions import find_draft
from portal.services.scheduling.publishing import publish
from portal.services.scheduling.restoring import restore_version
from tests import factories
from tests.bookings.absences.cases import EXAM, ROUND, put_out, stored_draft
from tests.drafts.running import generated, places
from tests.factories import by_code, count, eventually, exam_round, published, semester
from tests.workbooks import sheets_of

pytestmark = pytest.mark.sqlite_only

SESSIONS = "date,start,end\n2091-01-08,08:00,09:00\n2091-01-09,08:00,09:00"
EARLY = "setting,value\nearly,5\n"


def two_exams(office):
    defenses = "defense,student,supervisors,seats\nU1,S1,D1,0\nU2,S2,D2,0"
    return exam_round(office, sessions=SESSIONS, defenses=defenses, settings=EARLY)


def two_classes(office):
    week = EARLY + "days,Mon;Tue\nfirst_day,2091-01-01\nlast_day,2091-01-26"
    return semester(office, settings=week, classes="class,credits,lecturers\nK1,1,D1\nK2,1,D2")


def lose_monday(plan, who="D1"):
    row = Availability(plan=plan, lecturer=by_code(Lecturer, who), days=["Mon"])
    db.session.add(row)
    db.session.commit()
    return row


def regain(row):
    db.session.delete(row)
    db.session.commit()


@pytest.mark.parametrize("make", [two_exams, two_classes])
def test_a_repair_keeps_the_draft_or_else_what_is_published_and_afresh_does_not(office, make):
    plan = make(office)
    away = lose_monday(plan)
    first = places(published(office, plan))
    regain(away)
    lose_monday(plan, "D2")
    draft = generated(office, plan, repair=True)
    repaired = places(draft)
    assert (repaired[0], draft.moves, draft.fewest_moves) == (first[0], 1, True)

    draft = generated(office, plan, repair=True)
    assert (places(draft), draft.moves) == (repaired, 0)
    assert places(generated(office, plan))[0] != first[0]


def test_the_office_repairs_sees_the_difference_and_can_go_back(office, client_of):
    plan, client = two_exams(office), client_of(office)
    first, home = published(office, plan), f"/schedules/{plan.id}"
    away, notices = lose_monday(plan), count(Notice)
    client.submit(f"{home}/generate")
    page = eventually(lambda: "Moved by" in (text := client.get(home).text) and text)
    assert "Moved by the repair: 1. It is proved that no fewer will do." in page
    difference = page.split('id="difference"')[1].split("</section>")[0]
    assert all(each in difference for each in ("Monday, 8 January", "Tuesday, 9 January", "S1", "D1"))
    assert "S2" not in difference and "D2" not in difference

    second = publish(office, plan.whole, find_draft(plan.whole).id)
    assert count(Notice) == notices + 2
    assert "Version 1" in client.get(f"{home}/versions").text
    assert "A newer version has replaced it" in client.get(f"{home}/versions/{first.id}").text
    assert "Changes: 1." in client.get(f"{home}/versions/compare?old={first.id}&new={second.id}").text

    client.submit(f"{home}/versions/{first.id}/restore")
    restored = find_draft(plan.whole)
    assert places(restored) == places(first)
    assert client.submit(f"{home}/versions/{restored.id}/publish").status_code == 409
    regain(away)
    client.submit(f"{home}/versions/{restored.id}/publish")
    assert restored.number == 3


def test_restoring_brings_back_no_withdrawn_exam_and_moves_no_held_one(office):
    plan = two_exams(office)
    away = lose_monday(plan)
    first = published(office, plan)
    regain(away)
    publish(office, plan.whole, generated(office, plan).id)
    with transaction():
        cancel_exams(plan, [by_code(Defense, "U2")])
        held = {"outcome": "failed", "held_on": date(2091, 1, 8), "closed_by": office}
        db.session.add(Result(defense=by_code(Defense, "U1"), **held))
    assert places(first) == [("U1", "2091-01-09", 8), ("U2", "2091-01-08", 8)]
    assert places(restore_version(office, first)) == [("U1", "2091-01-08", 8)]
    lose_monday(plan)
    assert places(generated(office, plan, repair=True)) == [("U1", "2091-01-08", 8)]


def test_a_version_is_found_only_under_its_own_plan(office, client_of):
    one, other = published(office, two_exams(office)), exam_round(office)
    client = client_of(office)
    assert client.get(f"/schedules/{other.id}/versions/{one.id}").status_code == 404
    assert client.get(f"/schedules/{one.plan_id}/versions/compare?old=x").status_code == 404
    assert "No versions yet" in client.get(f"/schedules/{other.id}/versions").text


def test_the_difference_names_only_who_leaves_and_who_joins(office, client_of):
    plan = put_out(office, exam_round(office, **ROUND), EXAM)
    stored_draft(plan, replace(EXAM, examiners=("D3", "D4")))
    page = client_of(office).get(f"/schedules/{plan.id}").text
    assert "Leaves: <strong>D2</strong>" in page and "Joins: <strong>D4</strong>" in page


def test_the_export_says_which_version_people_see(office, client_of):
    plan = factories.semester(office)
    factories.published(office, plan, first=True)
    (rows,) = sheets_of(client_of(office).get(f"/schedules/{plan.id}/versions?format=xlsx").data).values()
    assert rows[-1][-1] == "What people see now"
