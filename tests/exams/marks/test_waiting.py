"""On whom the office's home page says that something waits, and whom its reminders reach."""

from datetime import timedelta

from portal.models.base import utc_now
from portal.models.database import db
from portal.models.faculty import Lecturer
from portal.services.exams.titles import assign_supervisors, return_title
from portal.services.outputs.dashboard import read_dashboard
from tests import factories
from tests.exams.marks_factories import held_exam, marked
from tests.exams.thesis_factories import bare_round, coded, registration, supervised_thesis

LONG_AGO = utc_now() - timedelta(days=100)


def stalled(office):
    concerns = read_dashboard(office).concerns["stalled"].items
    return {each.subject.code: [person.code for person in each.waits_on] for each in concerns}


def test_somebody_who_cannot_be_reached_is_named_and_not_counted(office, client_of):
    marked(office, held_exam(supervised_thesis(), days_ago=5), only=("D1", "D2"))
    coded(Lecturer, "D3").email = "d3@example.org"  # but there is no mail server
    db.session.commit()
    client = client_of(office)
    page = client.submit("/office/marks/remind", all="", next="/office/marks").text
    assert "works (2): D3; D4" in page and "Reminders sent" not in page and "Reminded" not in page
    factories.user("d4", lecturer="D4")
    page = client.submit("/office/marks/remind", all="", next="/office/marks").text
    assert "Reminders sent: 1" in page and "works (1): D3" in page


def test_a_title_is_the_students_stall_only_long_after_the_office_has_answered(office):
    assigned, returned = (supervised_thesis(code, (), created_at=LONG_AGO) for code in ("S1", "S2"))
    supervised_thesis("S3", created_at=LONG_AGO)
    assert stalled(office) == {"S3": ["S3"]}
    assign_supervisors(office, assigned.id, [coded(Lecturer, "D1").id])
    return_title(office, returned.id, "Too broad")
    assert stalled(office) == {"S3": ["S3"]}


def test_a_registration_waits_on_the_office_if_its_supervisor_cannot_sign_in(office, client_of):
    waiting = registration(supervised_thesis(created_at=LONG_AGO), bare_round(), "with_supervisors")
    factories.user("d1", lecturer="D1")
    client = client_of(office)
    page = client.get("/office").text
    assert "cannot sign in: D2<" in page and f'href="/registrations/{waiting.id}"' in page
    assert stalled(office) == {}

    client.submit(f"/registrations/{waiting.id}/approve/{coded(Lecturer, 'D2').id}")
    waiting.created_at = LONG_AGO
    db.session.commit()
    assert "cannot sign in" not in client.get("/office").text
    assert stalled(office) == {"S1": ["D1"]}
