from datetime import datetime, time

import pytest

from portal.engine.problem import Placement
from portal.models.database import db
from portal.models.faculty import Room
from portal.services.common.faculty import current_faculty, today
from portal.services.outputs.hallway import list_hallway_exams
from portal.services.records.settings import change_settings
from tests import factories
from tests.bookings.absences.cases import put_out
from tests.exams.marks_factories import held_exam
from tests.exams.thesis_factories import supervised_thesis


def test_it_is_off_until_switched_on_and_shows_no_more_than_a_notice_board(office, client_of):
    current_faculty().holiday_years = [today().year]  # as if filled already: today may be a national holiday
    tables = {
        "sessions": f"date,start,end\n{today()},00:00,24:00",
        "defenses": "defense,student,title,supervisors,seats\nU1,S77,<i>Rice</i>,D77,0",
        "students": "student,name,phone\nS77,Sari,081200000001",
        "rooms": "room\nR1",
    }
    plan = factories.exam_round(office, **tables)
    factories.by_code(Room, "R1").link = "https://meet.invalid/x"
    db.session.commit()
    put_out(office, plan, Placement("U1", str(today()), 0, 1440, "R1"))
    stranger = client_of(None)
    assert stranger.get("/today").status_code == 404
    change_settings(office, {"hallway_screen": True})
    page = stranger.get("/today?page=99").text
    assert [text for text in ("Sari", "R1", "&lt;i&gt;Rice", "Under way") if text not in page] == []
    assert [text for text in ("S77", "D77", "0812", "meet.invalid") if text in page] == []


@pytest.mark.sqlite_only
def test_only_todays_published_exams_show_until_they_end(office):
    change_settings(office, {"hallway_screen": True})
    held_exam(supervised_thesis())
    held_exam(supervised_thesis("S2"), state="draft")
    held_exam(supervised_thesis("S3"), days_ago=-1)
    moments = (datetime.combine(today(), each) for each in (time(7, 59), time(8), time(9, 30)))
    shown = [[(line.student, line.has_begun) for line in list_hallway_exams(each).items] for each in moments]
    assert shown == [[("S1", False)], [("S1", True)], []]
