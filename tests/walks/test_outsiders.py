"""Every route, with every role, and with the identifiers of other people and of another programme."""

from dataclasses import replace

import pytest
from sqlalchemy import select

from portal.models.base import Base
from portal.models.database import db
from portal.models.faculty import Faculty
from portal.web.common.guard import rule_of
from tests.common.routes import PUBLIC
from tests.walks.faculty import SECRET

pytestmark = pytest.mark.sqlite_only

NEED_A_PROVIDER = {"campus.start", "campus.connect_own", "campus.finish"}  # as in tests/accounts
ADMINISTRATORS_ONLY = {"accounts.roles", "accounts.new_staff", "privacy.forget"}
ONES_OWN = ("faculty", "users", "attempts", "sign_outs")
HARMLESS = {
    "uploads.cancel",  # it answers alike for an import that is gone and for another's
    "sections.choose",  # any student may put a published class in their own week
}


def rows(walker):
    tables = (each for each in Base.metadata.sorted_tables if each.name not in ONES_OWN)
    found = {(each.name, str(row)) for each in tables for row in walker.connection.execute(select(each))}
    users, outside = Base.metadata.tables["users"], [each.id for each in walker.faculty.outsiders.values()]
    return found | {
        ("users", str(row)) for row in walker.connection.execute(select(users)) if row.id not in outside
    }


def names_a_row(ask):
    return any(name.endswith("_id") for name in ask.arguments)


def closed(asks):
    return [each for each in asks if each.endpoint not in PUBLIC]


def faults_of(walker, who, asks, strictly=True):
    """Not `strictly`, a row that is another's may be answered like one that is gone."""
    with walker.undone():
        before, writes = rows(walker), walker.connection.scalar(select(Faculty.writes))
    sent = set()
    for ask in (replace(each, who=who) for each in closed(asks)):
        allowed = walker.may_open(ask)
        ids = [(name, each) for name, each in (ask.query | ask.fields).items() if str(each).isdecimal()]
        about = (
            *sorted(ask.arguments.items()),
            *([] if names_a_row(ask) else [ids, ask.fields.get("action")]),
        )
        if (key := str((ask.endpoint, ask.method, allowed and about))) in sent:
            continue
        sent.add(key)
        with walker.undone():
            response = walker.send(ask)
            wrote = walker.connection.scalar(select(Faculty.writes)) != writes
            if wrote and (changed := before - rows(walker)):
                yield f"{ask} changed {sorted(table for table, _ in changed)}"
        is_others = strictly and names_a_row(ask) and ask.endpoint not in HARMLESS
        if (is_others or not allowed) and response.status_code != 404:
            yield f"{ask} answered {response.status_code}"
        if SECRET.encode() in response.data and SECRET not in str((ask.fields, ask.query)):
            yield f"{ask} showed a secret"


def test_what_the_owners_reach_no_outsider_opens_reads_or_changes(walker, asks):
    reached = {(each.endpoint, each.method) for each in asks}
    missed = {ask.endpoint for ask, *_ in walker.routes() if (ask.endpoint, ask.method) not in reached}
    assert missed <= NEED_A_PROVIDER, "Give these what they need in tests/walks/faculty.py."
    assert SECRET in walker.send(next(each for each in asks if each.endpoint == "theses.index")).text

    through_own_plan = [
        replace(each, arguments=each.arguments | {"plan_id": walker.faculty.own_plan})
        for each in asks
        if "plan_id" in each.arguments and sum(name.endswith("_id") for name in each.arguments) > 1
    ]
    faults = [fault for who in walker.faculty.outsiders for fault in faults_of(walker, who, asks)]
    faults += faults_of(walker, "coordinator", through_own_plan, strictly=False)
    assert not faults, "\n".join(faults)


def test_a_stranger_is_sent_to_sign_in_and_no_change_goes_without_the_token(walker):
    for ask in {(ask.endpoint, ask.method): ask for ask, *_ in walker.routes()}.values():
        if ask.endpoint not in PUBLIC:
            assert walker.send(replace(ask, who="stranger")).location.startswith("/login"), ask
        if ask.method == "POST":
            assert walker.send(ask, token=False).status_code == 400, ask


def test_the_office_has_all_but_the_administrators_routes(walker):
    root = walker.faculty.owners["root"]
    routes = closed(ask for ask, *_ in walker.routes())
    open_before = [ask for ask in routes if rule_of(ask.endpoint)(root)]
    walker.faculty.owners["root"].roles[0].role = "office"
    db.session.commit()
    lost = [ask for ask in open_before if not rule_of(ask.endpoint)(root)]
    assert {ask.endpoint for ask in lost} == ADMINISTRATORS_ONLY
    assert {walker.send(ask).status_code for ask in lost} == {404}
