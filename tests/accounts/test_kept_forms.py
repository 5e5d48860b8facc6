"""What was typed outlives the sign-in, and a page of slips outlives a reload."""

import re
from datetime import UTC, datetime, timedelta
from io import BytesIO

import pytest
import time_machine

from portal.models.faculty import Lecturer, Room
from portal.services.accounts.links import activate_account, load_link
from portal.services.accounts.sign_in import end_all_visits
from portal.services.common.errors import RefusedError
from portal.services.common.faculty import today
from portal.services.teaching.surveys import close_survey, open_survey
from tests import factories
from tests.common.tabs import Tab
from tests.exams.thesis_factories import coded
from tests.factories import PASSWORD

RECORD = "/records/lecturers/1"


@pytest.fixture
def lecturer(app):
    return coded(Lecturer, "D1", name="Ani")


@pytest.fixture
def tab(office, lecturer, client_of):
    return Tab(client_of(office), RECORD)


@pytest.mark.parametrize("ending", ["idle", "elsewhere", "cookie"])
def test_a_form_is_sent_once_its_user_has_signed_in_again(office, lecturer, tab, ending):
    if ending == "elsewhere":
        end_all_visits(office)
    elif ending == "cookie":
        tab.client.delete_cookie("sidang")
    with time_machine.travel(datetime.now(UTC) + timedelta(days=40 * (ending == "idle"))):
        kept = tab.send(name='Budi "<b>"')
        assert kept.status in (400, 401) and "Your sign-in has ended" in kept.text
        mistyped = kept.send(username="office", password="wrong")
        assert (mistyped.status, lecturer.name) == (422, "Ani")
        ready = mistyped.send(password=PASSWORD)
        assert "data-submit-at-once" in ready.text and PASSWORD not in ready.text
        assert "Saved." in ready.send("name").text
    assert lecturer.name == 'Budi "<b>"'


def test_somebody_else_who_signs_in_cannot_send_it(office, lecturer, tab):
    factories.user("other", "office")
    end_all_visits(office)
    theirs = tab.send(name="Budi").send(username="other", password=PASSWORD)
    assert "typed under another account" in theirs.text and "Budi" not in theirs.text
    theirs.send(username="office", password=PASSWORD).send("name")
    assert lecturer.name == "Budi"


def test_with_only_the_token_expired_it_waits_for_a_click(lecturer, tab):
    kept = tab.send(name="Budi", csrf_token="old")
    assert (kept.status, lecturer.name, "data-submit-at-once" in kept.text) == (400, "Ani", False)
    kept.send("name")
    assert lecturer.name == "Budi"


def test_signing_in_in_another_tab_will_do(office, lecturer, tab):
    end_all_visits(office)
    kept = tab.send(name="Budi")
    assert "Your sign-in has ended" in kept.send("kept", elsewhere=1).text
    tab.client.submit("/login", username="office", password=PASSWORD)
    kept.send("kept", elsewhere=1).send("name")
    assert lecturer.name == "Budi"


def test_a_form_that_the_portal_did_not_give_out_is_not_kept(tab):
    action, fields = tab.form("name")
    for changes, headers in (
        ({"typist": "1"}, {}),
        ({"typist": []}, {}),
        ({}, {"Sec-Fetch-Site": "cross-site"}),
    ):
        answer = tab.client.post(action, data=fields | changes | {"csrf_token": ""}, headers=headers)
        assert answer.status_code == 400 and "This form has expired" in answer.text


def test_a_password_is_never_kept_and_a_file_is_asked_for_again(office, client_of):
    client = client_of(office)
    account, letterhead = Tab(client, "/account"), Tab(client, "/letters/letterhead")
    end_all_visits(office)
    assert 'name="kept"' not in account.send(current=PASSWORD, password="a new secret").text
    kept = letterhead.send(city="Solo", logo=(BytesIO(b"picture"), "logo.png"))
    ready = kept.send(username="office", password=PASSWORD)
    assert "Choose this file again: logo.png" in ready.text and "data-submit-at-once" not in ready.text
    assert ready["city"] == "Solo"


def test_redrawing_a_rounds_sessions_does_not_reload_its_form_away(office, client_of):
    tab = Tab(client_of(office), "/rounds/new")
    end_all_visits(office)
    answer = tab.client.post("/rounds/new", data=tab.form("name")[1], headers={"HX-Request": "true"})
    assert (answer.status_code, answer.headers.get("HX-Refresh")) == (401, None)


def test_wishes_that_meet_a_closed_survey_stay_painted(office, client_of):
    plan = factories.semester(office)
    open_survey(office, plan, today())
    tab = Tab(client_of(factories.user("d1", lecturer="D1")), "/wishes/1/1")
    close_survey(office, plan)
    refused = tab.send(**{"paint-Mon-480": "no"})
    assert (refused.status, refused["paint-Mon-480"]) == (422, "no")
    open_survey(office, plan, today())
    assert refused.send("max_days")["paint-Mon-480"] == "no"


def tokens_on(tab):
    return re.findall(r"/activate/([\w-]+)", tab.text)


@pytest.mark.parametrize(
    ("url", "button", "typed"),
    [
        ("/accounts/lecturers", "/1/link", {}),
        ("/accounts/lecturers", "/links", {}),
        ("/accounts/lecturers", "/ticked", {"action": "slips", "ids": 1}),
        ("/accounts/staff/new", "username", {"name": "Tata", "username": "tata"}),
    ],
)
def test_reloading_the_slips_shows_the_same_links(lecturer, client_of, url, button, typed):
    root = factories.user("root", "administrator")
    slips = Tab(client_of(root), url).send(button, **typed)
    (token,), request = tokens_on(slips), slips.response.request
    assert request.method == "GET"
    assert tokens_on(Tab(slips.client, request.url)) == [token]
    assert "can no longer be shown" in Tab(client_of(root), request.url).text
    activate_account(token, "a long new secret")
    assert tokens_on(Tab(slips.client, request.url)) == []


def test_a_second_click_keeps_the_link_but_never_brings_back_a_used_one(office, lecturer, client_of):
    people = Tab(client_of(office), "/accounts/lecturers")
    (first,) = tokens_on(people.send("/1/link"))
    assert tokens_on(people.send("/1/link")) == [first]
    activate_account(first, "a long new secret")
    (second,) = tokens_on(people.send("/1/link"))
    (third,) = tokens_on(Tab(people.client, "/accounts/lecturers").send("/1/link"))
    assert load_link(third)
    for token in (first, second):
        with pytest.raises(RefusedError):
            load_link(token)


@pytest.mark.parametrize("roles", [["office"], []])
@pytest.mark.parametrize("email", ["", "not an address"])
def test_the_next_user_of_a_browser_neither_sends_nor_is_shown_a_form(lecturer, tab, roles, email):
    factories.user("other", *roles)
    tab.client.submit("/logout")
    tab.client.submit("/login", username="other", password=PASSWORD)
    resent = tab.send(name="Budi", email=email)
    assert "typed under another account" in resent.text
    assert ("Budi" in resent.text, "Ani" in resent.text, lecturer.name) == (False, False, "Ani")


def test_a_password_typed_under_another_account_changes_nothing(office, client_of):
    factories.user("other", "office")
    account = Tab(client_of(office), "/account")
    account.client.submit("/login", username="other", password=PASSWORD)
    answer = account.send(current=PASSWORD, password="a long new secret", repeat="a long new secret")
    assert answer.status == 401 and "This form has expired" in answer.text


def test_declining_the_question_gives_back_a_form_that_history_cannot(office, client_of):
    factories.published(office, factories.exam_round(office, rooms="room\nR1"), first=True)
    room = factories.by_code(Room, "R1")
    page = Tab(client_of(office), f"/records/rooms/{room.id}")
    assert "data-back" in page.send(name="Aula").text
    mistyped = page.send(name="Aula", capacity="many")
    end_all_visits(office)
    kept = page.send(name="Aula").send(username="office", password=PASSWORD)
    for question in (kept.send("name"), mistyped.send(capacity="")):
        assert "Yes, go on" in question.text and "data-back" not in question.text
        declined = question.send("name", declined=1)
        assert (declined["name"], room.name) == ("Aula", "")
    assert "Saved." in declined.send("name").send("name").text
    assert room.name == "Aula"


def test_declining_a_button_that_was_sent_again_leads_back_to_its_page(office, client_of):
    plan = factories.exam_round(office)
    factories.published(office, plan, first=True)
    address = f"/schedules/{plan.id}/details"
    page = Tab(client_of(office), address)
    end_all_visits(office)
    question = page.send("/archive").send(username="office", password=PASSWORD).send("/archive")
    declined = question.send("/archive", declined=1)
    assert (declined.status, declined.response.request.path, plan.archived) == (200, address, False)
    assert "Nothing was saved." in declined.text
