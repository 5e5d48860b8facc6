import re
from html import unescape
from urllib.parse import unquote

import pytest

from portal.models.database import db
from portal.models.faculty import Lecturer, Room, Student
from portal.services.outputs.whatsapp import format_plain_text, parse_mobile_number
from tests import factories
from tests.bookings.absences.cases import EXAM, ROUND, put_out, stored_draft
from tests.factories import by_code


@pytest.mark.parametrize(
    "typed",
    [
        *("081234567890", "0812-3456-7890", "+62 812 3456 7890", "6281234567890", "81234567890"),
        *("+62 (0)812.3456.7890", "006281234567890", "WA: 0812–3456–7890 (Eka)", "(+62) 81234567890"),
        *("(021) 555123 / 081234567890", "081234567890 081399998888", "081234567890, +6281399998888"),
    ],
)
def test_a_number_in_any_usual_form(typed):
    assert parse_mobile_number(typed) == "6281234567890"


def test_a_foreign_number_needs_its_plus_and_a_landline_is_none():
    typed = ("+60 12-345 6789", "+81 90 1234 5678", "021-5551234", "+62 21 5551234", "0812", "-", "")
    assert list(map(parse_mobile_number, typed)) == ["60123456789", "819012345678", "", "", "", "", ""]


def test_users_text_makes_no_markup():
    assert not set("*_~`") & set(format_plain_text(["Title: *Oryza* _sativa_ ~L.~ `x` *_y_*"]))
    kept = ["A* and D* on snake_case_names", "https://meet.invalid/_a_/b"]
    assert format_plain_text([*kept, "one\n> two"]).split("\n") == [*kept, "one > two"]


def links_on(page):
    found = re.findall(r'href="https://wa\.me/(\d*)\?text=([^"]*)"', page)
    assert [unquote(text) for _, text in found] == list(
        map(unescape, re.findall(r"<pre.*?>(.*?)</pre>", page, re.S))
    )
    return [(number, unquote(text)) for number, text in found]


def test_each_person_at_a_published_exam_has_a_text_and_the_day_has_one(office, client_of):
    plan, client = factories.exam_round(office, **ROUND), client_of(office)
    url = f"/schedules/{plan.id}/whatsapp"
    stored_draft(plan, EXAM)
    assert links_on(client.get(url).text) == []
    put_out(office, plan, EXAM)
    assert url in client.get(f"/schedules/{plan.id}").text
    by_code(Student, "S1").phone, by_code(Lecturer, "D2").phone = "0812 0000 0001", "+62 812 0000 0002"
    by_code(Student, "S1").name, by_code(Room, "R1").link = "Sari & <Co> #1", "https://meet.invalid/a_b_c"
    factories.user("d2", lecturer="D2").language = "id"
    db.session.commit()
    numbers, texts = zip(*links_on(client.get(f"{url}?day=nonsense").text), strict=True)
    assert numbers == ("", "6281200000001", "", "6281200000002", "")
    assert texts[0].startswith(
        "Exams on Monday, 8 January 2091\n\n08:00–09:30 WIB · R1\nExam: Sari & <Co> #1\n"
    )
    assert texts[1].startswith("Dear Sari & <Co> #1,") and "sebagai Ketua" in texts[3]
    assert ["meet.invalid/a_b_c" in text for text in texts] == [False, True, True, True, True]
