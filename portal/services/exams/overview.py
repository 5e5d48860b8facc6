"""What the pages show of theses: one in full, and the lists, each in a fixed number of queries."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from sqlalchemy import ColumnElement, Select, SQLColumnExpression, or_, select, true
from sqlalchemy.orm import selectinload

from portal.models.accounts import User
from portal.models.activities import Defense
from portal.models.database import db
from portal.models.faculty import Lecturer, Programme, Student
from portal.models.plans import Round
from portal.models.registrations import Registration
from portal.models.results import Result
from portal.models.supervision_logs import SupervisionLog
from portal.models.theses import Supervision, Thesis
from portal.models.versions import Placement
from portal.services.common import access
from portal.services.common.faculty import active_stages, is_current, today
from portal.services.common.paging import Page, matching, paginate, paginate_tickable
from portal.services.exams.logs import logs_of
from portal.services.exams.progress import Progress, has_graduated, progress_of, progress_of_many, stands_at
from portal.services.exams.published import placement_of, scheduled_thesis_ids, uploaded_placement
from portal.services.exams.requirements import Folder, Requirement, folders_for, open_rounds, requirements_of
from portal.services.exams.theses import managed_registrations, managed_theses, needs_supervisors

Step = Literal[
    "title_returned", "needs_supervisors", "preparing", "with_supervisors", "with_office", "returned",
    "verified", "carried", "scheduled", "revising", "graduated",
]  # fmt: skip


@dataclass(frozen=True)
class Readiness:
    """What a student has and lacks to register for their next stage."""

    requirements: list[Requirement]
    folders: list[Folder]
    rounds: Sequence[Round]

    @property
    def may_register(self) -> bool:
        return bool(self.rounds) and all(each.met for each in self.requirements)


@dataclass(frozen=True)
class Overview:
    """Everything that the page of one thesis shows."""

    thesis: Thesis
    progress: Progress
    step: Step
    placement: Placement | None
    readiness: Readiness | None
    logs: Sequence[SupervisionLog]
    attempts: Sequence[Registration]  # those that have ended, the latest first

    @property
    def latest_exam(self) -> Defense | None:
        """The last closed exam, whose outcome is news until the student registers again."""
        results = self.progress.results
        return results[-1][1].defense if results and not self.progress.registration else None

    @property
    def uploaded_results(self) -> list[Result]:
        """The results of imported exams, which had no registration, the latest first."""
        registered = {each.defense_id for each in self.attempts}
        return [each for _, each in self.progress.results[::-1] if each.defense_id not in registered]

    def result_of(self, attempt: Registration) -> Result | None:
        return next(
            (each for _, each in self.progress.results if each.defense_id == attempt.defense_id), None
        )


def _step_of(thesis: Thesis, progress: Progress, *, placed: bool) -> Step:
    registration = progress.registration
    if placed:
        return "scheduled"
    if registration and registration.state not in ("examined", "withdrawn"):
        waits = registration.times_carried or registration.round_id is None
        return "carried" if registration.state == "verified" and waits else registration.state
    if progress.graduated:
        return "graduated"
    if progress.revising:
        return "revising"
    if not thesis.supervisions:
        return "title_returned" if thesis.note else "needs_supervisors"
    return "preparing"


def _readiness_of(thesis: Thesis, progress: Progress) -> Readiness | None:
    if (stage := progress.stage) is None:
        return None
    return Readiness(
        requirements_of(stage, thesis, progress), folders_for(stage, thesis), open_rounds(thesis.student)
    )


def overview_of(thesis: Thesis) -> Overview:
    progress = progress_of(thesis)
    registration = progress.registration
    placement = (
        placement_of(registration) if registration else uploaded_placement(thesis, today().isoformat())
    )
    step = _step_of(thesis, progress, placed=placement is not None)
    registrations = db.session.scalars(
        select(Registration)
        .where(Registration.thesis_id == thesis.id)
        .options(selectinload(Registration.round), selectinload(Registration.decided_by))
        .order_by(Registration.id.desc())
    )
    attempts = [each for each in registrations if not each.is_under_way]
    readiness = _readiness_of(thesis, progress) if step == "preparing" else None
    return Overview(thesis, progress, step, placement, readiness, logs_of(thesis), attempts)


@dataclass(frozen=True)
class Filters:
    search: str = ""
    programme_id: int | None = None
    stage_id: int | None = None
    page: int = 1

    def of_students(self, *more_columns: SQLColumnExpression[str]) -> ColumnElement[bool]:
        in_programme = Student.programme_id == self.programme_id if self.programme_id else true()
        return in_programme & matching(self.search, Student.name, Student.code, *more_columns)


@dataclass(frozen=True)
class Row:
    thesis: Thesis
    progress: Progress
    step: Step


def programmes_to_filter_by(user: User) -> Sequence[Programme]:
    query = select(Programme).where(access.managed_programmes(user), ~Programme.archived)
    return db.session.scalars(query.order_by(Programme.code)).all()


def list_theses(user: User, show: str, filters: Filters) -> Page[Row]:
    """Lists a page of theses. `show` is `unassigned`, `graduated` or `archived`; else those under way."""
    shown = {"unassigned": needs_supervisors(), "graduated": has_graduated()}.get(show, ~has_graduated())
    supervisors = select(Lecturer.id).where(matching(filters.search, Lecturer.name, Lecturer.code))
    by_supervisor = Thesis.supervisions.any(Supervision.lecturer_id.in_(supervisors))
    wanted = or_(filters.of_students(Thesis.title), replace(filters, search="").of_students() & by_supervisor)
    query = managed_theses(user, archived=True) if show == "archived" else managed_theses(user).where(shown)
    query = query.where(wanted, stands_at(filters.stage_id, active_stages()) if filters.stage_id else true())
    order = (Thesis.id,) if show == "unassigned" else (Student.name, Student.code)
    page = paginate_tickable(_with_people(query).order_by(*order), filters.page)
    return replace(page, items=_rows(page.items))


def list_untitled(user: User, filters: Filters) -> Page[Student]:
    """Lists a page of the students without a thesis, for whom the office can enter a title."""
    titled = select(Thesis.student_id).where(~Thesis.archived)
    query = select(Student).where(
        access.managed_students(user), ~Student.archived, Student.id.not_in(titled), filters.of_students()
    )
    return paginate(query.order_by(Student.name, Student.code), filters.page)


def list_registrations(user: User, state: str, filters: Filters) -> Page[Registration]:
    query = managed_registrations(user).where(
        Registration.state == state,
        Registration.stage_id == filters.stage_id if filters.stage_id else true(),
        filters.of_students(Thesis.title),
    )
    loaded = query.options(
        selectinload(Registration.documents),
        selectinload(Registration.approvals),
        selectinload(Registration.round),
        selectinload(Registration.thesis).selectinload(Thesis.supervisions),
    )
    return paginate_tickable(loaded, filters.page, size=100)  # a month's worth, to verify at once


def supervised_by(lecturer: Lecturer) -> list[Row]:
    query = select(Thesis).join(Thesis.student)
    query = query.where(is_current(), Thesis.supervisions.any(Supervision.lecturer_id == lecturer.id))
    return _rows(db.session.scalars(_with_people(query).order_by(Student.name, Student.code)).all())


def _with_people(query: Select[Thesis]) -> Select[Thesis]:
    return query.options(selectinload(Thesis.supervisions))


def _rows(theses: Sequence[Thesis]) -> list[Row]:
    progress = progress_of_many(theses)
    placed = scheduled_thesis_ids(today().isoformat())
    return [
        Row(each, progress[each.id], _step_of(each, progress[each.id], placed=each.id in placed))
        for each in theses
    ]
