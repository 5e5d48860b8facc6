"""What the office must do next."""

from dataclasses import dataclass
from datetime import date

from sqlalchemy import func, select

from portal.models.accounts import User
from portal.models.database import any_row, db
from portal.models.plans import Plan, Round
from portal.models.registrations import Registration
from portal.models.surveys import Survey
from portal.services.absences.listing import Attendance, absences_for
from portal.services.access import managed_plans
from portal.services.dashboard.outsiders import Errand, errands_for_outsiders
from portal.services.schedules.plans import Standing, standings_of
from portal.services.theses.waiting import OfficeQueue, managed_registrations, office_queue


@dataclass(frozen=True)
class NextSteps:
    queue: OfficeQueue
    plans: list[Standing]
    errands: list[Errand]
    absences: list[Attendance]
    without_round: int  # verified, and waiting for a round to be opened
    round_is_open: bool
    surveys: dict[int, date]  # the deadlines of those still open, by semester


def next_steps(user: User, today: date) -> NextSteps:
    waiting = managed_registrations(user).where(
        Registration.state == "verified", Registration.round_id.is_(None)
    )
    theirs = Round.programme_id.is_(None) | managed_plans(user)
    return NextSteps(
        queue=office_queue(user),
        plans=_plans_to_act_on(user, today),
        errands=errands_for_outsiders(user, today),
        absences=absences_for(user),
        without_round=db.session.scalars(select(func.count()).select_from(waiting.subquery())).one(),
        round_is_open=any_row(Round, ~Round.archived, Round.deadline >= today, theirs),
        surveys=_open_surveys(today),
    )


def _open_surveys(today: date) -> dict[int, date]:
    query = select(Survey).where(~Survey.closed_early, Survey.deadline >= today)
    return {each.semester_id: each.deadline for each in db.session.scalars(query)}


def _plans_to_act_on(user: User, today: date) -> list[Standing]:
    query = select(Plan).where(managed_plans(user), ~Plan.archived).order_by(Plan.first_day, Plan.id)
    return [
        each
        for each in standings_of(db.session.scalars(query).all())
        if not each.is_past_semester
        if each.step in ("wait", "review")
        or (each.step == "generate" and each.activities)
        or (each.waiting and each.plan.last_day >= today)
    ]
