import re
from datetime import timedelta

from portal.models.database import db
from portal.models.faculty import Student
from portal.models.registrations import Registration
from portal.models.theses import EarlierPass, Thesis
from portal.services.common.faculty import list_active_stages, today
from portal.services.exams.progress import read_thesis_progress
from tests import factories
from tests.exams.thesis_factories import registration, supervised_thesis
from tests.imports.import_factories import import_table


def every_page(client, url):
    return re.search(r'name="every" value="([\d ]+)"', client.get(url).text)[1]


def test_one_tick_takes_every_page_of_a_search_and_nothing_else(office, client_of):
    rows = [f"S{number},{2021 if number < 55 else 2022}" for number in range(60)]
    import_table(office, "students", "s.csv", "\n".join(["student,cohort", *rows]).encode())
    client = client_of(office)
    every = every_page(client, "/accounts/students?search=2021")
    assert (
        client.submit("/accounts/students/ticked", action="slips", every=every).text.count("/activate/") == 55
    )
    every = every_page(client, "/records/students?cohort=2021")
    assert (
        "Archived: 55."
        in client.submit(
            "/records/students/ticked", action="archive", every=every, next="/records/students"
        ).text
    )


def test_registrations_on_every_page_are_verified(office, january, client_of):
    stage = list_active_stages()[0]
    theses = [Thesis(student=Student(code=f"S{number}")) for number in range(101)]
    db.session.add_all(
        [Registration(thesis=each, stage=stage, round=january, state="with_office") for each in theses]
    )
    db.session.commit()
    client = client_of(office)
    page = client.submit("/registrations/verify", every=every_page(client, "/registrations"), next="/theses")
    assert "101 registrations are verified" in page.text


def test_an_earlier_pass_is_recorded_for_all_or_none(office, january, client_of):
    theses = [supervised_thesis(code) for code in ("S1", "S2", "S3")]
    registration(theses[2], january)
    client, stages, tomorrow = client_of(office), list_active_stages(), today() + timedelta(days=1)
    assert "S1; S2" in client.submit("/theses/earlier-passes", action="ask", ids=[1, 2]).text

    page = client.submit("/theses/earlier-passes", every="1 2", stage=stages[1].id, passed_on=tomorrow).text
    assert all(part in page for part in ('aria-invalid="true"', f'value="{tomorrow}"', 'value="1 2"'))
    page = client.submit("/theses/earlier-passes", every="1 2 3", stage=stages[1].id, passed_on=today()).text
    assert ("S3 has a registration" in page, factories.count(EarlierPass)) == (True, 0)

    for _ in range(2):
        client.submit("/theses/earlier-passes", every="1 2", stage=stages[1].id, passed_on=today())
    assert [read_thesis_progress(each).stage for each in theses] == [stages[2], stages[2], stages[0]]
    assert factories.count(EarlierPass) == 2
