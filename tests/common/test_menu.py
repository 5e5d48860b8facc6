import re

import pytest

from portal.models.faculty import Lecturer, Student
from tests import factories
from tests.exams.thesis_factories import coded

pytestmark = pytest.mark.sqlite_only

OFFICE = ["Home", "Schedules", "Theses", "Records", "Accounts"]
LECTURER = ["Agenda", "To do", "Supervision", "Away"]


@pytest.fixture(autouse=True)
def people(app):
    for model, code in ((Lecturer, "D1"), (Lecturer, "D2"), (Student, "S1")):
        coded(model, code)


def menu_in(page):
    return re.search(r'<nav aria-label="Menu">(.*?)</nav>', page, re.DOTALL)[1]


@pytest.mark.parametrize(
    ("roles", "person", "lines"),
    [
        (["office"], {}, [OFFICE]),
        ([], {"lecturer": "D1"}, [LECTURER]),
        ([], {"student": "S1"}, [["Thesis", "Agenda", "Week"]]),
        (["office"], {"lecturer": "D1"}, [OFFICE, LECTURER]),
    ],
)
def test_each_role_has_its_line(client_of, roles, person, lines):
    menu = menu_in(client_of(factories.user("me", *roles, **person)).get("/account").text)
    assert [re.findall(r">([^<>]+)</a>", line) for line in re.findall("<div>.*?</div>", menu)] == lines


def test_a_page_that_two_lines_lead_to_is_marked_under_one(client_of):
    both, other = factories.user("both", "office", lecturer="D1"), factories.user("d2", lecturer="D2")
    pages = [client_of(both).get(f"/away/{each.lecturer_id}").text for each in (both, other)]
    assert [re.findall(r'aria-current="page">([^<]+)', menu_in(page)) for page in pages] == [
        ["Away"],
        ["Home"],
    ]
