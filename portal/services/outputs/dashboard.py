"""The office's home page: what to do next, the first steps in an empty portal, and reminders."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from datetime import date

from sqlalchemy import ColumnElement, func, select

from portal import page_paths
from portal.models.accounts import User
from portal.models.activities import Defense
from portal.models.database import any_row, db
from portal.models.faculty import Lecturer, Programme, Room, Student
from portal.models.plans import Plan, Round, Semester
from portal.models.registrations import Registration
from portal.models.reminders import Reminder, Topic
from portal.models.surveys import Survey
from portal.models.theses import Thesis
from portal.models.versions import Version
from portal.services.accounts.directory import find_unreachable
from portal.services.bookings.absences import Attendance, list_absences
from portal.services.common.access import is_office, is_staff, managed_plans
from portal.services.common.audit import audit
from portal.services.common.errors import require
from portal.services.common.faculty import current_faculty, today
from portal.services.common.notices import notify
from portal.services.common.paging import Page, Pages
from portal.services.common.transaction import transaction
from portal.services.exams.progress import has_no_stage_left
from portal.services.exams.theses import (
    OfficeQueue,
    read_office_queue,
    select_managed_registrations,
    select_managed_theses,
)
from portal.services.outputs.concerns import (
    Concern,
    Errand,
    StageCount,
    count_by_stage,
    list_errands,
    list_late_marks,
    list_late_revisions,
    list_near_limit,
    list_stalled,
    list_stuck_approvals,
)
from portal.services.plans.standing import Standing, list_standings

_LISTS: dict[Topic, Callable[[User, date, int, int], Page[Concern]]] = {
    "marks": list_late_marks,
    "revisions": list_late_revisions,
    "limit": list_near_limit,
    "stalled": list_stalled,
}
_SHOWN_AT_HOME = 5
_KINDS = ("timetable", "exams")


@dataclass(frozen=True)
class NextSteps:
    queue: OfficeQueue
    plans: list[Standing]
    errands: list[Errand]
    approvals: list[tuple[Registration, list[Lecturer]]]  # that supervisors who cannot sign in must give
    absences: list[Attendance]
    without_round: int  # verified, and waiting for a round to be opened
    no_stage_left: int  # theses to record as finished
    round_is_open: bool
    surveys: dict[int, date]  # the deadlines of those still open, by semester


@dataclass(frozen=True)
class Dashboard:
    steps: NextSteps
    stages: list[StageCount]
    concerns: dict[Topic, Page[Concern]]


def read_dashboard(user: User) -> Dashboard:
    require(is_staff(user))
    concerns = {topic: list_concerns(user, topic, 1, _SHOWN_AT_HOME) for topic in _LISTS}
    return Dashboard(_read_next_steps(user, today()), count_by_stage(user), concerns)


def list_concerns(user: User, topic: Topic, page: int, size: int = 50) -> Page[Concern]:
    require(is_staff(user))
    return _LISTS[topic](user, today(), page, size)


def _read_next_steps(user: User, today: date) -> NextSteps:
    waiting = select_managed_registrations(user).where(
        Registration.state == "verified", Registration.round_id.is_(None)
    )
    unfinished = select_managed_theses(user).where(has_no_stage_left())
    theirs = Round.programme_id.is_(None) | managed_plans(user)
    return NextSteps(
        queue=read_office_queue(user),
        plans=_list_waiting_plans(user, today),
        errands=list_errands(user, today),
        approvals=list_stuck_approvals(user),
        absences=list_absences(user),
        without_round=db.session.scalars(select(func.count()).select_from(waiting.subquery())).one(),
        no_stage_left=db.session.scalars(unfinished.with_only_columns(func.count(Thesis.id))).one(),
        round_is_open=any_row(Round, ~Round.archived, Round.deadline >= today, theirs),
        surveys=_read_survey_deadlines(today),
    )


def _read_survey_deadlines(today: date) -> dict[int, date]:
    query = select(Survey).where(~Survey.closed_early, Survey.deadline >= today)
    return {each.semester_id: each.deadline for each in db.session.scalars(query)}


def _list_waiting_plans(user: User, today: date) -> list[Standing]:
    query = select(Plan).where(managed_plans(user), ~Plan.archived).order_by(Plan.first_day, Plan.id)
    return [
        each
        for each in list_standings(db.session.scalars(query).all())
        if not each.has_ended
        if each.step in ("wait", "review")
        or (each.step == "generate" and each.activities)
        or (each.waiting and each.plan.last_day >= today)
    ]


def read_first_steps(user: User) -> dict[str, bool]:
    """Reads whether each setup step is done, in order. Empty once both kinds of plan are published."""
    faculty = current_faculty()
    if faculty.is_demo or not is_office(user):
        return {}
    timetable, exams = (any_row(Version, Version.state == "published", _has_kind(kind)) for kind in _KINDS)
    if timetable and exams:
        return {}
    return {
        "faculty": bool(faculty.name),
        "programmes": any_row(Programme, ~Programme.archived),
        "lecturers": any_row(Lecturer, ~Lecturer.archived),
        "rooms": any_row(Room, ~Room.archived),
        "students": any_row(Student, ~Student.archived),
        "accounts": any_row(User, User.lecturer_id.is_not(None) | User.student_id.is_not(None)),
        "semester": timetable or any_row(Semester, ~Semester.archived, Semester.last_day >= today()),
        "timetable": timetable,
        "round": any_row(Round, ~Round.archived),
        "candidate": any_row(Defense),
        "exams": exams,
    }


def _has_kind(kind: str) -> ColumnElement[bool]:
    return Version.plan.has(Plan.kind == kind)


def remind_of_concerns(user: User, topic: Topic, subject_ids: Collection[int] | None = None) -> int:
    """Reminds of those subjects, or all, that are still late, each once a day at most.

    Returns how many reminders went out. None goes to somebody whom it cannot reach.
    """
    with transaction():
        last, day, sent = read_last_reminders(), today(), 0
        concerns = _list_chosen(user, topic, subject_ids)
        unreachable = find_unreachable([person for each in concerns for person in each.waits_on])
        for concern in concerns:
            subject, people = concern.subject, [each for each in concern.waits_on if each not in unreachable]
            if not people or last.get((topic, subject.id)) == day:
                continue
            link = page_paths.EXAM.format(subject.id) if isinstance(subject, Defense) else concern.link
            for person in people:
                notify(person, concern.reminder, link)
            sent += len(people)
            db.session.add(Reminder(topic=topic, subject_id=subject.id, sent_on=day))
            audit(user, "reminder.send", subject, topic=topic)
    return sent


def read_last_reminders() -> dict[tuple[Topic, int], date]:
    about = (Reminder.topic, Reminder.subject_id)
    query = select(*about, func.max(Reminder.sent_on)).group_by(*about)
    return {(topic, subject_id): day for topic, subject_id, day in db.session.execute(query)}


def list_unreachable(
    user: User, topic: Topic, subject_ids: Collection[int] | None = None
) -> list[Lecturer | Student]:
    """Lists the people on whom those subjects, or all, wait and whom no reminder can reach."""
    people = [person for each in _list_chosen(user, topic, subject_ids) for person in each.waits_on]
    return sorted(find_unreachable(people), key=lambda each: (each.label, each.code))


def _list_chosen(user: User, topic: Topic, subject_ids: Collection[int] | None) -> list[Concern]:
    concerns = list_concerns(user, topic, Pages.ALL).items
    return [each for each in concerns if subject_ids is None or each.subject.id in subject_ids]
