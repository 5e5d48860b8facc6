"""A semester as one user has it: whole, or only a coordinator's part of a faculty-wide one."""

from sqlalchemy import select

from portal.models.accounts import User
from portal.models.database import db
from portal.models.faculty import Programme
from portal.models.plans import Plan, Semester
from portal.models.versions import Version
from portal.services.access import found, managed_programmes, may_manage, may_take_part, require
from portal.services.schedules.plans import Standing, standing_of, standing_of_part


def shared_semester_for(user: User, plan_id: int) -> Semester:
    plan = found(db.session.get(Semester, plan_id))
    require(may_take_part(user, plan))
    return plan


def own_programmes(user: User, plan: Plan) -> list[Programme]:
    """None for someone who has the whole plan."""
    query = select(Programme).where(managed_programmes(user)).order_by(Programme.code)
    return [] if may_manage(user, plan) else list(db.session.scalars(query))


def home_programme(user: User, plan: Plan) -> Programme | None:
    """That of a class which the user adds without naming one."""
    return next(iter(own_programmes(user, plan)), plan.programme)


def standing_for(user: User, plan: Plan) -> Standing:
    """A coordinator never sees the faculty's draft. Of several programmes, one with a draft is taken."""
    parts = [standing_of_part(plan, each) for each in own_programmes(user, plan)]
    return max(parts, key=lambda part: (bool(part.draft), part.activities)) if parts else standing_of(plan)


def drafted_programmes(user: User, plan: Plan) -> list[Programme]:
    """Those of the user's that have a draft of their own."""
    drafts = select(Version.programme_id).where(Version.plan_id == plan.id, Version.state == "draft")
    query = select(Programme).where(managed_programmes(user), Programme.id.in_(drafts))
    return list(db.session.scalars(query.order_by(Programme.code)))
