"""Every version that was ever published, and the way back to one."""

from collections.abc import Sequence

from sqlalchemy import select

from portal.engine.message import say
from portal.engine.schedule import Schedule
from portal.models.accounts import User
from portal.models.database import db
from portal.models.plans import Plan, Round
from portal.models.versions import Version
from portal.services.access import found, may_generate, may_manage, require
from portal.services.audit import audit
from portal.services.board.history import as_seen, release_holds
from portal.services.rounds.candidates import refresh_candidates
from portal.services.rounds.chairs import appoint_chairs
from portal.services.schedules.held import held_exams
from portal.services.schedules.locks import refuse_locked_draft
from portal.services.schedules.problems import setting_of
from portal.services.schedules.versions import movable_in, save_draft, version_of


def versions_of(plan: Plan) -> Sequence[Version]:
    """The whole plan's draft, and then the newest first."""
    query = select(Version).where(Version.plan_id == plan.id, Version.programme_id.is_(None))
    return db.session.scalars(query.order_by(Version.number.desc().nulls_first())).all()


def version_for(user: User, plan_id: int, version_id: int) -> Version:
    version = found(db.session.get(Version, version_id))
    require(version.plan_id == plan_id and may_generate(user, version.plan, version.programme))
    return version


def restore_version(user: User, version: Version, seen: str = "") -> Version:
    """As a new draft. Exams that were withdrawn since stay out, and those that were held stay put.

    `seen` is the `stamp` of the draft that this replaces.
    """
    plan = version.plan
    require(may_manage(user, plan) and version.number is not None)
    with as_seen(plan, None, seen):
        refuse_locked_draft(plan)
        if earlier := version_of(plan, "draft"):
            release_holds(earlier)
        if isinstance(plan, Round) and plan.takes_registrations:
            refresh_candidates(plan)
        draft = save_draft(plan, _as_of_today(version))
        draft.ending = "restored"
        if isinstance(plan, Round):
            _bring_back_chairs(version, draft)
        audit(user, "version.restore", plan, number=version.number)
    return draft


def _as_of_today(version: Version) -> Schedule:
    setting = setting_of(version.plan)
    reason = say("Version {number} has no place for it.", number=version.number or 0)
    return setting.as_schedule(movable_in(setting, version), reason)


def _bring_back_chairs(version: Version, draft: Version) -> None:
    held = {each.activity for each in held_exams(draft.plan)}
    coming = [each for each in draft.placements if each.activity not in held]
    for seat in (seat for exam in coming for seat in exam.seats):
        seat.chairs = False
    appoint_chairs(draft.plan, coming, {each.activity.code: each.chair for each in version.placements})
