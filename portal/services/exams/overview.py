"""What the pages show of theses: one in full, and the lists, each in a fixed number of queries."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from sqlalchemy import ColumnElement, Select, SQLColumnExpression, exists, or_, select, true
from sqlalchemy.orm import selectinload

from portal.models.accounts import User
from portal.models.activities import Defense
from portal.models.database import db
from portal.models.faculty import Lecturer, Programme, Student
from portal.models.marks import MarkSheet
from portal.models.plans import Round
from portal.models.registrations import Registration
from portal.models.results import Result
from portal.models.supervision_logs import SupervisionLog
from portal.models.theses import Supervision, Thesis
from portal.models.versions import Placement
from portal.services.common import access
from portal.services.common.faculty import is_current_thesis, list_active_stages, today
from portal.services.common.paging import Page, match_words, paginate, paginate_tickable
from portal.services.exams.logs import list_logs
from portal.services.exams.progress import (
    Progress,
    has_graduated,
    has_no_stage_left,
    is_at_stage,
    read_progress_by_thesis,
    read_thesis_progress,
)
from portal.services.exams.published import (
    find_imported_placement,
    find_registration_placement,
    read_scheduled_thesis_ids,
)
from portal.services.exams.requirements import (
    DocumentFolder,
    Requirement,
    list_folders,
    list_open_rounds,
    list_requirements,
)
from portal.services.exams.theses import (
    needs_supervisors,
    select_finished_theses,
    select_managed_registrations,
    select_managed_theses,
)

ThesisStep = Literal[
    "title_returned", "needs_supervisors", "preparing", "with_supervisors", "with_office", "returned",
    "verified", "carried", "scheduled", "revising", "no_stage_left", "graduated",
]  # fmt: skip


@dataclass(frozen=True)
class Readiness:
    """What a student has and lacks to register for their next stage."""

    requirements: list[Requirement]
    folders: list[DocumentFolder]
    rounds: Sequence[Round]

    @property
    def may_register(self) -> bool:
        return bool(self.rounds) and all(each.met for each in self.requirements)


@dataclass(frozen=True)
class ThesisOverview:
    """Everything that the page of one thesis shows."""

    thesis: Thesis
    progress: Progress
    step: ThesisStep
    placement: Placement | None
    readiness: Readiness | None
    logs: Sequence[SupervisionLog]
    attempts: Sequence[Registration]  # those that have ended, the latest first
    unclosed: Sequence[Defense]  # exams with marks, and no result or registration

    @property
    def unsent(self) -> list[DocumentFolder]:
        """The documents of a correction that was begun and has not gone through."""
        registration = self.progress.registration
        if registration is None or not registration.is_correctable:
            return []
        return [each for each in list_folders(registration.stage, self.thesis) if each.unsent]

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


def _decide_step(thesis: Thesis, progress: Progress, *, placed: bool) -> ThesisStep:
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
    if progress.has_no_stage_left:
        return "no_stage_left"
    if not thesis.supervisions:
        return "title_returned" if thesis.note else "needs_supervisors"
    return "preparing"


def _read_readiness(thesis: Thesis, progress: Progress) -> Readiness | None:
    if (stage := progress.stage) is None:
        return None
    return Readiness(
        list_requirements(stage, thesis, progress),
        list_folders(stage, thesis),
        list_open_rounds(thesis.student),
    )


def read_thesis_overview(thesis: Thesis) -> ThesisOverview:
    progress = read_thesis_progress(thesis)
    registration = progress.registration
    placement = (
        find_registration_placement(registration)
        if registration
        else find_imported_placement(thesis, today().isoformat())
    )
    step = _decide_step(thesis, progress, placed=placement is not None)
    registrations = db.session.scalars(
        select(Registration)
        .where(Registration.thesis_id == thesis.id)
        .options(selectinload(Registration.round), selectinload(Registration.decided_by))
        .order_by(Registration.id.desc())
    )
    attempts = [each for each in registrations if not each.is_under_way]
    readiness = _read_readiness(thesis, progress) if step == "preparing" else None
    unclosed = select(Defense).where(
        Defense.thesis_id == thesis.id,
        Defense.id.in_(select(MarkSheet.defense_id)),
        Defense.id.not_in(select(Result.defense_id)),
        ~exists().where(Registration.defense_id == Defense.id),
    )
    marked = db.session.scalars(unclosed.order_by(Defense.id.desc())).all()
    return ThesisOverview(thesis, progress, step, placement, readiness, list_logs(thesis), attempts, marked)


@dataclass(frozen=True)
class ThesisFilters:
    search: str = ""
    programme_id: int | None = None
    stage_id: int | None = None
    page: int = 1

    def of_students(self, *more_columns: SQLColumnExpression[str]) -> ColumnElement[bool]:
        in_programme = Student.programme_id == self.programme_id if self.programme_id else true()
        return in_programme & match_words(self.search, Student.name, Student.code, *more_columns)


@dataclass(frozen=True)
class ThesisRow:
    thesis: Thesis
    progress: Progress
    step: ThesisStep


def list_managed_programmes(user: User) -> Sequence[Programme]:
    query = select(Programme).where(access.managed_programmes(user), ~Programme.archived)
    return db.session.scalars(query.order_by(Programme.code)).all()


def list_theses(user: User, show: str, filters: ThesisFilters) -> Page[ThesisRow]:
    """Lists a page of theses.

    `show` is `unassigned`, `no_stage_left`, `graduated` or `archived`; else those under way.
    """
    supervisors = select(Lecturer.id).where(match_words(filters.search, Lecturer.name, Lecturer.code))
    by_supervisor = Thesis.supervisions.any(Supervision.lecturer_id.in_(supervisors))
    wanted = or_(filters.of_students(Thesis.title), replace(filters, search="").of_students() & by_supervisor)
    query = {
        "unassigned": select_managed_theses(user).where(needs_supervisors()),
        "graduated": select_finished_theses(user),
        "archived": select_managed_theses(user, archived=True),
    }.get(show, select_managed_theses(user).where(~has_graduated()))
    if show == "no_stage_left":
        query = query.where(has_no_stage_left())
    query = query.where(
        wanted, is_at_stage(filters.stage_id, list_active_stages()) if filters.stage_id else true()
    )
    order = (Thesis.id,) if show == "unassigned" else (Student.name, Student.code)
    page = paginate_tickable(_with_people(query).order_by(*order), filters.page)
    return replace(page, items=_build_rows(page.items))


def list_untitled(user: User, filters: ThesisFilters) -> Page[Student]:
    """Lists a page of the students without a thesis, for whom the office can enter a title."""
    titled = select(Thesis.student_id).where(~Thesis.archived | has_graduated())
    query = select(Student).where(
        access.managed_students(user), ~Student.archived, Student.id.not_in(titled), filters.of_students()
    )
    return paginate(query.order_by(Student.name, Student.code), filters.page)


def list_registrations(user: User, state: str, filters: ThesisFilters) -> Page[Registration]:
    query = select_managed_registrations(user).where(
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


def list_supervised(lecturer: Lecturer) -> list[ThesisRow]:
    query = select(Thesis).join(Thesis.student)
    query = query.where(is_current_thesis(), Thesis.supervisions.any(Supervision.lecturer_id == lecturer.id))
    return _build_rows(db.session.scalars(_with_people(query).order_by(Student.name, Student.code)).all())


def _with_people(query: Select[Thesis]) -> Select[Thesis]:
    return query.options(selectinload(Thesis.supervisions))


def _build_rows(theses: Sequence[Thesis]) -> list[ThesisRow]:
    progress = read_progress_by_thesis(theses)
    placed = read_scheduled_thesis_ids(today().isoformat())
    return [
        ThesisRow(each, progress[each.id], _decide_step(each, progress[each.id], placed=each.id in placed))
        for each in theses
    ]
