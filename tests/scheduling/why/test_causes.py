from datetime import date

import pytest
from sqlalchemy import event

from portal.models.activities import Class, Defense
from portal.models.availability import Availability
from portal.models.database import db
from portal.models.faculty import Holiday, Lecturer
from portal.services.scheduling.free_times import build_free_times
from portal.services.scheduling.why import ask_for_cause, read_situation
from tests.drafts.running import run
from tests.factories import by_code, draft, eventually, exam_round, published, semester
from tests.scheduling.why import cases

pytestmark = pytest.mark.sqlite_only


def drawn(plan, activity):
    rows = build_free_times(read_situation(plan.whole), activity).rows
    return {str(row.name): [str(cell.words) for cell in row.cells] for row in rows}


def test_the_page_names_the_cause_until_the_data_changes(office, client_of):
    plan, client = cases.examiner_away(office), client_of(office)
    address = f"/schedules/{plan.id}/why/{draft(plan).left_out[0].activity_id}"
    assert address in client.get(f"/schedules/{plan.id}").text
    client.submit(address)
    eventually(lambda: "however the others are moved, because of: D2." in client.get(address).text)

    db.session.query(Availability).delete()
    db.session.commit()
    page = client.get(address).text
    assert "because of" not in page and "has changed since" in page
    answer = run(ask_for_cause(office, read_situation(plan.whole), by_code(Defense, "U1")))
    assert answer["finding"] == "fits"


def test_no_cause_is_sought_in_a_schedule_that_the_data_has_broken(office, client_of):
    plan = cases.short_of_sessions(office)
    left_out = draft(plan).left_out[0].activity
    db.session.add(Availability(plan=plan, lecturer=by_code(Lecturer, "D1")))
    db.session.commit()
    assert "Repair it first." in client_of(office).submit(f"/schedules/{plan.id}/why/{left_out.id}").text


def test_the_picture_names_the_class_the_exam_and_the_holiday_that_hold_someone(office):
    published(office, semester(office, "Genap"))
    db.session.add(Holiday(day=date(2091, 1, 9), name="Dies natalis"))
    plan = exam_round(
        office,
        sessions=f"{cases.TWO_SESSIONS}\n2091-01-08,10:00,11:00\n2091-01-09,08:00,09:00",
        defenses="defense,student,supervisors,seats\nU1,S1,D1;D2,0\nU2,S2,D2,0",
        availability="who,day,from,to,level\nD1,,10:00,11:00,no",
        pins="id,day,start\nU2,2091-01-08,09:00",
        rooms="room\nR1",
    )
    rows, holiday = drawn(plan, draft(plan).left_out[0].activity), "Holiday: Dies natalis"
    assert rows["D1"] == ["Algebra in “Genap”", "Available", "Away", holiday]
    assert rows["D2"] == rows["R1"] == ["Available", "Exam of S2", "Available", holiday]
    assert rows["All free"] == ["No"] * 4


def test_a_class_of_the_other_weeks_holds_nobody(office):
    plan = semester(
        office,
        periods="period,start,end\n1,08:00,09:00\n2,09:00,10:00",
        classes="class,credits,lecturers,groups,weeks\nK1,1,D1,1A,odd\nK2,1,D2,1A,even\nK3,3,D1,1A,odd",
        pins="id,day,start\nK1,Mon,08:00\nK2,Mon,09:00",
    )
    draft(plan)
    assert drawn(plan, by_code(Class, "K3")) == {
        "D1": ["K1", "Available"],
        "1A": ["K1", "Available"],
        "All free": ["No", "Available"],
    }


def test_the_picture_takes_no_query_for_each_class(office):
    classes = "".join(f"\nK{number},1,D{number},G{number}" for number in range(60))
    plan = semester(office, classes=f"class,credits,lecturers,groups\nlong,2,D1,G1{classes}")
    left_out, situation, queries = draft(plan).left_out[0].activity, read_situation(plan.whole), []
    db.session.expire_all()
    event.listen(db.engine, "before_cursor_execute", lambda *call: queries.append(call[2]))
    build_free_times(situation, left_out)
    assert len(queries) < 40
