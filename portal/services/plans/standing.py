"""Finds the plans that a user may work on, and says where each stands."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from sqlalchemy import false, func, select, true

from portal.models.accounts import User
from portal.models.activities import Activity
from portal.models.database import db
from portal.models.faculty import Programme
from portal.models.jobs import GENERATE, Job
from portal.models.plans import Plan, PlanPart, Semester
from portal.models.versions import Version
from portal.services.common import access
from portal.services.common.errors import found, require
from portal.services.common.faculty import today
from portal.services.common.paging import Page, paginate
from portal.services.plans.kinds import kind_of
from portal.services.plans.versions import IS_CURRENT, find_draft, find_published

NextStep = Literal["generate", "wait", "review", "done", "archived"]


@dataclass(frozen=True)
class Standing:
    """Where a plan, or one programme's part of it, stands on its way to being published."""

    part: PlanPart
    activities: int
    job: Job | None
    draft: Version | None
    published: Version | None

    @property
    def plan(self) -> Plan:
        return self.part.plan

    @property
    def step(self) -> NextStep:
        """What the office must do next."""
        if self.job and self.job.active:
            return "wait"
        if self.plan.archived:
            return "archived"
        return "review" if self.draft else "done" if self.published else "generate"

    @property
    def waiting(self) -> int:
        """The number of candidates in a published round who are still to be given a place."""
        if not (self.published and self.plan.takes_registrations):
            return 0
        return max(0, self.activities - self.published.placed)

    @property
    def has_ended(self) -> bool:
        """Whether it is over, and of use only as the start of another."""
        return kind_of(self.plan).has_ended(self.plan) and self.step in ("generate", "review", "done")

    def shown(self, wanted: str | None = None) -> Version | None:
        """Returns the version to show: the draft, unless there is none or the published one is wanted."""
        return (self.published if wanted == "published" else None) or self.draft or self.published


def load_plan(user: User, plan_id: int) -> Plan:
    plan = found(db.session.get(Plan, plan_id))
    require(access.may_manage(user, plan))
    return plan


def load_visible_version(user: User, plan_id: int, version_id: int) -> Version:
    version = found(db.session.get(Version, version_id))
    require(version.plan_id == plan_id and access.may_see_version(user, version))
    return version


def list_plan_programmes(user: User) -> list[Programme | None]:
    """Lists the programmes for which the user may start a plan. None is the whole faculty."""
    programmes = db.session.scalars(select(Programme).where(~Programme.archived).order_by(Programme.code))
    if access.is_office(user):
        return [None, *programmes]
    return [each for each in programmes if each.id in access.get_coordinated_ids(user)]


def read_standing(part: PlanPart) -> Standing:
    """Reads where one part stands. A programme's counts as published once any of its classes is."""
    plan, programme_id = part.plan, part.programme_id
    if programme_id is None:
        return list_standings([plan])[0]
    job, published = find_latest_job(part), find_published(plan)
    own = select(func.count(Activity.id)).filter_by(
        plan_id=plan.id, programme_id=programme_id, archived=False
    )
    if published and not any(each.activity.programme_id == programme_id for each in published.placements):
        published = None
    return Standing(part, db.session.scalars(own).one(), job, find_draft(part), published)


def list_standings(plans: Sequence[Plan]) -> list[Standing]:
    ids = [plan.id for plan in plans]
    jobs = _read_latest_jobs(ids)  # first, so that a job which has ended is seen with its draft
    live = select(Activity.plan_id, func.count()).where(Activity.plan_id.in_(ids), ~Activity.archived)
    counts = dict(db.session.execute(live.group_by(Activity.plan_id)).all())
    current = select(Version).where(Version.plan_id.in_(ids), IS_CURRENT)
    versions = {(each.plan_id, each.state): each for each in db.session.scalars(current)}
    return [
        Standing(
            plan.whole,
            counts.get(plan.id, 0),
            jobs.get(plan.id),
            versions.get((plan.id, "draft")),
            versions.get((plan.id, "published")),
        )
        for plan in plans
    ]


def list_plans(user: User, archived: bool = False, page: int = 1) -> Page[Standing]:
    query = select(Plan).where(access.managed_plans(user), Plan.archived == archived).order_by(Plan.id.desc())
    plans = paginate(query, page, size=20)
    return replace(plans, items=list_standings(plans.items))


def load_part(user: User, plan_id: int, programme_id: int | None) -> PlanPart:
    """Loads a part for a user who may generate it. With no programme it is the whole plan."""
    plan = found(db.session.get(Plan, plan_id))
    part = PlanPart(plan, None if programme_id is None else found(db.session.get(Programme, programme_id)))
    require(access.may_generate(user, part))
    return part


def list_parts(user: User, plan: Plan | None = None) -> list[tuple[Plan, Programme, int, str]]:
    """Lists the user's programmes in one or all current semesters, with their class count and next step."""
    counts = (
        select(Activity.plan_id, Activity.programme_id, func.count().label("classes"))
        .where(Activity.kind == "class", ~Activity.archived)
        .group_by(Activity.plan_id, Activity.programme_id)
        .subquery()
    )
    query = (
        select(Semester, Programme, func.coalesce(counts.c.classes, 0))
        .join_from(Semester, Programme, true())
        .outerjoin(counts, (counts.c.plan_id == Semester.id) & (counts.c.programme_id == Programme.id))
        # A coordinator must find the semester to give it its first classes.
        .where(counts.c.classes.is_not(None) | (false() if plan else Semester.last_day >= today()))
        .where(access.managed_programmes(user), Semester.programme_id.is_(None), ~Semester.archived)
        .order_by(Semester.id.desc(), Programme.code)
    )
    rows = db.session.execute(query.where(Semester.id == plan.id) if plan else query).all()
    drafts = select(Version.plan_id, Version.programme_id).where(Version.programme_id.is_not(None))
    jobs = select(Job.plan_id, Job.topic).where(Job.task == GENERATE, Job.state.in_(("queued", "running")))
    steps = {(plan_id, str(part)): "review" for plan_id, part in db.session.execute(drafts)}
    steps |= dict.fromkeys(db.session.execute(jobs), "wait")
    return [(each, part, count, steps.get((each.id, str(part.id)), "")) for each, part, count in rows]


def load_version(user: User, plan_id: int, version_id: int) -> Version:
    """Loads a version of the plan for a user who may generate its part."""
    version = found(db.session.get(Version, version_id))
    require(version.plan_id == plan_id and access.may_generate(user, version.part))
    return version


def find_latest_job(part: PlanPart) -> Job | None:
    """Finds the part's latest Generate."""
    return _read_latest_jobs([part.plan.id], part.topic).get(part.plan.id)


def _read_latest_jobs(plan_ids: list[int], topic: str = "") -> dict[int, Job]:
    wanted = (Job.plan_id.in_(plan_ids), Job.task == GENERATE, Job.topic == topic)
    latest = select(func.max(Job.id)).where(*wanted).group_by(Job.plan_id)
    return {job.plan_id: job for job in db.session.scalars(select(Job).where(Job.id.in_(latest)))}


def is_avoiding_exams(part: PlanPart) -> bool:
    """Whether the last Generate avoided exams. A question does the same, to compare like with like."""
    job = find_latest_job(part)
    return job.avoids_exams if job else True


def list_own_programmes(user: User, plan: Plan) -> list[Programme]:
    """Lists the programmes to which the user is kept in this plan: none if they manage all of it."""
    query = select(Programme).where(access.managed_programmes(user)).order_by(Programme.code)
    return [] if access.may_manage(user, plan) else list(db.session.scalars(query))


def read_user_standing(user: User, plan: Plan) -> Standing:
    """Reads where the user's part of the plan stands.

    A coordinator never sees the faculty's draft. Of several programmes, one with a draft is taken.
    """
    parts = [read_standing(PlanPart(plan, each)) for each in list_own_programmes(user, plan)]
    return (
        max(parts, key=lambda part: (bool(part.draft), part.activities))
        if parts
        else read_standing(plan.whole)
    )


def list_drafted_programmes(user: User, plan: Plan) -> list[Programme]:
    """Lists those of the user's programmes that have a draft of their own."""
    drafts = select(Version.programme_id).where(Version.plan_id == plan.id, Version.state == "draft")
    query = select(Programme).where(access.managed_programmes(user), Programme.id.in_(drafts))
    return list(db.session.scalars(query.order_by(Programme.code)))
