from datetime import timedelta

import pytest
from sqlalchemy import update

from portal.models.accounts import ActivationLink
from portal.models.base import utc_now
from portal.models.database import db
from portal.models.faculty import Lecturer
from portal.services.accounts.directory import list_people
from portal.services.accounts.invitations import add_staff, invite_people, invite_person
from portal.services.accounts.links import activate_account
from portal.services.accounts.roles import PortalSetup, make_recovery_link, make_setup_link, set_up_portal
from portal.services.accounts.sign_in import sign_in
from portal.services.common.access import is_administrator
from portal.services.common.errors import NotAllowedError, RefusedError
from tests import factories
from tests.factories import PASSWORD, by_code

SETUP = PortalSetup("Fakultas Teknik", "Asia/Jayapura", "Ani", "Ani", PASSWORD)


@pytest.fixture
def d1(office):
    factories.exam_round(office)
    return by_code(Lecturer, "D1").id


def test_the_setup_link_makes_one_administrator(app):
    token = make_setup_link()
    set_up_portal(token, SETUP)
    assert is_administrator(sign_in("ani", PASSWORD))
    assert make_setup_link() is None
    with pytest.raises(RefusedError, match="has been used"):
        set_up_portal(token, SETUP)


def test_an_activation_link_does_not_make_an_administrator(office, d1):
    with pytest.raises(NotAllowedError):
        set_up_portal(invite_person(office, "lecturers", d1).token, SETUP)


@pytest.mark.sqlite_only
def test_an_account_has_no_password_until_its_link_is_used(office, d1):
    invitation = invite_person(office, "lecturers", d1)
    with pytest.raises(RefusedError):
        sign_in("d1", "")
    with pytest.raises(RefusedError, match="at least 10"):
        activate_account(invitation.token, "short")
    activate_account(invitation.token, PASSWORD)
    assert sign_in(" D1 ", PASSWORD).lecturer_id == d1
    with pytest.raises(RefusedError, match="has been used"):
        activate_account(invitation.token, "another password")


def test_a_link_ends_when_replaced_or_old(office, d1):
    first, second = invite_person(office, "lecturers", d1), invite_person(office, "lecturers", d1)
    with pytest.raises(RefusedError):
        activate_account(first.token, PASSWORD)
    db.session.execute(update(ActivationLink).values(expires_at=utc_now() - timedelta(seconds=1)))
    db.session.commit()
    with pytest.raises(RefusedError):
        activate_account(second.token, PASSWORD)


@pytest.mark.sqlite_only
def test_a_new_password_ends_the_old_sessions(office, client_of):
    client = client_of(office)
    activate_account(make_recovery_link("office"), "a new password")
    assert (client.get("/office").status_code, sign_in("office", "a new password")) == (302, office)


def test_an_archived_account_cannot_sign_in(office, client_of):
    client = client_of(office)
    office.archived = True
    db.session.commit()
    assert client.get("/office").status_code == 302
    with pytest.raises(RefusedError):
        sign_in("office", PASSWORD)


def test_links_in_bulk_skip_active_accounts_and_avoid_taken_names(office, d1):
    factories.user("d2", lecturer="D1")
    assert [each.username for each in invite_people(office, "lecturers")] == ["d2-2"]
    assert [each.state for each in list_people(office, "lecturers").items] == ["active", "invited"]
    assert [each.code for each in list_people(office, "lecturers", search="2").items] == ["D2"]


def test_the_office_cannot_take_an_account_with_powers(office, d1):
    dean = factories.user("dean", "administrator", lecturer="D1")
    for attempt in (
        lambda: invite_person(office, "lecturers", d1),
        lambda: invite_person(office, "staff", dean.id),
        lambda: add_staff(office, "friend", "Friend", "administrator"),
    ):
        with pytest.raises(NotAllowedError):
            attempt()
    assert invite_person(dean, "staff", office.id).username == "office"


def test_a_closed_account_gets_no_recovery_link_that_would_not_work(office):
    office.archived = True
    db.session.commit()
    with pytest.raises(RefusedError, match="The account office is closed"):
        make_recovery_link("office")
