import ast

import pytest

from portal.models.faculty import Lecturer, Programme
from portal.services.accounts.directory import list_people
from portal.services.accounts.invitations import invite_people, invite_person
from portal.services.accounts.roles import AccountRoles, set_accounts_closed, set_roles
from portal.services.accounts.sign_in import sign_in
from portal.services.common.access import get_coordinated_ids, is_administrator
from portal.services.common.audit import audit, parse_placeholders, read_trail
from portal.services.common.audit_words import AUDIT_WORDS
from portal.services.common.errors import NotAllowedError, RefusedError
from portal.services.common.transaction import transaction
from portal.services.records.editing import add_record
from portal.translations.extraction import PACKAGE
from tests import factories
from tests.factories import PASSWORD, by_code
from tests.imports.import_factories import import_table


@pytest.fixture
def root(office):
    import_table(office, "lecturers", "l.csv", b"lecturer,name\nD1,Eka\nD2,Fajar")
    import_table(office, "students", "s.csv", b"student,programme\nS1,TI\nS2,SI")
    return factories.user("root", "administrator")


def test_a_lecturer_is_made_coordinator_and_unmade(root, office, client_of):
    eka, programme, client = factories.user("eka", lecturer="D1"), by_code(Programme, "TI"), client_of(root)
    url = f"/accounts/lecturers/{eka.lecturer_id}"
    assert 'value="D1"' in client.get(url).text and client_of(office).get(url).status_code == 404
    assert "Coordinator of TI" in client.submit(url, coordinates=[programme.id], lecturer="D1").text
    assert get_coordinated_ids(eka) == {programme.id}
    assert [each.username for each in invite_people(eka, "students")] == ["s1"]
    client.submit(url, lecturer="D1")
    assert (eka.roles, str(read_trail(root).items[0].what)) == (
        [],
        "Took a role from Eka: Coordinator of TI.",
    )


def test_a_member_of_staff_becomes_a_lecturer_who_has_no_other_account(root, office):
    factories.user("eka", lecturer="D1")
    with pytest.raises(RefusedError, match="has the account eka"):
        set_roles(root, "staff", office.id, AccountRoles(office=True, lecturer="D1"))
    set_roles(root, "staff", office.id, AccountRoles(office=True, lecturer="D2"))
    assert office.lecturer == by_code(Lecturer, "D2")


@pytest.mark.sqlite_only
def test_the_last_administrator_stays(root, office):
    with pytest.raises(RefusedError, match="one administrator"):
        set_roles(root, "staff", root.id, AccountRoles(office=True))
    with pytest.raises(RefusedError, match="your own"):
        set_accounts_closed(root, "staff", [root.id], True)
    assert set_accounts_closed(office, "staff", [root.id], True) == 0
    set_roles(root, "staff", office.id, AccountRoles(administrator=True))
    set_roles(root, "staff", root.id, AccountRoles(office=True))
    assert (is_administrator(root), is_administrator(office)) == (False, True)


@pytest.mark.sqlite_only
def test_a_closed_account_is_signed_out_until_reopened(root, office, client_of):
    eka = factories.user("eka", lecturer="D1")
    hers, client = client_of(eka), client_of(office)
    client.submit("/accounts/lecturers/ticked", action="close", ids=[eka.lecturer_id])
    assert hers.get("/agenda").status_code == 302
    assert [each.code for each in list_people(office, "lecturers", state="closed").items] == ["D1"]
    client.submit("/accounts/lecturers/ticked", action="reopen", ids=[eka.lecturer_id])
    assert sign_in("eka", PASSWORD) == eka


def test_an_outside_examiner_gets_no_account(office):
    guest = add_record(office, "lecturers", {"code": "X1", "name": "Tamu", "outside": True})
    assert invite_people(office, "lecturers") == []
    with pytest.raises(NotAllowedError):
        invite_person(office, "lecturers", guest.id)


def test_changing_a_password_needs_the_old_one_and_ends_other_sessions(office, client_of):
    here, elsewhere = client_of(office), client_of(office)
    new = {"password": "a new password", "repeat": "a new password"}
    assert here.submit("/account", current="a guess", **new).status_code == 422
    here.submit("/account", current=PASSWORD, **new)
    assert (here.get("/account").status_code, elsewhere.get("/account").status_code) == (200, 302)


def test_the_trail_is_searched_in_the_readers_language(root, office, client_of):
    with transaction():
        audit(office, "account.close", by_code(Lecturer, "D1"), on_behalf_of="Dr. Gita")
    client = client_of(office)
    client.submit("/language", language="id")
    page = client.get("/accounts/trail?search=menutup+gita").text
    assert "Menutup akun Eka." in page and "atas nama Dr. Gita" in page and "Mengunggah" not in page


def audit_calls():
    for path in PACKAGE.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "audit":
                yield f"{path.relative_to(PACKAGE)}:{node.lineno}", node


def test_every_audited_action_has_words_and_the_details_that_they_name():
    lacking = []
    for place, call in audit_calls():
        action = call.args[1]
        given = {"subject", *(keyword.arg for keyword in call.keywords)}
        for choice in (action.body, action.orelse) if isinstance(action, ast.IfExp) else (action,):
            words = AUDIT_WORDS.get(choice.value) if isinstance(choice, ast.Constant) else None
            if words is None or not parse_placeholders(words) <= given:
                lacking.append(f"{place} {ast.unparse(choice)}")
    assert lacking == []
