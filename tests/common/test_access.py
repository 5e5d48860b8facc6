"""Walks the route map, so a new route is tested as soon as it exists."""

import pytest

from portal.models.database import db
from portal.models.faculty import Programme
from portal.web.common.guard import rule_of
from tests import factories
from tests.common.routes import PUBLIC, requests_to, send


def test_every_route_states_its_rule_and_few_are_public(app):
    rules = {endpoint: rule_of(endpoint) for endpoint in app.view_functions}
    assert [endpoint for endpoint, rule in rules.items() if rule is None] == []
    assert {endpoint for endpoint, rule in rules.items() if rule == "anyone"} == PUBLIC


@pytest.mark.adds_routes
@pytest.mark.sqlite_only
def test_a_route_with_no_rule_is_closed_even_to_an_administrator(app, client_of):
    app.add_url_rule("/unguarded", "unguarded", lambda: "secret")
    assert client_of(factories.user("root", "administrator")).get("/unguarded").status_code == 404


def test_staff_do_not_see_the_draft_of_a_round_in_which_they_are_examined(app, office, client_of):
    factories.draft(factories.exam_round(office))
    others = factories.exam_round(office, "Others", defenses="defense,student,supervisors,seats\nU1,S2,D1,0")
    client = client_of(factories.user("assistant", "administrator", student="S1"))
    for method, url in requests_to(app, lambda rule: rule.rule.startswith("/schedules/<")):
        assert send(client, method, url).status_code == 404, url
    lists = ("/schedules", "/office", "/office/clashes", "/office/letters", "/accounts/trail")
    assert [url for url in lists if "Round" in client.get(url).text] == []
    assert "Round" in client_of(office).get("/accounts/trail").text
    assert f'"/schedules/{others.id}"' in client.get("/schedules").text


@pytest.mark.sqlite_only
def test_a_coordinator_manages_their_programmes_plan(office, client_of):
    draft = factories.draft(factories.exam_round(office))
    draft.plan.programme = programme = Programme(code="P1")
    db.session.commit()
    client = client_of(factories.user("kaprodi", "coordinator", programme=programme))
    assert "Round" in client.get("/schedules").text
    client.submit(f"/schedules/{draft.plan_id}/versions/{draft.id}/publish")
    assert draft.state == "published"


@pytest.mark.parametrize(
    ("wanted", "lands"),
    [("/import", "/import"), ("//other.invalid", "/office"), ("/\\other.invalid", "/office")],
)
def test_signing_in_leads_only_to_this_site(office, client_of, wanted, lands):
    response = client_of(None).submit(f"/login?next={wanted}", username="office", password=factories.PASSWORD)
    assert response.request.url == f"http://localhost{lands}"


def test_signing_out_signs_out(office, client_of):
    client = client_of(office)
    client.submit("/logout")
    assert client.get("/schedules").status_code == 302
