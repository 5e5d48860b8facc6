"""Finds plans, says where each stands, and changes their details."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Literal

from sqlalchemy import func, select

from portal.engine.message import Message, say, series
from portal.models.accounts import User
from portal.models.activities import Activity
from portal.models.database import db
from portal.models.faculty import Programme
from portal.models.jobs import Job
from portal.models.plans import Plan, Round, Semester
from portal.models.versions import Version
from portal.services.access import (
    coordinated_programmes,
    found,
    is_office,
    managed_plans,
    may_manage,
    may_see_version,
    require,
)
from portal.services.audit import audit
from portal.services.diary.clashes import double_bookings
from portal.services.errors import RefusedError
from portal.services.faculty import today
from portal.services.jobs.latest import latest_job, latest_jobs
from portal.services.paging import Page, paginate
from portal.services.rounds.candidates import candidates_of
from portal.services.rounds.carrying import carry
from portal.services.schedules.held import held_exams
from portal.services.schedules.versions import IS_CURRENT, version_of
from portal.services.transaction import transaction
from portal.settings import TIME_ZONES
from portal.tables.values import YEARS

Step = Literal["generate", "wait", "review", "done", "archived"]
_LONGEST_SEMESTER = timedelta(days=366)


@dataclass(frozen=True)
class Standing:
    plan: Plan
    activities: int
    job: Job | None
    draft: Version | None
    published: Version | None

    @property
    def step(self) -> Step:
        """What the office must do next."""
        if self.job and self.job.active:
            return "wait"
        if self.plan.archived:
            return "archived"
        return "review" if self.draft else "done" if self.published else "generate"

    @property
    def waiting(self) -> int:
        """Candidates of a published round who are still to be given a place."""
        if not (self.published and isinstance(self.plan, Round) and self.plan.takes_registrations):
            return 0
        return max(0, self.activities - self.published.placed)

    @property
    def is_past_semester(self) -> bool:
        """Its only use is as the start of another."""
        return (
            isinstance(self.plan, Semester)
            and self.plan.last_day < today()
            and self.step in ("generate", "review", "done")
        )

    def shown(self, wanted: str | None = None) -> Version | None:
        """The draft, unless the published one is wanted."""
        return (self.published if wanted == "published" else None) or self.draft or self.published


def plan_for(user: User, plan_id: int) -> Plan:
    plan = found(db.session.get(Plan, plan_id))
    require(may_manage(user, plan))
    return plan


def version_to_see(user: User, plan_id: int, version_id: int) -> Version:
    version = found(db.session.get(Version, version_id))
    require(version.plan_id == plan_id and may_see_version(user, version))
    return version


def programmes_for(user: User) -> list[Programme | None]:
    """For which this user may start a plan. None is the whole faculty."""
    programmes = db.session.scalars(select(Programme).where(~Programme.archived).order_by(Programme.code))
    if is_office(user):
        return [None, *programmes]
    return [each for each in programmes if each.id in coordinated_programmes(user)]


def standing_of(plan: Plan) -> Standing:
    return standings_of([plan])[0]


def standing_of_part(plan: Plan, programme: Programme) -> Standing:
    """It counts as published once any of its classes is."""
    job, published = latest_job(plan, programme), version_of(plan, "published")
    own = select(func.count(Activity.id)).filter_by(
        plan_id=plan.id, programme_id=programme.id, archived=False
    )
    if published and not any(each.activity.programme_id == programme.id for each in published.placements):
        published = None
    return Standing(plan, db.session.scalars(own).one(), job, version_of(plan, "draft", programme), published)


def standings_of(plans: Sequence[Plan]) -> list[Standing]:
    ids = [plan.id for plan in plans]
    jobs = latest_jobs(ids)  # first, since ending a silent one may make a draft
    live = select(Activity.plan_id, func.count()).where(Activity.plan_id.in_(ids), ~Activity.archived)
    counts = dict(db.session.execute(live.group_by(Activity.plan_id)).all())
    current = select(Version).where(Version.plan_id.in_(ids), IS_CURRENT)
    versions = {(each.plan_id, each.state): each for each in db.session.scalars(current)}
    return [
        Standing(
            plan,
            counts.get(plan.id, 0),
            jobs.get(plan.id),
            versions.get((plan.id, "draft")),
            versions.get((plan.id, "published")),
        )
        for plan in plans
    ]


def list_plans(user: User, archived: bool = False, page: int = 1) -> Page[Standing]:
    query = select(Plan).where(managed_plans(user), Plan.archived == archived).order_by(Plan.id.desc())
    plans = paginate(query, page, size=20)
    return replace(plans, items=standings_of(plans.items))


def change_details(
    user: User, plan: Plan, name: str, days: tuple[date, date] | None = None, time_zone: str | None = None
) -> None:
    """`days` are a semester's first and last. A blank zone is the faculty's."""
    require(may_manage(user, plan))
    with transaction():
        if time_zone and time_zone not in time_zones_for(plan):
            raise RefusedError(say("Not a valid choice."), field="time_zone")
        plan.name, plan.time_zone = name, plan.time_zone if time_zone is None else time_zone
        if days and isinstance(plan, Semester) and days != (plan.first_day, plan.last_day):
            check_semester_days(*days)
            plan.first_day, plan.last_day = days
            _refuse_double_bookings(plan, say("These dates would clash with another published schedule."))
        audit(user, "plan.change", plan, name=name, first=str(plan.first_day), last=str(plan.last_day))


def check_semester_days(first: date, last: date) -> None:
    if first.year not in YEARS or last.year not in YEARS:
        raise RefusedError(say("Check the year."), field="first_day")
    if not timedelta() <= last - first <= _LONGEST_SEMESTER:
        raise RefusedError(say("The last day must follow the first, within a year."), field="last_day")


def time_zones_for(plan: Plan) -> dict[str, str]:
    """Name to label. An upload may have brought one from outside Indonesia."""
    return ({plan.time_zone: plan.time_zone} if plan.time_zone else {}) | TIME_ZONES


def set_archived(user: User, plan: Plan, archived: bool) -> None:
    """An archived plan keeps its versions, but is in nobody's diary and blocks nothing.

    Its candidates who are still to be examined go on to the next round. One who has been examined
    would never get an outcome, so their exam must be closed first.
    """
    require(may_manage(user, plan))
    with transaction():
        plan.archived = archived
        if archived and isinstance(plan, Round):
            held = {each.activity for each in held_exams(plan)}
            candidates = candidates_of(plan)
            if still_open := [each.thesis.student.label for each in candidates if each.defense in held]:
                message = say("Close or withdraw these exams first: {names}.", names=series(still_open, "; "))
                raise RefusedError(message)
            carry(user, plan, candidates)
        _refuse_double_bookings(plan, say("Restoring this would clash with another published schedule."))
        audit(user, "plan.archive" if archived else "plan.restore", plan)


def _refuse_double_bookings(plan: Plan, message: Message) -> None:
    published = None if plan.archived else version_of(plan, "published")
    if published and (clashes := list(double_bookings(published))):
        raise RefusedError(message, clashes)
